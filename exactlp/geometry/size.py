"""L, the number of bits that it takes to write a problem down as min c.x, Ax >= b."""

from collections.abc import Iterable
from itertools import chain, repeat

from gmpy2 import mpq

from exactlp.base.errors import InputError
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
    b_and_c = zip(repeat(0), filter(None, chain(b, lp.c)))
    return sign_bits + unit_digits + _digits(lp.A.columns, row_sides) + _digits([b_and_c], [1])


def require_problem(lp: object) -> None:
    """Refuse what is not a problem, such as the path of one."""
    if not isinstance(lp, LinearProgram):
        raise InputError(f"expected a LinearProgram, not {type(lp).__name__}; read() loads a file")


def _digits(columns: Iterable[Iterable[tuple[int, mpq]]], copies: list[int]) -> int:
    """Return the bits of a matrix without its sign bits, counting row i ``copies[i]`` times.

    Every solve pays for this loop, so it calls no Python function. Readers give equal numbers one
    object, and lengths are remembered by identity: to hash an mpq costs more than to measure it.
    """
    known: dict[int, int] = {}
    total = digits = 0
    previous = None
    for column in columns:
        for i, value in column:
            if value is not previous:
                previous = value
                digits = known.get(id(value), 0)
                if not digits:
                    below = value.denominator.bit_length()
                    digits = value.numerator.bit_length() + (below if below > 1 else 0)
                    known[id(value)] = digits
            total += digits * copies[i]
    return total
