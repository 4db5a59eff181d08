"""Talking to the user. A stream that is full or gone must not cost the files still to be written."""

import errno
import os
import sys
from contextlib import suppress
from typing import TextIO

from ..errors import printable

_READER_LEFT = (errno.EPIPE, errno.EINVAL) if sys.platform == "win32" else (errno.EPIPE,)
faults: list[str] = []  # why results could not be printed, where their reader did not simply leave


def say(message: str) -> None:
    _print(printable(message), sys.stderr)


def emit(text: str) -> None:
    """Print a result."""
    if (error := _print(text, sys.stdout)) and error.errno not in _READER_LEFT:
        faults.append(str(error.strerror or error))


def _print(text: str, stream: TextIO | None) -> OSError | None:
    try:
        if stream is not None:
            print(text, file=stream, flush=True)
    except OSError as error:
        silence(stream)
        return error
    return None


def silence(stream: TextIO | None) -> None:
    """Whatever is written to it from now on, or waits in its buffer, is dropped."""
    with suppress(OSError, AttributeError), open(os.devnull, "wb") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())  # type: ignore[union-attr]
