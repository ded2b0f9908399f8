"""The algebra of proofs/size.md and proofs/separation.md, and the code's use of their bounds."""

import pytest
import sympy as sp
from hypothesis import given

import exactlp as xl
from tests.brute_force import half_spaces, small_programs


def size(*values):
    return sum(
        1 + abs(v.p).bit_length() + (v.q.bit_length() if v.q > 1 else 0)
        for v in map(sp.Rational, values)
    )


def common_denominator(values):
    return sp.ilcm(1, 1, *(v.q for v in values))


def content(values):
    return sp.Rational(sp.igcd(0, 0, *(v.p for v in values)) or 1, common_denominator(values))


def length(values):
    return sp.sqrt(sum(v**2 for v in values))


def sides(lp):
    return [sp.Matrix(side) for side in half_spaces(lp)]


@given(small_programs())
def test_a_cleared_row_is_no_longer_than_its_size_allows(lp):
    assert xl.bit_size(lp) == sum(size(*side) for side in sides(lp)) + size(*map(str, lp.c))
    for side in sides(lp):
        assert common_denominator(side) * (1 + side.norm(1)) <= 2 ** size(*side)


@pytest.mark.parametrize("n", [1, 2, 3])
def test_cramers_numerators_are_subdeterminants(n):
    B, g = sp.Matrix(sp.symarray("B", (n, n))), sp.Matrix(sp.symarray("g", n))
    numerators = B.adjugate() * g
    assert (B * numerators - B.det() * g).expand().is_zero_matrix
    for j in range(n):
        assert sp.expand(numerators[j] - B[:, :j].row_join(g).row_join(B[:, j + 1 :]).det()) == 0


@pytest.mark.parametrize(("r", "n"), [(2, 2), (2, 3)])
def test_the_shortest_solution_is_made_of_ratios_of_volumes(r, n):
    B = sp.Matrix(sp.symarray("B", (r, n)))
    gram = B * B.T
    squared_volume = gram.det()
    scaled_u = B.T * gram.adjugate()  # column i is u_i times the squared volume
    assert (B * scaled_u - squared_volume * sp.eye(r)).expand().is_zero_matrix
    for i in range(r):
        others = gram.minor(i, i)
        assert sp.expand(scaled_u[:, i].dot(scaled_u[:, i]) - squared_volume * others) == 0


def test_the_gap_times_both_determinants_is_a_polynomial_in_the_data():
    c = sp.Matrix(sp.symarray("c", 2))
    B, C = (sp.Matrix(sp.symarray(name, (2, 2))) for name in "BC")
    g, h = (sp.Matrix(sp.symarray(name, 2)) for name in "gh")
    gap = c.dot(B.solve(g) - C.solve(h))
    integer = C.det() * c.dot(B.adjugate() * g) - B.det() * c.dot(C.adjugate() * h)
    assert sp.cancel(B.det() * C.det() * gap - integer) == 0


def test_the_tight_triangle_has_the_stated_vertices_and_gap():
    N = sp.Symbol("N", positive=True)
    A, b = sp.Matrix([[-N, -1], [0, 1], [1, -1]]), sp.Matrix([-1, 0, 0])
    corners = [sp.simplify(A[rows, :].solve(b[rows, :])) for rows in ([0, 1], [0, 2], [1, 2])]
    assert list(map(tuple, corners)) == [(1 / N, 0), (1 / (N + 1), 1 / (N + 1)), (0, 0)]
    assert all(sp.factor(slack).is_nonnegative for x in corners for slack in A * x - b)
    gap = sp.factor(corners[0][0] - corners[1][0])
    assert gap == 1 / (N * (N + 1))
    assert sp.factor(N**-2 - gap).is_positive
    k = sp.Symbol("k", positive=True)
    assert sp.limit(sp.log(1 / gap.subs(N, 2**k), 2) / (k + 18), k, sp.oo) == 2


@pytest.mark.parametrize("k", [0, 1, 7, 200])
def test_the_tight_triangle_has_the_stated_size(k):
    A, b, c = [[-(2**k), -1], [0, 1], [1, -1]], [-1, 0, 0], [-1, 0]
    assert [size(*a, side) for a, side in zip(A, b, strict=True)] == [k + 6, 4, 5]
    assert xl.bit_size(xl.LinearProgram.from_inequalities(c, A, b)) == k + 18


@given(small_programs())
def test_the_code_claims_no_more_than_the_theorems_give(lp):
    n, rows = len(lp.c), sides(lp)
    # With one side to a row, "at most one side of each" in the definitions asks for nothing.
    lp = xl.LinearProgram.from_inequalities(lp.c, [r[:n] for r in rows], [r[n] for r in rows])
    h = sorted((max(1, length(r) * common_denominator(r)) for r in rows), reverse=True)
    scaled = [r / content(r[:n]) for r in rows if any(r[:n])]
    P = sp.prod(sorted((length(r[:n]) for r in scaled), reverse=True)[:n])
    rho = sum(sorted((abs(r[n]) / length(r[:n]) for r in scaled), reverse=True)[:n])
    beta = common_denominator([r[n] for r in scaled])
    gamma = content([sp.Rational(str(cost)) for cost in lp.c])

    claimed, two = xl.size_bounds(lp).hadamard, sp.Integer(2)
    assert two**claimed.subdeterminant >= sp.prod(h[: n + 1])
    assert two**claimed.vertex_size >= min(sp.prod(h[: n + 1]), beta * P * max(1, rho))
    assert two**claimed.radius >= P * rho
    assert two**claimed.separation <= gamma / min(sp.prod(h[:n]) ** 2, beta * P**2)
