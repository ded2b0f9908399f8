"""The forms that a point may take, the faults it may have, and the report on it."""

import pickle
from decimal import Decimal
from fractions import Fraction

import gmpy2
import mpmath
import numpy as np
import pytest
from gmpy2 import mpfr, mpq

import exactlp as xl

LP = xl.LinearProgram(
    [1, 1],
    [[0, 1], [1, -1]],
    row_upper=2,
    maximize=True,
    offset=10,
    row_names=["top", "slant"],
    column_names=["x", "y"],
)


@pytest.mark.parametrize(
    "x",
    [
        [4.25, 2],
        ("17/4", Decimal(2)),
        np.array([4.25, 2], dtype=np.float32),
        {"y": 2, "x": Fraction(17, 4)},
        xl.Vector.of({"y": 2, "x": 4.25}),
        [mpfr(4.25), mpmath.mpf(2)],
    ],
)
def test_every_form_of_a_point_gets_the_same_exact_report(x):
    result = xl.round_to_vertex(LP, x, {"top": 2.0})
    quality, quarter = result.report, mpq(1, 4)
    assert result.x == [4, 2]
    assert (quality.violation, quality.violated) == (quarter, "row 'slant'")
    assert (quality.objective, quality.objective_error) == (16 + quarter, quarter)
    assert quality.distance == quarter
    assert pickle.loads(pickle.dumps(result)).report == quality


def test_a_name_left_out_is_zero():
    quality = xl.round_to_vertex(LP, {"y": -0.1}).report
    assert (quality.violation, quality.violated, quality.distance) == (mpq(1, 10), "column 'y'", 4)


def test_a_multiprecision_point_keeps_its_digits_outside_its_context():
    with mpmath.workprec(300), gmpy2.context(precision=300):
        x = [4 - mpmath.ldexp(1, -200), 2 - mpfr(2) ** -250]
    quality = xl.round_to_vertex(LP, x).report
    assert quality.objective_error == -mpq(1, 2**200) - mpq(1, 2**250)


def test_without_an_optimum_only_the_violation_is_known():
    result = xl.round_to_vertex(LP.replace(lower=5), [5, 5])
    assert result.status == "infeasible"
    assert repr(result.report) == "<PointQuality: violation 3 in row 'top'>"
    assert (result.report.objective_error, result.report.distance) == (None, None)


@pytest.mark.parametrize(
    ("x", "y", "message"),
    [
        ([1], None, "x has 1 entries, but the problem has 2 columns"),
        ([1, 1], [1, 2, 3], "y has 3 entries, but the problem has 2 rows"),
        ({"z": 1}, None, "x names 'z', but the problem has no such column"),
        ([1, 1], {"x": 1}, "y names 'x', but the problem has no such row"),
        ([1, float("nan")], None, r"x\[1\] \(column 'y'\): nan is not a finite number"),
        ({"x": mpfr("inf")}, None, r"x\['x'\]: inf is not a finite number"),
        ([1, 1], np.array([np.nan, 0]), r"y\[0\] \(row 'top'\): nan"),
        ([1, None], None, "None is not a rational number"),
        (np.ones((2, 2)), None, r"x\[0\] \(column 'x'\)"),
        (None, None, "x must be a sequence of numbers or a mapping"),
        ("point.sol", None, "not str"),
    ],
)
def test_a_faulty_point_is_refused_with_its_place(x, y, message):
    with pytest.raises(xl.InputError, match=message):
        xl.round_to_vertex(LP, x, y)
