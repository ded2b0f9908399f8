"""Dixon's p-adic lifting (1982): for blocks that doubles cannot factor or cannot hold."""

from collections.abc import Iterator
from itertools import islice, pairwise

from flint import fmpz_mat, nmod_mat
from gmpy2 import isqrt, mpz

from exactlp.base.clock import announce
from exactlp.linalg.integer_matrix import IntegerMatrix
from exactlp.linalg.reconstruction import checkpoints, small_multiple

_PRIMES = (2**61 - 1, 2**62 - 57)
_MARGIN = 32


class PadicLifting:
    """Solves Mx = b from a dense inverse modulo a prime. No conditioning can trouble it.

    Raises ``ZeroDivisionError`` if the matrix is singular modulo both of its primes.
    """

    def __init__(self, matrix: IntegerMatrix) -> None:
        self.matrix = matrix
        size = len(matrix.multipliers)
        self.dense = fmpz_mat(size, size)
        for i, (start, end) in enumerate(pairwise(matrix.starts)):
            for j, value in zip(matrix.indices[start:end], matrix.values[start:end], strict=True):
                self.dense[i, j] = int(value)
        try:
            self.inverse = nmod_mat(self.dense, _PRIMES[0]).inv()
        except ZeroDivisionError:
            self.inverse = nmod_mat(self.dense, _PRIMES[1]).inv()
        self.prime = int(self.inverse.modulus())

    def solve(self, b: list[mpz]) -> tuple[list[mpz], mpz]:
        """Return the numerators of x, and their denominator."""
        stream = self._digits(b)
        residues, modulus, done = [mpz(0)] * len(b), mpz(1), 0
        longest = self.matrix.determinant_bits + max(map(mpz.bit_length, b)) + 2 * _MARGIN
        for count in checkpoints(2, 2 * longest // 60):
            fresh, scale = _combined(list(islice(stream, count - done)), mpz(self.prime))
            residues = [old + modulus * new for old, new in zip(residues, fresh, strict=True)]
            modulus, done = modulus * scale, count
            found = _reconstruct(residues, modulus)
            if found and self.matrix.maps(*found, b):
                return found
        raise AssertionError("Hadamard's bound gives enough digits")

    def _digits(self, b: list[mpz]) -> Iterator[list[int]]:
        """Yield the digits of x in base p, the last digit first."""
        residual, count = fmpz_mat(len(b), 1, list(map(int, b))), 0
        while True:
            digit = list(map(int, (self.inverse * nmod_mat(residual, self.prime)).entries()))
            residual = (residual - self.dense * fmpz_mat(len(b), 1, digit)) / self.prime
            count += 1
            announce("lifting to an exact solution, bits", count * self.prime.bit_length())
            yield digit


def _combined(digits: list[list[int]], base: mpz) -> tuple[list[mpz], mpz]:
    """Return the numbers with these digits, and the power of the base that they stay below."""
    if len(digits) == 1:
        return digits[0], base
    half = len(digits) // 2
    (lows, scale), (highs, rest) = _combined(digits[:half], base), _combined(digits[half:], base)
    return [low + scale * high for low, high in zip(lows, highs, strict=True)], scale * rest


def _reconstruct(residues: list[mpz], modulus: mpz) -> tuple[list[mpz], mpz] | None:
    """Guess short fractions with these residues, growing their denominator as entries need it."""
    bound = isqrt(modulus) >> _MARGIN // 2
    numerators: list[mpz] = []
    denominator = mpz(1)
    for residue in residues:
        announce("reconstructing fractions")
        value = (residue * denominator + bound) % modulus - bound
        if value > bound:
            factor = small_multiple(value, modulus, bound)
            denominator *= factor
            if denominator > bound:
                return None
            numerators = [numerator * factor for numerator in numerators]
            value = (value * factor + bound) % modulus - bound
        numerators.append(value)
    return numerators, denominator
