"""The linear system in any arithmetic, by sparse Gaussian elimination."""

import math
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from exactlp.base.clock import checkpoint
from exactlp.base.matrix import Entries, SparseMatrix
from exactlp.base.precision import DOUBLE_BITS
from exactlp.interior.arithmetic import Arithmetic, Array, Scalar, Solver


class Elimination:
    """The factors of any matrix, given by rows. Dependent rows and columns get no pivot.

    The sparsest pivot is taken; with rounding, among those within ``leeway`` times of the largest.
    """

    def __init__(self, matrix: Iterable[Mapping[int, Scalar]], leeway: int | None = None) -> None:
        self._leeway = leeway
        self._rows = [{j: a for j, a in row.items() if a} for row in matrix]
        self.pivots: list[tuple[int, int, Scalar]] = []
        self._multiples: list[list[tuple[int, Scalar]]] = []
        holders: dict[int, set[int]] = {}
        for i, row in enumerate(self._rows):
            for j in row:
                holders.setdefault(j, set()).add(i)
        while holders:
            checkpoint()
            column = min(holders, key=lambda j: len(holders[j]))
            if candidates := sorted(holders.pop(column)):
                self._eliminate(column, candidates, holders)

    def solve(self, rhs: Iterable[Scalar]) -> dict[int, Scalar]:
        """Solve the rows that have a pivot for the columns that have one; the others are zero."""
        values = list(rhs)
        for (i, _, _), multiples in zip(self.pivots, self._multiples, strict=True):
            if value := values[i]:
                checkpoint()
                for other, multiple in multiples:
                    values[other] -= multiple * value
        solution: dict[int, Scalar] = {}
        for i, column, pivot in reversed(self.pivots):
            checkpoint()
            value = values[i]
            for j, a in self._rows[i].items():
                if j in solution:
                    value -= a * solution[j]
            solution[column] = value / pivot
        return solution

    def _eliminate(self, column: int, candidates: list[int], holders: dict[int, set[int]]) -> None:
        rows, sound = self._rows, candidates
        if self._leeway and len(candidates) > 1:
            least = max(abs(rows[i][column]) for i in candidates) / self._leeway
            sound = [i for i in candidates if not abs(rows[i][column]) < least]
        chosen = min(sound, key=lambda i: len(rows[i]))
        pivot = rows[chosen].pop(column)
        for j in rows[chosen]:
            holders[j].remove(chosen)
        multiples = [(i, rows[i].pop(column) / pivot) for i in candidates if i != chosen]
        for i, multiple in multiples:
            checkpoint()
            row = rows[i]
            for j, a in rows[chosen].items():
                if j not in row:
                    row[j] = -multiple * a
                    holders[j].add(i)
                elif value := row[j] - multiple * a:
                    row[j] = value
                else:
                    del row[j]
                    holders[j].remove(i)
        self.pivots.append((chosen, column, pivot))
        self._multiples.append(multiples)


class EliminationSystem:
    """A ``System`` that needs no regularisation: what is dependent is found exactly, and left out.

    Bounds are folded into the diagonal, and the rest of the augmented matrix is factored.
    """

    def __init__(
        self, arithmetic: Arithmetic, rows: Sequence[Entries], width: int, inequalities: int
    ) -> None:
        self._dtype, self._zero = arithmetic.dtype, arithmetic.number(0)
        # Long numbers have bits to spare for sparsity, and exact ones lose none.
        is_exact = arithmetic.precision == "exact"
        self._leeway = None if is_exact else 1 << max(4, (arithmetic.bits - DOUBLE_BITS) // 8)
        self._rows = [[(j, arithmetic.number(a)) for j, a in row] for row in rows]
        self._columns = SparseMatrix(width, tuple(map(tuple, self._rows))).rows
        self._bounds = {i: self._rows[i][0] for i in range(inequalities) if len(rows[i]) == 1}
        bounded = {j for j, _ in self._bounds.values()}
        free = Elimination({j: a for j, a in row if j not in bounded} for row in rows)
        self._unknowns = sorted(bounded | {j for _, j, _ in free.pivots})
        equalities = Elimination(map(dict, rows[inequalities:]))
        self._general = [i for i in range(inequalities) if i not in self._bounds]
        self._general += sorted(inequalities + i for i, _, _ in equalities.pivots)

    def times(self, x: Array) -> Array:
        return self._products(self._rows, x.tolist())

    def transposed_times(self, y: Array) -> Array:
        return self._products(self._columns, y.tolist())

    def factor(self, diagonal: Array) -> Solver:
        n, zero, D = len(self._columns), self._zero, diagonal.tolist()
        top = {j: {j: zero} for j in self._unknowns}
        for i, (j, a) in self._bounds.items():
            top[j][j] -= a * a / D[i]
        bottom = []
        for i in self._general:
            row = {j: a for j, a in self._rows[i] if j in top}
            for j, a in row.items():
                top[j][n + i] = a
            bottom.append(row | {n + i: D[i]} if i < len(D) else row)
        factors = Elimination([*top.values(), *bottom], self._leeway)

        def solve(upper: Array, lower: Array) -> tuple[Array, Array]:
            r, p = upper.tolist(), lower.tolist()
            for i, (j, a) in self._bounds.items():
                r[j] -= a * p[i] / D[i]
            found = factors.solve([r[j] for j in top] + [p[i] for i in self._general])
            for i, (j, a) in self._bounds.items():
                found[n + i] = (p[i] - a * found.get(j, zero)) / D[i]
            both = self._array([found.get(k, zero) for k in range(n + len(p))])
            return both[:n], both[n:]

        return solve

    def _products(self, lines: Iterable[Iterable[tuple[int, Scalar]]], v: list[Scalar]) -> Array:
        checkpoint()
        return self._array([sum([a * v[k] for k, a in line], self._zero) for line in lines])

    def _array(self, values: list[Scalar]) -> Array:
        if self._dtype is not float:
            return np.fromiter(values, object, len(values))
        if not all(map(math.isfinite, values)):  # Python's own floats overflow in silence
            raise FloatingPointError("a number overflowed")
        return np.array(values)
