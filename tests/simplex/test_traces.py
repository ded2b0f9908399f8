"""Traces, tableaux, the user's own rule, seeds and limits."""

from itertools import pairwise

import pytest
from hypothesis import given

import exactlp as xl
from exactlp.instances import beale, diet, klee_minty, planted, running_example
from exactlp.linalg import BasisSystem
from tests.brute_force import small_programs

SIDES = ["simplex", "dual-simplex"]


def is_feasible(lp, x):
    sides = zip(lp.lower + lp.row_lower, [*x, *lp.A.times(x)], lp.upper + lp.row_upper, strict=True)
    return all((low is None or low <= v) and (up is None or v <= up) for low, v, up in sides)


@pytest.mark.parametrize("rule", [None, "bland"])
@given(lp=small_programs())
def test_a_primal_trace_is_a_walk_over_the_problems_vertices(rule, lp):
    result = xl.solve(lp, "simplex", rule=rule, trace=True)
    assert len(result.trace) in (0, result.stats.iterations + 1)
    for step in result.trace:
        assert step.x == BasisSystem(lp, step.basis).primal()
        assert (step.phase == 2) == is_feasible(lp, step.x)
    for before, after in pairwise(result.trace):
        exchanged = set(before.tableau().basic) ^ set(after.tableau().basic)
        assert exchanged == {after.entering} ^ {after.leaving}
        assert after.degenerate == (before.x == after.x)
        if before.phase == 2 and not after.degenerate:
            assert lp.sense * after.objective < lp.sense * before.objective


@given(lp=small_programs())
def test_a_dual_trace_shows_the_problems_own_basic_solutions(lp):
    for step in xl.solve(lp, "dual-simplex", trace=True).trace:
        assert step.x == BasisSystem(lp, step.basis).primal()
        assert step.objective == step.tableau().objective == lp.objective_at(step.x)


def test_a_tableau_of_rows_with_lower_bounds():
    result = xl.solve(diet(), "dual-simplex", trace=True)
    first, last = result.trace[0].tableau(), result.trace[-1].tableau()
    assert isinstance(result.trace[0], xl.simplex.PivotStep)
    assert (first.rows[1], first.values["protein"]) == ((-4, -7, -14, -25, 0, 1, 0), -65)
    assert (last.values[:4], last.reduced_costs[4:]) == (result.x, result.certificate.y)


def test_a_slack_does_not_take_a_columns_name():
    lp = xl.LinearProgram([-1], [[1]], row_upper=1, row_names=["x"], column_names=["x"])
    step = xl.solve(lp, "simplex", trace=True).trace[1]
    assert (step.entering, step.leaving) == ("x", "x'")


def test_the_longest_number_is_reported():
    result = xl.solve(klee_minty(6), "simplex", rule="dantzig", trace=True)
    assert result.stats.max_bits >= max(step.bits for step in result.trace) > (100**5).bit_length()


@pytest.mark.parametrize("method", SIDES)
def test_a_users_rule_can_be_dantzigs(method):
    def greatest(tableau, rates):
        line = tableau.reduced_costs if method == "simplex" else tableau.values
        assert rates == {name: abs(v) for name, v in line.nonzeros().items() if name in rates}
        return max(rates, key=rates.get)

    lp = klee_minty(4) if method == "simplex" else diet()
    own, named = (xl.solve(lp, method, rule=rule, trace=True) for rule in (greatest, "dantzig"))
    assert own.stats.iterations > 2
    assert own.trace == named.trace


def test_a_users_rule_that_cycles_is_stopped():
    result = xl.solve(beale(), "simplex", rule=lambda _, rates: max(rates, key=rates.get))
    assert (result.status, result.report.period) == ("limit", 6)


def test_an_error_in_a_users_rule_reaches_the_user():
    with pytest.raises(KeyError, match="nothing"):
        xl.solve(running_example(), "simplex", rule=lambda _, rates: rates["nothing"])


def test_the_seed_decides_the_random_edges():
    def path(seed):
        result = xl.solve(klee_minty(6), "simplex", rule="random-edge", seed=seed, trace=True)
        assert result.objective == 100**5
        return tuple(step.entering for step in result.trace)

    assert path(3) == path(3)
    assert len(set(map(path, range(8)))) > 4


@pytest.mark.parametrize("method", SIDES)
@pytest.mark.parametrize("rule", [None, "bland"])
def test_a_limit_keeps_the_trace_and_a_basis_to_go_on_from(method, rule):
    lp = planted(10, 12)
    whole = xl.solve(lp, method, rule=rule, trace=True)
    part = xl.solve(lp, method, rule=rule, trace=True, max_iterations=3)
    assert (part.status, part.stats.iterations, part.trace) == ("limit", 3, whole.trace[:4])
    assert part.basis == part.trace[-1].basis
    assert xl.solve(lp, method, rule=rule, basis=part.basis).objective == whole.objective


def test_a_run_cut_into_single_pivots_takes_the_same_path():
    lp, basis = klee_minty(4), None
    for step in xl.solve(lp, "simplex", rule="dantzig", trace=True).trace[1:]:
        basis = xl.solve(lp, "simplex", rule="dantzig", basis=basis, max_iterations=1).basis
        assert basis == step.basis


def test_a_time_limit_keeps_the_basis_of_the_last_step():
    result = xl.solve(klee_minty(30), "simplex", rule="dantzig", trace=True, time_limit=0.3)
    assert result.status == "limit"
    assert result.basis == result.trace[-1].basis
