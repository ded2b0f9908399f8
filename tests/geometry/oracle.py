"""Determinants and vertices from their definitions, sharing nothing with the package."""

from itertools import combinations

from gmpy2 import mpq
from hypothesis import strategies as st

from exactlp import LinearProgram
from tests.brute_force import half_spaces


def determinant(rows):
    if not rows:
        return mpq(1)
    return sum(
        (-1) ** j * entry * determinant([row[:j] + row[j + 1 :] for row in rows[1:]])
        for j, entry in enumerate(rows[0])
        if entry
    )


def all_vertices(lp):
    """Solve every n of the constraints by Cramer's rule, and keep the feasible solutions."""
    n, sides = len(lp.c), sorted({tuple(map(mpq, row)) for row in half_spaces(lp)})
    points = set()
    for chosen in combinations(sides, n):
        if below := determinant([row[:n] for row in chosen]):
            points.add(
                tuple(
                    determinant([(*row[:j], row[n], *row[j + 1 : n]) for row in chosen]) / below
                    for j in range(n)
                )
            )
    return {
        x
        for x in points
        if all(sum(a * v for a, v in zip(row, x, strict=False)) >= row[n] for row in sides)
    }


@st.composite
def degenerate_programs(draw):
    """Feasible problems in which many rows pass through one corner of a box."""
    n = draw(st.integers(2, 3))
    entries = st.sampled_from([0, 1, -1, 0, 1, -1, 2, mpq(1, 2), mpq(-2, 3), mpq(7, 5)])
    rows = st.lists(entries, min_size=n, max_size=n)
    A = draw(st.lists(rows, min_size=2, max_size=5))
    corner = [draw(st.sampled_from([0, 1])) for _ in range(n)]
    b = [
        sum(a * v for a, v in zip(row, corner, strict=True)) - draw(st.sampled_from([0, 0, 1]))
        for row in A
    ]
    lower = [draw(st.sampled_from([0, -1, None])) for _ in range(n)]
    return LinearProgram(draw(rows), A, b, lower=lower, upper=1, maximize=draw(st.booleans()))
