"""What the families share: the checks on their parameters, and the record of an answer."""

from collections.abc import Iterable
from dataclasses import dataclass

from gmpy2 import mpq

from exactlp.base.errors import InputError
from exactlp.base.numbers import Number, to_rational
from exactlp.base.text import shortened
from exactlp.base.vector import Vector

MAX_DENSE_SIDE = 2_000
MAX_SPARSE_SIDE = 1_000_000
MAX_SEED = 2**64 - 1


@dataclass(frozen=True)
class KnownAnswer:
    """The optimum of an instance, from its construction and not from a solver.

    >>> KnownAnswer.of(6, [4, 2])
    KnownAnswer(objective=mpq(6,1), x=Vector(4, 2))
    """

    objective: mpq
    x: Vector | None
    """The optimal point, where it is known and is the only one."""

    @classmethod
    def of(cls, objective: Number, x: Iterable[Number] | None = None) -> "KnownAnswer":
        """Build the record from any kind of numbers."""
        return cls(to_rational(objective), None if x is None else Vector.of(x))


def whole(value: Number, name: str, least: int, most: int) -> int:
    """Return a parameter as an int, or refuse it with the range that is allowed."""
    number = to_rational(value, name)
    if number.denominator != 1 or not least <= number <= most:
        raise InputError(
            f"{name} must be a whole number from {least:,} to {most:,}, not {shortened(number)}"
        )
    return int(number)
