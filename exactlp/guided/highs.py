"""Asking HiGHS for a basis."""

from collections.abc import Callable
from threading import local
from typing import Any

import numpy as np

from exactlp.base.basis import Basis, Position
from exactlp.base.clock import announce, seconds_left
from exactlp.base.errors import ExactLPError
from exactlp.base.packed import objects
from exactlp.forms.scaling import Doubles, FloatImage
from exactlp.guided.advice import Advice, Claim

_OPTIONS = {
    "output_flag": False,
    "solver": "simplex",
    "simplex_scale_strategy": 4,  # by greatest entries: a tenth faster on Netlib than its default
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-9,
}
_LARGEST_ENTRY = 1e14
_LARGEST_BOUND = 1e19
_SMALL = 9_000
"""Below this many nonzeros a solve is too short to repay a thread or steepest-edge weights."""
_TINY = 5_000
"""Below this many it does not repay presolve either."""
_LARGE = 30_000
"""Below this many it repays only the cheap reductions."""
_POSITIONS = (Position.LOWER, Position.BASIC, Position.UPPER, Position.ZERO)
_LOWER, _BASIC, _UPPER, _ZERO = range(4)  # HiGHS's own codes for them

_per_thread = local()


def ask_highs(image: FloatImage, start: Basis | None, most_pivots: int) -> Advice:
    """Run HiGHS's simplex method, within the time limit."""
    try:
        import highspy
    except ImportError as error:
        raise ExactLPError(
            "method 'auto' needs the highspy package; install it, or choose another method"
        ) from error

    announce("HiGHS is looking for a basis")
    if not hasattr(_per_thread, "highs"):
        _per_thread.highs = highspy.Highs()  # making one takes as long as a small solve
    try:
        return _solve(highspy, _per_thread.highs, image, start, most_pivots)
    finally:
        _per_thread.highs.clear()


def _solve(
    highspy: Any, highs: Any, image: FloatImage, start: Basis | None, most_pivots: int
) -> Advice:
    small = len(image.values) < _SMALL
    options = dict(_OPTIONS)
    if small:
        options["simplex_dual_edge_weight_strategy"] = 1  # Devex
    if len(image.values) < _TINY:
        options["presolve"] = "off"
    elif len(image.values) < _LARGE:
        options["presolve_mode"] = 2  # light; a HiGHS that lacks the option presolves in full
    options |= {
        "time_limit": highs.getRunTime() + seconds_left(),
        "simplex_iteration_limit": min(most_pivots, 2**31 - 1),
    }
    if np.abs(image.values).min(initial=1) <= 1e-9:
        # Only where entries would be dropped: it also makes HiGHS doubt true infeasibility.
        options["small_matrix_value"] = 1e-12
    for name, value in options.items():
        highs.setOptionValue(name, value)
    if _load(highs, image) == highspy.HighsStatus.kError:
        return Advice(Claim.NOTHING, None, 0)
    if start is not None:
        codes = {p: highspy.HighsBasisStatus(_POSITIONS.index(p)) for p in Position}
        basis = highspy.HighsBasis()
        basis.col_status = [codes[position] for position in start.columns]
        basis.row_status = [codes[position] for position in start.rows]
        highs.setBasis(basis)
    _call(highs.run, highs, small)
    pivots = max(highs.getInfo().simplex_iteration_count, 0)
    claim = {
        highspy.HighsModelStatus.kOptimal: Claim.OPTIMAL,
        highspy.HighsModelStatus.kInfeasible: Claim.NO_OPTIMUM,
        highspy.HighsModelStatus.kUnbounded: Claim.NO_OPTIMUM,
        highspy.HighsModelStatus.kUnboundedOrInfeasible: Claim.NO_OPTIMUM,
    }.get(highs.getModelStatus(), Claim.NOTHING)
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible or highs.getDualRayExist()[1]:
        # Presolve leaves no basis, so this may solve again.
        _, found, y = _call(highs.getDualRay, highs, small)
        if found and (basis := _basis(highs, image)):
            pivots = max(pivots, highs.getInfo().simplex_iteration_count)
            return Advice(claim, basis, pivots, _stuck_variable(image, basis, y))
    return Advice(claim, _basis(highs, image), pivots)


def _stuck_variable(image: FloatImage, basis: Basis, y: Doubles) -> tuple[int, int] | None:
    """A dual ray is a row of the basis's inverse. Find whose: the one basic variable it weighs."""
    n = len(image.c)
    columns = np.repeat(np.arange(n), np.diff(image.starts))
    weights = np.append(-np.bincount(columns, image.values * y[image.indices], n), y)
    variable = max(basis.basic, key=np.abs(weights).__getitem__, default=None)
    return None if variable is None else (variable, -1 if weights[variable] > 0 else 1)


def _load(highs: Any, image: FloatImage) -> Any:
    """Pass the problem, cut down to the sizes that HiGHS accepts."""

    def cut(values: Any, least: float, most: float) -> Any:
        return np.minimum(np.maximum(values, least), most)

    n, by_columns, minimise, offset = len(image.c), 1, 1, 0.0
    return highs.passModel(
        n,
        len(image.row_lower),
        len(image.values),
        by_columns,
        minimise,
        offset,
        cut(image.c, -_LARGEST_BOUND, _LARGEST_BOUND),
        np.minimum(image.lower, _LARGEST_BOUND),
        np.maximum(image.upper, -_LARGEST_BOUND),
        np.minimum(image.row_lower, _LARGEST_BOUND),
        np.maximum(image.row_upper, -_LARGEST_BOUND),
        image.starts.astype(np.int32),
        image.indices.astype(np.int32),
        cut(image.values, -_LARGEST_ENTRY, _LARGEST_ENTRY),
        np.zeros(n, np.int32),
    )


def _call(method: Callable[[], Any], highs: Any, small: bool) -> Any:
    """Python sees Ctrl-C only between its own steps, so it waits while another thread solves."""
    if small:
        return method()
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(1) as worker:
        try:
            return worker.submit(method).result()
        except BaseException:
            highs.setOptionValue("time_limit", 0.0)  # it reads this before every pivot
            raise


def _basis(highs: Any, image: FloatImage) -> Basis | None:
    """Read the basis from arrays: HiGHS's list of statuses costs an object for each variable."""
    if not highs.getBasis().valid:
        return None
    n, solution = len(image.c), highs.getSolution()
    values = np.array(solution.col_value + solution.row_value)
    lower, upper = np.append(image.lower, image.row_lower), np.append(image.upper, image.row_upper)
    basic = highs.getBasicVariables()[1] if len(image.values) else -1 - np.arange(len(lower) - n)
    if len(values) != len(lower):
        return None
    with np.errstate(all="ignore"):
        codes = np.where(upper - values < values - lower, _UPPER, _LOWER)
    codes[np.isinf(lower) & np.isinf(upper)] = _ZERO
    codes[np.where(basic < 0, n - 1 - basic, basic)] = _BASIC
    return Basis.from_positions(objects(_POSITIONS)[codes].tolist(), n)
