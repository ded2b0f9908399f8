"""From enough digits of a vector back to its exact entries, over one denominator.

Lifting gives x to many digits: leading ones from doubles, or trailing ones modulo a prime. Either
way, the true denominator q makes ``q * digits`` unusually close to a multiple of the modulus.
"""

from collections.abc import Iterator

from gmpy2 import mpz

from exactlp.base.clock import checkpoint

_WINDOW = 600


def checkpoints(first: int, last: int) -> Iterator[int]:
    """Yield counts of digits at which to try, a fifth apart, until one is past ``last``."""
    count = first
    while count <= last:
        yield count
        count += 2 + count // 5
    yield count


def small_multiple(value: mpz, modulus: mpz, bound: mpz) -> mpz:
    """Return the first q of Euclid's algorithm with ``q * value`` within ``bound`` of a multiple.

    >>> small_multiple(mpz(142857), mpz(10**6), mpz(1000))
    mpz(7)
    """
    large, small, before, q = modulus, value % modulus, mpz(0), mpz(1)
    while small > bound:
        checkpoint()
        quotient, remainder = divmod(large, small)
        large, small, before, q = small, remainder, q, before - quotient * q
        shift = large.bit_length() - _WINDOW
        if shift > 0 and small.bit_length() > max(bound.bit_length(), shift) + _WINDOW * 2 // 3:
            # Lehmer's device: the leading bits decide many quotients, which are applied at once.
            a, b, c, d = _leading_steps(large >> shift, small >> shift)
            large, small = a * large + b * small, c * large + d * small
            before, q = a * before + b * q, c * before + d * q
    return abs(q)


def _leading_steps(large: mpz, small: mpz) -> tuple[mpz, mpz, mpz, mpz]:
    """Return the matrix of those steps of Euclid's that the bits cut off cannot change."""
    first, second = large, small
    b, d = 0, 1
    sure = mpz(1) << (_WINDOW // 2 + 8)
    while True:
        quotient, remainder = divmod(large, small)
        if remainder < sure or small - remainder < sure:
            return (large - b * second) // first, b, (small - d * second) // first, d
        large, small, b, d = small, remainder, d, b - quotient * d
