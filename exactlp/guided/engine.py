"""From the cheapest way to an answer to the surest. The checker decides where to stop."""

from collections.abc import Generator, Iterator
from functools import partial

import numpy as np

from exactlp.base.basis import Basis
from exactlp.base.certificates import OptimalCertificate
from exactlp.base.errors import LimitError
from exactlp.base.problem import LinearProgram
from exactlp.base.results import Step
from exactlp.base.run import Outcome, Run, first_sound
from exactlp.forms.auxiliary import crossed_bounds, prove_no_optimum
from exactlp.forms.scaling import FloatImage
from exactlp.guided.highs import Advice, Claim, ask_highs
from exactlp.guided.refinement import corrected, magnified
from exactlp.linalg import BasisSystem, SingularError
from exactlp.simplex import repair, starting_basis

_REFINEMENTS = 8


def solve_guided(lp: LinearProgram, run: Run, *, basis: Basis | None = None) -> Iterator[Outcome]:
    """Yield ever more careful proposals. The last is exact throughout, so it cannot fail."""
    start = starting_basis(lp, basis)
    if crossed := crossed_bounds(lp):
        yield Outcome(crossed)
    yield from _proposals(lp, run, start, has_optimum=False)


def _proposals(
    lp: LinearProgram, run: Run, start: Basis | None, has_optimum: bool
) -> Iterator[Outcome]:
    image = FloatImage.of(lp, scale=False)
    if not _is_tame(image):
        image = FloatImage.of(lp)
    advice = _consult(image, start, run)
    basis = advice.basis or start
    if advice.claim is Claim.OPTIMAL and basis:
        basis = yield from _refinements(lp, run, image, basis)
    elif advice.claim is Claim.NO_OPTIMUM and not has_optimum:
        if proof := prove_no_optimum(lp, partial(_optimise, run)):
            yield Outcome(proof)
    run.notes.append("exact simplex finished the solve")
    yield repair(lp, basis, run)


def _optimise(run: Run, lp: LinearProgram) -> OptimalCertificate:
    certificate = first_sound(lp, _proposals(lp, run, None, has_optimum=True)).certificate
    assert isinstance(certificate, OptimalCertificate)
    return certificate


def _refinements(
    lp: LinearProgram, run: Run, image: FloatImage, basis: Basis
) -> Generator[Outcome, None, Basis]:
    """Propose a basis, and then its corrections for as long as they change it. Return the last."""
    for _ in range(_REFINEMENTS):
        try:
            guess = BasisSystem(lp, basis).certificate()
        except SingularError:
            break
        yield Outcome(guess, basis)
        advice = ask_highs(*magnified(lp, image, basis, guess), _most_pivots(image))
        better = advice.basis and corrected(advice.basis, len(lp.c))
        run.repair_pivots += advice.pivots
        if better is None or better == basis or advice.claim is not Claim.OPTIMAL:
            break
        basis = better
    return basis


def _consult(image: FloatImage, start: Basis | None, run: Run) -> Advice:
    left = None if run.max_iterations is None else run.max_iterations - run.iterations
    advice = ask_highs(image, start, _most_pivots(image) if left is None else left)
    run.iterations += advice.pivots
    if advice.claim is Claim.NOTHING and left is not None and advice.pivots >= left:
        raise LimitError("the iteration limit was reached")
    return advice


def _most_pivots(image: FloatImage) -> int:
    """Far more than a solve takes, so that a guide which goes round in circles is stopped."""
    return 1000 + 50 * (len(image.c) + len(image.row_lower))


def _is_tame(image: FloatImage) -> bool:
    """Tell whether HiGHS can be left to scale the problem itself, which suits its presolve."""
    parts = (image.values, image.c, image.lower, image.upper, image.row_lower, image.row_upper)
    sizes = np.abs(np.concatenate(parts))
    sizes = sizes[(sizes != 0) & (sizes != np.inf)]
    return bool(sizes.max(initial=1) < 1e11 and sizes.min(initial=1) > 1e-11)
