"""What the commands share: reading the file, talking to the user, and checking where output goes."""

import io
import os
import sys
import warnings
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ..errors import InputError, quoted, require
from ..model.instance import Instance
from ..output.files import TABLE_SUFFIXES, check_target, write_atomically
from ..output.tables import printable
from ..reading.loading import read_all
from .arguments import READING

REJECTED, BAD_INPUT, NO_SCHEDULE, INTERRUPTED = 1, 2, 3, 130
_SUFFIXES = {"output": TABLE_SUFFIXES, "plot": (".png", ".svg", ".pdf"), "certificate": ()}


def say(message: str) -> None:
    print(printable(message), file=sys.stderr, flush=True)


def emit(text: str) -> None:
    """Print a result. A reader that has gone away must not cost the files still to be written."""
    try:
        print(text, flush=True)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def instances_of(arguments: Namespace) -> list[Instance]:
    options = {name: getattr(arguments, name) for name in READING}
    instances = read_all(arguments.file, arguments.columns, **options)
    if arguments.instance is not None:
        if not 1 <= arguments.instance <= len(instances):
            raise InputError(f"--instance must be from 1 to {len(instances)}, not {arguments.instance}")
        instances = [instances[arguments.instance - 1]]
    for note in dict.fromkeys(note for instance in instances for note in instance.notes):
        say(note if note.startswith("warning: ") else f"note: {note}")
    return instances


def check_targets(arguments: Namespace, *options: str) -> None:
    taken = {Path(arguments.file).resolve(): "the input"} if "file" in arguments else {}
    for option in options:
        if (path := getattr(arguments, option)) is None:
            continue
        check_target(path, _SUFFIXES[option])
        if (owner := taken.setdefault(path.resolve(), f"--{option}")) != f"--{option}":
            raise InputError(f"--{option} {quoted(str(path))} would overwrite {owner}")
        if option == "plot":
            require("matplotlib", "plot", "Plotting")


def numbered(path: Path, index: int, instances: Sequence[Instance]) -> Path:
    """One file for each of several instances: proof.json becomes proof-1.json, proof-2.json, ..."""
    return path if len(instances) == 1 else path.with_stem(f"{path.stem}-{index + 1}")


def save_figure(figure: Any, path: Path) -> None:
    buffer = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(buffer, format=path.suffix[1:].lower())
    write_atomically(path, buffer.getvalue())
