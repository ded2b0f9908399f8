"""The ``exactlp`` command.

Each command imports the mathematics inside its own function, so that ``--help`` and a usage error
cost no more than click does.
"""

import gc
import io
import sys
from collections.abc import Sequence

__all__ = ["main"]


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the command line, and exit with its status.

    >>> try:
    ...     main(["--version"])
    ... except SystemExit as done:
    ...     print(done.code)
    exactlp 0...
    0
    """
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a name may be beyond the terminal's encoding
            stream.reconfigure(errors="backslashreplace")
    if arguments is None:
        # The process is ours. Loading and reading make many objects and no cycles to collect.
        gc.set_threshold(100_000)
    try:
        from exactlp.cli.app import app

        app.main(arguments, prog_name="exactlp")
    except KeyboardInterrupt:  # before click was there to catch it
        sys.exit(130)
    finally:
        if arguments is None:
            gc.freeze()  # or the exit would search them all once more
