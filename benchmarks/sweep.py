"""How a sweep scales: python -m benchmarks.sweep

It times the same mid-sized jobs on one worker and on two, start-up included. Then it compares the
peak memory of a short sweep with that of a long one. Each sweep runs in a process of its own.
"""

import argparse
import resource
import tempfile
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from time import perf_counter

from benchmarks.harness import mebibytes
from exactlp.experiments import sweep
from exactlp.instances import planted


def measure(jobs: int, size: int, workers: int) -> tuple[float, float, float]:
    """Return the seconds, and the peak megabytes of the sweep and of its largest worker.

    A child's peak starts at its parent's size, so the worker's figure is an upper bound.
    """
    problems = (planted(size, size, seed=seed) for seed in range(jobs))
    with tempfile.TemporaryDirectory() as folder:
        started = perf_counter()
        table = sweep(problems, "simplex", output=Path(folder, "t.csv"), workers=workers)
        seconds = perf_counter() - started
        if sum(row["status"] == "optimal" for row in table) != jobs:
            raise RuntimeError("not every job was solved")
    own, worker = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return seconds, mebibytes(own.ru_maxrss), mebibytes(worker.ru_maxrss)


def report(jobs: int, size: int, workers: int) -> float:
    with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
        seconds, own, worker = fresh.submit(measure, jobs, size, workers).result()
    print(f"{jobs:6,}{size:6}{workers:9}{seconds:9.1f}{own:10.1f}{worker:11.1f}", flush=True)
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=200)
    parser.add_argument("--size", type=int, default=40, help="the rows and the columns of a job")
    given = parser.parse_args()
    print("  jobs  size  workers  seconds  sweep MB  worker MB")
    one, two = (report(given.jobs, given.size, workers) for workers in (1, 2))
    for jobs in (given.jobs, 10 * given.jobs):
        report(jobs, 6, 2)
    print(f"two workers are {one / two:.2f} times as fast as one")


if __name__ == "__main__":
    main()
