"""How a command ends: every failure becomes one line on standard error and an exit status."""

import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from enum import IntEnum
from typing import NoReturn

import click

from exactlp.base.errors import (
    CertificateError,
    ExactLPError,
    ExactLPWarning,
    InputError,
    LimitError,
)


class Exit(IntEnum):
    """The exit statuses other than 0, which is a proved answer of any kind."""

    REJECTED = 1
    BAD_INPUT = 2
    LIMIT = 3
    FAULT = 70
    INTERRUPTED = 130
    CLOSED_PIPE = 141


def leave(status: Exit, message: str = "") -> NoReturn:
    """End the command."""
    if message:
        tell(message)
    raise click.exceptions.Exit(int(status))


def tell(message: str) -> None:
    """Write one line to standard error, if anyone is still listening there."""
    with suppress(OSError):
        click.echo(f"exactlp: {visible(message)}", err=True)


def visible(text: str) -> str:
    """Escape control characters, so that a name in a file cannot steer the terminal."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


@contextmanager
def orderly() -> Iterator[None]:
    """Show warnings as single lines, and turn errors into exit statuses."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", ExactLPWarning)
            warnings.showwarning = lambda message, *_, **__: tell(f"warning: {message}")
            yield
    except CertificateError as error:
        leave(Exit.REJECTED, f"certificate rejected: {error}")
    except InputError as error:
        leave(Exit.BAD_INPUT, f"error: {error}")
    except LimitError as error:
        leave(Exit.LIMIT, f"limit: {error}")
    except MemoryError:
        leave(Exit.LIMIT, "limit: the memory ran out")
    except ExactLPError as error:
        leave(Exit.FAULT, f"error: {error}")
    except KeyboardInterrupt:
        leave(Exit.INTERRUPTED, "interrupted")
    except BrokenPipeError:
        _abandon_output()
        leave(Exit.CLOSED_PIPE)
    except OSError as error:  # such as a full disk behind standard output
        _abandon_output()
        leave(Exit.BAD_INPUT, f"error: {error}")


def _abandon_output() -> None:
    """Python flushes standard output as it exits, and would fail a second time."""
    with suppress(OSError), open(os.devnull, "wb") as nowhere:
        os.dup2(nowhere.fileno(), sys.stdout.fileno())
