"""The crossover: doubles propose a basis, and its exact solution accepts or corrects it.

A basis that looks optimal in doubles may miss by less than they can see. Its exact violations are
then magnified and handed back to the doubles, which is far cheaper than an exact pivot.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from gmpy2 import mpq

from exactlp.base.basis import Basis, Position
from exactlp.base.certificates import (
    Certificate,
    InfeasibleCertificate,
    UnboundedCertificate,
)
from exactlp.base.checker import verify
from exactlp.base.clock import announce
from exactlp.base.errors import CertificateError
from exactlp.base.matrix import dot
from exactlp.base.numbers import ONE, ZERO
from exactlp.base.problem import LinearProgram
from exactlp.base.run import Outcome, Run
from exactlp.base.vector import Vector
from exactlp.linalg import BasisSystem, SingularError
from exactlp.linalg.basis_system import resting_values
from exactlp.rounding.factor import BreakdownError
from exactlp.rounding.image import Image
from exactlp.rounding.pivots import DeadEnd, optimise
from exactlp.rounding.pushes import push_to_vertex
from exactlp.rounding.tableau import Tableau

_MOST_CORRECTIONS = 12


@dataclass
class Crossover:
    """One attempt on one point. ``run`` gets its pivots and the last basis that it reached."""

    image: Image
    run: Run
    may_repair: bool

    def round(self, x: Sequence[mpq], y: Sequence[mpq] | None) -> Outcome | None:
        """Return a checked answer, or ``None`` if doubles fail or a forbidden repair is needed."""
        image = self.image
        with np.errstate(all="ignore"), suppress(BreakdownError, SingularError):
            tableau = push_to_vertex(image, image.point(x), None if y is None else image.duals(y))
            return self._finish(tableau)
        return None

    def _finish(self, tableau: Tableau) -> Outcome | None:
        lp, run = self.image.lp, self.run
        vertex, stayed = tableau.basis(), True
        rejected = []
        for _ in range(_MOST_CORRECTIONS):
            try:
                dead_end = self._pivot(tableau)
            finally:
                basis = run.basis = tableau.basis()
            if self._is_forbidden() or basis in rejected:
                break
            system = BasisSystem(lp, basis)
            if dead_end and _proves(lp, proof := _no_optimum(system, dead_end)):
                return Outcome(proof, basis)
            guess = system.certificate()
            stayed = stayed and (basis == vertex or _is_vertex_of(lp, vertex, guess.x))
            self._recount(stayed)
            if self._is_forbidden():
                break
            if _proves(lp, guess):
                return Outcome(guess, basis)
            rejected.append(basis)
            tableau.lower, tableau.upper = self.image.bounds_around(guess.x)
            tableau.z[:] = 0.0
            tableau.cost = self.image.costs_around(guess.y, tableau.upper > 0, tableau.lower < 0)
        return None

    def _pivot(self, tableau: Tableau) -> DeadEnd | None:
        run = self.run
        for count, step in enumerate(optimise(tableau)):
            if isinstance(step, DeadEnd):
                return step
            run.repair_pivots += step
            run.degenerate_pivots += not step
            if self._is_forbidden():
                break
            if count > 20 * len(tableau.z):
                raise BreakdownError("the pivots make no headway")
            announce("pivoting in doubles", run.repair_pivots + run.degenerate_pivots)
        return None

    def _is_forbidden(self) -> bool:
        return self.run.repair_pivots > 0 and not self.may_repair

    def _recount(self, stayed: bool) -> None:
        """Doubles cannot tell a tiny move from none, so the exact vertices have the last word."""
        run = self.run
        pivots = run.repair_pivots + run.degenerate_pivots
        run.repair_pivots = 0 if stayed else max(run.repair_pivots, 1)
        run.degenerate_pivots = max(pivots - run.repair_pivots, 0)


def _is_vertex_of(lp: LinearProgram, basis: Basis, x: Vector) -> bool:
    """Tell whether x has every nonbasic variable exactly where the basis puts it."""
    n, positions = len(x), basis.positions
    return all(
        (x.scaled[k] if k < n else dot(lp.A.rows[k - n], x.scaled)) == value * x.denominator
        for k, value in enumerate(resting_values(lp, positions))
        if positions[k] is not Position.BASIC
    )


def _no_optimum(system: BasisSystem, dead_end: DeadEnd) -> Certificate:
    """Return the row of the tableau that shows infeasibility, or the column that is a ray."""
    lp, k, sign = system.lp, dead_end.variable, dead_end.sign
    m, n = lp.shape
    if system.basis.positions[k] is Position.BASIC:
        return InfeasibleCertificate(Vector(*system.solve_transposed({k: mpq(-sign)})))
    column = dict(lp.A.columns[k]) if k < n else {k - n: -ONE}
    ray, scale = system.solve([-sign * column.get(i, ZERO) for i in range(m)])
    if k < n:
        ray[k] = mpq(sign * scale)
    return UnboundedCertificate(system.primal(), Vector(ray[:n], scale))


def _proves(lp: LinearProgram, certificate: Certificate) -> bool:
    try:
        verify(lp, certificate)
    except CertificateError:
        return False
    return True
