"""What exactlp adds to the mathematics: the cost of a tiny solve, and its growth with size."""

import argparse
import resource
from collections.abc import Callable
from functools import partial
from pathlib import Path
from time import perf_counter
from typing import Any

import highspy
import numpy as np
from scipy.optimize import linprog

import exactlp as xl
from benchmarks import harness

_TINY_PROBLEMS = 100


def tiny() -> None:
    draw = partial(np.random.default_rng(0).integers, 1, 100)
    problems = [(-draw(5), draw((5, 5)), draw(5)) for _ in range(_TINY_PROBLEMS)]

    def solve_all(solver: Callable[..., Any]) -> None:
        if not all(solver(*problem).success for problem in problems):
            raise RuntimeError("a packing problem was not solved")

    solvers = {"scipy's linprog, 5 by 5": linprog, "exactlp's, with its check": xl.linprog}
    harness.take_turns(
        {label: partial(solve_all, s) for label, s in solvers.items()}, _TINY_PROBLEMS
    )


def own_share(path: Path) -> tuple[int, float, float]:
    """Return the nonzeros, the seconds outside HiGHS's ``run``, and the growth of peak memory."""
    inside, run = [], highspy.Highs.run

    def timed_run(highs: Any) -> Any:
        started = perf_counter()
        status = run(highs)
        inside.append(perf_counter() - started)
        return status

    def once() -> float:
        inside.clear()
        started = perf_counter()
        if xl.solve(xl.read(path)).certificate is None:
            raise RuntimeError("no answer")
        return perf_counter() - started - sum(inside)

    highspy.Highs.run = timed_run
    xl.solve(xl.instances.diet())
    before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    once()
    grown = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before
    return xl.read(path).A.nonzeros, once(), harness.mebibytes(grown)


def growth(small: Path, large: Path) -> None:
    harness.warm_up()
    rounds = [
        [harness.measure(partial(own_share, path), 600).value for path in (small, large)]
        for _ in range(5)
    ]
    figures = np.median(np.array(rounds, float), axis=0)
    harness.print_row(["problem", "nonzeros", "our seconds", "MiB added"])
    for path, (nonzeros, *rest) in zip((small, large), figures.tolist(), strict=True):
        harness.print_row([path.name, int(nonzeros), *rest])
    harness.print_row(["ratio", *(f"{ratio:.1f}" for ratio in figures[1] / figures[0])])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--growth", type=Path, nargs=2, metavar=("SMALL", "LARGE"))
    arguments = parser.parse_args()
    if arguments.growth:
        growth(*arguments.growth)
    tiny()


if __name__ == "__main__":
    main()
