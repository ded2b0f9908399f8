"""The part of a polyhedron that lies in a window, in exact arithmetic."""

from collections.abc import Sequence
from itertools import product
from typing import Any, TypeAlias

from gmpy2 import mpq

from exactlp.base.certificates import Status
from exactlp.base.errors import InputError
from exactlp.base.matrix import as_list, dot
from exactlp.base.numbers import ONE, ZERO, to_rational
from exactlp.base.problem import LinearProgram
from exactlp.dispatch import solve
from exactlp.forms.inequalities import Inequality, inequalities
from exactlp.geometry import vertices

Point: TypeAlias = tuple[mpq, ...]
Window: TypeAlias = list[tuple[mpq, mpq]]

_MARGIN = mpq(1, 8)
_OPEN_MARGIN = mpq(1, 2)
_FARTHEST_FOLLOWED = 3
"""A trace widens the window by at most this many of its widths, lest the region become a dot."""


def read_window(window: Any, dimension: int) -> Window:
    """Check the user's ``(low, high)`` for each variable."""
    pairs = [as_list(pair, f"window[{j}]") for j, pair in enumerate(as_list(window, "window"))]
    if [len(pair) for pair in pairs] != [2] * dimension:
        raise InputError(f"window must be {dimension} pairs (low, high), one for each variable")
    ranges = []
    for j, pair in enumerate(pairs):
        low, high = (to_rational(end, f"window[{j}]") for end in pair)
        if low >= high:
            raise InputError(f"window[{j}] must have its low end below its high end")
        ranges.append((low, high))
    return ranges


def window_round(lp: LinearProgram, points: Sequence[Sequence[mpq]]) -> Window:
    """Frame the vertices and the points near them, with more room where the region runs on."""
    box = _box(list(vertices(lp)) or _landmarks(lp))
    near = [
        tuple(x)
        for x in points
        if all(
            max(low - v, v - high) <= _FARTHEST_FOLLOWED * (high - low)
            for v, (low, high) in zip(x, box, strict=True)
        )
    ]
    return [
        (low - (high - low) * _margin(lp, j, -1), high + (high - low) * _margin(lp, j, +1))
        for j, (low, high) in enumerate(_box([*product(*box), *near]))
    ]


def corners_within(lp: LinearProgram, window: Window) -> list[Point]:
    """Return the vertices of the region's part in the window."""
    lows, highs = zip(*window, strict=True)
    lower = [w if v is None else max(v, w) for v, w in zip(lp.lower, lows, strict=True)]
    upper = [w if v is None else min(v, w) for v, w in zip(lp.upper, highs, strict=True)]
    return list(vertices(lp.replace(lower=lower, upper=upper)))


def faces(lp: LinearProgram, corners: list[Point]) -> list[list[Point]]:
    """Return the polygons to fill: the region itself in a plane, and its own faces in space."""
    if len(lp.c) == 2:
        return [_in_order(corners, 0, 1)] if corners else []
    found = {}
    for side in planes(lp):
        # A face's shadow along any variable that its plane involves is a true image of it.
        i, j = sorted({0, 1, 2} - {side.a[0][0]})
        if face := _in_order([x for x in corners if is_on(side, x)], i, j):
            found[frozenset(face)] = face
    return list(found.values())


def planes(lp: LinearProgram) -> list[Inequality]:
    """Return the inequalities that involve a variable."""
    return [side for side in inequalities(lp) if side.a]


def is_on(side: Inequality, x: Point) -> bool:
    """Tell whether a point lies in an inequality's plane."""
    return bool(dot(side.a, x) == side.b)


def is_cut_by(window: Window, lp: LinearProgram, edge: Sequence[Point]) -> bool:
    """Tell whether an edge is only where the window ends, and not where the region does."""
    if not any(edge[0][j] == edge[1][j] in ends for j, ends in enumerate(window)):
        return False
    holding = {_direction(side) for side in planes(lp) if all(is_on(side, x) for x in edge)}
    return len(holding) < len(window) - 1


def chord(side: Inequality, window: Window) -> list[Point]:
    """Return the ends of the part of a line that is in a plane window, if there is such a part."""
    a = dict(side.a)
    ends = set()
    for j, other in ((0, 1), (1, 0)):
        for v in window[j] if other in a else ():
            w = (side.b - a.get(j, ZERO) * v) / a[other]
            if window[other][0] <= w <= window[other][1]:
                ends.add((w, v) if j else (v, w))
    return sorted(ends) if len(ends) == 2 else []


def _direction(side: Inequality) -> tuple[tuple[int, mpq], ...]:
    return tuple((j, a / side.a[0][1]) for j, a in side.a)


def _in_order(corners: list[Point], i: int, j: int) -> list[Point]:
    """Order a convex polygon's corners: out along one side of a diagonal, and back on the other."""
    ranked = sorted(corners, key=lambda x: (x[i], x[j]))

    def is_above(x: Point) -> bool:
        p, q = ranked[0], ranked[-1]
        return bool((q[i] - p[i]) * (x[j] - p[j]) > (q[j] - p[j]) * (x[i] - p[i]))

    return [x for x in ranked if not is_above(x)] + [x for x in ranked[::-1] if is_above(x)]


def _landmarks(lp: LinearProgram) -> list[Point]:
    """Without a vertex, take each plane's point nearest the origin, and a feasible point."""
    n = len(lp.c)
    marks = [(ZERO,) * n]
    for side in planes(lp):
        a, square = dict(side.a), sum(v * v for _, v in side.a)
        marks.append(tuple(a.get(j, ZERO) * side.b / square for j in range(n)))
    feasible = solve(lp.replace(c=[0] * n), "simplex").x
    return marks if feasible is None else [*marks, tuple(feasible)]


def _box(points: Sequence[Point]) -> Window:
    ranges = [(min(values), max(values)) for values in zip(*points, strict=True)]
    half = (max(high - low for low, high in ranges) or ONE) / 2
    return [(low, high) if low < high else (low - half, high + half) for low, high in ranges]


def _margin(lp: LinearProgram, j: int, sign: int) -> mpq:
    farthest = lp.replace(c=[sign * (k == j) for k in range(len(lp.c))], maximize=True)
    return _MARGIN if solve(farthest, "simplex").status is Status.OPTIMAL else _OPEN_MARGIN
