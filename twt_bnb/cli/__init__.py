"""The ``twt-bnb`` command."""

import io
import sys
from argparse import Namespace
from collections.abc import Sequence

from ..errors import CertificateError, InputError, MissingExtraError
from .arguments import parser
from .common import BAD_INPUT, INTERRUPTED, REJECTED
from .flags import parse
from .signals import ending_as_interrupted
from .streams import faults, say


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a name must not fail on a narrow encoding
    arguments = parse(parser(), sys.argv[1:] if argv is None else argv)
    with ending_as_interrupted() as signals:
        code = _run(arguments)
    if faults:
        say(f"error: cannot write to standard output: {faults.pop()}")
        code = code or BAD_INPUT
    return 128 + signals[0] if signals else code


def _run(arguments: Namespace) -> int:
    try:
        if arguments.command == "solve":
            from .solve import run
        elif arguments.command == "check":
            from .check import run
        elif arguments.command in ("score", "promise"):
            from .questions import run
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
