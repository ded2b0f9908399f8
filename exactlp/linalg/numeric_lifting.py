"""Numeric-symbolic lifting (Z. Wan, 2006): an exact solution from a factorization in doubles.

Each step takes a few dozen new bits of x from a float solve and updates the residual exactly.
Once there are twice as many bits as the denominator has, a continued fraction reveals it. Doubles
only propose: a solution is returned after it has been multiplied out in integers.
"""

from collections.abc import Iterator
from itertools import chain, islice, repeat
from typing import Any

import numpy as np
from gmpy2 import mpz
from scipy.sparse import csr_array
from scipy.sparse.linalg import splu

from exactlp.base.clock import announce
from exactlp.forms.scaling import Integers, balance
from exactlp.linalg.integer_matrix import IntegerMatrix
from exactlp.linalg.reconstruction import checkpoints, small_multiple

_WORD = 2**64
_WIDEST = 104
"""The most bits that an entry and a digit may have between them: see ``_digits``."""
_SLACK = 48
"""Bits that cover the error of the last digit, and a weighted sum of such errors."""


class BeyondDoublesError(ArithmeticError):
    """The matrix is too ill-conditioned, or its entries are too long, for this method."""


class NumericLifting:
    """Solves Mx = b for an integer matrix that doubles can factor.

    It works on M with its rows and columns multiplied by powers of two, so that the largest entry
    of every row has ``width`` bits.
    """

    def __init__(self, matrix: IntegerMatrix) -> None:
        self.matrix = matrix
        size = len(matrix.multipliers)
        starts, columns = np.array(matrix.starts, np.int32), np.array(matrix.indices, np.int32)
        rows, lengths = np.repeat(np.arange(size), np.diff(starts)), np.array(matrix.lengths)
        if lengths.max() > _WIDEST:
            raise BeyondDoublesError
        _, column_shift = balance(rows, columns.astype(np.int64), lengths, (size, size))
        column_shift -= column_shift.min()
        row_widths = np.maximum.reduceat(lengths + column_shift[columns], starts[:-1])
        if row_widths.max() > _WIDEST - 32:  # balance is not worth short digits
            column_shift[:] = 0
            row_widths = np.maximum.reduceat(lengths, starts[:-1])
        self.width = max(int(row_widths.max()), 48)
        row_shift = self.width - row_widths
        self.row_shift, self.column_shift = row_shift.tolist(), column_shift.tolist()

        shifts = row_shift[rows] + column_shift[columns]
        values = list(map(int, matrix.values))
        words = np.array([v % _WORD for v in values], np.uint64) << shifts.astype(np.uint64)
        doubles = np.ldexp(np.array(values, np.float64), shifts.astype(np.int32))
        self.words = csr_array((words.view(np.int64), columns, starts), (size, size))
        self.doubles = csr_array((doubles, columns.copy(), starts), (size, size))
        try:
            self.factors = splu(self.doubles.tocsc())
        except RuntimeError as error:
            raise BeyondDoublesError from error
        self.step = self._digit_bits()

    def _digit_bits(self) -> int:
        """Measure how many bits a solve gets right, and return a safe whole number of bytes."""
        known = np.random.default_rng(0).uniform(-1, 1, (len(self.row_shift), 2))
        with np.errstate(all="ignore"):
            error = np.abs(self.factors.solve(self.doubles @ known) - known).max()
        if not error < 2**-12:
            raise BeyondDoublesError
        step = min(int(-np.log2(error + 2**-50)) - 4, _WIDEST - self.width, 40) // 8 * 8
        if step <= 0:
            raise BeyondDoublesError
        return step

    def solve(self, b: list[mpz]) -> tuple[list[mpz], mpz]:
        """Return the numerators of x, and their denominator."""
        while self.step:
            try:
                return self._lift(b)
            except BeyondDoublesError:
                self.step -= 8
        raise BeyondDoublesError

    def _lift(self, b: list[mpz]) -> tuple[list[mpz], mpz]:
        feed = _to_digits([v << k for v, k in zip(b, self.row_shift, strict=True)], self.step)
        stream = self._digits(feed)
        digits = list(islice(stream, len(feed)))  # these make up the whole part of x
        most = 2 * (self.matrix.determinant_bits + max(self.column_shift) + 2 * _SLACK)
        for count in checkpoints(3 * _SLACK // self.step + 1, most // self.step):
            digits += islice(stream, len(feed) + count - len(digits))
            if found := _reconstruct(np.array(digits), count, self.step):
                scaled, denominator = found
                numerators = [v << k for v, k in zip(scaled, self.column_shift, strict=True)]
                if self.matrix.maps(numerators, denominator, b):
                    return numerators, denominator
        raise BeyondDoublesError

    def _digits(self, feed: Integers) -> Iterator[Integers]:
        """Yield the signed digits of x, from the top, as the digits of b are fed in.

        The residual is held twice. In int64 it wraps round, so it is right modulo 2^64. In doubles
        it is right to within 2^63, which tells how many times it has wrapped.
        """
        base = 2**self.step
        exact, rough = np.zeros(feed.shape[1], np.int64), np.zeros(feed.shape[1])
        wraps = self.width > 52
        fed: Any
        for count, fed in enumerate(chain(feed, repeat(0))):
            target = rough * base + fed
            proposal = np.rint(self.factors.solve(target))
            if not np.abs(proposal).max() < 64 * base:
                raise BeyondDoublesError
            digit = proposal.astype(np.int64)
            exact = exact * base + fed - self.words @ digit
            rough = exact.astype(np.float64)
            if wraps:
                rough += np.rint((target - self.doubles @ proposal - rough) / 2.0**64) * 2.0**64
            if count % 8 == 0:
                announce("lifting to an exact solution, bits", count * self.step)
            yield digit


def _reconstruct(digits: Integers, places: int, step: int) -> tuple[list[mpz], mpz] | None:
    """Guess the fractions whose digits these are, the last ``places`` being after the point."""
    # A random combination of the entries has their common denominator, but for a small factor.
    weights = np.random.default_rng(places).integers(1, 2**14, digits.shape[1])
    tail = digits[-places:]
    highs, lows = ((tail >> 24) @ weights).tolist(), ((tail & (2**24 - 1)) @ weights).tolist()
    combined = mpz(0)
    for high, low in zip(highs, lows, strict=True):
        combined = (combined << step) + (high << 24) + low
    bits = places * step
    denominator = small_multiple(combined, mpz(1) << bits, mpz(1) << (bits + _SLACK) // 2)
    if 2 * denominator.bit_length() > bits - _SLACK - 24:
        return None

    # Numerators need only as many places as the denominator has digits.
    spare = max(places - (denominator.bit_length() + 4 * _SLACK) // step, 0)
    bits -= spare * step
    numerators: list[mpz] = []
    for value in _from_digits(digits[: len(digits) - spare], step):
        product, error = value * denominator, denominator << _SLACK // 2
        if (product + error) & ((mpz(1) << bits) - 1) > 2 * error:
            factor = small_multiple(product, mpz(1) << bits, error << _SLACK)
            product, denominator = product * factor, denominator * factor
            if denominator.bit_length() + _SLACK > bits:
                return None
            numerators = [numerator * factor for numerator in numerators]
        numerators.append(((product >> (bits - 1)) + 1) >> 1)
    return numerators, denominator


def _to_digits(values: list[mpz], step: int) -> Integers:
    """Return signed digits of ``step`` bits, one row for each place, the leading place first."""
    count = max(map(mpz.bit_length, values)) // step + 1
    raw = b"".join(int(abs(value)).to_bytes(count * step // 8, "little") for value in values)
    padded = np.zeros((len(values), count, 8), np.uint8)
    padded[:, :, : step // 8] = np.frombuffer(raw, np.uint8).reshape(len(values), count, -1)
    signs = np.array([-1 if value < 0 else 1 for value in values])
    digits: Integers = padded.view("<i8")[:, ::-1, 0].T * signs
    return digits


def _from_digits(digits: Integers, step: int) -> Iterator[mpz]:
    """Undo ``_to_digits``, for digits that may be too large for their place."""
    count, size = digits.shape
    carried = digits[::-1].astype("<i8")
    for place in range(count - 1):
        carried[place + 1] += carried[place] >> step
    raw = np.ascontiguousarray(carried.T).view(np.uint8).reshape(size, count, 8)
    for entry in raw:
        announce("reconstructing fractions")
        data = entry[:-1, : step // 8].tobytes() + entry[-1].tobytes()
        yield mpz(int.from_bytes(data, "little", signed=True))
