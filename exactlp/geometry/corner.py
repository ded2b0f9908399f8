"""A vertex of a problem's polyhedron, the edges that leave it, and the way to another vertex.

Column j is variable j, row i is variable n + i, and the objective to minimise is variable n + m.
"""

from collections.abc import Iterator
from typing import NamedTuple

from gmpy2 import mpq

from exactlp.base.clock import checkpoint
from exactlp.base.numbers import ONE
from exactlp.base.problem import LinearProgram
from exactlp.base.vector import Vector
from exactlp.geometry.cones import Spend, extreme_rays
from exactlp.geometry.directions import (
    Direction,
    Directions,
    add_multiple,
    prefer_nonbasic,
)


class Edge(NamedTuple):
    """A bounded edge, which runs ``length`` times ``direction`` from the corner that gave it."""

    direction: Direction
    length: mpq
    end: int
    """The ``label`` of the vertex at its far end."""


class Corner:
    """A tableau that stands at one vertex at a time."""

    def __init__(self, lp: LinearProgram, x: Vector) -> None:
        """Stand at a feasible point, which ``settle`` is then to take to a vertex."""
        m, n = lp.shape
        self._n, self._objective = n, n + m
        self._lower = (*lp.lower, *lp.row_lower, None)
        self._upper = (*lp.upper, *lp.row_upper, None)
        self._values = [*x, *lp.A.times(x), lp.sense * lp.objective_at(x)]
        self._directions: Directions = {
            j: {j: ONE} | {n + i: a for i, a in column} | ({n + m: lp.sense * c} if c else {})
            for j, (column, c) in enumerate(zip(lp.A.columns, lp.c, strict=True))
        }
        # Equalities never let go, so their directions are dropped and no other one moves them.
        fixed = {
            v for v, low in enumerate(self._lower) if low is not None and low == self._upper[v]
        }
        prefer_nonbasic(self._directions, fixed)
        self._directions = {v: d for v, d in self._directions.items() if v not in fixed}
        self._movable = [v for v in range(n + m) if v not in fixed]
        self._active = self._find_active()

    @property
    def point(self) -> tuple[mpq, ...]:
        """The coordinates of the vertex."""
        return tuple(self._values[: self._n])

    @property
    def label(self) -> int:
        """The name of the vertex: bit 2v if variable v is at its lower bound, 2v + 1 if upper."""
        return sum(_bit(variable, sign) for variable, sign in self._active.items())

    @property
    def is_level(self) -> bool:
        """Whether the equalities alone make the objective constant."""
        return all(self._objective not in rates for rates in self._directions.values())

    def settle(self) -> bool:
        """Move to a vertex of the smallest face that holds the point; false if there is none."""
        prefer_nonbasic(self._directions, self._active)
        while loose := [v for v in self._directions if v not in self._active]:
            forward = self._directions[loose[0]]
            backward = {variable: -rate for variable, rate in forward.items()}
            edge = self._follow(forward, 0) or self._follow(backward, 0)
            if edge is None:
                return False  # the polyhedron holds a line
            self._advance(edge.length, edge.direction)
            self._active = self._find_active()
            prefer_nonbasic(self._directions, self._active)
        return True

    def move_to(self, label: int) -> None:
        """Pivot to the vertex with this label."""
        bits = (place for place, bit in enumerate(reversed(f"{label:b}")) if bit == "1")
        self._active = {place // 2: -1 if place % 2 else 1 for place in bits}
        prefer_nonbasic(self._directions, self._active)
        for variable, direction in self._directions.items():
            bound = (self._lower if self._active[variable] > 0 else self._upper)[variable]
            if shift := bound - self._values[variable]:
                self._advance(shift, direction)

    def edges(self, spend: Spend) -> Iterator[Edge]:
        """Yield each bounded edge at the vertex, once. The corner must not move meanwhile."""
        label = self.label
        for direction in self._edge_directions(spend):
            checkpoint()
            spend(1)
            if edge := self._follow(direction, label):
                yield edge

    def point_at_end(self, edge: Edge) -> tuple[mpq, ...]:
        """Return the coordinates of the vertex at an edge's far end."""
        x = self._values[: self._n]
        for variable, rate in edge.direction.items():
            if variable < self._n:
                x[variable] += edge.length * rate
        return tuple(x)

    def loss_along(self, edge: Edge) -> mpq:
        """Return how much worse the objective is at an edge's far end."""
        return edge.length * edge.direction.get(self._objective, 0)

    def _edge_directions(self, spend: Spend) -> Iterator[Direction]:
        """Yield the extreme rays of the cone of directions that keep the active bounds."""
        signs, directions = self._active, self._directions
        if len(signs) == len(directions):  # not degenerate, so the cone is the tableau's orthant
            for variable, rates in directions.items():
                yield rates if signs[variable] > 0 else {v: -rate for v, rate in rates.items()}
            return
        slack_rates = {
            k: {v: rate if signs[v] == signs[k] else -rate for v, rate in d.items() if v in signs}
            for k, d in directions.items()
        }
        for ray in extreme_rays(slack_rates, spend):
            direction: Direction = {}
            for variable, weight in ray.items():
                if variable in directions:
                    add_multiple(direction, signs[variable] * weight, directions[variable])
            yield direction

    def _follow(self, direction: Direction, label: int) -> Edge | None:
        """Do the ratio test. ``None`` means that nothing stops the direction."""
        length, reached = None, 0
        for variable, rate in direction.items():
            if variable in self._active:
                label &= ~(3 << 2 * variable)
            bound = (self._upper if rate > 0 else self._lower)[variable]
            if bound is not None:
                ratio = (bound - self._values[variable]) / rate
                if length is None or ratio < length:
                    length, reached = ratio, _bit(variable, -rate)
                elif ratio == length:
                    reached |= _bit(variable, -rate)
        return None if length is None else Edge(direction, length, label | reached)

    def _advance(self, length: mpq, direction: Direction) -> None:
        for variable, rate in direction.items():
            self._values[variable] += length * rate

    def _find_active(self) -> dict[int, int]:
        """Return +1 for each variable at its lower bound, and -1 for each at its upper bound."""
        return {
            variable: sign
            for sign, bounds in ((1, self._lower), (-1, self._upper))
            for variable in self._movable
            if self._values[variable] == bounds[variable]
        }


def _bit(variable: int, sign: "int | mpq") -> int:
    return 1 << (2 * variable + bool(sign < 0))
