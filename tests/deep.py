"""The deep run: python -m tests.deep --examples 100000 --jobs 2

Example k depends only on --seed and k. So a run can be split or resumed with --first, and one
failure is run again with --first K --examples 1. The exit status is 1 if anything failed.
"""

import argparse
import sys
from collections import Counter
from concurrent.futures import Future
from importlib import import_module
from random import Random
from time import monotonic, process_time

from exactlp.experiments.workers import JobError, LocalWorkers
from tests.properties.cases import HANG_SECONDS, METHODS, cases
from tests.properties.sampler import sample

# Each method's share of the examples. The dear ones get fewer, and still most of the time.
SHARES = dict(zip(METHODS, (22, 22, 22, 6, 4, 4, 4, 16), strict=True))
CHUNK = 100
STRATEGIES = {method: cases(method) for method in METHODS}


def example(seed, index, methods):
    random = Random(f"{seed}:{index}")
    [method] = random.choices(methods, [SHARES[name] for name in methods])
    return sample(STRATEGIES[method], random)


def examine(seed, indices, methods):
    """Return each example's number, method, CPU seconds and failure. This runs in a worker."""
    findings = []
    for index in indices:
        started = process_time()
        case = example(seed, index, methods)
        fault = case.fault()
        findings.append(
            (index, case.method, process_time() - started, fault and f"{fault}\n{case}")
        )
    return findings


def collect(future: Future, workers, seed, indices, methods):
    """If a worker died or hung, go through its examples one by one to find the culprit."""
    try:
        return future.result()
    except JobError as error:
        if len(indices) > 1:
            singles = ((submit(workers, seed, [k], methods), [k]) for k in indices)
            return [f for one, k in singles for f in collect(one, workers, seed, k, methods)]
        try:
            case = example(seed, indices[0], methods)
        except Exception:
            return [(indices[0], "drawing", 0.0, f"crash while drawing: {error}")]
        return [(indices[0], case.method, 0.0, f"crash or hang: {error}\n{case}")]


def submit(workers, seed, indices, methods):
    # A worker finds a function by its module's name, which here may be __main__.
    return workers.submit(import_module("tests.deep").examine, seed, indices, methods)


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--examples", type=int, default=100_000)
    parser.add_argument("--first", type=int, default=0, help="the number of the first example")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=2, help="how many processes")
    parser.add_argument("--methods", nargs="+", choices=METHODS, default=METHODS)
    given = parser.parse_args(arguments)
    indices = range(given.first, given.first + given.examples)
    chunks = [indices[k : k + CHUNK] for k in range(0, len(indices), CHUNK)]
    counts, failures, seconds, slowest = Counter(), Counter(), Counter(), {}
    started = reported = monotonic()
    with LocalWorkers(given.jobs, deadline=4 * HANG_SECONDS) as workers:
        futures = [submit(workers, given.seed, chunk, given.methods) for chunk in chunks]
        try:
            for chunk, future in zip(chunks, futures, strict=True):
                findings = collect(future, workers, given.seed, chunk, given.methods)
                for index, method, spent, failure in findings:
                    counts[method] += 1
                    seconds[method] += spent
                    slowest[method] = max(slowest.get(method, (0, 0)), (spent, index))
                    if failure:
                        failures[method] += 1
                        print(f"# example {index}: {failure}\n", flush=True)
                if monotonic() > reported + 30:
                    reported = monotonic()
                    print(f"# to resume from here: --first {chunk.stop}", flush=True)
        except KeyboardInterrupt:
            print(f"# interrupted; resume with --first {given.first + counts.total()}")
    print(f"{'method':16}{'examples':>9}{'failures':>9}{'CPU ms':>8}  slowest")
    for method, count in sorted(counts.items()):
        mean, (most, index) = 1000 * seconds[method] / count, slowest[method]
        print(
            f"{method:16}{count:9,}{failures[method]:9,}{mean:8.1f}  {most:.2f} s, example {index}"
        )
    print(
        f"{counts.total():,} examples, {failures.total():,} failures, seed {given.seed}, "
        f"{seconds.total():.0f} s of CPU in {monotonic() - started:.0f} s"
    )
    return int(bool(failures) or counts.total() < len(indices))


if __name__ == "__main__":
    sys.exit(main())
