"""Sparse Gaussian elimination over the rationals, with Markowitz's choice of pivots."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from heapq import heapify, heappop, heappush
from typing import NamedTuple, TypeAlias

from gmpy2 import mpq

from exactlp.base.clock import checkpoint
from exactlp.base.errors import ExactLPError
from exactlp.base.numbers import ZERO

Columns: TypeAlias = Mapping[int, Iterable[tuple[int, mpq]]]
"""A matrix as the (row, value) pairs of each column. Rows and columns keep the caller's numbers."""


class SingularError(ExactLPError):
    """A square system has no unique solution."""


class TooMuchWorkError(ExactLPError):
    """An elimination passed the work that it was allowed."""


class _Step(NamedTuple):
    row: int
    column: int
    pivot: mpq
    lower: list[tuple[int, mpq]]
    """The multiples of the pivot's row that were taken from other rows."""
    upper: dict[int, mpq]
    """The rest of the pivot's row."""


class SparseLU:
    """The factors of any sparse matrix, of any shape and rank.

    ``pivots`` pairs a largest set of independent columns with independent rows, and the solves
    are with that square part. ``work`` estimates the cost so far, in operations on short numbers.

    >>> lu = SparseLU({0: [(0, mpq(2)), (1, mpq(1))], 1: [(0, mpq(1)), (1, mpq(1))]})
    >>> sorted(lu.solve({0: mpq(3), 1: mpq(1)}).items())
    [(0, mpq(2,1)), (1, mpq(-1,1))]
    """

    def __init__(self, columns: Columns, most_work: float = math.inf) -> None:
        self._steps: list[_Step] = []
        self.work = 0
        for step in _Elimination(columns).steps():
            self._steps.append(step)
            self.work += 2
            if step.lower:
                length = step.pivot.numerator.bit_length() + step.pivot.denominator.bit_length()
                self.work += len(step.lower) * (len(step.upper) + 1) * (1 + length // 64)
                if self.work > most_work:
                    raise TooMuchWorkError
        self.pivots = {step.column: step.row for step in self._steps}
        self._eliminations = [(step.row, step.lower) for step in self._steps if step.lower]
        self._above: dict[int, list[tuple[int, mpq]]] = defaultdict(list)
        for step in self._steps:
            for column, value in step.upper.items():
                self._above[column].append((step.row, value))

    def solve(self, b: Mapping[int, mpq]) -> dict[int, mpq]:
        """Return the nonzeros of x with Mx = b, by column."""
        rest = dict(b)
        for row, lower in self._eliminations:
            if row in rest and (value := rest[row]):
                _subtract(rest, value, lower)
        x = {}
        for row, column, pivot, _, _ in reversed(self._steps):
            if row in rest and (value := rest[row]):
                x[column] = value = value / pivot
                if column in self._above:
                    _subtract(rest, value, self._above[column])
        return x

    def solve_transposed(self, c: Mapping[int, mpq]) -> dict[int, mpq]:
        """Return the nonzeros of y with M'y = c, by row."""
        rest, y = dict(c), {}
        for row, column, pivot, _, upper in self._steps:
            if column in rest and (value := rest[column]):
                y[row] = value = value / pivot
                if upper:
                    _subtract(rest, value, upper.items())
        for row, lower in reversed(self._eliminations):
            if terms := [factor * y[i] for i, factor in lower if i in y]:
                checkpoint()
                if value := y.pop(row, ZERO) - sum(terms):
                    y[row] = value
        return y


def _subtract(vector: dict[int, mpq], factor: mpq, entries: Iterable[tuple[int, mpq]]) -> None:
    checkpoint()
    for index, value in entries:
        vector[index] = vector.get(index, ZERO) - factor * value


class _Elimination:
    """The part of a matrix that has yet to be eliminated."""

    def __init__(self, columns: Columns) -> None:
        self.rows: dict[int, dict[int, mpq]] = defaultdict(dict)
        self.columns: dict[int, set[int]] = {}
        for j, entries in columns.items():
            members = self.columns[j] = set()
            for i, value in entries:
                self.rows[i][j] = value
                members.add(i)
        # Heaps of (count, index). An item is stale once its count has changed.
        self.short_rows = [(len(row), i) for i, row in self.rows.items()]
        self.short_columns = [(len(column), j) for j, column in self.columns.items() if column]
        heapify(self.short_rows)
        heapify(self.short_columns)

    def steps(self) -> Iterator[_Step]:
        while place := self._choose_pivot():
            checkpoint()
            yield self._eliminate(*place)

    def _choose_pivot(self) -> tuple[int, int] | None:
        """Take the best entry of the shortest column or of the shortest row, by least fill."""
        rows, columns = self.rows, self.columns
        j = _shortest(self.short_columns, columns)
        if j is None:
            return None
        if len(columns[j]) == 1:
            return next(iter(columns[j])), j
        row_count, i = min([(len(rows[i]), i) for i in columns[j]])
        other_i = _shortest(self.short_rows, rows)
        if other_i is not None and len(rows[other_i]) < row_count:
            count, other_j = min([(len(columns[k]), k) for k in rows[other_i]])
            if (count - 1) * (len(rows[other_i]) - 1) < (len(columns[j]) - 1) * (row_count - 1):
                return other_i, other_j
        return i, j

    def _eliminate(self, row: int, column: int) -> _Step:
        columns = self.columns
        upper = self.rows.pop(row)
        pivot = upper.pop(column)
        lower = []
        for i in columns.pop(column) - {row}:
            if len(upper) > 8:
                checkpoint()
            target = self.rows[i]
            factor = target.pop(column) / pivot
            lower.append((i, factor))
            for j, value in upper.items():
                if j not in target:
                    target[j] = -factor * value
                    columns[j].add(i)
                elif changed := target[j] - factor * value:
                    target[j] = changed
                else:
                    del target[j]
                    columns[j].remove(i)
            if target:
                heappush(self.short_rows, (len(target), i))
        for j in upper:
            columns[j].remove(row)
            if columns[j]:
                heappush(self.short_columns, (len(columns[j]), j))
        return _Step(row, column, pivot, lower, upper)


def _shortest(
    heap: list[tuple[int, int]], lines: Mapping[int, set[int]] | Mapping[int, dict[int, mpq]]
) -> int | None:
    while heap:
        count, index = heap[0]
        if index in lines and len(lines[index]) == count:
            return index
        heappop(heap)
    return None
