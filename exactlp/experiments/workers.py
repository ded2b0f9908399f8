"""Local worker processes. One that dies or overruns costs its own job and nothing else.

The standard library's pools cannot end one job, and when a worker dies they fail every job. They
also import the caller's script again, where these start afresh and need no ``__main__`` guard.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from queue import SimpleQueue
from typing import IO, Any, Self, cast

from exactlp.base.errors import ExactLPError

_START = "from exactlp.experiments.workers import serve; serve()"
_ONE_THREAD = dict.fromkeys(["OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"], "1")


class JobError(ExactLPError):
    """A job raised an error in its worker, or took the worker down with it."""


class OverdueError(JobError):
    """A job passed its deadline, and its worker was killed."""


class LocalWorkers:
    """Runs functions in processes that start when first needed, each watched by a thread."""

    def __init__(self, count: int, deadline: float | None = None) -> None:
        self._threads = ThreadPoolExecutor(count)
        self._deadline = None if deadline is None else min(deadline, threading.TIMEOUT_MAX)
        self._idle: list[subprocess.Popen[bytes]] = []
        self._living: set[subprocess.Popen[bytes]] = set()
        self._lock = threading.Lock()
        self._closed = False

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        """Start a job, or queue it."""
        return self._threads.submit(self._call, function, arguments)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._closed = True
            for process in self._living:
                process.kill()
        self._threads.shutdown(cancel_futures=True)
        for process in list(self._living):
            self._bury(process)

    def _call(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
        request, process = pickle.dumps((function, arguments)), self._take()
        overdue = threading.Event()

        def stop() -> None:
            overdue.set()
            process.kill()

        timer = threading.Timer(self._deadline or 0, stop)
        if self._deadline is not None:
            timer.start()
        try:
            _send(request, cast(IO[bytes], process.stdin))
            succeeded, value = pickle.load(cast(IO[bytes], process.stdout))
        except (EOFError, OSError, pickle.UnpicklingError):
            code = self._bury(process)
            if overdue.is_set():
                raise OverdueError("the time limit was reached; the worker was stopped") from None
            cause = signal.strsignal(-code) if code < 0 else f"exit status {code}"
            raise JobError(f"the worker died ({cause})") from None
        finally:
            timer.cancel()
        if overdue.is_set():
            self._bury(process)
        else:
            self._idle.append(process)
        if not succeeded:
            raise JobError(value)
        return value

    def _take(self) -> "subprocess.Popen[bytes]":
        with self._lock:
            if self._closed:
                raise JobError("the workers have been stopped")
            while self._idle:
                if (process := self._idle.pop()).poll() is None:
                    return process
            process = subprocess.Popen(
                [sys.executable, "-P", "-c", _START],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env={
                    **_ONE_THREAD,
                    **os.environ,
                    "PYTHONPATH": os.pathsep.join(map(str, sys.path)),
                },
                start_new_session=True,  # or Ctrl-C would kill it, and its job be written as failed
            )
            self._living.add(process)
            return process

    def _bury(self, process: "subprocess.Popen[bytes]") -> int:
        with self._lock:
            self._living.discard(process)
        with suppress(OSError), process:
            pass  # this closes its pipes, at which it ends if it has not
        return process.wait()


def serve() -> None:
    """Answer requests until the parent goes away. This is the worker's main function."""
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a job prints must not fall among the replies
    requests: SimpleQueue[bytes] = SimpleQueue()

    def listen() -> None:
        with suppress(EOFError, pickle.UnpicklingError):
            while True:
                requests.put(pickle.load(sys.stdin.buffer))
        os._exit(0)  # even in the middle of a job, since nobody is left to hear of it

    threading.Thread(target=listen, daemon=True).start()
    while True:
        try:
            function, arguments = pickle.loads(requests.get())
            reply = True, function(*arguments)
        except Exception as error:
            reply = False, f"{type(error).__name__}: {error}"
        except BaseException:  # a normal exit would wait for the listener's hold on standard input
            os._exit(1)
        _send(reply, replies)


def _send(message: object, pipe: IO[bytes]) -> None:
    pipe.write(pickle.dumps(message))
    pipe.flush()
