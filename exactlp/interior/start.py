"""A first point: the user's, or one that is interior to a slightly altered problem."""

import math
from collections.abc import Sequence

import numpy as np
from gmpy2 import mpq

from exactlp.base.precision import DOUBLE_BITS
from exactlp.forms.interior_form import InteriorForm
from exactlp.interior.arithmetic import Array, Scalar, log2
from exactlp.interior.model import Iterate, Model


def first_point(model: Model, start: Sequence[mpq] | None) -> Iterate:
    """Take least-squares solutions of Ax = b and A'y = c, and lift s and y, as Mehrotra does.

    Lifted slacks alter b, and lifted multipliers c. Each method undoes that as it goes.
    """
    arithmetic, k = model.arithmetic, model.k
    solve = model.A.factor(arithmetic.full(k, 1))
    x, shortfall = solve(model.no_c, model.b)
    _, y = solve(model.c, model.no_b)
    s, z = _lifted(model, -shortfall[:k]), _lifted(model, y[:k])
    if k:
        product = model.dot(s, z)
        s, z = s + product / (2 * z.sum()), z + product / (2 * s.sum())
    y = np.concatenate([z, y[k:]])
    if arithmetic.precision == "exact":
        x, s, y = (arithmetic.array(map(arithmetic.short, v)) for v in (x, s, y))
    if start is not None:
        x, s = arithmetic.array(start), arithmetic.array(model.form.slacks(start))
    elif k == len(y) and ((own := model.A.times(x) - model.b) > s / 100).all():
        s = own
    kappa = arithmetic.short(model.dot(s, y[:k]) / k if k else 1)
    is_feasible = start is not None or not model.primal_residual(x, s).any()
    phase = "main" if is_feasible else "start"
    return Iterate(x=x, s=s, y=y, theta=model.one, kappa=kappa, phase=phase)


def bits_for_start(form: InteriorForm, start: Sequence[mpq] | None) -> int:
    """Return a precision that can hold the squares of a given start's slacks side by side."""
    slacks = [] if start is None else form.slacks(start)
    reach = math.ceil(max((abs(log2(slack)) for slack in slacks), default=0))
    return DOUBLE_BITS if reach < DOUBLE_BITS * 2 // 3 else 4 * reach


def _lifted(model: Model, values: Array) -> Array:
    lift: Scalar = max(-values.min(initial=0) * model.one * 3 / 2, model.one / 64)
    return np.asarray(values + lift)
