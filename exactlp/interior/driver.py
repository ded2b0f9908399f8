"""The one driver of the interior methods: it follows their points, stops them and rescues them."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import repeat
from typing import cast

from gmpy2 import mpq

from exactlp.base.certificates import OptimalCertificate, UnboundedCertificate
from exactlp.base.checker import verify
from exactlp.base.errors import CertificateError, LimitError
from exactlp.base.precision import DOUBLE_BITS, MOST_BITS, Precision
from exactlp.base.problem import LinearProgram
from exactlp.base.results import Step
from exactlp.base.run import Outcome, Run
from exactlp.base.vector import Vector
from exactlp.forms.auxiliary import prove_no_optimum
from exactlp.forms.interior_form import InteriorForm
from exactlp.interior.affine import SAFE
from exactlp.interior.arithmetic import arithmetic_of, exactly, longest
from exactlp.interior.model import Iterate, Model
from exactlp.interior.options import Schedule
from exactlp.interior.progress import Progress, Stall
from exactlp.interior.start import bits_for_start, first_point
from exactlp.interior.stopping import Practical, Rule, is_tiny
from exactlp.rounding import round_with_repair

_CENTRING_STEPS = 40
_RESCUE_STEPS = 200
_RESCUE_WORK = 40_000
_FEWEST_RESCUE_STEPS = 20
_STEPS_BETWEEN_TRIES = 8
_MOST_RISES = 6


@dataclass(frozen=True)
class Method:
    """What the driver must know of a method."""

    name: str
    iterates: Callable[..., Iterator[Iterate]]
    record: Callable[[LinearProgram, Model, Iterate, str | None], Step]
    patience: int
    """How many steps in doubles may pass without progress."""
    can_centre: bool = False


@dataclass(frozen=True)
class Task:
    """What the user asked for."""

    lp: LinearProgram
    run: Run
    method: Method
    rule: Callable[[InteriorForm, Run], Rule]
    precision: Precision | None
    schedule: Callable[[], Schedule]


class Driver:
    """One run of a method on the user's problem, or, in a named phase, on an auxiliary one."""

    def __init__(
        self,
        task: Task,
        form: InteriorForm,
        start: list[mpq] | None = None,
        phase: str | None = None,
    ) -> None:
        self._task, self._run, self._form = task, task.run, form
        self._start, self._phase = start, phase
        self._rule = task.rule(form, task.run)
        self._steps = task.schedule()
        self._has_optimum = phase is not None
        self._point: Iterate | None = None
        self._centring, self._may_centre = 0, task.method.can_centre
        self._steps_left, self._rises_left = math.inf, _MOST_RISES
        self._use(task.precision or max(self._rule.first_bits(), bits_for_start(form, start)))
        if task.precision is None and self._rule.first_bits() != DOUBLE_BITS:
            self._limit_steps()

    def solve(self) -> Outcome:
        """Take stretches of steps, with a rescue after each that stalls, until there is a proof."""
        while True:
            growth = math.inf if self._has_optimum else 14 if is_tiny(self._form) else 34
            progress = Progress(self._model, self._task.method.patience, growth)
            ending = self._follow(progress)
            outcome = ending if isinstance(ending, Outcome) else self._after(ending, progress)
            if outcome is not None:
                return outcome

    def _follow(self, progress: Progress) -> Outcome | Stall:
        task, model = self._task, self._model
        points = self._run.follow(
            task.method.name,
            model.arithmetic.confine(self._iterates()),
            lambda point: task.method.record(task.lp, model, point, self._phase),
        )
        while True:
            try:
                if (point := next(points, None)) is None:
                    return Stall.ENDED
                quality = progress.note(point)
            except ArithmeticError:
                return Stall.BROKEN
            if model.arithmetic.precision == "exact":
                self._run.meet(longest(exactly(point.x) + exactly(point.y)))
            if outcome := self._rule.consider(point, quality.error):
                return outcome
            if self._steps_left < math.inf:
                # Where scales differ wildly, a point can round well long before it looks good.
                self._steps_left -= 1
                is_due = self._steps_left % _STEPS_BETWEEN_TRIES == 0
                if is_due and (outcome := self._rule.chance(point, quality.error)):
                    return outcome
            if stall := progress.stall(point, quality):
                return stall
            if self._steps_left < 0:
                return Stall.SLOW

    def _iterates(self) -> Iterator[Iterate]:
        model, centring, self._centring = self._model, self._centring, 0
        if self._point is None:
            point = first_point(model, self._start)
        else:
            point = self._point.held_in(model.arithmetic)
        extra = {"centring": centring} if centring else {}
        yield from self._task.method.iterates(model, point, self._steps, **extra)

    def _after(self, stall: Stall, progress: Progress) -> Outcome | None:
        """End the run in spite of a stall, or make ready for the next stretch."""
        best, error = progress.best, progress.least_error
        if best and stall is not Stall.DIVERGED and (end := self._rule.chance(best, error)):
            return end
        # A jam is most often the method's own fault, so centring is tried before anything else.
        if stall is Stall.JAMMED and self._centre(stall):
            self._point = best
            return None
        is_far = error > -20 and stall is not Stall.LONG
        if not self._has_optimum and (is_far or stall in (Stall.DIVERGED, Stall.ENDED)):
            if end := self._ray(progress.last) or self._no_optimum(stall):
                return end
            self._has_optimum = True
        goes_on = stall in (Stall.DIVERGED, Stall.LONG)
        self._point = (progress.last if goes_on else best) or self._point
        if stall is Stall.DIVERGED:
            return None
        is_stuck = stall is Stall.SLOW or (stall is Stall.EXHAUSTED and is_far)
        if is_stuck and self._centre(stall):
            return None
        return None if self._raise_precision(stall) else self._leave_to_simplex(stall)

    def _ray(self, point: Iterate | None) -> Outcome | None:
        """Hand in the last point and direction, if as they stand they prove unboundedness."""
        if point is not None and point.direction is not None:
            x = self._form.user_point(exactly(point.x))
            ray = self._form.user_direction(exactly(point.direction))
            certificate = UnboundedCertificate(Vector(x), Vector(ray))
            with suppress(CertificateError):
                verify(self._form.lp, certificate)
                return Outcome(certificate)
        return None

    def _no_optimum(self, stall: Stall) -> Outcome | None:
        """Use the same method on the two problems that show whether there is an optimum."""
        run = self._run

        def optimise(phase: str, lp: LinearProgram) -> OptimalCertificate:
            outcome = Driver(self._task, InteriorForm.of(lp), phase=phase).solve()
            return cast(OptimalCertificate, outcome.certificate)

        self._note(stall, "auxiliary problems were solved to see whether there is an optimum")
        try:
            certificate = prove_no_optimum(self._form.lp, optimise)
        finally:
            run.basis, run.report = None, replace(run.report, bound=None, gap=None)
        return None if certificate is None else Outcome(certificate)

    def _centre(self, stall: Stall) -> bool:
        if not self._may_centre or self._steps_left < 0:
            return False
        self._may_centre, self._centring, self._steps = False, _CENTRING_STEPS, repeat(SAFE)
        self._note(stall, "the best point was centred, and steps were cut to 2/3", "centring")
        return True

    def _raise_precision(self, stall: Stall) -> bool:
        if stall is not Stall.LONG and not self._limit_steps():
            return False
        bits = max(2 * self._model.arithmetic.bits, 192, self._rule.first_bits())
        if not self._rises_left:
            return False
        self._rises_left -= 1
        self._use(bits)
        self._may_centre = self._task.method.can_centre
        self._note(stall, f"the precision was raised to {bits:,} bits", "precision")
        return True

    def _limit_steps(self) -> bool:
        """Put a limit on slow steps that the user did not ask for, and say if any are left."""
        if not isinstance(self._rule, Practical):
            return True
        if self._steps_left == math.inf:
            form = self._form
            if form.spread > DOUBLE_BITS // 2:  # simplex would have long numbers too
                affordable = max(2 * _FEWEST_RESCUE_STEPS, _RESCUE_STEPS * 128 // form.spread)
            else:
                affordable = _RESCUE_WORK // max(1, form.nonzeros)
            self._steps_left = min(_RESCUE_STEPS, affordable)
        return self._steps_left >= _FEWEST_RESCUE_STEPS

    def _leave_to_simplex(self, stall: Stall) -> Outcome:
        form, point = self._form, self._point
        if not isinstance(self._rule, Practical):
            raise LimitError(f"the gap of Proposition 1 was not reached: {stall}")
        self._note(stall, "the best point was rounded, and the rest left to simplex", "simplex")
        if point is None:
            return round_with_repair(form.lp, self._run, [0] * len(form.lp.c))
        x, y = form.user_point(exactly(point.x)), form.user_duals(exactly(point.y))
        return round_with_repair(form.lp, self._run, x, y)

    def _use(self, precision: Precision) -> None:
        if precision != "exact":
            if precision > MOST_BITS:
                raise LimitError(f"the run needs numbers of {precision:,} bits, which is too many")
            self._run.meet(precision)
        self._model = Model(self._form, arithmetic_of(precision))
        self._run.report = replace(self._run.report, precision=precision)

    def _note(self, stall: Stall, action: str, rescue: str | None = None) -> None:
        run = self._run
        run.notes.append(f"after step {run.iterations:,} {stall}: {action}")
        if rescue:
            run.report = replace(run.report, rescues=(*run.report.rescues, rescue))
