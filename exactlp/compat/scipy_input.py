"""The arrays of ``scipy.optimize.linprog``, in every shape that it allows, as a problem."""

import math
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from gmpy2 import mpq

from exactlp.base.errors import InputError, choose
from exactlp.base.matrix import SparseMatrix
from exactlp.base.numbers import ZERO, Bound, Floats, Number, to_bound, to_rational
from exactlp.base.problem import LinearProgram

_EXACT_INTEGERS = 2**53


def to_problem(
    c: Any, A_ub: Any, b_ub: Any, A_eq: Any, b_eq: Any, bounds: Any, floats: Floats
) -> LinearProgram:
    """Return the problem, with the rows ub1, ub2, ... before the rows eq1, eq2, ..."""
    choose("floats", floats, {"decimal": None, "binary": None})
    quick = _quick_converter(floats)
    costs = [to_rational(quick(v), f"c[{j}]", floats) for j, v in enumerate(_flat(c, "c"))]
    if not costs:
        raise InputError("c must have at least one entry")
    upper_rows = _matrix(A_ub, len(costs), "A_ub", floats, quick)
    equal_rows = _matrix(A_eq, len(costs), "A_eq", floats, quick)
    limits = [
        to_bound(quick(v), +1, f"b_ub[{i}]", floats)
        for i, v in enumerate(_right_side(b_ub, upper_rows.height, "ub"))
    ]
    targets = [
        to_rational(quick(v), f"b_eq[{i}]", floats)
        for i, v in enumerate(_right_side(b_eq, equal_rows.height, "eq"))
    ]
    lower, upper = _bounds(bounds, len(costs), floats, quick)
    return LinearProgram(
        costs,
        _stacked(upper_rows, equal_rows),
        [None] * len(limits) + targets,
        limits + targets,
        lower,
        upper,
        row_names=[
            f"{kind}{i + 1}"
            for kind, rows in (("ub", limits), ("eq", targets))
            for i in range(len(rows))
        ],
    )


def _quick_converter(floats: Floats) -> Callable[[Number], Number]:
    """Return a function that converts finite doubles, each once, and leaves all else alone.

    What it leaves goes through the general conversion, which names the place of a fault.
    """

    @cache
    def convert(value: float) -> mpq:
        if floats == "binary" or (value.is_integer() and abs(value) < _EXACT_INTEGERS):
            return mpq(value)
        return mpq(repr(value))

    return lambda v: convert(v) if type(v) is float and math.isfinite(v) else v


def _as_array(values: Any, place: str) -> Any:
    """Return an array that holds the very numbers given: numpy alone would round long ints."""
    try:
        return np.asarray(values, dtype=None if hasattr(values, "dtype") else object)
    except ValueError:
        raise InputError(f"{place} has rows of different lengths") from None


def _items(array: Any) -> list[Number]:
    """A float32 stays as it is: the shortest decimal that prints it depends on its width."""
    is_narrow = array.dtype.kind == "f" and array.dtype != np.float64
    return list(array.ravel() if is_narrow else array.ravel().tolist())


def _flat(values: Any, place: str) -> list[Number]:
    """Take a number, a sequence, or a matrix of one row or one column."""
    array = _as_array(values, place)
    if sum(side != 1 for side in array.shape) > 1 and array.size:
        raise InputError(f"{place} must have one dimension, but has shape {array.shape}")
    return _items(array)


def _right_side(b: Any, height: int, kind: str) -> list[Number]:
    values = [] if b is None else _flat(b, f"b_{kind}")
    if len(values) != height:
        raise InputError(f"b_{kind} has {len(values)} entries, but A_{kind} has {height} rows")
    if kind == "ub" and None in values:
        raise InputError(f"b_ub[{values.index(None)}]: None is not a rational number")
    return values


def _matrix(
    A: Any, width: int, place: str, floats: Floats, quick: Callable[[Number], Number]
) -> SparseMatrix:
    if type(A) is list:
        A = [list(map(quick, row)) if type(row) is list else row for row in A]
    elif hasattr(A, "dtype") and A.dtype.kind in "biuf" and A.shape[1:] == (width,):
        rows, columns, values = _nonzeros(A)
        entries: list[dict[int, mpq]] = [{} for _ in range(width)]
        for i, j, given in zip(rows.tolist(), columns.tolist(), _items(values), strict=True):
            value = quick(given)
            if type(value) is not mpq:
                value = to_rational(value, f"{place}[{i}][{j}]", floats)
            entries[j][i] = entries[j][i] + value if i in entries[j] else value
        return SparseMatrix.from_columns(A.shape[0], entries)
    return SparseMatrix.of(A, width, floats, place)


def _nonzeros(A: Any) -> tuple[Any, Any, Any]:
    if hasattr(A, "tocoo"):
        coo = A.tocoo()
        return coo.row, coo.col, coo.data
    dense = np.asarray(A)
    rows, columns = dense.nonzero()
    return rows, columns, dense[rows, columns]


def _stacked(top: SparseMatrix, bottom: SparseMatrix) -> SparseMatrix:
    if not (top.height and bottom.height):
        return top if top.height else bottom
    return SparseMatrix(
        top.height + bottom.height,
        tuple(
            above + tuple((top.height + i, value) for i, value in below)
            for above, below in zip(top.columns, bottom.columns, strict=True)
        ),
    )


def _bounds(
    bounds: Any, n: int, floats: Floats, quick: Callable[[Number], Number]
) -> tuple[list[Bound], list[Bound]]:
    """Take nothing, one pair for all, a pair for each, or scipy's ``Bounds``."""
    if hasattr(bounds, "lb"):
        bounds = list(zip(*np.broadcast_arrays(bounds.lb, bounds.ub), strict=True))
    array = _as_array(() if bounds is None else bounds, "bounds")
    if not array.size:
        return [ZERO] * n, [None] * n
    if array.shape not in ((n, 2), (2,), (1, 2), (2, 1)):
        raise InputError(
            f"bounds must be one (lower, upper) pair or {n} of them, but has shape {array.shape}"
        )
    sides = [
        None  # to scipy, NaN is one more way to say None
        if isinstance(value, (float, np.floating)) and value != value
        else to_bound(quick(value), 1 if k % 2 else -1, f"bounds[{k // 2}][{k % 2}]", floats)
        for k, value in enumerate(_items(array))
    ]
    copies = 2 * n // len(sides)
    return sides[::2] * copies, sides[1::2] * copies
