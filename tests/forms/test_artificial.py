"""The feasibility problem with one new column."""

from hypothesis import given, settings

import exactlp as xl
from exactlp.forms.artificial import artificial_problem
from tests.brute_force import brute_force, small_programs


@settings(max_examples=settings.default.max_examples // 2)
@given(small_programs())
def test_its_optimum_is_a_feasible_point_or_a_proof_that_there_is_none(lp):
    result = xl.solve(artificial_problem(lp), method="simplex")
    assert (result.objective > 0) == (brute_force(lp)[0] == "infeasible")
    if result.objective:
        xl.verify(lp, xl.InfeasibleCertificate(result.duals))
    else:
        m, n = lp.shape
        xl.verify(lp.replace(c=[0] * n, offset=0), xl.OptimalCertificate(result.x[:n], [0] * m, 0))


def test_the_new_column_takes_no_name_in_use():
    lp = xl.LinearProgram([1], column_names=["x2"])
    assert artificial_problem(lp).column_names == ("x2", "x2'")
