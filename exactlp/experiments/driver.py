"""A sweep: problems by methods by options, one row for each."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sized
from contextlib import closing, contextmanager, nullcontext
from typing import Any

from exactlp.base.errors import InputError
from exactlp.base.numbers import to_bound
from exactlp.experiments.executors import runner
from exactlp.experiments.jobs import Job, jobs_of, named_problems, settings_of
from exactlp.experiments.table import Row, Table, appending


def sweep(
    problems: Any,
    methods: str | Iterable[str] = "auto",
    options: Mapping[str, Any] | Iterable[Mapping[str, Any]] | None = None,
    *,
    output: str | os.PathLike[str] | None = None,
    time_limit: float | None = None,
    workers: int | None = None,
    executor: Any = None,
    relax: bool = False,
    progress: bool | None = None,
) -> Table | list[Row]:
    """Solve every problem by every method under every choice of options, and tabulate the results.

    ``problems`` are ``LinearProgram``s, files or folders, in any iterable or in a mapping from
    names. ``options`` maps each name to its values; a method is crossed with those that it takes.
    ``time_limit`` is for each job. A job that fails is a row with the status ``error``.

    With ``output``, a .csv or .jsonl file, each row is written as its job ends, the jobs that the
    file already has are skipped, and the ``Table`` is returned. Without, a list of the rows is.

    Jobs run in ``workers`` local processes, or on ``executor``: a Dask client, the address of a
    Dask scheduler, or a ``concurrent.futures`` executor. On a terminal there is a progress bar.

    >>> from exactlp.instances import klee_minty
    >>> rows = sweep([klee_minty(4)], "simplex", {"rule": ["dantzig", "bland"]}, workers=1)
    >>> [(row["options"], row["iterations"]) for row in rows]
    [('{"rule": "dantzig"}', 15), ('{"rule": "bland"}', 9)]
    """
    if workers is not None and (type(workers) is not int or workers < 1):
        raise InputError(f"workers must be a whole number from 1, not {workers!r}")
    limit = to_bound(time_limit, +1, "time_limit")
    if limit is not None and limit < 0:
        raise InputError(f"time_limit must not be negative, but is {time_limit}")
    seconds = None if limit is None else float(min(limit, 10**12))
    settings = settings_of(methods, options)
    named: Iterable[Any] = named_problems(problems)
    if not isinstance(problems, Iterator):  # only a generator's problems are not in memory already
        named = list(named)
    total = len(named) * len(settings) if isinstance(named, Sized) else None
    table, rows = None if output is None else Table(output), list[Row]()
    store = nullcontext((set[str](), rows.append)) if table is None else appending(table)
    with (
        runner(executor, workers, seconds) as running,
        store as (seen, add),
        _progress_bar(total, progress) as advance,
    ):
        jobs = _unseen(jobs_of(named, settings, bool(relax), seconds), seen, advance)
        with closing(running.rows(jobs)) as finished:
            for row in finished:
                add(row)
                advance()
    return rows if table is None else table


def _unseen(jobs: Iterable[Job], seen: set[str], skip: Callable[[], None]) -> Iterator[Job]:
    for job in jobs:
        if job.key in seen:
            skip()
        else:
            seen.add(job.key)
            yield job


@contextmanager
def _progress_bar(total: int | None, wanted: bool | None) -> Iterator[Callable[[], None]]:
    if not (sys.stderr is not None and sys.stderr.isatty() if wanted is None else wanted):
        yield lambda: None
        return
    from rich import console, progress

    with progress.Progress(
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeElapsedColumn(),
        progress.TimeRemainingColumn(),
        console=console.Console(stderr=True),
        refresh_per_second=2,
        redirect_stdout=False,
    ) as bar:
        task = bar.add_task("jobs", total=total)
        yield lambda: bar.advance(task)
