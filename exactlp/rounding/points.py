"""A point from outside: reading it exactly, and saying how good it was."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from gmpy2 import mpfr, mpq

from exactlp.base.certificates import Certificate, OptimalCertificate
from exactlp.base.errors import InputError
from exactlp.base.matrix import is_sequence
from exactlp.base.numbers import ZERO, Number, to_rational
from exactlp.base.problem import LinearProgram
from exactlp.base.text import decimal
from exactlp.base.vector import Vector


@dataclass(frozen=True, repr=False)
class PointQuality:
    """How good the point given to ``round_to_vertex`` was. Every number is exact.

    >>> from exactlp import round_to_vertex
    >>> quality = round_to_vertex(LinearProgram([1], [[3]], row_lower=1), [0.333]).report
    >>> quality.violation, quality.violated, quality.objective_error, quality.distance
    (mpq(1,1000), "row 'r1'", mpq(-1,3000), mpq(1,3000))
    """

    violation: mpq
    """The most by which the point misses a bound of a row or a column; 0 if it is feasible."""
    violated: str | None
    """The row or column with that violation."""
    objective: mpq
    """The objective at the point."""
    objective_error: "mpq | None" = None
    """That objective less the optimal value, if there is one."""
    distance: "mpq | None" = None
    """The largest difference in any column between the point and the optimal vertex returned."""

    def __repr__(self) -> str:
        parts = [f"violation {decimal(self.violation, 3)}"]
        if self.violated:
            parts[0] += f" in {self.violated}"
        if self.objective_error is not None and self.distance is not None:
            parts.append(f"objective error {decimal(self.objective_error, 3)}")
            parts.append(f"distance {decimal(self.distance, 3)}")
        return f"<PointQuality: {', '.join(parts)}>"

    def against(self, certificate: Certificate, x: Sequence[mpq]) -> "PointQuality":
        """Add what only the answer can tell about the point x."""
        if not isinstance(certificate, OptimalCertificate):
            return self
        vertex, scale = certificate.x.scaled, certificate.x.denominator
        farthest = max((abs(a * scale - b) for a, b in zip(x, vertex, strict=True)), default=ZERO)
        error = self.objective - certificate.objective
        return PointQuality(self.violation, self.violated, self.objective, error, farthest / scale)


def assess(lp: LinearProgram, x: Sequence[mpq]) -> PointQuality:
    """Measure a point against the problem alone."""
    worst, place = ZERO, None
    for kind, names, values, lower, upper in (
        ("column", lp.column_names, x, lp.lower, lp.upper),
        ("row", lp.row_names, lp.A.times(x), lp.row_lower, lp.row_upper),
    ):
        for name, value, low, high in zip(names, values, lower, upper, strict=True):
            if low is not None and low - value > worst:
                worst, place = low - value, f"{kind} {name!r}"
            if high is not None and value - high > worst:
                worst, place = value - high, f"{kind} {name!r}"
    objective = sum((c * value for c, value in zip(lp.c, x, strict=True) if c), lp.offset)
    return PointQuality(worst, place, objective)


def exact_values(given: Any, names: Sequence[str], label: str, kind: str) -> list[mpq]:
    """Return one exact number for each name, from a sequence or a mapping that omits zeros."""
    if isinstance(given, Vector) and given.names is not None:
        given = dict(zip(given.names, given, strict=True))
    if isinstance(given, Mapping):
        values = dict.fromkeys(names, ZERO)
        for name, value in given.items():
            if name not in values:
                raise InputError(f"{label} names {name!r}, but the problem has no such {kind}")
            values[name] = _exact(value, f"{label}[{name!r}]")
        return list(values.values())
    if not is_sequence(given):
        raise InputError(
            f"{label} must be a sequence of numbers or a mapping from {kind} names, "
            f"not {type(given).__name__}"
        )
    entries = list(given)
    if len(entries) != len(names):
        raise InputError(
            f"{label} has {len(entries)} entries, but the problem has {len(names)} {kind}s"
        )
    return [
        value if type(value) is mpq else _exact(value, f"{label}[{k}] ({kind} {names[k]!r})")
        for k, value in enumerate(entries)
    ]


def _exact(value: Number, place: str) -> mpq:
    """Take a multiprecision number bit for bit: how it prints depends on its library's settings."""
    long = isinstance(value, mpfr) or hasattr(value, "_mpf_")
    return to_rational(value, place, "binary" if long else "decimal")
