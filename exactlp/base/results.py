"""What a solve returns."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from gmpy2 import mpq

from exactlp.base.basis import Basis
from exactlp.base.certificates import Certificate, OptimalCertificate, Status, UnboundedCertificate
from exactlp.base.problem import LinearProgram
from exactlp.base.text import shortened
from exactlp.base.typeset import Typeset
from exactlp.base.vector import Vector


@dataclass(frozen=True, kw_only=True)
class Step:
    """One record of a trace. Each method adds what is special to it in a subclass."""

    x: Vector
    """The point, exactly as the method held it, in the user's variables."""
    objective: mpq
    """The user's objective at ``x``."""
    bits: int
    """The length of the longest number in this step."""


@dataclass(frozen=True, kw_only=True)
class Stats:
    """What a solve cost."""

    iterations: int
    """The method's own steps: pivots, cuts or interior steps."""
    repair_pivots: int
    """Simplex steps that moved the point after the method and the rounding had ended."""
    degenerate_pivots: int
    """Simplex steps after the method had ended that left the point alone, to find the duals."""
    input_bits: int
    """L, the size of the problem."""
    max_bits: int
    """The length of the longest number met."""
    seconds: float


@dataclass(frozen=True, kw_only=True, repr=False)
class Result(Typeset):
    """The answer to a problem: a checked certificate, or the limit that came first.

    >>> from exactlp import solve
    >>> result = solve(LinearProgram([1], [[3]], row_lower=1))
    >>> result
    <Result optimal, objective 1/3>
    >>> result.x, result.duals
    (Vector(x1=1/3), Vector(r1=1/3))
    """

    problem: LinearProgram
    method: str
    certificate: Certificate | None
    basis: Basis | None
    """Where the solve ended. Pass it as ``basis=`` to start another there."""
    stats: Stats
    trace: tuple[Step, ...] | None
    """With ``trace=True``, the start and then every step."""
    message: str
    """One line on how the solve ended."""
    notes: tuple[str, ...]
    """What happened besides the method's own steps, such as a rise in precision or a rescue."""
    report: Any
    """The method's own account, such as a cycle or the quality of a rounded point, or ``None``."""

    @property
    def status(self) -> Status:
        """``optimal``, ``infeasible``, ``unbounded`` or ``limit``."""
        return Status.LIMIT if self.certificate is None else self.certificate.status

    @property
    def objective(self) -> "mpq | None":
        """The optimal value, in the problem's own sense and with its constant."""
        optimal = self._optimal
        return optimal and optimal.objective

    @property
    def x(self) -> Vector | None:
        """An optimal point; or, if the problem is unbounded, the feasible start of the ray."""
        if isinstance(self.certificate, (OptimalCertificate, UnboundedCertificate)):
            return self.certificate.x
        return None

    @property
    def duals(self) -> Vector | None:
        """The optimum's rate of change with each row's active bound."""
        return None if self._optimal is None else self._optimal.y

    @cached_property
    def reduced_costs(self) -> Vector | None:
        """``c - A'y``: the optimum's rate of change with each column's active bound."""
        lp, y = self.problem, self.duals
        if y is None:
            return None
        pairs = zip(lp.c, lp.A.transposed_times(y.scaled), strict=True)
        return Vector([c * y.denominator - a for c, a in pairs], y.denominator, lp.column_names)

    @property
    def _optimal(self) -> OptimalCertificate | None:
        return self.certificate if isinstance(self.certificate, OptimalCertificate) else None

    def __repr__(self) -> str:
        if self.objective is not None:
            return f"<Result optimal, objective {shortened(self.objective)}>"
        return f"<Result {self.status}: {self.message}>"
