"""The two stopping rules. Each looks at the points of a run, and ends it when it can."""

import math
from abc import ABC, abstractmethod
from dataclasses import replace

from gmpy2 import mpq

from exactlp.base.precision import DOUBLE_BITS
from exactlp.base.run import Outcome, Run
from exactlp.forms.interior_form import InteriorForm
from exactlp.geometry import bit_size
from exactlp.interior.arithmetic import exactly
from exactlp.interior.model import Iterate
from exactlp.interior.proof import proved_gap
from exactlp.rounding import round_feasible_point, try_rounding

_TINY_NONZEROS = 150
_WIDEST_SPREAD_IN_DOUBLES = 64


def is_tiny(form: InteriorForm) -> bool:
    """Tell whether rounding this problem costs no more than a step or two."""
    return form.nonzeros <= _TINY_NONZEROS


class Rule(ABC):
    """When to try to end a run, and how. An error is a binary logarithm."""

    def __init__(self, form: InteriorForm, run: Run, first_try: float) -> None:
        self._form, self._run, self._next_try = form, run, first_try
        self._tried: Iterate | None = None

    @abstractmethod
    def first_bits(self) -> int:
        """Return the precision to start in, if the user names none."""

    def consider(self, point: Iterate, error: float) -> Outcome | None:
        """Try to end the run, if the point is far better than the last that was tried."""
        if error > self._next_try:
            return None
        self._next_try = min(error - 10, 1.25 * error)
        return self._try(point)

    def chance(self, point: Iterate, error: float) -> Outcome | None:
        """Try to end the run at a point whose turn has not come, unless that is hopeless."""
        return self._try(point) if point is not self._tried and self._has_hope(error) else None

    def _try(self, point: Iterate) -> Outcome | None:
        self._tried = point
        return self._finish(point)

    def _count_attempt(self) -> None:
        report = self._run.report
        self._run.report = replace(report, rounding_attempts=report.rounding_attempts + 1)

    @abstractmethod
    def _has_hope(self, error: float) -> bool: ...

    @abstractmethod
    def _finish(self, point: Iterate) -> Outcome | None: ...


class Practical(Rule):
    """Try rounding now and then, and end once a vertex is certified."""

    def __init__(self, form: InteriorForm, run: Run) -> None:
        # On a large problem a failed attempt costs more than the few steps that would avoid it.
        super().__init__(form, run, -12 if is_tiny(form) else -32)

    def first_bits(self) -> int:
        spread = self._form.spread
        return DOUBLE_BITS if spread <= _WIDEST_SPREAD_IN_DOUBLES else 4 * spread

    def _has_hope(self, error: float) -> bool:
        # A few more bits than at the last attempt would only lead to the same vertex.
        is_news = self._tried is None or error < self._next_try + 6
        return is_tiny(self._form) or (is_news and error < -14)

    def _finish(self, point: Iterate) -> Outcome | None:
        form = self._form
        self._count_attempt()
        x, y = form.user_point(exactly(point.x)), form.user_duals(exactly(point.y))
        return try_rounding(form.lp, self._run, x, y)


class Proposition(Rule):
    """Go on until the gap to a proved bound is below 2^-2L, and then round once."""

    def __init__(self, form: InteriorForm, run: Run) -> None:
        self._goal = 2 * bit_size(form.lp)
        super().__init__(form, run, -self._goal)

    def first_bits(self) -> int:
        # The weights in the linear system reach the square of the gap.
        return 2 * self._goal + 128

    def consider(self, point: Iterate, error: float) -> Outcome | None:
        if error > self._next_try:
            return None
        self._next_try = error - 4 + (error + self._goal) / 2 if error > -math.inf else error
        return self._try(point)

    def _has_hope(self, error: float) -> bool:
        return error < -self._goal

    def _finish(self, point: Iterate) -> Outcome | None:
        lp = self._form.lp
        proof = proved_gap(self._form, point, mpq(2) ** -self._goal)
        if proof is None:
            return None
        x, gap = proof
        self._count_attempt()
        bound = lp.objective_at(x) - lp.sense * gap
        self._run.report = replace(self._run.report, gap=gap, bound=bound)
        return round_feasible_point(lp, self._run, x)
