"""Iterative refinement (Gleixner, Steffy and Wolter): magnify what a nearly right basis gets wrong.

The problem is moved so that the basis's exact vertex is the origin and its exact reduced costs are
the objective. Both are then multiplied until their faults are of size 1, which floats can see.
"""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from gmpy2 import mpq

from exactlp.base.basis import Basis, Position
from exactlp.base.certificates import OptimalCertificate
from exactlp.base.clock import checkpoint
from exactlp.base.numbers import ZERO, Bound
from exactlp.base.problem import LinearProgram
from exactlp.forms.scaling import Doubles, FloatImage, Integers, join, split
from exactlp.guided.advice import Advice

_HORIZON = 1e9
"""Distances and costs are cut off here: the correction is far shorter, and floats stay calm."""


def magnified(
    lp: LinearProgram, image: FloatImage, basis: Basis, guess: OptimalCertificate
) -> tuple[FloatImage, Basis]:
    """Return the problem of correcting a guess, and the basis to start it from.

    Rows have costs there, so each row's activity becomes a column: ``Ax - activities = 0``.
    """
    m, x, y = lp.A.height, guess.x, guess.y
    shift = np.concatenate([-image.column_shift, image.row_shift])

    values = [*x.scaled, *lp.A.times(x.scaled)]
    lower = _split_shifted(_gaps(lp.lower + lp.row_lower, values, x.denominator), -np.inf, shift)
    upper = _split_shifted(_gaps(lp.upper + lp.row_upper, values, x.denominator), np.inf, shift)
    zoom = _zoom([lower[1][lower[0] > 0], upper[1][upper[0] < 0]], x.denominator)

    checkpoint()
    used = lp.A.transposed_times(y.scaled)
    reduced = [c * y.denominator - part for c, part in zip(lp.c, used, strict=True)]
    signs, sizes = _split_shifted([*reduced, *y.scaled], 0.0, image.cost_shift - shift)
    signs *= lp.sense
    wrong = np.where(signs > 0, lower[0], upper[0]) != 0
    cost_zoom = _zoom([sizes[wrong & (signs != 0)]], y.denominator)

    correction = replace(
        image,
        c=_near(join(signs, sizes, cost_zoom)),
        starts=np.append(image.starts, image.starts[-1] + 1 + np.arange(m)),
        indices=np.append(image.indices, np.arange(m)),
        values=np.append(image.values, -np.ones(m)),
        row_lower=np.zeros(m),
        row_upper=np.zeros(m),
        lower=_near(join(*lower, zoom)),
        upper=_near(join(*upper, zoom)),
    )
    return correction, Basis(basis.positions, (Position.LOWER,) * m)


def corrected(advice: Advice, n: int) -> Advice:
    """Map advice on the correction problem back."""
    if (basis := advice.basis) is None:
        return advice
    pairs = zip(basis.columns[n:], basis.rows, strict=True)
    rows = tuple(row if row is Position.BASIC else activity for activity, row in pairs)
    return replace(advice, basis=Basis(basis.columns[:n], rows))


def _gaps(bounds: Iterable[Bound], values: list[mpq], scale: mpq) -> list[Bound]:
    pairs = zip(bounds, values, strict=True)
    return [None if bound is None else (bound * scale - value) or ZERO for bound, value in pairs]


def _split_shifted(
    values: list[Bound], missing: float, shift: Integers
) -> tuple[Doubles, Integers]:
    checkpoint()
    mantissas, exponents = split(values, missing)
    return mantissas, exponents + shift


def _zoom(faults: list[Integers], denominator: mpq) -> int:
    """Return the exponent that makes the worst fault about 1, or only removes the denominator."""
    exponents = np.concatenate(faults)
    return -int(exponents.max() if len(exponents) else denominator.bit_length())


def _near(values: Doubles) -> Doubles:
    return np.where(np.isinf(values), values, np.clip(values, -_HORIZON, _HORIZON))
