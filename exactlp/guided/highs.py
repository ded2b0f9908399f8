"""Asking HiGHS for a basis. Nothing that it says is trusted, and none of its numbers is used."""

from dataclasses import dataclass
from enum import Enum, auto
from threading import Thread
from typing import Any

import numpy as np

from exactlp.base.basis import Basis, Position
from exactlp.base.clock import announce, seconds_left
from exactlp.base.errors import ExactLPError
from exactlp.forms.scaling import FloatImage

_OPTIONS = {
    "output_flag": False,
    "solver": "simplex",
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-9,
    "small_matrix_value": 1e-12,
}
_LARGEST_ENTRY = 1e14
_LARGEST_BOUND = 1e19
_SMALL = 9_000
"""Below this many nonzeros a solve is too short to repay a thread or steepest-edge weights."""
_DEVEX = {"simplex_dual_edge_weight_strategy": 1}
# HiGHS's codes: lower, basic, upper, zero, and nonbasic at an unnamed bound.
_POSITIONS = (Position.LOWER, Position.BASIC, Position.UPPER, Position.ZERO, Position.LOWER)


class Claim(Enum):
    """What a guide believes."""

    OPTIMAL = auto()
    NO_OPTIMUM = auto()
    NOTHING = auto()


@dataclass(frozen=True)
class Advice:
    """A guide's belief, the basis at which it stopped if it has one, and its count of pivots."""

    claim: Claim
    basis: Basis | None
    pivots: int


def ask_highs(image: FloatImage, start: Basis | None, most_pivots: int) -> Advice:
    """Run HiGHS's simplex method, within the time limit."""
    try:
        import highspy
    except ImportError as error:
        raise ExactLPError(
            "method 'auto' needs the highspy package; install it, or choose another method"
        ) from error

    announce("HiGHS is looking for a basis")
    highs = highspy.Highs()
    limits = {"time_limit": seconds_left(), "simplex_iteration_limit": min(most_pivots, 2**31 - 1)}
    small = len(image.values) < _SMALL
    for name, value in (_OPTIONS | limits | (_DEVEX if small else {})).items():
        highs.setOptionValue(name, value)
    if _load(highs, image) == highspy.HighsStatus.kError:
        return Advice(Claim.NOTHING, None, 0)
    if start is not None:
        codes = {p: highspy.HighsBasisStatus(_POSITIONS.index(p)) for p in Position}
        basis = highspy.HighsBasis()
        basis.col_status = [codes[position] for position in start.columns]
        basis.row_status = [codes[position] for position in start.rows]
        highs.setBasis(basis)
    if small:
        highs.run()
    else:
        _run_interruptibly(highs)
    announce("HiGHS has stopped")

    claim = {
        highspy.HighsModelStatus.kOptimal: Claim.OPTIMAL,
        highspy.HighsModelStatus.kInfeasible: Claim.NO_OPTIMUM,
        highspy.HighsModelStatus.kUnbounded: Claim.NO_OPTIMUM,
        highspy.HighsModelStatus.kUnboundedOrInfeasible: Claim.NO_OPTIMUM,
    }.get(highs.getModelStatus(), Claim.NOTHING)
    return Advice(claim, _basis(highs), max(highs.getInfo().simplex_iteration_count, 0))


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


def _run_interruptibly(highs: Any) -> None:
    """Python sees Ctrl-C only between its own steps, so it waits while another thread solves."""
    worker = Thread(target=highs.run, daemon=True)
    worker.start()
    try:
        while worker.is_alive():
            worker.join(0.1)
    except BaseException:
        highs.setOptionValue("time_limit", 0.0)  # it reads this before every pivot
        raise


def _basis(highs: Any) -> Basis | None:
    basis = highs.getBasis()
    if not basis.valid:
        return None
    return Basis(
        tuple([_POSITIONS[code] for code in map(int, basis.col_status)]),
        tuple([_POSITIONS[code] for code in map(int, basis.row_status)]),
    )
