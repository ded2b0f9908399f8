from fractions import Fraction
from itertools import combinations, pairwise
from math import lcm

import pytest
from hypothesis import given

import exactlp as xl
from tests.brute_force import fraction, half_spaces, small_programs
from tests.geometry.oracle import all_vertices, determinant


def cost(value):
    below = value.denominator.bit_length() if value.denominator > 1 else 0
    return 1 + abs(value.numerator).bit_length() + below


def test_the_running_example_has_25_bits_in_either_form():
    general = xl.LinearProgram([1, 1], [[0, 1], [1, -1]], row_upper=2, maximize=True)
    survey = xl.LinearProgram.from_inequalities(
        [-1, -1], [[0, -1], [-1, 1], [1, 0], [0, 1]], [-2, -2, 0, 0]
    )
    assert xl.bit_size(general) == xl.bit_size(survey) == 25


@given(small_programs())
def test_bit_size_is_the_sum_over_the_dense_form(lp):
    entries = [v for row in half_spaces(lp) for v in row] + [fraction(c) for c in lp.c]
    assert xl.bit_size(lp) == sum(map(cost, entries))


def test_zeros_are_counted_and_never_built():
    n = 100_000
    assert xl.bit_size(xl.LinearProgram([0] * n)) == n * (n + 2) + n


@pytest.mark.parametrize("function", [xl.bit_size, xl.size_bounds])
def test_a_path_is_refused(function):
    with pytest.raises(xl.InputError, match="expected a LinearProgram, not str"):
        function("afiro.mps")


@given(small_programs(max_rows=3, max_columns=2))
def test_no_subdeterminant_passes_its_bound(lp):
    rows = [[int(v * lcm(*(u.denominator for u in row))) for v in row] for row in half_spaces(lp)]
    width, bound = len(lp.c) + 1, 2 ** xl.size_bounds(lp).hadamard.subdeterminant
    for size in range(1, width + 1):
        for chosen in combinations(rows, size):
            for columns in combinations(range(width), size):
                assert abs(determinant([[row[j] for j in columns] for row in chosen])) <= bound


@given(small_programs())
def test_vertices_keep_to_their_bounds(lp):
    bounds, corners = xl.size_bounds(lp).hadamard, all_vertices(lp)
    assert_the_hadamard_form_is_no_weaker(xl.size_bounds(lp))
    for x in corners:
        denominator = lcm(*(v.denominator for v in x))
        assert max(1, *map(abs, x)) * denominator <= 2**bounds.vertex_size
        assert sum(v * v for v in x) <= 4**bounds.radius
    for low, high in pairwise(sorted({fraction(lp.objective_at(x)) for x in corners})):
        assert high - low >= Fraction(2) ** bounds.separation


def assert_the_hadamard_form_is_no_weaker(bounds):
    L, tight = bounds.input_bits, bounds.hadamard
    assert vars(bounds.survey) == {
        "subdeterminant": L,
        "vertex_size": L,
        "radius": L,
        "separation": -2 * L,
    }
    assert max(tight.subdeterminant, tight.vertex_size, tight.radius) <= L
    assert tight.separation >= -2 * L


def test_the_radius_reaches_a_polyhedron_with_no_vertex():
    plane = xl.LinearProgram.from_inequalities([0, 0], [[3, 4]], [5 * 2**30])
    assert 30 <= xl.size_bounds(plane).hadamard.radius <= 33


def test_a_problem_with_no_variables_has_bounds():
    assert xl.size_bounds(xl.LinearProgram([])).hadamard.radius == 0
