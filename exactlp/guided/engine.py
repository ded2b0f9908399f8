"""From the cheapest way to an answer to the surest. The checker decides where to stop.

    HiGHS -> its basis, refined -> long fixed point, at rising precision -> exact pivots

A guide that sees no optimum is not believed either: its basis is made into a Farkas vector, or the
two auxiliary problems are solved in the same way, and if neither gives a proof the ladder goes on.
"""

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property

import numpy as np
from gmpy2 import mpq

from exactlp.base.basis import Basis, given_basis
from exactlp.base.certificates import InfeasibleCertificate, OptimalCertificate
from exactlp.base.clock import checkpoint
from exactlp.base.errors import LimitError
from exactlp.base.numbers import bit_length
from exactlp.base.problem import LinearProgram
from exactlp.base.results import Step
from exactlp.base.run import Outcome, Run, first_sound
from exactlp.base.vector import Vector
from exactlp.forms.auxiliary import crossed_bounds, prove_no_optimum
from exactlp.forms.scaling import FloatImage
from exactlp.guided.advice import Advice, Claim
from exactlp.guided.highs import ask_highs
from exactlp.guided.multiprecision import ask_multiprecision
from exactlp.guided.refinement import corrected, magnified
from exactlp.linalg import BasisSystem, SingularError

_REFINEMENTS = 6
_PRECISIONS = 3
_DENSE_CELLS = range(150, 300_000)
"""Below this, exact pivots are as quick as a dense tableau's; above it, a pivot takes too long."""


def solve_guided(lp: LinearProgram, run: Run, *, basis: Basis | None = None) -> Iterator[Outcome]:
    """Yield ever more careful proposals. The last is exact throughout, so it cannot fail."""
    start = given_basis(basis, lp.shape)
    if crossed := crossed_bounds(lp):
        yield Outcome(crossed)
    if run.trace is not None:
        from exactlp.simplex import Dictionary

        _record(lp, run, Dictionary(lp, start).x())
    for outcome in _Ladder(lp, run, start, may_lack_optimum=True).proposals():
        if isinstance(outcome.certificate, OptimalCertificate):
            _record(lp, run, outcome.certificate.x)
        yield outcome


def _record(lp: LinearProgram, run: Run, x: Vector) -> None:
    """A guide's own steps are not exact, so a trace has the start and each vertex proposed."""
    if run.trace is not None:
        run.trace.append(
            Step(x=x.named(lp.column_names), objective=lp.objective_at(x), bits=x.bits)
        )


class _Ladder:
    """The attempts at one problem. Each starts from the best basis so far."""

    def __init__(
        self, lp: LinearProgram, run: Run, basis: Basis | None, may_lack_optimum: bool
    ) -> None:
        self.lp, self.run, self.basis, self.may_lack_optimum = lp, run, basis, may_lack_optimum
        self.is_users = may_lack_optimum
        m, n = lp.shape
        self.size = m + n
        self.is_dense = m * n in _DENSE_CELLS and 10 * lp.A.nonzeros >= m * n

    def proposals(self) -> Iterator[Outcome]:
        yield from self._in_doubles()
        if self.is_dense:
            yield from self._in_fixed_point()
        from exactlp.simplex import repair  # few solves get here, so few should wait for it to load

        self.run.notes.append("exact pivots took over")
        yield repair(self.lp, self.basis, self.run)

    @cached_property
    def scaled(self) -> FloatImage:
        return FloatImage.of(self.lp)

    def _in_doubles(self) -> Iterator[Outcome]:
        run, image = self.run, FloatImage.of(self.lp, scale=False)
        tame = _is_tame(image)
        if not tame:
            image = self.scaled
        # A guide that goes round in circles is stopped, and sooner where a better one is waiting.
        patience = 100 + 2 * self.size if self.is_dense else 1000 + 50 * self.size
        left = None if run.max_iterations is None else run.max_iterations - run.iterations
        advice = ask_highs(image, self.basis, patience if left is None else min(left + 1, patience))
        run.iterations += advice.pivots if left is None else min(advice.pivots, left)
        self._keep(advice.basis)
        checkpoint()
        if left is not None and advice.pivots > left:
            raise LimitError("the iteration limit was reached")
        if advice.claim is not Claim.OPTIMAL:
            if tame or not self.is_dense:
                yield from self._without_optimum(advice)
            return
        for _ in range(1 if self.is_dense else _REFINEMENTS):
            if not (advice.basis and (guess := self._solved(advice.basis))):
                return
            yield Outcome(guess, advice.basis)
            before = advice.basis
            advice = ask_highs(*magnified(self.lp, self.scaled, before, guess), patience)
            run.repair_pivots += advice.pivots
            advice = corrected(advice, len(self.lp.c))
            if advice.claim is not Claim.OPTIMAL or advice.basis == before:
                return
        if advice.basis and (guess := self._solved(advice.basis)):
            yield Outcome(guess, advice.basis)

    def _in_fixed_point(self) -> Iterator[Outcome]:
        lp = self.lp
        precision = 256 + max(map(bit_length, lp.A.packed.table))
        for _ in range(_PRECISIONS):
            self.run.notes.append(f"doubles did not suffice, so {precision} bits guided the pivots")
            advice = ask_multiprecision(lp, self.scaled, self.basis, precision, 20 * self.size)
            self.run.repair_pivots += advice.pivots
            self.run.meet(precision)
            self.basis, precision = advice.basis, 2 * precision
            self._keep(advice.basis)
            if advice.claim is Claim.NO_OPTIMUM:
                yield from self._without_optimum(advice)
            elif (
                advice.claim is Claim.OPTIMAL and self.basis and (guess := self._solved(self.basis))
            ):
                yield Outcome(guess, self.basis)

    def _keep(self, basis: Basis | None) -> None:
        """Leave a basis of the user's problem for a restart, should a limit end the run."""
        if self.is_users:
            self.run.basis = basis or self.run.basis

    def _solved(self, basis: Basis) -> OptimalCertificate | None:
        self.basis = basis
        with suppress(SingularError):
            return BasisSystem(self.lp, basis).certificate()
        return None

    def _without_optimum(self, advice: Advice) -> Iterator[Outcome]:
        if not self.may_lack_optimum:
            return
        if advice.basis and advice.stuck:
            variable, side = advice.stuck
            with suppress(SingularError):
                y = BasisSystem(self.lp, advice.basis).solve_transposed({variable: mpq(side)})
                yield Outcome(InfeasibleCertificate(Vector(*y)), advice.basis)
        self.may_lack_optimum = False
        if proof := prove_no_optimum(self.lp, self._optimise):
            yield Outcome(proof)

    def _optimise(self, phase: str, auxiliary: LinearProgram) -> OptimalCertificate:
        ladder = _Ladder(auxiliary, self.run, None, may_lack_optimum=False)
        certificate = first_sound(auxiliary, ladder.proposals()).certificate
        assert isinstance(certificate, OptimalCertificate)
        return certificate


def _is_tame(image: FloatImage) -> bool:
    """Tell whether HiGHS can be left to scale the problem itself, which suits its presolve."""
    parts = (image.values, image.c, image.lower, image.upper, image.row_lower, image.row_upper)
    sizes = np.abs(np.concatenate(parts))
    sizes = sizes[(sizes != 0) & (sizes != np.inf)]
    return bool(sizes.max(initial=1) < 1e11 and sizes.min(initial=1) > 1e-11)
