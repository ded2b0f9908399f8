"""The algebra of proofs/certificates.md, and that the checker tests the conditions proved there.

The comparison tries every certificate on a grid, for one row and one column with every kind of
bound. A problem so small still has each sign, each missing bound and each sense.
"""

from fractions import Fraction
from itertools import product

import pytest
import sympy as sp

import exactlp as xl

KINDS = [(None, None), (-1, None), (None, 1), (-1, 1), (1, 1), (1, -1)]
GRID = [-1, Fraction(-1, 2), 0, Fraction(1, 2), 1]
ENTRY, COST, OFFSET = 2, 1, 3


def test_the_weighted_quantities_sum_to_the_objective_or_to_zero():
    A = sp.Matrix(sp.symarray("a", (2, 3)))
    c, z, y = (sp.Matrix(sp.symarray(name, n)) for name, n in (("c", 3), ("z", 3), ("y", 2)))
    quantities = z.col_join(A * z)
    assert sp.expand((c - A.T * y).col_join(y).dot(quantities) - c.dot(z)) == 0
    assert sp.expand((-A.T * y).col_join(y).dot(quantities)) == 0


def feasible(bounds, x):
    return all(
        (low is None or low <= q) and (high is None or q <= high)
        for q, (low, high) in zip((x, ENTRY * x), bounds, strict=True)
    )


def selected(bounds, weights):
    """Return the index, the weight and the bound selected, for each nonzero weight."""
    return [(k, w, bounds[k][0 if w > 0 else 1]) for k, w in enumerate(weights) if w]


def optimal_cases(bounds, sense):
    for x, y, error in product(GRID, GRID, (0, 1)):
        chosen = selected(bounds, (sense * (COST - ENTRY * y), sense * y))
        at_best = all(bound == (x, ENTRY * x)[k] for k, _, bound in chosen)
        # Sixths, so that the checker's handling of a common denominator is compared too.
        point, duals = (xl.Vector([int(6 * v)], 6) for v in (x, y))
        certificate = xl.OptimalCertificate(point, duals, COST * x + OFFSET + error)
        yield certificate, feasible(bounds, x) and at_best and not error


def farkas_cases(bounds, sense):
    for y in GRID:
        chosen = selected(bounds, (-ENTRY * y, y))
        exist = all(bound is not None for _, _, bound in chosen)
        yield xl.InfeasibleCertificate([y]), exist and sum(w * e for _, w, e in chosen) > 0


def crossed_cases(bounds, sense):
    names = ({"crossed_column": "x1"}, {"crossed_row": "r1"})
    for name, (low, high) in zip(names, bounds, strict=True):
        yield xl.InfeasibleCertificate(**name), None not in (low, high) and low > high


def unbounded_cases(bounds, sense):
    for x, ray in product(GRID, (-1, 0, 1)):
        free = all(
            (low is None or q >= 0) and (high is None or q <= 0)
            for q, (low, high) in zip((ray, ENTRY * ray), bounds, strict=True)
        )
        holds = feasible(bounds, x) and free and sense * COST * ray < 0
        yield xl.UnboundedCertificate([x], [ray]), holds


def accepted(lp, certificate):
    try:
        xl.verify(lp, certificate)
    except xl.CertificateError:
        return False
    return True


@pytest.mark.parametrize("cases", [optimal_cases, farkas_cases, crossed_cases, unbounded_cases])
def test_the_checker_accepts_exactly_the_conditions_proved_sound(cases):
    verdicts = set()
    for column, row, sense in product(KINDS, KINDS, (1, -1)):
        lp = xl.LinearProgram([COST], [[ENTRY]], *row, *column, maximize=sense < 0, offset=OFFSET)
        for certificate, holds in cases((column, row), sense):
            assert accepted(lp, certificate) == holds, (lp, certificate)
            verdicts.add(holds)
    assert verdicts == {True, False}
