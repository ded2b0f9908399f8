"""Two problems that always have an optimum, and between them prove that another has none.

Any method that can optimise can therefore prove infeasibility and unboundedness by its own work.
"""

from collections.abc import Callable

from exactlp.base.certificates import (
    InfeasibleCertificate,
    OptimalCertificate,
    UnboundedCertificate,
)
from exactlp.base.matrix import SparseMatrix
from exactlp.base.numbers import ONE, ZERO
from exactlp.base.problem import LinearProgram


def crossed_bounds(lp: LinearProgram) -> InfeasibleCertificate | None:
    """Name the first column or row whose lower bound is above its upper bound, if there is one."""
    for key, names, lower, upper in (
        ("crossed_column", lp.column_names, lp.lower, lp.upper),
        ("crossed_row", lp.row_names, lp.row_lower, lp.row_upper),
    ):
        for name, low, high in zip(names, lower, upper, strict=True):
            if high is not None and low is not None and low > high:
                return InfeasibleCertificate(**{key: name})  # type: ignore[arg-type]
    return None


def feasibility_problem(lp: LinearProgram) -> LinearProgram:
    """Minimise the rows' total violation, with one new column for each finite side of a row.

    At an optimum of zero the first n columns are feasible for ``lp``. At a positive one the duals
    are a Farkas vector. No bounds may cross.
    """
    elastic = [((i, ONE),) for i, low in enumerate(lp.row_lower) if low is not None]
    elastic += [((i, -ONE),) for i, high in enumerate(lp.row_upper) if high is not None]
    return LinearProgram(
        (ZERO,) * len(lp.c) + (ONE,) * len(elastic),
        SparseMatrix(lp.A.height, lp.A.columns + tuple(elastic)),
        lp.row_lower,
        lp.row_upper,
        lp.lower + (ZERO,) * len(elastic),
        lp.upper + (None,) * len(elastic),
        row_names=lp.row_names,
    )


def ray_problem(lp: LinearProgram) -> LinearProgram:
    """Optimise over the directions that no bound stops, within the unit box.

    The optimum is zero unless its point is an improving ray of ``lp``.
    """
    return lp.replace(
        row_lower=[None if low is None else ZERO for low in lp.row_lower],
        row_upper=[None if high is None else ZERO for high in lp.row_upper],
        lower=[-ONE if low is None else ZERO for low in lp.lower],
        upper=[ONE if high is None else ZERO for high in lp.upper],
        offset=0,
    )


def prove_no_optimum(
    lp: LinearProgram,
    optimise: Callable[[str, LinearProgram], OptimalCertificate],
    feasibility: Callable[[LinearProgram], LinearProgram] = feasibility_problem,
) -> InfeasibleCertificate | UnboundedCertificate | None:
    """Solve both by ``optimise(phase, problem)``. ``None`` means that ``lp`` has an optimum."""
    least_violation = optimise("feasibility", feasibility(lp))
    if least_violation.objective:
        return InfeasibleCertificate(least_violation.y)
    best_direction = optimise("ray", ray_problem(lp))
    if best_direction.objective:
        x = least_violation.x[: len(lp.c)].named(lp.column_names)
        return UnboundedCertificate(x, best_direction.x)
    return None
