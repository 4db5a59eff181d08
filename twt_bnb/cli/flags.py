"""--flags: a text file that holds flags, as they would stand on the command line."""

import shlex
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence

from ..errors import InputError
from ..reading.formats.source import decode, load
from .arguments import READING


def parse(parser: ArgumentParser, words: Sequence[str]) -> Namespace:
    """A flag on the command line replaces the file's. Commands other than `solve` take only those for reading."""
    given = parser.parse_args(words)
    if getattr(given, "flags", None) is None:
        return given
    try:
        stored = _words(decode(load(given.flags), None)[0])
    except (InputError, ValueError) as error:
        parser.error(f"--flags {given.flags!r}: {error}")
    merged = vars(parser.parse_args(["solve", *stored, *(words[1:] if given.command == "solve" else ["--", "-"])]))
    if given.command != "solve":
        defaults = vars(parser.parse_args(["solve", "-"]))
        merged = vars(given) | {
            name: merged[name] for name in (*READING, "columns") if getattr(given, name) == defaults[name]
        }
    # Flags that may be repeated would add up.
    return Namespace(**merged | {name: value for name, value in vars(given).items() if isinstance(value, list)})


def _words(text: str) -> list[str]:
    """A backslash is part of a path on Windows, and only a whole line can be a comment."""
    lexer = shlex.shlex("\n".join(line for line in text.splitlines() if not line.lstrip().startswith("#")), posix=True)
    lexer.whitespace_split, lexer.escape, lexer.commenters = True, "", ""
    return [word for word in lexer if word != "\\"]
