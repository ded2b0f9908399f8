"""Test a solver against certified answers, and search for the worst cases of the theory.

>>> from exactlp import linprog
>>> check_solver(linprog, exact=True, max_examples=20)
"""

# ruff: noqa: E402 (the check for Hypothesis comes before the imports that need it)

from exactlp.base.extras import require

require("hypothesis", "testing", "exactlp.testing")

from exactlp.testing.searches import (
    Finding,
    longest_boundary_walk,
    most_bit_growth,
    most_pivots,
    tightest_separation,
)

__all__ = [
    "Finding",
    "longest_boundary_walk",
    "most_bit_growth",
    "most_pivots",
    "tightest_separation",
]
