"""Exact numbers out: short forms for people, at any length and with no float involved."""

from gmpy2 import mpq, mpz


def shortened(value: mpq, width: int = 40) -> str:
    """Write ``p/q``, leaving out the middle of a part that has more than ``width`` digits.

    >>> shortened(mpq(10**60 + 7, 3))
    '1000000000...0000000007 (61 digits)/3'
    """

    def part(digits: str) -> str:
        if len(digits) <= width:
            return digits
        keep = max(width // 4, 1)
        return f"{digits[:keep]}...{digits[-keep:]} ({len(digits):,} digits)"

    return ("-" if value < 0 else "") + "/".join(map(part, str(abs(value)).split("/")))


def decimal(value: mpq, digits: int = 12) -> str:
    """Round to ``digits`` significant digits, in the style of ``%g``.

    >>> decimal(mpq(-406659, 875)), decimal(mpq(1, 10**400)), decimal(mpq(1500))
    ('-464.753142857', '1e-400', '1500')
    """
    if not value:
        return "0"
    size = abs(value)
    exponent = size.numerator.num_digits() - size.denominator.num_digits() + 2
    while size < mpq(10) ** exponent:
        exponent -= 1
    mantissa = str(mpz(size * mpq(10) ** (digits - 1 - exponent) + mpq(1, 2)))
    exponent += len(mantissa) - digits  # 9.99... may round up to 10
    plain = -5 < exponent < digits
    point = max(exponent, 0) + 1 if plain else 1
    mantissa = "0" * -exponent * plain + mantissa
    text = f"{mantissa[:point]}.{mantissa[point:]}".rstrip("0").rstrip(".")
    return ("-" if value < 0 else "") + text + ("" if plain else f"e{exponent:+03d}")


def literal(value: "mpq | None") -> str:
    """Write Python source for a number that ``to_rational`` reads back exactly."""
    if value is None:
        return "None"
    text = str(value)
    return text if value.denominator == 1 and len(text) < 600 else repr(text)
