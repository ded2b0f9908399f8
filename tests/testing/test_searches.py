"""A search returns the best case that it met, with evidence that can be measured again."""

import math

import pytest
from hypothesis import strategies as st

import exactlp as xl
from exactlp import strategies, testing


def test_tightest_separation():
    found = testing.tightest_separation(max_examples=60)
    again = xl.separation(found.problem)
    assert found.score == max(found.history)
    assert found.score == pytest.approx(-math.log2(again.gap) / again.input_bits)
    assert 1 < found.score < 2


def test_most_pivots():
    assert testing.most_pivots("dantzig", max_examples=40).score == 31
    found = testing.most_pivots("bland", max_examples=20)
    assert xl.solve(found.problem, "simplex", rule="bland").stats.iterations == found.score


def test_affine_scaling_walks_further_along_the_boundary_than_path_following():
    found = testing.longest_boundary_walk(dimension=2, max_examples=4)
    central = testing.longest_boundary_walk(dimension=2, max_examples=4, method="path-following")
    assert len(xl.interior.visited_vertices(found.problem, found.result.trace)) == found.score == 4
    assert central.score < 4


def test_most_bit_growth():
    found = testing.most_bit_growth(max_examples=20)
    assert found.score == max(found.history) > found.history[0]
    assert found.result.stats.max_bits == xl.solve(found.problem, "simplex").stats.max_bits


def test_a_search_with_nothing_to_score_says_so():
    with pytest.raises(xl.LimitError, match="has a vertex that is not optimal"):
        testing.tightest_separation(strategies.linear_programs(status="unbounded"), max_examples=5)


def test_bad_arguments():
    with pytest.raises(xl.InputError, match="unknown rule"):
        testing.most_pivots("fastest")
    with pytest.raises(xl.InputError, match="must draw problems"):
        testing.most_bit_growth(st.integers())
