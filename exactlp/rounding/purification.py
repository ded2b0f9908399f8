"""Purification in exact arithmetic: from a point to a vertex that is no worse.

Columns and rows are treated alike, as variables z = (x, Ax) with bounds. A variable at a bound is
*active*, and stays so. One past a bound is held where it is, as if the bound had been moved there.
The vertex reached is then that of a problem as near to the given one as the point is to being
feasible. Proposition 1 does the rest: from close enough, the basis is that of an optimal vertex.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from gmpy2 import mpq

from exactlp.base.basis import Basis, Position
from exactlp.base.clock import checkpoint
from exactlp.base.numbers import ONE, ZERO, bit_length
from exactlp.base.problem import LinearProgram
from exactlp.geometry.directions import Direction, add_multiple

_COST = -1
"""The key under which a direction holds the objective's rate."""


@dataclass(frozen=True)
class Purified:
    """Where purification ended."""

    basis: Basis
    ray: list[mpq] | None
    """An improving direction that no bound stops, if one was met."""
    bits: int
    """The length of the longest step taken."""


def purify(lp: LinearProgram, x: Sequence[mpq]) -> Purified:
    """Move within the active constraints, never raising the objective, until no move is left.

    >>> square = LinearProgram([0, 1], upper=1, maximize=True)
    >>> purify(square, [mpq(1, 3), mpq(1, 2)]).basis
    Basis(columns=['lower', 'upper'], rows=[])
    """
    n, bits, ray = len(x), 0, None
    point = _Point(lp, x)
    basic = set(range(n, n + lp.A.height))
    # The directions span the moves that leave every nonbasic active variable alone. The deepest
    # column goes first, so that the shallow ones find a basis that lets them fall to their bounds.
    loose = sorted((j for j in range(n) if not point.is_active(j)), key=point.depth)
    directions = {j: _axis(lp, j) for j in loose}
    while directions and ray is None:
        j, direction = directions.popitem()
        if stop := point.first_stop(direction):
            step, blocker = stop
            point.move(direction, step)
            bits = max(bits, bit_length(step))
            if blocker != j:
                basic ^= {j, blocker}
                _hold(blocker, direction, directions.values())
        elif _COST in direction:
            ray = [-direction.get(k, ZERO) / direction[_COST] for k in range(n)]
        else:  # A whole line is feasible, so there is no vertex. Any point of it will do.
            point.move(direction, -point.z[j])
        checkpoint()
    positions = [Position.BASIC if k in basic else point.nearest(k) for k in range(len(point.z))]
    return Purified(Basis.from_positions(positions, n), ray, bits)


def _axis(lp: LinearProgram, j: int) -> Direction:
    """Return the direction in which column j alone changes."""
    n = len(lp.c)
    direction = {j: ONE} | {n + i: a for i, a in lp.A.columns[j]}
    if lp.c[j]:
        direction[_COST] = lp.sense * lp.c[j]
    return direction


def _hold(k: int, used: Direction, directions: Iterable[Direction]) -> None:
    """Subtract multiples of one direction from the others, so that none changes variable k."""
    for direction in directions:
        if k in direction:
            checkpoint()
            add_multiple(direction, -direction[k] / used[k], used)


class _Point:
    """The value of every variable, among its bounds."""

    def __init__(self, lp: LinearProgram, x: Sequence[mpq]) -> None:
        self.z = [*x, *lp.A.times(x)]
        self.lower, self.upper = lp.lower + lp.row_lower, lp.upper + lp.row_upper

    def is_active(self, k: int) -> bool:
        low, high, value = self.lower[k], self.upper[k], self.z[k]
        return (low is not None and value <= low) or (high is not None and value >= high)

    def depth(self, k: int) -> tuple[bool, mpq]:
        """Order variables by the distance to their nearer bound, with free ones last."""
        gaps = [abs(self.z[k] - b) for b in (self.lower[k], self.upper[k]) if b is not None]
        return not gaps, min(gaps, default=ZERO)

    def nearest(self, k: int) -> Position:
        low, high = self.lower[k], self.upper[k]
        if low is None:
            return Position.ZERO if high is None else Position.UPPER
        return Position.UPPER if high is not None and 2 * self.z[k] > low + high else Position.LOWER

    def first_stop(self, direction: Direction) -> tuple[mpq, int] | None:
        """Return the shortest step that does not raise the objective and ends at a bound."""
        slope = direction.get(_COST, ZERO)
        stops = []
        for k, rate in direction.items():
            if k != _COST:
                if self.is_active(k):
                    return ZERO, k
                for bound in (self.lower[k], self.upper[k]):
                    if bound is not None:
                        stops.append(((bound - self.z[k]) / rate, k))
        if slope:
            stops = [stop for stop in stops if (stop[0] > 0) == (slope < 0)]
        return min(stops, key=lambda stop: abs(stop[0]), default=None)

    def move(self, direction: Direction, step: mpq) -> None:
        if step:
            for k, rate in direction.items():
                if k != _COST:
                    self.z[k] += step * rate
