"""What a guide says. None of it is trusted, and none of a guide's numbers enters an answer."""

from dataclasses import dataclass
from enum import Enum, auto

from exactlp.base.basis import Basis


class Claim(Enum):
    """What a guide believes."""

    OPTIMAL = auto()
    NO_OPTIMUM = auto()
    NOTHING = auto()


@dataclass(frozen=True)
class Advice:
    """A guide's belief, the basis at which it stopped if it has one, and its count of pivots."""

    claim: Claim
    basis: Basis | None
    pivots: int
    stuck: tuple[int, int] | None = None
    """A basic variable said to be unable to reach its bounds, and +1 if it is above, else -1."""
