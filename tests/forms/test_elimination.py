"""Solving the equalities."""

import sympy
from gmpy2 import mpq
from hypothesis import given, settings

from exactlp.base.matrix import dot
from exactlp.forms.elimination import eliminate
from exactlp.forms.inequalities import inequalities
from tests.brute_force import fraction, small_programs


def rank(rows):
    return sympy.Matrix([[fraction(value) for value in row] for row in rows]).rank()


@settings(max_examples=settings.default.max_examples // 2)
@given(small_programs(max_columns=4))
def test_the_kept_columns_span_exactly_the_solutions(lp):
    lp = lp.replace(row_upper=lp.row_lower)
    n, flat = len(lp.c), eliminate(lp)
    equalities = [side for side in inequalities(lp) if side.is_equality]
    rows = [[*(dict(side.a).get(j, 0) for j in range(n)), side.b] for side in equalities]
    assert len(flat.kept) == n - rank(row[:-1] for row in rows)
    assert flat.consistent == (len(flat.kept) == n - rank(rows))

    z = [mpq(k + 2, 7) for k in range(len(flat.kept))]
    x = flat.point(z)
    assert [x[j] for j in flat.kept] == z
    assert flat.consistent == all(dot(side.a, x) == side.b for side in equalities)
    for row in lp.A.rows:
        g, constant = flat.substitute(row)
        assert dot(g.items(), z) + constant == dot(row, x)
