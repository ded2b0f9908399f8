"""The central path and the analytic centre, by Newton's method on their primal-dual equations."""

from collections.abc import Iterable
from dataclasses import replace

from gmpy2 import mpq

from exactlp.base.errors import InputError
from exactlp.base.matrix import as_list
from exactlp.base.numbers import ONE, Number, to_rational
from exactlp.base.precision import read_precision
from exactlp.base.problem import LinearProgram
from exactlp.base.vector import Vector
from exactlp.forms.interior_form import InteriorForm
from exactlp.interior.arithmetic import Scalar, arithmetic_of, exactly, largest, log2
from exactlp.interior.model import Iterate, Model, steepest_fall
from exactlp.interior.start import first_point

_NEWTON_STEPS = 150


def central_path(
    lp: LinearProgram, mus: Iterable[Number] | None = None, *, precision: int | None = None
) -> tuple[Vector, ...]:
    """Return, for each mu, the point that minimises ``cost - mu * sum(log(slack))``.

    Left out, ``mus`` are 81 falling values, enough to draw the path from end to end. The points
    are irrational as a rule, so they are right to about half of ``precision`` bits, which is 128
    or more by default. With 53, sparse doubles are used.

    >>> lp = LinearProgram([1, 1], [[0, 1], [1, -1]], row_upper=2, maximize=True)
    >>> [[round(float(v), 3) for v in x] for x in central_path(lp, [1, "1/1000"])]
    [[2.916, 1.66], [3.999, 2.0]]
    """
    form = InteriorForm.of(lp)
    if mus is None:
        values = [form.cost_unit * mpq(2, 3) ** (k - 30) for k in range(81)]
    else:
        values = [to_rational(mu, f"mus[{k}]") for k, mu in enumerate(as_list(mus, "mus"))]
    for k, mu in enumerate(values):
        if mu <= 0:
            raise InputError(f"mus[{k}] must be positive, but is {mu}")
    needs = "an interior point, and a bounded set of optimal points"
    return _centres(form, values, precision, f"found no central path: it needs {needs}")


def analytic_centre(lp: LinearProgram, *, precision: int | None = None) -> Vector:
    """Return the point that maximises the product of the slacks, where the central path starts.

    >>> [round(float(v), 9) for v in analytic_centre(LinearProgram([0, 0], [[1, 1]], row_upper=3))]
    [1.0, 1.0]
    """
    form = InteriorForm.of(lp.replace(c=[0] * len(lp.c)))
    failure = "found no analytic centre: it needs a bounded region with an interior point"
    return _centres(form, [ONE], precision, failure)[0]


def _centres(
    form: InteriorForm, mus: list[mpq], precision: int | None, failure: str
) -> tuple[Vector, ...]:
    mus = [mu / form.cost_unit for mu in mus]
    reach = form.spread + int(max((abs(log2(mu)) for mu in mus), default=0))
    bits = read_precision(precision) or 128 + 4 * reach
    if bits == "exact":
        raise InputError("precision must be a number of bits: central points are irrational")
    model = Model(form, arithmetic_of(bits))
    points = []
    try:
        with model.arithmetic.context():
            point = first_point(model, None)
            for mu in mus:
                point = _centre(model, point, model.arithmetic.number(mu), _NEWTON_STEPS + reach)
                points.append(form.user_point(exactly(point.x)))
    except ArithmeticError:
        raise InputError(failure) from None
    return tuple(Vector(x, names=form.lp.column_names) for x in points)


def _centre(model: Model, point: Iterate, mu: Scalar, most_steps: int) -> Iterate:
    """Solve Ax - s = b, A'y = c and s_i y_i = mu, from a point that need meet none of them."""
    x, s, y, k = point.x, point.s, point.y, model.k
    for _ in range(most_steps):
        z, primal, dual = y[:k], model.primal_residual(x, s), model.dual_residual(y)
        target = max(mu, model.dot(s, z) / (10 * max(k, 1)))  # a far target would jam the steps
        dx, dy = model.A.factor(s / z)(dual, primal + model.padded(target / z - s))
        ds = (target - s * dy[:k]) / z - s
        fall = max(steepest_fall(s, ds), steepest_fall(z, dy[:k]))
        t = 1 / max(model.one, fall * model.one * 10 / 9)
        change = max(largest(ds / s), largest(dy[:k] / z))
        residual = max(largest(primal) / (1 + largest(x)), largest(dual) / (1 + largest(y)))
        x, s, y = x + t * dx, s + t * ds, y + t * dy
        if target == mu and log2(max(change, residual)) < -model.arithmetic.bits / 3:
            return replace(point, x=x, s=s, y=y)
    raise FloatingPointError("Newton's method did not converge")
