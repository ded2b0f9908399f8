"""One kind of certificate for each outcome. ``checker`` says what makes each one a proof."""

from dataclasses import dataclass
from enum import StrEnum
from typing import ClassVar, TypeAlias

from gmpy2 import mpq

from exactlp.base.numbers import to_rational
from exactlp.base.typeset import Typeset
from exactlp.base.vector import Vector


class Status(StrEnum):
    """How a solve ended. Every status but ``limit`` comes with a checked certificate."""

    OPTIMAL = "optimal"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    LIMIT = "limit"


@dataclass(frozen=True)
class OptimalCertificate(Typeset):
    """A feasible point, the duals that show that none is better, and its objective value.

    ``y[i]`` is the objective's rate of change with row i's active bound. In every certificate, a
    vector may be given as a sequence, or as a mapping from names that leaves out zeros.

    >>> OptimalCertificate(x=[4, 2], y={"top": 2, "slant": 1}, objective=6)
    OptimalCertificate(x=Vector(4, 2), y=Vector(top=2, slant=1), objective=mpq(6,1))
    """

    status: ClassVar[Status] = Status.OPTIMAL
    x: Vector
    y: Vector
    objective: mpq

    def __post_init__(self) -> None:
        vars(self).update(
            x=Vector.of(self.x, "x"),
            y=Vector.of(self.y, "y"),
            objective=to_rational(self.objective, "objective"),
        )


@dataclass(frozen=True)
class InfeasibleCertificate(Typeset):
    """Row weights whose sum no point within the column bounds can meet (Farkas).

    A positive weight takes the row's lower bound and a negative one its upper bound. A row or a
    column whose lower bound is above its upper bound is its own proof, and is named instead.

    >>> InfeasibleCertificate(crossed_column="x1").status
    <Status.INFEASIBLE: 'infeasible'>
    """

    status: ClassVar[Status] = Status.INFEASIBLE
    y: Vector = Vector((), names=())  # noqa: RUF009 (it is immutable)
    crossed_row: str | None = None
    crossed_column: str | None = None

    def __post_init__(self) -> None:
        vars(self).update(y=Vector.of(self.y, "y"))


@dataclass(frozen=True)
class UnboundedCertificate(Typeset):
    """A feasible point, and a direction that stays feasible and improves the objective for ever.

    >>> UnboundedCertificate(x=[0], ray=[1])
    UnboundedCertificate(x=Vector(0), ray=Vector(1))
    """

    status: ClassVar[Status] = Status.UNBOUNDED
    x: Vector
    ray: Vector

    def __post_init__(self) -> None:
        vars(self).update(x=Vector.of(self.x, "x"), ray=Vector.of(self.ray, "ray"))


Certificate: TypeAlias = OptimalCertificate | InfeasibleCertificate | UnboundedCertificate
