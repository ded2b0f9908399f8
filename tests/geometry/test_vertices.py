from fractions import Fraction
from itertools import islice, permutations, product

import pytest
from gmpy2 import mpq
from hypothesis import given, settings
from hypothesis import strategies as st

import exactlp as xl
from exactlp import instances
from exactlp.geometry import cones
from tests.brute_force import small_programs
from tests.geometry.oracle import all_vertices, degenerate_programs
from tests.public_data import listed


@settings(max_examples=2 * settings.default.max_examples)
@given(st.one_of(small_programs(), degenerate_programs()))
def test_each_vertex_comes_once(lp):
    assert sorted(xl.vertices(lp)) == sorted(all_vertices(lp))


@given(st.data(), st.integers(1, 6), st.integers(0, 6))
def test_both_ways_to_the_rays_of_a_cone_agree(data, dimension, cuts):
    def basic_rates():
        rates = data.draw(st.lists(st.integers(-1, 2), min_size=cuts, max_size=cuts))
        return {dimension + i: mpq(rate) for i, rate in enumerate(rates) if rate}

    def normalised(rays):
        return sorted(sorted((v, r / sum(ray.values())) for v, r in ray.items()) for ray in rays)

    directions = {k: {k: mpq(1)} | basic_rates() for k in range(dimension)}
    by_pivots = normalised(cones.lexicographic_rays(directions, int))
    assert normalised(cones.double_description(directions, int)) == by_pivots


@pytest.mark.parametrize(("path", "expected"), listed("ine"))
def test_the_counts_of_cddlibs_polyhedra(path, expected):
    found = list(xl.vertices(xl.read(path)))
    assert len(found) == len(set(found)) == int(expected["vertices"])


def test_the_running_example():
    found = list(xl.vertices(instances.running_example()))
    assert sorted(found) == [(0, 0), (0, 2), (2, 0), (4, 2)]
    assert {type(x) for x in found} == {tuple}
    assert {type(value) for x in found for value in x} == {mpq}


def test_the_vertices_of_an_assignment_problem_are_the_permutations():
    matrices = [tuple(int(j == k) for k in p for j in range(4)) for p in permutations(range(4))]
    assert sorted(xl.vertices(instances.assignment(4))) == sorted(matrices)


def test_a_cross_polytope_has_many_bases_and_few_vertices():
    lp = xl.LinearProgram([0] * 7, list(product([1, -1], repeat=7)), row_upper=1, lower=None)
    assert sorted(xl.vertices(lp)) == sorted(
        tuple(sign * (j == k) for j in range(7)) for k in range(7) for sign in (1, -1)
    )


def test_a_huge_cube_gives_its_first_vertices_at_once():
    assert len(set(islice(xl.vertices(instances.klee_minty(60)), 200))) == 200


def test_an_apex_with_too_many_edges_to_list_gives_them_one_by_one(monkeypatch):
    monkeypatch.setattr(cones, "_MOST_RAYS", 50)
    cone = instances.pyramid(30).replace(lower=[None] * 29 + [-1])
    found = set(islice(xl.vertices(cone), 300))
    assert len(found) == 300
    assert all(x[-1] == 1 or set(map(abs, x[:-1])) == {2} for x in found)
    assert len(list(xl.vertices(instances.pyramid(8)))) == 2**7 + 1


@pytest.mark.parametrize(
    ("lp", "expected"),
    [
        (xl.LinearProgram([]), [()]),
        (xl.LinearProgram([-1, -1]), [(0, 0)]),
        (xl.LinearProgram([0], lower=1, upper=0), []),
        (xl.LinearProgram([0, 0], lower=[0, None]), []),
        (xl.LinearProgram([0], [[3], [6]], [1, 2], [1, 2], lower=None), [(Fraction(1, 3),)]),
        (xl.LinearProgram([0, 0], [[1, 1], [-1, -1]], row_lower=[1, -1]), [(0, 1), (1, 0)]),
    ],
)
def test_edge_cases(lp, expected):
    assert sorted(xl.vertices(lp)) == expected


def test_a_path_is_refused_before_the_first_vertex_is_asked_for():
    with pytest.raises(xl.InputError, match="expected a LinearProgram"):
        xl.vertices("cube.ine")
