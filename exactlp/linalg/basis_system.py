"""The exact solution of a basis, block by block.

Row i has a variable of its own, its activity, numbered n + i. The constraints are then
``Ax - activities = 0``, and a basis matrix B is m columns of ``[A, -I]``. A row whose activity is
basic constrains nothing, so only the square part on the other rows has to be solved.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import compress
from typing import TypeAlias

import numpy as np
from gmpy2 import mpq, mpz

from exactlp.base.basis import Basis, Position
from exactlp.base.certificates import OptimalCertificate
from exactlp.base.clock import announce, checkpoint
from exactlp.base.matrix import dot
from exactlp.base.numbers import ONE, ZERO
from exactlp.base.problem import LinearProgram
from exactlp.base.threads import side_by_side
from exactlp.base.vector import Vector, factored
from exactlp.linalg.block_solvers import BlockSolver, Lifted, Matrix, eliminated_if_cheap
from exactlp.linalg.blocks import Block, Pattern, diagonal_blocks, peel
from exactlp.linalg.lu import SingularError

Scaled: TypeAlias = tuple[list[mpq], mpz]
"""Dense entries, and a positive integer by which all are to be divided."""
_Stage: TypeAlias = list[tuple[int, int, mpq]] | tuple[Block, BlockSolver]
"""A run of (row, column, pivot) singletons, or one block."""

_LARGEST_UNSPLIT = 400
_LONG_NUCLEUS = 10_000
"""With fewer nonzeros than this in the nucleus's columns, a second thread is not worth starting."""
_HEAD_START = 0.2


