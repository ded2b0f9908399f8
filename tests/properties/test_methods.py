"""Every method, on every strategy: against another method, and against itself in disguise."""

import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import exactlp as xl
from exactlp import strategies
from exactlp.dispatch import METHODS as SOLVE_METHODS
from exactlp.forms.inequalities import inequalities
from tests import deep
from tests.properties.cases import HANG_SECONDS, METHODS, PROBLEMS, Case, cases

fewer = settings(max_examples=settings.default.max_examples // 4)
methods = st.sampled_from(list(SOLVE_METHODS))


def answer(lp, method):
    result = xl.solve(lp, method, time_limit=HANG_SECONDS)
    assert result.status != "limit"
    return result.status, result.objective


def dual(lp):
    """The dual of min c.x with Ax >= b is max b.y with A'y = c and y >= 0."""
    sides, c = list(inequalities(lp)), [lp.sense * cost for cost in lp.c]
    A = [[dict(side.a).get(j, 0) for side in sides] for j in range(len(c))]
    b = [lp.sense * side.b for side in sides]
    return xl.LinearProgram(b, A, c, c, maximize=not lp.maximize, offset=lp.offset)


@pytest.mark.parametrize("method", METHODS)
@fewer
@given(data=st.data())
def test_a_method_agrees_with_another(method, data):
    assert data.draw(cases(method)).fault() is None


@pytest.mark.parametrize("method", SOLVE_METHODS)
@fewer
@given(lp=PROBLEMS, data=st.data())
def test_scaling_permuting_and_shearing_change_nothing(method, lp, data):
    assert answer(data.draw(strategies.disguises(lp)), method) == answer(lp, "simplex")


@given(PROBLEMS, methods)
def test_duality(lp, method):
    (status, value), (dual_status, dual_value) = answer(lp, "simplex"), answer(dual(lp), method)
    assert value == dual_value
    assert status != "unbounded" or dual_status == "infeasible"


@pytest.mark.filterwarnings("ignore::exactlp.ExactLPWarning")  # about what other readers will do
@given(PROBLEMS)
def test_a_round_trip_through_each_format(lp):
    for format in ("mps", "fixed-mps", "lp", "ine"):
        try:
            xl.write(lp, text := io.StringIO(), format)
        except xl.InputError as refusal:
            if "does not fit the 12 characters that fixed MPS has" in str(refusal):
                continue
            raise
        again = xl.read(io.StringIO(text.getvalue()))
        assert again == lp or (format == "ine" and answer(again, "auto") == answer(lp, "auto"))


def test_the_deep_run_counts_every_example(capsys):
    assert deep.main(["--examples", "20", "--jobs", "1", "--first", "7"]) == 0
    assert "20 examples, 0 failures" in capsys.readouterr().out


def test_a_deep_example_depends_on_its_number_alone_and_can_be_pasted():
    for index in range(150):
        case = deep.example(0, index, METHODS)
        assert case == deep.example(0, index, METHODS)
        names = {
            "LinearProgram": xl.LinearProgram,
            "solve": lambda lp, method, **options: Case(lp, method, options),
            "round_to_vertex": lambda lp, **options: Case(lp, "round_to_vertex", options),
        }
        assert eval(repr(case), names) == case


def test_each_kind_of_failure_is_noticed(monkeypatch):
    lp, solve = xl.instances.running_example(), xl.solve
    assert Case(lp, "simplex", {"max_iterations": 0}).fault().startswith("hang")
    assert Case(lp, "simplex", {"rule": "unknown"}).fault().startswith("crash")
    monkeypatch.setattr(xl, "solve", lambda lp, m, **_: solve(lp.replace(offset=len(m)), m))
    assert Case(lp, "simplex", {}).fault().startswith("disagreement")
