"""Round HiGHS's interior solutions, with its crossover off: time, memory and repair pivots."""

from functools import partial
from typing import Any

import highspy
import numpy as np

import exactlp as xl
from benchmarks import harness
from exactlp.forms.scaling import FloatImage

POINTS = {
    "interior": "HiGHS's x and y",
    "noisy": "both with relative noise",
    "primal": "HiGHS's x alone",
    "noisy-primal": "x alone, with relative noise",
}


def interior_solution(lp: xl.LinearProgram, time_limit: float) -> tuple[Any, Any]:
    """Return HiGHS's last interior iterate, x and y, whatever it thinks of it."""
    image, highs = FloatImage.of(lp, scale=False), highspy.Highs()
    options = {"output_flag": False, "threads": 1, "solver": "ipm", "run_crossover": "off"}
    for option, value in (options | {"time_limit": time_limit}).items():
        highs.setOptionValue(option, value)
    highs.addRows(len(image.row_lower), image.row_lower, image.row_upper, 0, [], [], [])
    matrix = len(image.values), image.starts[:-1], image.indices, image.values
    highs.addCols(len(image.c), image.c, image.lower, image.upper, *matrix)
    highs.run()
    solution = highs.getSolution()
    return np.array(solution.col_value), lp.sense * np.array(solution.row_dual)


def round_point(
    problem: harness.Problem, lp: xl.LinearProgram, x: Any, y: Any, time_limit: float
) -> tuple[xl.Stats, tuple[str | None, str | None], str | None]:
    result = xl.round_to_vertex(lp, x, y, time_limit=time_limit)
    quality, error = result.report, None
    if result.objective is not None:
        error = f"{float(abs(quality.objective_error) / max(abs(result.objective), 1)):.0e}"
    return (
        result.stats,
        (quality and f"{float(quality.violation):.0e}", error),
        problem.fault(result),
    )


def main() -> None:
    parser = harness.parser(__doc__, time_limit=120)
    parser.add_argument("--points", nargs="+", choices=POINTS, default=["interior", "noisy"])
    parser.add_argument("--noise", type=float, default=1e-6, help="the largest relative change")
    arguments = parser.parse_args()
    harness.warm_up("exactlp.rounding.crossover")

    problems, limit = harness.problems(arguments), arguments.time_limit
    certified: dict[str, list[harness.Measurement]] = {kind: [] for kind in arguments.points}
    failures = []
    harness.print_row(
        ["problem", "point", "seconds", "MiB", "violation", "rel. error", "repair", "degenerate"]
    )
    for problem in problems:
        lp = xl.read(problem.path)
        interior = harness.measure(partial(interior_solution, lp, limit), limit)
        if interior.failure:
            failures.append(f"{problem.name}: HiGHS gave no point: {interior.failure}")
            continue
        for kind in arguments.points:
            noise, draw = arguments.noise * ("noisy" in kind), np.random.default_rng(0)
            x, y = (v * (1 + noise * draw.uniform(-1, 1, len(v))) for v in interior.value)
            job = partial(round_point, problem, lp, x, None if "primal" in kind else y, limit)
            run = harness.measure(job, limit)
            stats, quality, fault = run.value or (None, (None, None), run.failure)
            pivots = [getattr(stats, key, None) for key in ("repair_pivots", "degenerate_pivots")]
            harness.print_row(
                [problem.name, kind, run.seconds, round(run.mebibytes), *quality, *pivots]
            )
            if fault:
                failures.append(f"{problem.name}, {kind}: {fault}")
            else:
                certified[kind].append(run)

    for kind, runs in certified.items():
        print(f"\n{kind} ({POINTS[kind]}): {len(runs)} of {len(problems)} certified.")
        if runs:
            seconds = [run.seconds for run in runs]
            print(f"With no repair pivot: {sum(not run.value[0].repair_pivots for run in runs)}.")
            print(f"Time: {sum(seconds):.1f} s in all, {max(seconds):.1f} s at most.")
            print(f"Memory: {max(run.mebibytes for run in runs):.0f} MiB at most.")
    harness.print_failures(failures)


if __name__ == "__main__":
    main()
