"""Time exactlp beside QSopt_ex and SoPlex, on the same uncompressed files.

Ours is read + solve + check in a warm process. Theirs is the whole process.
"""

import bz2
import gzip
import lzma
import re
import shutil
import subprocess
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from statistics import geometric_mean
from time import perf_counter
from typing import Any

import exactlp as xl
from benchmarks import harness

_UNPACKERS: dict[str, Any] = {".gz": gzip, ".bz2": bz2, ".xz": lzma}
_SOPLEX_EXACT = "--readmode=1 --solvemode=2 --int:syncmode=1 --int:checkmode=2 -f0 -o0"


@dataclass(frozen=True)
class Peer:
    """A command, and the patterns of the status and the objective in what it prints."""

    name: str
    command: tuple[str, ...]
    status: str
    objective: str


PEERS = (
    Peer(
        "QSopt_ex",
        ("esolver",),
        r"Problem (Solved Exactly|Is Infeasible|Is Unbounded)",
        r"optimality, LP value (\S+)",
    ),
    Peer(
        "SoPlex",
        ("soplex", *_SOPLEX_EXACT.split()),
        r"SoPlex status +: problem is solved \[(\w+)\]",
        r"Objective value +: (\S+)",
    ),
)


@dataclass(frozen=True)
class Row:
    """One file's times. A solver that failed on it has none."""

    ours: float | None
    mebibytes: float
    floats: float | None
    peers: dict[str, float]


def best_time(job: Callable[[], Any]) -> tuple[float, Any]:
    """Return the least time of up to five runs, repeating only while under a second in all."""
    times: list[float] = []
    while len(times) < 5 and sum(times) < 1:
        started = perf_counter()
        value = job()
        times.append(perf_counter() - started)
    return min(times), value


def run_ours(problem: harness.Problem, path: Path, limit: float) -> tuple[Any, ...]:
    seconds, result = best_time(lambda: xl.solve(xl.read(path), time_limit=limit))
    return seconds, problem.fault(result), result.status, result.objective, result.problem.offset


def run_floats(path: Path, limit: float) -> float | None:
    """Time HiGHS alone, reading included, with its own settings."""
    import highspy

    def job() -> Any:
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("time_limit", limit)
        return highs.readModel(str(path)), highs.run()

    seconds, statuses = best_time(job)
    return None if highspy.HighsStatus.kError in statuses else seconds


def run_peer(peer: Peer, path: Path, limit: float, answer: list[Any]) -> float | str:
    """Return a peer's time, or why it failed. ``answer`` is our status, optimum and constant."""
    flags = ["-L"] if peer.name == "QSopt_ex" and path.suffix.lower() == ".lp" else []
    command = [*peer.command, *flags, str(path)]
    streams: dict[str, Any] = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    try:
        seconds, done = best_time(partial(subprocess.run, command, timeout=limit, **streams))
    except subprocess.TimeoutExpired:
        return f"no answer in {limit:g} s"
    output = done.stdout.decode(errors="replace")
    if not (said := re.findall(peer.status, output)):
        return "it ended without an answer"
    status = said[-1].lower().split()[-1].replace("exactly", "optimal")
    if answer and answer[0] not in (status, "limit"):
        return f"it says {status}, but {answer[0]} is proved"
    if answer and answer[1] is not None and (printed := re.findall(peer.objective, output)):
        # Peers print a few digits, and some leave out the objective's constant.
        value, (optimum, constant) = float(printed[-1]), answer[1:]
        if all(abs(value - v) > 1e-4 * abs(v) + 1e-6 for v in (optimum, optimum - constant)):
            return f"it gives the wrong optimum {printed[-1]}"
    return seconds


def race(
    problem: harness.Problem, peers: dict[Peer, float], limit: float, failures: list[str]
) -> Row:
    with tempfile.TemporaryDirectory() as folder:
        path, data = Path(folder, problem.path.name), problem.path.read_bytes()
        if path.suffix in _UNPACKERS:
            path, data = path.with_suffix(""), _UNPACKERS[path.suffix].decompress(data)
        path.write_bytes(data)
        run = harness.measure(partial(run_ours, problem, path, limit), limit)
        seconds, fault, *answer = run.value or (None, run.failure)
        floats = harness.measure(partial(run_floats, path, limit), limit).value
        times: dict[str, float | str] = {}
        for peer in sorted(peers, key=peers.__getitem__, reverse=True):
            # A peer with a short limit is still given the time that it needs to be the better one.
            to_beat = min((t for t in times.values() if not isinstance(t, str)), default=0)
            times[peer.name] = run_peer(peer, path, max(peers[peer], round(to_beat)), answer)
    for solver, outcome in {"exactlp": fault, **times}.items():
        if isinstance(outcome, str):
            failures.append(f"{solver} on {problem.name}: {outcome}")
    solved = {name: time for name, time in times.items() if not isinstance(time, str)}
    return Row(None if fault else seconds, run.mebibytes, floats, solved)


def compare(label: str, pairs: list[tuple[float | None, float | None]]) -> None:
    """Print the ratios of the first times over the second, where both are there."""
    if both := [(above, below) for above, below in pairs if above and below]:
        above, below = map(sum, zip(*both, strict=True))
        mean = geometric_mean(a / b for a, b in both)
        print(
            f"{label}, {len(both)} files: {mean:.2f} in the geometric mean, {above / below:.2f} in "
            f"total ({above:.1f} s / {below:.1f} s), above 1 on {sum(a > b for a, b in both)}."
        )


def main() -> None:
    parser = harness.parser(__doc__, time_limit=600)
    parser.add_argument("--qsopt-limit", type=float, default=60, help="its seconds a file")
    arguments = parser.parse_args()
    limits = {"QSopt_ex": arguments.qsopt_limit, "SoPlex": arguments.time_limit}
    peers = {peer: limits[peer.name] for peer in PEERS if shutil.which(peer.command[0])}
    print(__doc__, *(f"{p.name} is not on PATH." for p in PEERS if p not in peers), sep="\n")
    harness.warm_up("highspy", "exactlp.dispatch", "exactlp.formats.problems", "exactlp.guided")

    rows: list[Row] = []
    failures: list[str] = []
    harness.print_row(["problem", "exactlp", "MiB", "HiGHS", *(p.name for p in peers), "speed-up"])
    for problem in (problems := harness.problems(arguments)):
        rows.append(row := race(problem, peers, arguments.time_limit, failures))
        ratio = f"{min(row.peers.values()) / row.ours:.2f}" if row.ours and row.peers else None
        times = [row.peers.get(peer.name) for peer in peers]
        harness.print_row([problem.name, row.ours, round(row.mebibytes), row.floats, *times, ratio])

    ours = [row.ours for row in rows if row.ours]
    print(f"\nexactlp certified {len(ours)} of {len(rows)}, in {sum(ours):.1f} s in all, ", end="")
    print(f"{max(ours, default=0):.1f} s and {max(r.mebibytes for r in rows):.0f} MiB at most.")
    compare("Better peer / ours", [(min(r.peers.values(), default=None), r.ours) for r in rows])
    for peer in peers:
        compare(f"{peer.name} / ours", [(row.peers.get(peer.name), row.ours) for row in rows])
    compare("Ours / HiGHS in floats", [(row.ours, row.floats) for row in rows])
    harness.print_start_up(problems[0].path)
    harness.print_failures(failures)


if __name__ == "__main__":
    main()
