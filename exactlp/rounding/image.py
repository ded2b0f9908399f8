"""The passage between a problem's exact numbers and the scaled doubles of the crossover."""

from collections.abc import Sequence

import numpy as np
from gmpy2 import mpq, mpz
from scipy.sparse import eye_array, hstack

from exactlp.base.numbers import Bound
from exactlp.base.problem import LinearProgram
from exactlp.base.vector import Vector
from exactlp.forms.scaling import Doubles, FloatImage, Integers, join, split
from exactlp.rounding.factor import Mask

_LARGEST = 1e100
"""Numbers are cut to this size, so that their squares can be held."""
_SHARP = 2.0**-70
"""A relative distance that the rounding errors of doubles would not leave."""


class Image:
    """Minimise ``cost.z`` with Mz = 0 and ``lower <= z <= upper``, for z = (x, Ax) scaled."""

    def __init__(self, lp: LinearProgram) -> None:
        image, m = FloatImage.of(lp), lp.A.height
        self.lp = lp
        self.M = hstack([image.matrix(), -eye_array(m, format="csc")], format="csc")
        self.cost = _cut(np.append(image.c, np.zeros(m)))
        self.lower = _cut(np.append(image.lower, image.row_lower))
        self.upper = _cut(np.append(image.upper, image.row_upper))
        self._shift = np.append(-image.column_shift, image.row_shift)
        self._dual_shift = image.cost_shift - self._shift

    def point(self, x: Sequence[mpq]) -> Doubles:
        """Return the image of the user's x."""
        return _cut(join(*split(x), self._shift[: len(x)]))

    def duals(self, y: Sequence[mpq]) -> Doubles:
        """Return the image of the user's y."""
        return self.lp.sense * _cut(join(*split(y), self._dual_shift[len(self.lp.c) :]))

    def is_sharp(self, x: Sequence[mpq]) -> bool:
        """Tell whether x lies on the boundary more exactly than doubles could have put it."""
        below, above = (join(*side) for side in self._gaps(Vector(x)))
        gaps = np.minimum(below, above)
        near = _SHARP * np.abs(self.point(x)).max(initial=1.0)
        lp = self.lp
        pairs = zip(lp.lower + lp.row_lower, lp.upper + lp.row_upper, strict=True)
        to_inequalities = gaps[[low != high for low, high in pairs]]
        # An optimum need not touch any inequality if there is none, or nothing to optimise.
        touches = not (to_inequalities.size and any(lp.c)) or to_inequalities.min() <= near
        return bool(touches and gaps.min() >= -near)

    def bounds_around(self, x: Vector) -> tuple[Doubles, Doubles]:
        """Return the bounds as seen from x, magnified until its worst violation is about 1."""
        below, above = self._gaps(x)
        violations = np.append(below[1][below[0] < 0], above[1][above[0] < 0])
        zoom = -int(violations.max()) if violations.size else 0
        return -_cut(join(*below, zoom)), _cut(join(*above, zoom))

    def costs_around(self, y: Vector, may_rise: Mask, may_fall: Mask) -> Doubles:
        """Return the reduced costs of y, magnified until the worst of a wrong sign is about 1."""
        lp = self.lp
        used = lp.A.transposed_times(y.scaled)
        d = [c * y.denominator - a for c, a in zip(lp.c, used, strict=True)] + list(y.scaled)
        mantissas, exponents = _quotients(d, y.denominator, self._dual_shift)
        mantissas *= lp.sense
        wrong = exponents[may_rise & (mantissas < 0) | may_fall & (mantissas > 0)]
        return _cut(join(mantissas, exponents, -int(wrong.max()) if wrong.size else 0))

    def _gaps(self, x: Vector) -> list[tuple[Doubles, Integers]]:
        """Return each variable's exact height above its lower bound, and depth below its upper."""
        lp, scale = self.lp, x.denominator
        z = [*x.scaled, *lp.A.times(x.scaled)]
        sides = []
        for sign, bounds in ((1, lp.lower + lp.row_lower), (-1, lp.upper + lp.row_upper)):
            pairs = zip(z, bounds, strict=True)
            gaps = [None if bound is None else sign * (v - bound * scale) for v, bound in pairs]
            sides.append(_quotients(gaps, scale, self._shift))
        return sides


def _quotients(values: Sequence[Bound], divisor: mpz, shift: Integers) -> tuple[Doubles, Integers]:
    """Split ``values / divisor * 2**shift`` without the gcds that dividing would cost."""
    (above, exponents), (below, exponent) = split(values, missing=np.inf), split([mpq(divisor)])
    return above / below, exponents - exponent + shift


def _cut(values: Doubles) -> Doubles:
    return np.where(np.isinf(values), values, values.clip(-_LARGEST, _LARGEST))
