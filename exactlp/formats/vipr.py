"""VIPR 1.0 (github.com/scipopt/vipr): a problem and its proof, for an independent checker.

The proof is one weighted sum of constraints. The weights are y for the rows, and for the columns'
bounds whatever is left of the objective.
"""

import re
from collections.abc import Iterable, Iterator

from gmpy2 import mpq

from exactlp.base.certificates import (
    Certificate,
    InfeasibleCertificate,
    OptimalCertificate,
    UnboundedCertificate,
)
from exactlp.base.checker import verify
from exactlp.base.errors import InputError
from exactlp.base.matrix import dot
from exactlp.base.numbers import ONE, ZERO
from exactlp.base.problem import LinearProgram
from exactlp.base.text import shortened
from exactlp.base.vector import Vector
from exactlp.formats.source import timed
from exactlp.forms.inequalities import Inequality, inequalities

_Weights = list[tuple[tuple[int, int], mpq]]
"""A weight for each side that a proof uses, which is known by its variable and its sign."""


def write_vipr(lp: LinearProgram, certificate: Certificate, cautions: list[str]) -> Iterator[str]:
    """Yield the lines of a VIPR file."""
    if isinstance(certificate, UnboundedCertificate):
        raise InputError("VIPR cannot state that a problem is unbounded; write a .json certificate")
    verify(lp, certificate)
    n = len(lp.c)
    # Names are only labels here, but a space would end one and a percent sign begin a comment.
    names = [re.sub(r"[^!-~]|%", "_", name) for name in lp.column_names + lp.row_names]
    sides = [side for side in timed(inequalities(lp)) if side.sign > 0 or not side.is_equality]
    places = {(side.variable, side.sign): k for k, side in enumerate(sides)}
    places |= {(side.variable, -1): k for k, side in enumerate(sides) if side.is_equality}

    def reason(weights: _Weights) -> str:
        return f"{{ lin {_sparse((places[side], weight) for side, weight in weights)} }} -1"

    if lp.offset:
        yield f"% The objective's constant, {lp.offset}, is left out: add it to the value proved."
        cautions.append(f"VIPR leaves out the objective's constant, {shortened(lp.offset)}")
    yield from ("VER 1.0", f"VAR {n}", *names[:n], "INT 0")
    yield from (f"OBJ {'max' if lp.maximize else 'min'}", _sparse(enumerate(lp.c)))
    yield f"CON {len(sides)} {sum(side.variable < n for side in sides)}"
    yield from (_constraint(side, names[side.variable]) for side in sides)
    if isinstance(certificate, OptimalCertificate):
        value = certificate.objective - lp.offset
        x = _ordered(certificate.x, lp.column_names)
        weights = _weights(lp, lp.c, certificate.y, lp.sense)
        yield from (f"RTP range {value} {value}", "SOL 1", f"optimum {_sparse(enumerate(x))}")
        yield from ("DER 1", f"bound {'L' if lp.maximize else 'G'} {value} OBJ {reason(weights)}")
    else:
        weights = _crossed(lp, certificate) or _weights(lp, (ZERO,) * n, certificate.y, 1)
        bounds = {-1: lp.upper + lp.row_upper, +1: lp.lower + lp.row_lower}
        total = sum(weight * bounds[sign][variable] for (variable, sign), weight in timed(weights))
        yield from ("RTP infeas", "SOL 0", "DER 1", f"absurd G {total} 0 {reason(weights)}")


def _constraint(side: Inequality, name: str) -> str:
    """Write a side with the signs that the user gave it."""
    suffix, sense = (
        ("", "E") if side.is_equality else (".lo", "G") if side.sign > 0 else (".up", "L")
    )
    entries = _sparse((j, side.sign * value) for j, value in side.a)
    return f"{name}{suffix} {sense} {side.sign * side.b} {entries}"


def _weights(lp: LinearProgram, c: tuple[mpq, ...], duals: Vector, sense: int) -> _Weights:
    y = _ordered(duals, lp.row_names)
    reduced = [cost - dot(column, y) for cost, column in zip(c, timed(lp.A.columns), strict=True)]
    return [((k, 1 if w * sense > 0 else -1), w) for k, w in enumerate(reduced + y) if w]


def _crossed(lp: LinearProgram, certificate: InfeasibleCertificate) -> _Weights:
    if certificate.crossed_column is not None:
        k = lp.column_names.index(certificate.crossed_column)
    elif certificate.crossed_row is not None:
        k = len(lp.c) + lp.row_names.index(certificate.crossed_row)
    else:
        return []
    return [((k, 1), ONE), ((k, -1), -ONE)]


def _ordered(vector: Vector, names: tuple[str, ...]) -> list[mpq]:
    given = {name: vector[k] for k, name in enumerate(timed(vector.names or names[: len(vector)]))}
    return [given.get(name, ZERO) for name in names]


def _sparse(entries: Iterable[tuple[int, mpq]]) -> str:
    pairs = [f"{k} {value}" for k, value in timed(entries) if value]
    return "  ".join([str(len(pairs)), *pairs])
