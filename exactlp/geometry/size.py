"""L, the number of bits that it takes to write a problem down as min c.x, Ax >= b."""

from collections.abc import Iterable
from itertools import chain

import numpy as np
from gmpy2 import mpq

from exactlp.base.errors import InputError
from exactlp.base.numbers import bit_length
from exactlp.base.packed import Integers, tabulate
from exactlp.base.problem import LinearProgram


def bit_size(lp: LinearProgram) -> int:
    """Return the survey's L, in time linear in the nonzeros.

    Each finite side of a row or of a column's bounds is one row of ``Ax >= b``. An integer costs a
    sign bit and its binary digits, and a fraction costs its denominator's digits too. L is the sum
    over every entry of A, b and c, zeros included.

    >>> bit_size(LinearProgram([1, 1], [[0, 1], [1, -1]], row_upper=2, maximize=True))
    25
    """
    require_problem(lp)
    n = len(lp.c)
    row_sides = [
        (low is not None) + (high is not None)
        for low, high in zip(lp.row_lower, lp.row_upper, strict=True)
    ]
    b = [v for v in chain(lp.lower, lp.upper, lp.row_lower, lp.row_upper) if v is not None]
    sign_bits = len(b) * (n + 1) + n
    unit_digits = len(b) - sum(row_sides)  # the row of a column's bound holds a single 1
    A = lp.A.packed
    codes, table = tabulate([*b, *lp.c])
    in_A = _digits(A.table)[A.codes] @ np.array(row_sides, np.int64)[A.rows]
    return sign_bits + unit_digits + int(in_A + _digits(table)[codes].sum())


def require_problem(lp: object) -> None:
    """Refuse what is not a problem, such as the path of one."""
    if not isinstance(lp, LinearProgram):
        raise InputError(f"expected a LinearProgram, not {type(lp).__name__}; read() loads a file")


def _digits(values: Iterable[mpq]) -> Integers:
    """Return the bits of each value, without its sign bit."""
    return np.fromiter(map(bit_length, values), np.int64) - 1
