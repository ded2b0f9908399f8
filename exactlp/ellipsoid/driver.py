"""The way in: look for an optimum, and failing that, prove that there is none."""

from collections.abc import Callable, Iterator
from numbers import Integral
from typing import cast

from exactlp.base.certificates import (
    InfeasibleCertificate,
    OptimalCertificate,
    UnboundedCertificate,
)
from exactlp.base.errors import ExactLPError, InputError, choose
from exactlp.base.problem import LinearProgram
from exactlp.base.run import Outcome, Run
from exactlp.ellipsoid.books import Books, Precision
from exactlp.ellipsoid.planning import PHASES
from exactlp.ellipsoid.practical import practical_attempts
from exactlp.ellipsoid.report import Report
from exactlp.ellipsoid.rigorous import rigorous_attempts
from exactlp.forms.auxiliary import crossed_bounds

_STOPS = {"practical": practical_attempts, "proposition": rigorous_attempts}
_PRECISIONS = range(24, 2**24 + 1)


def solve_ellipsoid(
    lp: LinearProgram,
    run: Run,
    *,
    stop: str = "practical",
    precision: Precision = None,
    cut: str = "deep",
) -> Outcome:
    """Run the ellipsoid method with a sliding objective. It never makes a repair pivot.

    >>> solve_ellipsoid(LinearProgram([1], [[3]], row_lower=1), Run()).certificate.x
    Vector(1/3)
    """
    attempts_at = choose("stop", stop, _STOPS)
    deep = choose("cut", cut, {"central": False, "deep": True})
    books = Books(lp, run, _checked(precision), deep)
    run.report = Report(())
    if crossed := crossed_bounds(lp):
        return Outcome(crossed)

    def optimise(phase: str) -> OptimalCertificate:
        outcome = _first_success(attempts_at(books, phase, PHASES[phase](lp)))
        run.basis = None  # it is another problem's
        return cast(OptimalCertificate, outcome.certificate)

    attempts = attempts_at(books, "optimum", lp)
    return next(attempts) or _no_optimum(lp, optimise) or _first_success(attempts)


def _no_optimum(lp: LinearProgram, optimise: Callable[[str], OptimalCertificate]) -> Outcome | None:
    least_violation = optimise("feasibility")
    if least_violation.objective:
        return Outcome(InfeasibleCertificate(least_violation.y))
    best_direction = optimise("ray")
    if best_direction.objective:
        x = least_violation.x[: len(lp.c)].named(lp.column_names)
        return Outcome(UnboundedCertificate(x, best_direction.x))
    return None


def _first_success(attempts: Iterator[Outcome | None]) -> Outcome:
    """Return the optimum of a problem that is known to have one."""
    if outcome := next(filter(None, attempts), None):
        return outcome
    raise ExactLPError("a fault in exactlp: the ellipsoid method missed an optimum that exists")


def _checked(precision: object) -> Precision:
    if precision is None:
        return None
    if isinstance(precision, str) and precision == "exact":
        return "exact"
    if isinstance(precision, Integral) and int(precision) in _PRECISIONS:
        return int(precision)
    raise InputError(
        f"precision must be None, 'exact', or a whole number of bits from {_PRECISIONS[0]} to "
        f"{_PRECISIONS[-1]:,}, not {precision!r}"
    )
