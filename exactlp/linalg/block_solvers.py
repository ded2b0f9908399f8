"""The two ways to solve a diagonal block, and the choice between them."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Protocol, TypeAlias

from gmpy2 import mpq, mpz

from exactlp.base.numbers import ZERO
from exactlp.linalg.integer_matrix import IntegerMatrix
from exactlp.linalg.lu import SingularError, SparseLU, TooMuchWorkError
from exactlp.linalg.padic_lifting import PRIMES, PadicLifting
from exactlp.linalg.sparse_vector import SparseVector

Matrix: TypeAlias = Mapping[int, list[tuple[int, mpq]]]
Solution: TypeAlias = tuple[Mapping[int, mpq], mpz]
"""The nonzero entries of a solution, and a positive integer by which all are to be divided."""


_LARGEST_DENSE = 1500
"""Beyond this, a dense inverse modulo a prime takes minutes."""


class BlockSolver(Protocol):
    """A nonsingular square block M."""

    def solve(self, b: Mapping[int, mpq], transposed: bool) -> Solution:
        """Solve Mx = b, or M'x = b."""


class _Lifting(Protocol):
    matrix: IntegerMatrix

    def solve(self, b: list[mpz]) -> tuple[list[mpz], mpz]: ...


def eliminated_if_cheap(columns: Matrix) -> BlockSolver | None:
    """Eliminate a small or very sparse block, unless it fills in with long numbers.

    Lifting takes milliseconds to set up. On Netlib's bases it wins from about 10,000 units of
    ``SparseLU.work``, which blocks with more nonzeros than allowed here nearly always exceed.
    """
    nonzeros = sum(map(len, columns.values()))
    if nonzeros <= 1000 + 3 * len(columns):
        with suppress(TooMuchWorkError):
            return Eliminated(columns, 2000 + 3 * nonzeros)
    return None


class Eliminated:
    """A block held as its rational LU factors."""

    def __init__(self, columns: Matrix, most_work: float = float("inf")) -> None:
        self.lu = SparseLU(columns, most_work)
        if len(self.lu.pivots) < len(columns):
            raise SingularError

    def solve(self, b: Mapping[int, mpq], transposed: bool) -> Solution:
        return (self.lu.solve_transposed if transposed else self.lu.solve)(b), 1


class Lifted:
    """A block solved digit by digit: from doubles if they serve, else modulo a prime.

    If neither does, as with a singular block, elimination has the last word.
    """

    def __init__(self, rows: list[int], columns: Matrix) -> None:
        self.rows, self.columns = rows, columns
        self.liftings = {side: self._liftings(side) for side in (False, True)}
        self.current: dict[bool, _Lifting | None] = {}
        self.eliminated: Eliminated | None = None
        self._advance(transposed=False)

    def solve(self, b: Mapping[int, mpq], transposed: bool) -> Solution:
        if transposed not in self.current:
            self._advance(transposed)
        equations, unknowns = (self.columns, self.rows) if transposed else (self.rows, self.columns)
        while lifting := self.current[transposed]:
            pairs = enumerate(zip(equations, lifting.matrix.multipliers, strict=True))
            rhs = SparseVector.of({k: b.get(key, ZERO) * scale for k, (key, scale) in pairs})
            try:
                x, below = lifting.solve(
                    [rhs.numerators.get(k, mpz(0)) for k in range(len(unknowns))]
                )
            except ArithmeticError:
                self._advance(transposed)
            else:
                return {
                    k: v for k, v in zip(unknowns, x, strict=True) if v
                }, below * rhs.denominator
        assert self.eliminated is not None
        return self.eliminated.solve(b, transposed)

    def _advance(self, transposed: bool) -> None:
        self.current[transposed] = next(self.liftings[transposed], None)
        if self.current[transposed] is None and self.eliminated is None:
            self.eliminated = Eliminated(self.columns)

    def _liftings(self, transposed: bool) -> Iterator[_Lifting]:
        """Yield each lifting method that can be set up, the faster first."""
        from exactlp.linalg.numeric_lifting import NumericLifting

        place = {i: k for k, i in enumerate(self.rows)}
        lines = [[(place[i], value) for i, value in column] for column in self.columns.values()]
        matrix = IntegerMatrix.of(lines if transposed else _transposed(lines))
        with suppress(ArithmeticError):
            yield NumericLifting(matrix)
        if len(lines) <= _LARGEST_DENSE:
            for prime in PRIMES:
                with suppress(ArithmeticError):
                    yield PadicLifting(matrix, prime)


def _transposed(lines: list[list[tuple[int, mpq]]]) -> list[list[tuple[int, mpq]]]:
    crossing: list[list[tuple[int, mpq]]] = [[] for _ in lines]
    for k, line in enumerate(lines):
        for index, value in line:
            crossing[index].append((k, value))
    return crossing
