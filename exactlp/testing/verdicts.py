"""Judge an answer in scipy's shape against the certified one. The judging itself is exact."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from gmpy2 import mpq

from exactlp.base.certificates import Status
from exactlp.base.errors import InputError
from exactlp.base.matrix import as_list, dot
from exactlp.base.numbers import ONE, Bound, to_rational
from exactlp.base.problem import LinearProgram
from exactlp.base.results import Result
from exactlp.base.text import decimal, shortened
from exactlp.dispatch import solve
from exactlp.forms.inequalities import inequalities

_STATUSES = {0: Status.OPTIMAL, 2: Status.INFEASIBLE, 3: Status.UNBOUNDED}


@dataclass(frozen=True)
class Fault:
    """What is wrong with an answer. A problem is shrunk only so far as the kind stays the same."""

    kind: str
    description: str


def field(answer: Any, name: str) -> Any:
    """Read a field of a result, which may be a dictionary or an object."""
    return answer.get(name) if isinstance(answer, Mapping) else getattr(answer, name, None)


def judge(answer: Any, truth: Result, tolerance: mpq) -> Fault | None:
    """Return the first fault of an answer, if it has one."""
    try:
        return next(_faults(answer, truth, tolerance), None)
    except InputError as error:
        return Fault("malformed", f"its result cannot be read: {error}")


def _faults(answer: Any, truth: Result, tolerance: mpq) -> Iterator[Fault]:
    lp, code = truth.problem, to_rational(field(answer, "status"), "status")
    claim = _STATUSES.get(code)
    # A tolerance can only make a problem look more feasible than it is.
    excusable = bool(tolerance) and truth.status is Status.INFEASIBLE
    said = f"says {claim}" if claim else f"gives up with status {code}"
    wrong = Fault(f"{claim} for {truth.status}", f"it {said}, but the problem is {truth.status}")
    if claim is Status.OPTIMAL and (claim is truth.status or excusable):
        faults = _point_faults(answer, lp, truth.objective, tolerance)
        yield from (wrong if excusable else fault for fault in faults)
    elif claim is not truth.status and not (
        excusable and claim is solve(_loosened(lp, tolerance), "simplex").status
    ):
        yield wrong
    success = field(answer, "success")
    if success is not None and bool(success) != (claim is Status.OPTIMAL):
        yield Fault("success", f"success is {success}, but status is {code}")


def _point_faults(
    answer: Any, lp: LinearProgram, optimum: "mpq | None", tolerance: mpq
) -> Iterator[Fault]:
    given = as_list(field(answer, "x"), "x")
    x = [to_rational(value, f"x[{j}]", "binary") for j, value in enumerate(given)]
    fun = to_rational(field(answer, "fun"), "fun", "binary")
    show = partial(decimal, digits=17) if tolerance else shortened
    if len(x) != len(lp.c):
        raise InputError(f"x has {len(x)} entries where {len(lp.c)} are needed")
    sizes = [max(ONE, abs(value)) for value in x]
    for side in inequalities(lp):
        lack = side.b - dot(side.a, x)
        if lack > tolerance * max(ONE, dot(((j, abs(a)) for j, a in side.a), sizes)):
            yield Fault("violation", f"its x misses {side.describe(lp)} by {show(lack)}")
    value = lp.objective_at(x)
    if abs(fun - value) > tolerance * max(ONE, dot(enumerate(map(abs, lp.c)), sizes)):
        yield Fault("fun", f"its fun is {show(fun)}, but c.x is {show(value)}")
    if optimum is not None:
        terms = dot(enumerate(map(abs, lp.c)), list(map(abs, x)))
        if abs(fun - optimum) > tolerance * max(ONE, abs(optimum), terms):
            yield Fault("value", f"its fun is {show(fun)}, but the optimum is {show(optimum)}")


def _loosened(lp: LinearProgram, tolerance: mpq) -> LinearProgram:
    def moved(bounds: tuple[Bound, ...], sign: int) -> list[Bound]:
        return [None if b is None else b + sign * tolerance * max(ONE, abs(b)) for b in bounds]

    return lp.replace(
        row_lower=moved(lp.row_lower, -1),
        row_upper=moved(lp.row_upper, +1),
        lower=moved(lp.lower, -1),
        upper=moved(lp.upper, +1),
    )
