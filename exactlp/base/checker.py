"""The checker: sums, products and comparisons of rationals, and nothing from any solver.

Rows and columns are treated alike, as *quantities*: a value with a lower and an upper bound.
Vectors are used times their positive common denominator, which changes no sign.
"""

from collections.abc import Iterator, Sequence
from typing import TypeAlias

from gmpy2 import mpq, mpz

from exactlp.base.certificates import (
    Certificate,
    InfeasibleCertificate,
    OptimalCertificate,
    UnboundedCertificate,
)
from exactlp.base.clock import checkpoint
from exactlp.base.errors import CertificateError, InputError
from exactlp.base.numbers import ZERO, Bound
from exactlp.base.problem import LinearProgram
from exactlp.base.text import shortened
from exactlp.base.vector import Vector

Numbers: TypeAlias = Sequence[mpq]


def verify(lp: LinearProgram, certificate: Certificate) -> None:
    """Return if the certificate proves its claim about ``lp``; else raise ``CertificateError``.

    >>> lp = LinearProgram([1], [[3]], row_lower=1)
    >>> verify(lp, OptimalCertificate(x=["1/3"], y=["1/3"], objective="1/3"))
    >>> verify(lp, OptimalCertificate(x=[0.333], y=["1/3"], objective=0.333))
    Traceback (most recent call last):
    exactlp.base.errors.CertificateError: row 'r1' is 999/1000, below its lower bound 1
    """
    match certificate:
        case OptimalCertificate():
            _verify_optimal(lp, certificate)
        case InfeasibleCertificate(crossed_row=None, crossed_column=None):
            _verify_farkas(lp, certificate)
        case InfeasibleCertificate():
            _verify_crossed(lp, certificate)
        case UnboundedCertificate():
            _verify_unbounded(lp, certificate)
        case _:
            raise InputError(f"expected a certificate, not {type(certificate).__name__}")


def _verify_optimal(lp: LinearProgram, certificate: OptimalCertificate) -> None:
    """With d = c - A'y, c.x = d.x + y.Ax. If every term is at its best bound, so is the sum."""
    x, x_scale = _aligned(certificate.x, lp.column_names, "x"), certificate.x.denominator
    y, y_scale = _aligned(certificate.y, lp.row_names, "y"), certificate.y.denominator
    values = _feasible_values(lp, x, x_scale)
    reduced = [c * y_scale - used for c, used in zip(lp.c, _row_sum(lp, y), strict=True)]
    for k, (rate, value, (low, high)) in enumerate(
        zip([*reduced, *y], values, _bounds(lp), strict=True)
    ):
        if rate:
            side, best = ("lower", low) if (rate > 0) != lp.maximize else ("upper", high)
            if best is None or value != best * x_scale:
                raise CertificateError(
                    f"{_name(lp, k)} has the multiplier {shortened(mpq(rate) / y_scale)}, "
                    f"but is not at its {side} bound"
                )
    objective = _cost(lp, x) / x_scale + lp.offset
    if objective != certificate.objective:
        raise CertificateError(
            f"the objective at x is {shortened(objective)}, not {shortened(certificate.objective)}"
        )


def _verify_farkas(lp: LinearProgram, certificate: InfeasibleCertificate) -> None:
    """Every point has y.Ax - (A'y).x = 0, yet within the bounds that sum is positive."""
    y = _aligned(certificate.y, lp.row_names, "y")
    weights = [-used for used in _row_sum(lp, y)] + list(y)
    least = ZERO
    for k, (weight, (low, high)) in enumerate(zip(weights, _bounds(lp), strict=True)):
        if weight:
            side, bound = ("lower", low) if weight > 0 else ("upper", high)
            if bound is None:
                raise CertificateError(f"y needs a {side} bound on {_name(lp, k)}, which has none")
            least += weight * bound
    if least <= 0:
        raise CertificateError("the rows weighted by y can be met within the column bounds")


