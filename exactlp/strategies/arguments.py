"""The arguments that the strategies share, and the numbers that they draw by default."""

from typing import Any, TypeAlias

from gmpy2 import mpq
from hypothesis import strategies as st
from hypothesis.errors import InvalidArgument

from exactlp.base.errors import InputError
from exactlp.base.numbers import to_rational

Elements: TypeAlias = "st.SearchStrategy[Any] | None"

# One choice for each number, simplest first: that is quick to draw and to shrink. Zeros and ones
# are listed again and again because they make the ties that solvers stumble on.
_SMALL = "0 0 0 0 0 1 1 1 1 -1 -1 -1 2 2 -2 -2 3 -3 4 -4 5 -5 7 -9 1/2 -1/2 3/2 -1/4 1/3 -2/3 1/10"
small_numbers = st.sampled_from([mpq(text) for text in _SMALL.split()])


class ArgumentError(InputError, InvalidArgument):
    """Bad input to us, and an invalid argument to Hypothesis, which then does not try to shrink."""


def numbers(elements: Elements) -> st.SearchStrategy[mpq]:
    """Return the user's strategy for numbers, made exact, or the default one."""
    if elements is None:
        return small_numbers
    return checked_strategy(elements, "elements").map(lambda value: to_rational(value, "elements"))


def checked_strategy(strategy: object, name: str) -> st.SearchStrategy[Any]:
    """Refuse what is not a strategy."""
    if not isinstance(strategy, st.SearchStrategy):
        raise ArgumentError(f"{name} must be a Hypothesis strategy, not {type(strategy).__name__}")
    return strategy


def checked_range(name: str, low: int, high: int | None, least: int, usual: int) -> tuple[int, int]:
    """Check ``min_name`` and ``max_name``. With no maximum it is ``usual``, or the minimum."""
    if type(low) is not int or low < least:
        raise ArgumentError(f"min_{name} must be a whole number from {least}, not {low!r}")
    if high is None:
        return low, max(low, usual)
    if type(high) is not int or high < low:
        raise ArgumentError(
            f"max_{name} must be a whole number from min_{name}={low}, not {high!r}"
        )
    return low, high


def exponents(min_bits: int, max_bits: int | None) -> st.SearchStrategy[int]:
    """Return the k of a tiny 2^-k, or of a huge 2^k."""
    return st.integers(*checked_range("bits", min_bits, max_bits, least=1, usual=80))