class BasisSystem:
    """A basis, factored. Raises ``SingularError`` if it is singular or of the wrong size.

    >>> lp = LinearProgram([1, 1], [[0, 1], [1, -1]], row_upper=2, maximize=True)
    >>> system = BasisSystem(lp, Basis(["basic", "basic"], ["upper", "upper"]))
    >>> system.primal(), system.dual()
    (Vector(4, 2), Vector(2, 1))
    """

    def __init__(self, lp: LinearProgram, basis: Basis) -> None:
        announce("factoring a basis")
        self.lp, self.basis = lp, basis
        A, basic = lp.A.packed, Position.BASIC
        is_basic = np.array([position is basic for position in basis.positions], bool)
        chosen, tight = is_basic[: len(lp.c)], ~is_basic[len(lp.c) :]
        numbers = np.flatnonzero(chosen)
        entries = A.unpack(numbers, np.flatnonzero(tight[A.rows] & chosen[A.columns]))
        self._square = pattern = dict(zip(numbers.tolist(), entries, strict=True))
        if len(pattern) != tight.sum():
            raise SingularError
        first, nucleus, last = peel(pattern)
        self._is_long = sum(len(pattern[j]) for j in nucleus[1]) >= _LONG_NUCLEUS
        self.stages = [
            self._singletons(first),
            *self._blocks(pattern, nucleus),
            self._singletons(last),
        ]

    def _singletons(self, places: list[tuple[int, int]]) -> _Stage:
        columns = self._square
        return [(i, j, columns[j][bisect_left(columns[j], (i,))][1]) for i, j in places]

    def _blocks(self, pattern: Pattern, nucleus: Block) -> Iterator[_Stage]:
        """Factor a small nucleus whole, which spares loading scipy; split any other."""
        if len(nucleus[0]) <= _LARGEST_UNSPLIT and (
            solver := eliminated_if_cheap(self._part(nucleus))
        ):
            yield nucleus, solver
            return
        for rows, columns in diagonal_blocks(pattern, nucleus):
            if len(rows) == 1:
                yield self._singletons([(rows[0], columns[0])])
            else:
                part = self._part((rows, columns))
                tried = len(rows) == len(nucleus[0]) <= _LARGEST_UNSPLIT
                solver = None if tried else eliminated_if_cheap(part)
                yield (rows, columns), solver or Lifted(rows, part)

    def _part(self, block: Block) -> Matrix:
        inside, columns = set(block[0]), self._square
        return {j: [entry for entry in columns[j] if entry[0] in inside] for j in block[1]}

    def certificate(self) -> OptimalCertificate:
        """Return the basis's vertex and duals, which prove an optimum if the basis is optimal."""
        if self._is_long:
            x, y = side_by_side(self.primal, self.dual, _HEAD_START)
        else:
            x, y = self.primal(), self.dual()
        return OptimalCertificate(x, y, self.lp.objective_at(x))

    def primal(self) -> Vector:
        """Return x, with every nonbasic variable where the basis puts it."""
        lp = self.lp
        n, resting = len(lp.c), resting_values(lp, self.basis.positions)
        b, shifted = resting[n:], list(compress(range(n), resting))
        if shifted:
            b = _less(b, lp.A.times(resting[:n]))
        x, scale = self._substitute(b)
        for j in shifted:
            x[j] = resting[j] * scale
        return _vector(x, scale)

    def dual(self) -> Vector:
        """Return y, in the problem's own sense: it gives every basic column a reduced cost of 0."""
        return _vector(*self._back_substitute(self.lp.c, [ZERO] * self.lp.A.height))

    def solve(self, b: list[mpq]) -> Scaled:
        """Solve Bz = b. The result has an entry for each column and then for each row."""
        x, scale = self._substitute(b)
        rows = zip(self.basis.rows, self.lp.A.times(x), b, strict=True)
        return x + [a - v * scale if p is Position.BASIC else ZERO for p, a, v in rows], scale

    def _substitute(self, b: list[mpq]) -> Scaled:
        columns = self._square
        rest, x, scale = list(b), [ZERO] * len(self.lp.c), mpz(1)
        for stage in self.stages:
            if isinstance(stage, list):
                for row, j, pivot in stage:
                    if rest[row]:
                        checkpoint()
                        x[j] = value = rest[row] / pivot
                        for i, a in columns[j]:
                            if i != row:
                                rest[i] -= a * value
            elif part := {i: rest[i] for i in stage[0][0] if rest[i]}:
                found, below = stage[1].solve(part, transposed=False)
                if below != 1:
                    rest, x, scale = _times(rest, below), _times(x, below), scale * below
                for j, value in found.items():
                    x[j] = value
                for i, amount in self._outside(found, set(stage[0][0])):
                    rest[i] -= amount
        return x, scale

    def _outside(self, x: Mapping[int, mpq], rows: set[int]) -> Iterator[tuple[int, mpq]]:
        """Yield what a block's solution adds to each other row, at the cost of one gcd a row."""
        whole, common = factored(list(x.values()))
        totals: dict[int, mpq] = defaultdict(mpq)
        for j, value in zip(x, whole, strict=True):
            checkpoint()
            for i, a in self._square[j]:
                if i not in rows:
                    totals[i] += a * value
        for i, total in totals.items():
            checkpoint()
            yield i, total / common

    def solve_transposed(self, costs: Mapping[int, mpq]) -> Scaled:
        """Solve B'y = costs, which are given by basic variable."""
        m, n = self.lp.shape
        y = [-costs.get(n + i, ZERO) for i in range(m)]
        c = [costs.get(j, ZERO) for j in range(n)]
        if any(y):
            c = _less(c, self.lp.A.transposed_times(y))
        return self._back_substitute(c, y)

    def _back_substitute(self, c: Sequence[mpq], y: list[mpq]) -> Scaled:
        columns, scale = self._square, ONE
        for stage in reversed(self.stages):
            if isinstance(stage, list):
                for row, j, pivot in reversed(stage):
                    rest = c[j] and c[j] * scale
                    for i, a in columns[j]:
                        if y[i]:
                            rest -= a * y[i]
                    if rest:
                        checkpoint()
                        y[row] = rest / pivot
            elif part := {j: v for j in stage[0][1] if (v := c[j] * scale - dot(columns[j], y))}:
                found, below = stage[1].solve(part, transposed=True)
                if below != 1:
                    y, scale = _times(y, below), scale * below
                for i, value in found.items():
                    y[i] = value
        return y, scale.numerator


def resting_values(lp: LinearProgram, positions: tuple[Position, ...]) -> list[mpq]:
    """Return the bound at which each variable rests, or 0 if it is basic or lacks that bound."""
    lower, upper = Position.LOWER, Position.UPPER
    sides = zip(positions, lp.lower + lp.row_lower, lp.upper + lp.row_upper, strict=True)
    return [
        (low if position is lower else high if position is upper else None) or ZERO
        for position, low, high in sides
    ]


def _less(values: list[mpq], amounts: list[mpq]) -> list[mpq]:
    return [v - amount if amount else v for v, amount in zip(values, amounts, strict=True)]


def _times(values: list[mpq], factor: mpz) -> list[mpq]:
    return [value and value * factor for value in values]


def _vector(scaled: list[mpq], scale: mpz) -> Vector:
    entries, common = factored(scaled)
    return Vector(entries, scale * common)
