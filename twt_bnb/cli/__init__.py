"""The ``twt-bnb`` command."""

import io
import os
import signal
import sys
import threading
from argparse import Namespace
from collections.abc import Sequence

from ..errors import CertificateError, InputError, MissingExtraError
from .arguments import parser
from .common import BAD_INPUT, INTERRUPTED, REJECTED, say


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a name must not fail on a narrow encoding
    arguments = parser().parse_args(argv)
    if threading.current_thread() is not threading.main_thread() or signal.getsignal(signal.SIGTERM) != signal.SIG_DFL:
        return _run(arguments)

    def stop(*_: object) -> None:
        """End as on Ctrl-C, which restores the terminal and saves what there is. A second signal kills."""
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        raise KeyboardInterrupt

    signal.signal(signal.SIGTERM, stop)
    try:
        code = _run(arguments)
    finally:
        terminated = signal.signal(signal.SIGTERM, signal.SIG_DFL) is not stop
    return 128 + signal.SIGTERM if terminated else code


def _run(arguments: Namespace) -> int:
    try:
        if arguments.command == "solve":
            from .solve import run
        else:
            from .commands import run
        return run(arguments)
    except (InputError, MissingExtraError) as error:
        say(f"error: {error}")
        return BAD_INPUT
    except CertificateError as error:
        say(str(error))
        return REJECTED
    except MemoryError:
        say("error: out of memory")
        return BAD_INPUT
    except KeyboardInterrupt:
        say("interrupted")
        return INTERRUPTED
    finally:
        try:
            sys.stdout.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
