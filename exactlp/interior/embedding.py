"""The reduction of any problem to one that is feasible and has the optimal value 0.

Problem and dual are joined and made homogeneous, and an artificial variable theta makes the start
feasible (Karmarkar; Ye, Todd and Mizuno):

    minimise theta  subject to  b tau - Ax + s       = theta * (its value at the start)
                                c tau - A'y          = theta * (the same)
                                c.x - b.y + kappa    = theta * (the same)

with s, the inequalities' y, tau, kappa and theta not negative. At theta = 0, either tau > 0 and
(x, y) / tau is optimal, or kappa > 0 and there is no optimum. Solutions form a cone, so each
point is held by its multiple with tau = 1.
"""

from dataclasses import dataclass

import numpy as np

from exactlp.interior.arithmetic import Array, Scalar
from exactlp.interior.model import Iterate, Model


@dataclass(frozen=True)
class Move:
    """A direction in the embedding."""

    x: Array
    y: Array
    primal: Array
    """The change of s, and then of tau."""
    dual: Array
    """The change of the inequalities' y, and then of kappa."""
    theta: Scalar
    """The change of theta, relative to its value."""

    def __add__(self, other: "Move") -> "Move":
        return Move(*(u + v for u, v in zip(self._parts, other._parts, strict=True)))

    def __mul__(self, factor: Scalar) -> "Move":
        return Move(*(part * factor for part in self._parts))

    @property
    def _parts(self) -> tuple[Scalar, ...]:
        return self.x, self.y, self.primal, self.dual, self.theta


class Embedding:
    """The embedding as seen from one point. Residuals are computed afresh, so errors do not add."""

    def __init__(self, model: Model, point: Iterate) -> None:
        self.model, self.point = model, point
        self.primal_residual = model.primal_residual(point.x, point.s)
        self.dual_residual = model.dual_residual(point.y)
        self.primal = _extended(point.s, model.one)
        self.dual = _extended(point.y[: model.k], point.kappa)
        self.itself = Move(point.x, point.y, self.primal, self.dual, model.one)

    def gap_change(self, dx: Array, ds: Array, dy: Array, share: Scalar) -> Scalar:
        """Return the change of kappa that goes with removing this share of every residual.

        That is b.dy - c.dx and so on; but here the terms that would cancel are cancelled by hand.
        """
        dot, k = self.model.dot, self.model.k
        residuals = dot(self.primal_residual, dy) - dot(self.dual_residual, dx)
        products = dot(self.point.s, dy[:k]) + dot(self.dual[:k], ds)
        return residuals - products - share * dot(self.primal, self.dual)

    def move(self, dx: Array, ds: Array, dy: Array, share: Scalar, dkappa: Scalar) -> Move:
        """Gather a move that leaves tau alone and removes this share of every residual."""
        dual = _extended(dy[: self.model.k], dkappa)
        return Move(dx, dy, _extended(ds, 0 * self.model.one), dual, -share)

    def along_itself(self, move: Move, multiple: Scalar) -> Move:
        """Add a multiple of the point, which every homogeneous equation allows."""
        itself: Move = self.itself * multiple
        return move + itself

    def moved(self, move: Move, t: Scalar) -> Iterate:
        """Take a step, and divide by the new tau."""
        new = self.itself + move * t
        new = new * (1 / abs(new.primal[-1]))
        theta = self.point.theta * new.theta
        if not (new.primal.min() > 0 and new.dual.min() > 0 and theta > 0):
            raise FloatingPointError("a step left the interior")
        return Iterate(x=new.x, s=new.primal[:-1], y=new.y, theta=theta, kappa=new.dual[-1])


def _extended(values: Array, last: Scalar) -> Array:
    return np.concatenate([values, [last]])
