"""The checker rejects each kind of damage, and accepts exactly what duality allows."""

from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import exactlp as xl
from tests.brute_force import brute_force, fraction, half_spaces, numbers, small_programs

TINY = Fraction(1, 10**60)
FIGURE = xl.LinearProgram(
    [1, 1], [[0, 1], [1, -1]], row_upper=2, maximize=True, row_names=["top", "slant"]
)
EMPTY = xl.LinearProgram([1, 1], [[1, 1], [1, 0]], [3, None], [None, 1], upper=[None, 1])
OPEN = xl.LinearProgram([-1, 0], [[1, -1]], row_upper=1)
SOUND = {
    FIGURE: xl.OptimalCertificate([4, 2], [2, 1], 6),
    EMPTY: xl.InfeasibleCertificate([1, -1]),
    OPEN: xl.UnboundedCertificate([0, 0], [1, 1]),
}


@pytest.mark.parametrize(
    ("lp", "damage", "message"),
    [
        (FIGURE, {"x": [4 + TINY, 2]}, "row 'slant' is .* above its upper bound"),
        (FIGURE, {"x": [-TINY, 2]}, "column 'x1' is .* below its lower bound"),
        (FIGURE, {"x": [2, 2], "objective": 4}, "row 'slant' has the multiplier 1"),
        (FIGURE, {"y": [2 + TINY, 1]}, "column 'x2' has the multiplier"),
        (FIGURE, {"y": [-2, -1]}, "is not at its upper bound"),
        (FIGURE, {"objective": 6 + TINY}, "the objective at x is 6"),
        (FIGURE, {"x": [4]}, "x has 1 entries, not 2"),
        (FIGURE, {"y": {"top": 2, "slant": 1, "z": 0}}, "y names 'z'"),
        (EMPTY, {"y": [0, 0]}, "can be met"),
        (EMPTY, {"y": [1, -2]}, "can be met"),
        (EMPTY, {"y": [1, -1 + TINY]}, "upper bound on column 'x1'"),
        (EMPTY, {"y": [-1, -1]}, "upper bound on row 'r1'"),
        (EMPTY, {"crossed_column": "x2"}, "do not cross"),
        (EMPTY, {"crossed_row": "z"}, "no row 'z'"),
        (OPEN, {"x": [2, 0]}, "row 'r1' is 2"),
        (OPEN, {"ray": [1 + TINY, 1]}, "runs into a bound of row 'r1'"),
        (OPEN, {"ray": [-1, -1]}, "runs into a bound of column 'x1'"),
        (OPEN, {"ray": [0, 1]}, "does not improve"),
    ],
)
def test_each_kind_of_damage_is_named(lp, damage, message):
    xl.verify(lp, SOUND[lp])
    with pytest.raises(xl.CertificateError, match=message):
        xl.verify(lp, replace(SOUND[lp], **damage))


@pytest.mark.parametrize("denominator", [0, -1, 0.5, Fraction(1, 2), 1.5])
def test_a_denominator_that_would_void_every_comparison_is_refused(denominator):
    with pytest.raises(xl.InputError, match="positive integer"):
        xl.Vector([0, 0], denominator)
    forged = xl.Vector([0, 0])
    forged._denominator = 0
    with pytest.raises(xl.CertificateError, match="positive denominator"):
        xl.verify(FIGURE, xl.OptimalCertificate([0, 0], forged, 0))


@pytest.mark.parametrize("x", ["42", None, 4])
def test_what_is_no_vector_is_refused(x):
    with pytest.raises(xl.InputError, match="x must be a sequence"):
        xl.OptimalCertificate(x, [2, 1], 6)


def test_a_path_is_no_problem():
    with pytest.raises(xl.InputError, match="expected a LinearProgram"):
        xl.verify("figure1.lp", SOUND[FIGURE])


def least(weights, lower, upper):
    """The least weighted sum within the bounds, or None if there is none."""
    ends = [(w, low if w > 0 else high) for w, low, high in zip(weights, lower, upper, strict=True)]
    if any(w and end is None for w, end in ends):
        return None
    return sum(w * end for w, end in ends if w)


def dual_bound(lp, c, y):
    used = [sum(row[j] * v for row, v in zip(lp.A.tolist(), y, strict=True)) for j in range(len(c))]
    weights = [a - b for a, b in zip(c, used, strict=True)] + list(y)
    return least(weights, lp.lower + lp.row_lower, lp.upper + lp.row_upper)


def is_sound(lp, certificate):
    """The definitions, by weak duality and in dense arithmetic."""
    if certificate.status == "infeasible":
        return (dual_bound(lp, [0] * len(lp.c), certificate.y) or 0) > 0
    sides = half_spaces(lp)

    def product(a, x):
        return sum(fraction(p) * fraction(q) for p, q in zip(a, x, strict=True))

    if any(product(a, certificate.x) < b for *a, b in sides):
        return False
    if certificate.status == "unbounded":
        stays = all(product(a, certificate.ray) >= 0 for *a, _ in sides)
        return stays and lp.sense * product(lp.c, certificate.ray) < 0
    value = product(lp.c, certificate.x)
    bound = dual_bound(lp, [lp.sense * c for c in lp.c], [lp.sense * v for v in certificate.y])
    return bound == lp.sense * value and certificate.objective == value + lp.offset


def passes(lp, certificate):
    try:
        xl.verify(lp, certificate)
    except xl.CertificateError:
        return False
    return True


@settings(max_examples=3 * settings().max_examples)
@given(small_programs(), numbers.filter(bool) | st.sampled_from([TINY, -TINY]))
def test_any_changed_entry_is_rejected_unless_it_is_still_a_proof(lp, change):
    certificate = xl.solve(lp, "simplex").certificate
    assert is_sound(lp, certificate)
    for key, value in vars(certificate).items():
        if isinstance(value, xl.Vector):
            for k in range(len(value)):
                entries = [v + change * (j == k) for j, v in enumerate(value)]
                damaged = replace(certificate, **{key: entries})
                assert passes(lp, damaged) == is_sound(lp, damaged)
    if certificate.status == "optimal":
        assert not passes(lp, replace(certificate, objective=certificate.objective + change))


@given(small_programs())
def test_a_certificate_passes_for_another_problem_only_if_it_is_true_there(lp):
    certificate = xl.solve(lp, "simplex").certificate
    for other in lp.replace(maximize=not lp.maximize), lp.replace(row_lower=None, upper=None):
        claim = certificate.status, getattr(certificate, "objective", None)
        assert not passes(other, certificate) or claim == brute_force(other)


def test_denominators_too_many_to_clear_are_still_exact():
    entries = [Fraction(1, 2**k + 1) for k in range(100, 110)]
    lp = xl.LinearProgram(entries, [entries], row_lower=1)
    x = [1 / entries[-1]]
    xl.verify(lp, xl.OptimalCertificate([0] * 9 + x, [1], 1))
    assert not passes(lp, xl.OptimalCertificate([0] * 9 + [x[0] - TINY], [1], 1))
