"""A square block with its denominators cleared, as the lifting methods want it."""

from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise
from operator import mul

from gmpy2 import lcm, mpq, mpz

from exactlp.base.clock import checkpoint


@dataclass(frozen=True)
class IntegerMatrix:
    """Compressed rows. Row i is the rational row times ``multipliers[i]``."""

    starts: list[int]
    indices: list[int]
    values: list[mpz]
    multipliers: list[mpz]

    @classmethod
    def of(cls, rows: list[list[tuple[int, mpq]]]) -> "IntegerMatrix":
        """Clear the denominators of each row."""
        multipliers = [lcm(*[value.denominator for _, value in row]) for row in rows]
        return cls(
            starts=[0, *accumulate(map(len, rows))],
            indices=[j for row in rows for j, _ in row],
            values=[
                (v * k).numerator for row, k in zip(rows, multipliers, strict=True) for _, v in row
            ],
            multipliers=multipliers,
        )

    @cached_property
    def lengths(self) -> list[int]:
        """The bit length of every entry."""
        return list(map(mpz.bit_length, self.values))

    @cached_property
    def determinant_bits(self) -> int:
        """Hadamard's bound on the length of any subdeterminant."""
        spans = pairwise(self.starts)
        return sum(max(self.lengths[a:b]) + (b - a).bit_length() for a, b in spans)

    def maps(self, numerators: list[mpz], denominator: mpz, b: list[mpz]) -> bool:
        """Tell whether ``numerators / denominator`` solves Mx = b."""
        factors = [numerators[j] for j in self.indices]
        for (start, end), wanted in zip(pairwise(self.starts), b, strict=True):
            checkpoint()
            if sum(map(mul, self.values[start:end], factors[start:end])) != wanted * denominator:
                return False
        return True
