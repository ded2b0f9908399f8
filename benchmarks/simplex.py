"""Race the exact simplex method against sympy's linprog and pycddlib's exact solver.

Times are CPU seconds for the solve alone. Each solver is given the problem in its own form first.
"""

import math
import signal
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from importlib.util import find_spec
from statistics import geometric_mean
from time import process_time
from typing import Any, TypeAlias

import exactlp as xl
from benchmarks import harness

Solver: TypeAlias = Callable[[], Fraction]
"""Returns the least value of ``sense * c.x``, or raises."""


def fraction(value: Any) -> Fraction:
    return Fraction(int(value.numerator), int(value.denominator))


def constraints(lp: xl.LinearProgram) -> tuple[list[list[Fraction]], ...]:
    """Return inequalities ``b + a.x >= 0`` and equations ``b + a.x = 0``, as ``[b, *a]``."""
    n = len(lp.c)
    sides = list(zip(map(dict, lp.A.rows), lp.row_lower, lp.row_upper, strict=True))
    sides += zip(({j: 1} for j in range(n)), lp.lower, lp.upper, strict=True)
    inequalities, equations = [], []
    for entries, low, high in sides:
        row = [fraction(entries[j]) if j in entries else 0 for j in range(n)]
        if low is not None:
            (equations if low == high else inequalities).append([-fraction(low), *row])
        if high is not None and low != high:
            inequalities.append([fraction(high), *(-a for a in row)])
    return inequalities, equations


def ours(lp: xl.LinearProgram) -> Solver:
    def solve() -> Fraction:
        result = xl.solve(lp, "simplex")
        if result.objective is None:
            raise ValueError(result.message)
        return fraction(lp.sense * (result.objective - lp.offset))

    return solve


def sympy(lp: xl.LinearProgram) -> Solver:
    from sympy import Matrix
    from sympy.solvers.simplex import linprog

    # Its variables are nonnegative whatever its bounds say, so the others are split in two.
    signed = [j for j, low in enumerate(lp.lower) if low is None or low < 0]
    rows, equations = constraints(lp.replace(lower=[low or None for low in lp.lower]))

    def split(row: list[Fraction]) -> list[Fraction]:
        return [*row, *(-row[j] for j in signed)]

    def system(rows: list[list[Fraction]]) -> list[Any]:
        return [-Matrix([split(row[1:]) for row in rows]), Matrix([row[0] for row in rows])]

    c = Matrix([split([fraction(lp.sense * cost) for cost in lp.c])])
    arguments = system(rows or [[Fraction(0)] * (len(lp.c) + 1)])
    arguments += system(equations) if equations else []
    return lambda: Fraction(str(linprog(c, *arguments)[0]))


def pycddlib(lp: xl.LinearProgram) -> Solver:
    import cdd
    import cdd.gmp

    rows, equations = constraints(lp)
    matrix = cdd.gmp.matrix_from_array(
        equations + rows,
        lin_set=range(len(equations)),
        rep_type=cdd.RepType.INEQUALITY,
        obj_type=cdd.LPObjType.MIN,
        obj_func=[0, *(fraction(lp.sense * cost) for cost in lp.c)],
    )
    program = cdd.gmp.linprog_from_matrix(matrix)

    def solve() -> Fraction:
        cdd.gmp.linprog_solve(program)
        if program.status != cdd.LPStatusType.OPTIMAL:
            raise ValueError(f"its status is {program.status.name}")
        return Fraction(program.obj_value)

    return solve


PEERS = {"sympy": (sympy, "sympy.solvers.simplex"), "pycddlib": (pycddlib, "cdd")}


def timed(
    prepare: Callable[[xl.LinearProgram], Solver], lp: xl.LinearProgram, limit: float
) -> tuple[float, Fraction]:
    solve = prepare(lp)
    signal.setitimer(signal.ITIMER_PROF, limit)  # it ends the process, even inside a C library
    started = process_time()
    optimum = solve()
    return process_time() - started, optimum


def race(
    problem: harness.Problem, peers: list[str], limit: float, failures: list[str]
) -> dict[str, float]:
    """Return the time of each solver that was right, and infinity for one that ran out of it."""
    lp, proved, times = xl.read(problem.path), None, {}
    for name, prepare in {"exactlp": ours, **{name: PEERS[name][0] for name in peers}}.items():
        run = harness.measure(partial(timed, prepare, lp, limit), 60 + 20 * limit)
        seconds, optimum = run.value or (math.inf, None)
        proved = optimum if name == "exactlp" else proved
        if run.failure == "the process died" and run.seconds >= limit:
            failures.append(f"{name} on {problem.name}: no answer in {limit:g} s")
        elif run.failure or proved not in (None, optimum):
            failures.append(f"{name} on {problem.name}: {run.failure or 'a wrong optimum'}")
            continue
        times[name] = seconds
    return times


def compare(peer: str, rows: list[dict[str, float]], limit: float) -> None:
    pairs = [(r[peer], r["exactlp"]) for r in rows if peer in r and r.get("exactlp", limit) < limit]
    for label, chosen in {
        "that both solved": [pair for pair in pairs if pair[0] < math.inf],
        "with its time-outs counted at the limit": pairs,
    }.items():
        if chosen:
            mean = geometric_mean(min(theirs, limit) / mine for theirs, mine in chosen)
            print(f"{peer} / exactlp, {len(chosen)} files {label}: {mean:.1f} (geometric mean).")


def main() -> None:
    parser = harness.parser(__doc__, time_limit=60)
    parser.add_argument("--peer", action="append", choices=PEERS, help="race only this one")
    arguments = parser.parse_args()
    names = arguments.peer or list(PEERS)
    failures = [f"{name} is not installed" for name in names if not find_spec(PEERS[name][1])]
    names = [name for name in names if find_spec(PEERS[name][1])]
    harness.warm_up("exactlp.dispatch", "exactlp.simplex", *(PEERS[name][1] for name in names))

    rows = []
    harness.print_row(["problem", "exactlp", *names])
    for problem in harness.problems(arguments):
        rows.append(times := race(problem, names, arguments.time_limit, failures))
        harness.print_row([problem.name, *map(times.get, ["exactlp", *names])])
    print()
    for name in names:
        compare(name, rows, arguments.time_limit)
    harness.print_failures(failures)


if __name__ == "__main__":
    main()
