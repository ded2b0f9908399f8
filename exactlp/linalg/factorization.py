"""A basis matrix that follows the simplex method from pivot to pivot."""

from collections.abc import Mapping

from gmpy2 import mpq

from exactlp.base.basis import Basis, Position
from exactlp.base.matrix import Entries
from exactlp.base.numbers import ONE, ZERO
from exactlp.base.problem import LinearProgram
from exactlp.linalg.basis_system import BasisSystem
from exactlp.linalg.lu import SingularError, SparseLU, TooMuchWorkError
from exactlp.linalg.sparse_vector import SparseVector

_LIFTING_WORK = 40
"""What a fresh solve by lifting costs for each nonzero of the basis, in ``SparseLU.work``."""


class Factorization:
    """Columns of ``[A, -I]``, as LU factors and one update for each exchange since.

    Where elimination fills in with long numbers, the basis is lifted afresh instead. Dependent
    columns are replaced by those of rows, so ``basic`` is always a basis.
    """

    def __init__(self, lp: LinearProgram, basic: set[int]) -> None:
        self.lp, self.basic = lp, set(basic)
        self.columns: tuple[Entries, ...] = lp.A.columns + tuple(
            ((i, -ONE),) for i in range(lp.A.height)
        )
        self._updates: list[tuple[int, int, SparseVector]] = []
        self._update_work = 0
        self._skips = 0
        self._factors = self._factor()

    def solve(self, b: Mapping[int, mpq]) -> SparseVector:
        """Solve Bz = b, for z by basic variable."""
        if isinstance(self._factors, SparseLU):
            z = SparseVector.of(self._factors.solve(b))
        else:
            scaled, scale = self._factors.solve([b.get(i, ZERO) for i in range(self.lp.A.height)])
            z = SparseVector.of({k: v for k, v in enumerate(scaled) if v}, scale)
        for entering, leaving, column in self._updates:
            if leaving in z.numerators:
                amount = z[leaving] / column[leaving]
                z = z.plus(-amount, column).changed(leaving, entering, amount)
                self._charge(z)
        return z

    def solve_transposed(self, costs: SparseVector) -> SparseVector:
        """Solve B'y = costs, which are given by basic variable, for y by row."""
        for entering, leaving, column in reversed(self._updates):
            rest = costs[entering] - costs.dot(column)
            costs = costs.changed(entering, leaving, rest and rest / column[leaving])
            self._charge(costs)
        if isinstance(self._factors, SparseLU):
            y = self._factors.solve_transposed(costs.numerators)
            return SparseVector.of(y, costs.denominator)
        scaled, scale = self._factors.solve_transposed(costs.numerators)
        return SparseVector.of(dict(enumerate(scaled)), scale * costs.denominator)

    def exchange(self, entering: int, leaving: int, column: SparseVector) -> None:
        """Swap a basic variable for another, whose ``column`` is its solve with the old basis."""
        self.basic ^= {entering, leaving}
        self._updates.append((entering, leaving, column))
        work = self._factors.work if isinstance(self._factors, SparseLU) else 0
        if self._update_work > 2 * work:
            self._updates, self._update_work = [], 0
            self._factors = self._factor()

    def _charge(self, vector: SparseVector) -> None:
        length = vector.denominator.bit_length()
        self._update_work += (8 + len(vector.numerators) // 4) * (1 + length // 256)

    def _factor(self) -> SparseLU | BasisSystem:
        m, n = self.lp.shape
        chosen = {k: self.columns[k] for k in self.basic}
        if self._skips:  # the last elimination was too dear, and this basis is much the same
            self._skips -= 1
            return self._system()
        try:
            lu = SparseLU(chosen, 20_000 + _LIFTING_WORK * sum(map(len, chosen.values())))
        except TooMuchWorkError:
            try:
                system = self._system()
            except SingularError:
                lu = SparseLU(chosen)
            else:
                self._skips = 30
                return system
        if not len(lu.pivots) == len(chosen) == m:
            uncovered = set(range(m)) - set(lu.pivots.values())
            self.basic = {*lu.pivots, *(n + i for i in uncovered)}
            return self._factor()
        return lu

    def _system(self) -> BasisSystem:
        every = range(len(self.columns))
        positions = [Position.BASIC if k in self.basic else Position.ZERO for k in every]
        return BasisSystem(self.lp, Basis.from_positions(positions, len(self.lp.c)))