def _verify_crossed(lp: LinearProgram, certificate: InfeasibleCertificate) -> None:
    """No number lies between a lower bound and a smaller upper bound."""
    for kind, name, names, lower, upper in (
        ("column", certificate.crossed_column, lp.column_names, lp.lower, lp.upper),
        ("row", certificate.crossed_row, lp.row_names, lp.row_lower, lp.row_upper),
    ):
        if name is not None:
            if name not in names:
                raise CertificateError(f"the problem has no {kind} {name!r}")
            low, high = lower[names.index(name)], upper[names.index(name)]
            if low is None or high is None or low <= high:
                raise CertificateError(f"the bounds of {kind} {name!r} do not cross")


def _verify_unbounded(lp: LinearProgram, certificate: UnboundedCertificate) -> None:
    """The point x + t ray is feasible for every t >= 0, and its objective improves with t."""
    _feasible_values(lp, _aligned(certificate.x, lp.column_names, "x"), certificate.x.denominator)
    ray = _aligned(certificate.ray, lp.column_names, "ray")
    for k, (rate, (low, high)) in enumerate(zip(_values(lp, ray), _bounds(lp), strict=True)):
        if (rate < 0 and low is not None) or (rate > 0 and high is not None):
            raise CertificateError(f"the ray runs into a bound of {_name(lp, k)}")
    gain = _cost(lp, ray)
    if not (gain > 0 if lp.maximize else gain < 0):
        raise CertificateError("the ray does not improve the objective")


def _feasible_values(lp: LinearProgram, x: Numbers, scale: mpz) -> Numbers:
    """Return every quantity at x, having seen that each is within its bounds."""
    values = _values(lp, x)
    for k, (value, (low, high)) in enumerate(zip(values, _bounds(lp), strict=True)):
        if low is not None and value < (low and low * scale):
            fault = f"below its lower bound {shortened(low)}"
        elif high is not None and value > high * scale:
            fault = f"above its upper bound {shortened(high)}"
        else:
            continue
        raise CertificateError(f"{_name(lp, k)} is {shortened(mpq(value) / scale)}, {fault}")
    return values


def _values(lp: LinearProgram, x: Numbers) -> Numbers:
    """Return x followed by Ax."""
    activities = [ZERO] * len(lp.row_names)
    for column, value in zip(lp.A.columns, x, strict=True):
        if value:
            checkpoint()
            for i, a in column:
                activities[i] += a * value
    return [*x, *activities]


def _row_sum(lp: LinearProgram, y: Numbers) -> Iterator[mpq]:
    """Yield the entries of A'y."""
    for j, column in enumerate(lp.A.columns):
        if j % 64 == 0:
            checkpoint()
        total = ZERO
        for i, a in column:
            if y[i]:
                total += a * y[i]
        yield total


def _cost(lp: LinearProgram, x: Numbers) -> mpq:
    return sum((c * value for c, value in zip(lp.c, x, strict=True) if value), ZERO)


def _bounds(lp: LinearProgram) -> Iterator[tuple[Bound, Bound]]:
    return zip(lp.lower + lp.row_lower, lp.upper + lp.row_upper, strict=True)


def _name(lp: LinearProgram, k: int) -> str:
    n = len(lp.column_names)
    return f"column {lp.column_names[k]!r}" if k < n else f"row {lp.row_names[k - n]!r}"


def _aligned(vector: Vector, names: tuple[str, ...], label: str) -> Numbers:
    """Return the vector's scaled entries in the problem's order."""
    if not set(map(type, vector.scaled)) <= {mpq, mpz, int}:
        raise CertificateError(f"{label} holds a number that is not exact")
    if vector.names is None or vector.names == names:
        if len(vector) != len(names):
            raise CertificateError(f"{label} has {len(vector)} entries, not {len(names)}")
        return vector.scaled
    given = dict(zip(vector.names, vector.scaled, strict=True))
    entries = [given.pop(name, ZERO) for name in names]
    if given:
        raise CertificateError(f"{label} names {next(iter(given))!r}, which the problem lacks")
    return entries
