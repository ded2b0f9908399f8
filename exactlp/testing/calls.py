"""A problem as the arguments of ``scipy.optimize.linprog``."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from gmpy2 import mpq

from exactlp.base.errors import InputError
from exactlp.base.numbers import Bound
from exactlp.base.problem import LinearProgram


def scipy_form(lp: LinearProgram) -> LinearProgram:
    """Minimise, with no constant, over rows ``a.x <= b`` and then rows ``a.x == b``."""
    less, equal = [], []
    for a, low, high in zip(lp.A.tolist(), lp.row_lower, lp.row_upper, strict=True):
        if low is not None and low == high:
            equal.append((a, high))
            continue
        if high is not None:
            less.append((a, high))
        if low is not None:
            less.append(([-entry for entry in a], -low))
    return LinearProgram(
        [lp.sense * cost for cost in lp.c],
        [a for a, _ in less + equal] or None,
        [None] * len(less) + [b for _, b in equal],
        [b for _, b in less + equal],
        lp.lower,
        lp.upper,
    )


def mapped(lp: LinearProgram, change: Callable[[mpq], Any]) -> LinearProgram:
    """Put every number of a problem in scipy's form through a function."""

    def each(values: Sequence[Bound]) -> list[Any]:
        return [None if value is None else change(value) for value in values]

    A = [each(row) for row in lp.A.tolist()]
    bounds = map(each, (lp.row_lower, lp.row_upper, lp.lower, lp.upper))
    return LinearProgram(each(lp.c), A or None, *bounds)  # type: ignore[arg-type]


def nearest_double(value: mpq) -> mpq:
    """Round a number to a double, and keep it as a rational."""
    try:
        return mpq(float(value))
    except OverflowError:
        raise InputError("a problem has a number that no double holds; pass exact=True") from None


def arguments(lp: LinearProgram, exact: bool) -> dict[str, Any]:
    """Return lists of ``Fraction``, or arrays of doubles. An absent kind of row is ``None``."""
    given = _lists(lp, _fraction if exact else float)
    return {
        key: value if exact or value is None or key == "bounds" else np.array(value)
        for key, value in given.items()
    }


def source(lp: LinearProgram, exact: bool) -> str:
    """Write the call as code."""
    given = _lists(lp, _short_fraction if exact else float)
    parts = [f"{key}={value}" for key, value in given.items() if value is not None]
    return f"solver({', '.join(parts).removeprefix('c=')})"


def _lists(lp: LinearProgram, number: Callable[[mpq], Any]) -> dict[str, Any]:
    A, b = [list(map(number, row)) for row in lp.A.tolist()], list(map(number, lp.row_upper))
    split = sum(low is None for low in lp.row_lower)
    return {
        "c": list(map(number, lp.c)),
        "A_ub": A[:split] or None,
        "b_ub": b[:split] or None,
        "A_eq": A[split:] or None,
        "b_eq": b[split:] or None,
        "bounds": [
            tuple(None if bound is None else number(bound) for bound in pair)
            for pair in zip(lp.lower, lp.upper, strict=True)
        ],
    }


def _fraction(value: mpq) -> Fraction:
    return Fraction(int(value.numerator), int(value.denominator))


def _short_fraction(value: mpq) -> Fraction | int:
    return int(value) if value.denominator == 1 else _fraction(value)
