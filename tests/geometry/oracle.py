"""Determinants and vertices from their definitions, sharing nothing with the package."""

from fractions import Fraction
from itertools import combinations

from tests.brute_force import half_spaces


def determinant(rows):
    if not rows:
        return Fraction(1)
    return sum(
        (-1) ** j * entry * determinant([row[:j] + row[j + 1 :] for row in rows[1:]])
        for j, entry in enumerate(rows[0])
        if entry
    )


def all_vertices(lp):
    """Solve every n of the constraints by Cramer's rule, and keep the feasible solutions."""
    n, sides = len(lp.c), sorted(set(half_spaces(lp)))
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
