"""Hypothesis as a library: seeded, silent, and unmoved by the caller's settings profile."""

from collections.abc import Callable
from numbers import Integral
from typing import TypeVar

import hypothesis
from hypothesis import HealthCheck, Phase, Verbosity
from hypothesis.strategies import SearchStrategy

from exactlp.base.errors import InputError

T = TypeVar("T")


def explore(
    strategy: SearchStrategy[T],
    visit: Callable[[T], object],
    max_examples: int,
    seed: int | None,
    *phases: Phase,
) -> None:
    """Call ``visit`` on examples, in the phase that generates them and in the other ``phases``."""
    if not isinstance(max_examples, Integral) or max_examples < 1:
        raise InputError(f"max_examples must be a whole number from 1, not {max_examples!r}")
    if seed is not None and not isinstance(seed, Integral):
        raise InputError(f"seed must be an integer or None, not {seed!r}")

    @hypothesis.settings(
        max_examples=int(max_examples),
        phases=[Phase.generate, *phases],
        database=None,
        deadline=None,
        derandomize=False,
        print_blob=False,
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
        verbosity=Verbosity.quiet,
    )
    @hypothesis.given(strategy)
    def trial(example: T) -> None:
        visit(example)

    (trial if seed is None else hypothesis.seed(int(seed))(trial))()
