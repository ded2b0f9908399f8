"""Affine scaling: section 3 of the survey.

A start that is not feasible is interior to an altered problem, in which an artificial variable
theta makes up what is missing and costs M a unit. Theta is dropped as soon as one step can take it
to zero. Where the problem has no interior that never happens, and theta falls with the gap.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from gmpy2 import mpq

from exactlp.interior.arithmetic import Array, Scalar, largest
from exactlp.interior.model import Iterate, Model, steepest_fall
from exactlp.interior.options import SHORT, Choice, Schedule

EARLY, LATE = mpq(99, 100), mpq(9, 10)
DEFAULT_STEPS = (EARLY, EARLY, LATE)
SAFE = mpq(2, 3)
"""Up to this fraction the dual estimates converge on every problem (Tsuchiya and Muramatsu)."""

_MARGIN = 10
_CENTRING_FRACTIONS = np.linspace(0.05, 0.9, 18)


@dataclass(frozen=True)
class Direction:
    """A change of x, with the change of the slacks and the multipliers that go with it."""

    x: Array
    s: Array
    y: Array
    share: Scalar = 0
    """The share of theta that a unit step removes."""

    def plus(self, factor: Scalar, other: "Direction") -> "Direction":
        """Add a multiple of another direction."""
        return Direction(
            self.x + factor * other.x,
            self.s + factor * other.s,
            self.y + factor * other.y,
            self.share + factor * other.share,
        )


class Metric:
    """Dikin's ellipsoid d'Hd <= 1 at a point with slacks s, where H = A' diag(1/s^2) A."""

    def __init__(self, model: Model, s: Array) -> None:
        self._model, self._s, self._squares = model, s, s * s
        self._solve = model.A.factor(self._squares)

    def descent(self, c: Array, guess: Array) -> Direction:
        """Return d = -H^-1 c, with the dual estimate. A guess at that keeps the sums small."""
        model = self._model
        p = model.padded(-self._squares * guess[: model.k])
        d, change = self._solve(c - model.A.transposed_times(guess), p)
        return self._direction(d, guess + change)

    def restoring(self, residual: Array) -> Direction:
        """Return the shortest direction that removes the residual."""
        return replace(self._direction(*self._solve(self._model.no_c, residual)), share=1)

    def centring(self) -> Direction:
        """Return Newton's direction for the analytic centre."""
        pushed = self._direction(*self._solve(self._model.no_c, self._model.padded(self._s)))
        return replace(pushed, s=pushed.s + self._s)

    def scaled(self, d: Direction) -> Array:
        """Return the relative changes of the slacks and of theta. Their length is sqrt(d'Hd)."""
        return np.concatenate([d.s / self._s, [-d.share * self._model.one]])

    def _direction(self, d: Array, y: Array) -> Direction:
        return Direction(d, -self._squares * y[: self._model.k], y)


def iterates(model: Model, point: Iterate, steps: Schedule, centring: int = 0) -> Iterator[Iterate]:
    """Yield the affine-scaling iterates, after at most ``centring`` steps towards the path."""
    penalty = None
    while True:
        metric = Metric(model, point.s)
        d = metric.descent(model.c, point.y)
        restoring = metric.restoring(model.primal_residual(point.x, point.s))

        if point.phase == "start":
            if steepest_fall(point.s, restoring.s) < LATE:
                yield replace(point, y=d.y)
                point = replace(_moved(point, model.one, restoring), y=d.y, phase="main")
                continue
            penalty = _penalty(model, point, d, restoring, penalty)
            u = metric.scaled(restoring)
            gain = penalty * point.theta - model.dot(model.c, restoring.x)
            d = d.plus(gain / model.dot(u, u), restoring)

        u = metric.scaled(d)
        if centring and u.any() and (better := _centred(model, metric, point, d)):
            yield replace(point, y=d.y)
            point, centring = better, centring - 1
            continue
        centring = 0

        fall = -u.min()
        if not fall > 0:  # no side is in the way: the objective is constant, or has no bound
            yield replace(point, y=d.y, direction=d.x)
            return
        t = _step_length(model, next(steps), u, 1 / fall)
        yield replace(point, y=d.y, direction=d.x, t_max=1 / fall, t=t)
        point = replace(_moved(point, t, d), y=d.y)
        if point.phase != "start":
            point = _without_drift(model, point, restoring)


def _step_length(model: Model, alpha: Choice, u: Array, t_max: Scalar) -> Scalar:
    number = model.arithmetic.number
    if alpha == SHORT:  # the ellipsoid can touch a side, and the next point must not
        return min(1 / model.length(u), number(EARLY) * t_max)
    return number(alpha) * t_max


def _moved(point: Iterate, t: Scalar, d: Direction) -> Iterate:
    theta = point.theta * (1 - t * d.share)
    return replace(point, x=point.x + t * d.x, s=point.s + t * d.s, theta=theta, centred=False)


def _penalty(
    model: Model, point: Iterate, d: Direction, restoring: Direction, before: Scalar
) -> Scalar:
    """Return M, which is kept well above what removing theta would add to the objective."""
    if before is None:
        before = max(model.one, _MARGIN * model.dot(point.s, abs(d.y[: model.k])) / point.theta)
    cost = abs(model.dot(model.c, restoring.x)) / point.theta
    return model.arithmetic.short(max(before, _MARGIN * cost))


def _without_drift(model: Model, point: Iterate, restoring: Direction) -> Iterate:
    """Undo what rounding has cost in feasibility, as far as that barely changes the slacks."""
    return _moved(point, 1 / max(model.one, 10 * largest(restoring.s / point.s)), restoring)


def _centred(model: Model, metric: Metric, point: Iterate, d: Direction) -> Iterate | None:
    """Step towards the central path without raising the objective, unless the path is near."""
    towards, u = metric.centring(), metric.scaled(d)
    towards = towards.plus(-model.dot(metric.scaled(towards), u) / model.dot(u, u), d)
    v = metric.scaled(towards)
    if model.dot(v, v) < 1:
        return None
    t_max = 1 / max(-v.min(), model.one / 1000)
    logs = np.log1p(np.outer(_CENTRING_FRACTIONS, (v * t_max).astype(float)))
    t = t_max * model.arithmetic.short(_CENTRING_FRACTIONS[np.argmax(logs.sum(axis=1))])
    return replace(_moved(point, t, towards), y=d.y, centred=True)
