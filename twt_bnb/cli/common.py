"""What the commands share: exit codes, reading the file, and saving a picture."""

import io
import warnings
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..model.instance import Instance
from ..output.saving import write_atomically
from ..reading.draft import Draft
from ..reading.loading import read_with_drafts
from .arguments import READING
from .streams import say
from .targets import check_targets

REJECTED, BAD_INPUT, NO_SCHEDULE, INTERRUPTED = 1, 2, 3, 130


def read_file(arguments: Namespace) -> list[tuple[Instance, Draft]]:
    options = {name: getattr(arguments, name) for name in READING} | {"undated": getattr(arguments, "order", None)}
    found = read_with_drafts(arguments.file, arguments.columns, **options)
    if arguments.instance is None:
        return found
    if not 1 <= arguments.instance <= len(found):
        raise InputError(f"--instance must be from 1 to {len(found)}, not {arguments.instance}")
    return [found[arguments.instance - 1]]


def instances_of(arguments: Namespace, *outputs: str) -> list[Instance]:
    """Also refuses, before any work is done, those of the named options whose files could not be written."""
    check_targets(arguments, *outputs)
    instances = [jobs for jobs, _ in read_file(arguments)]
    check_targets(arguments, *outputs, instances=len(instances))
    for note in dict.fromkeys(note for instance in instances for note in instance.notes):
        say(labelled(note))
    return instances


def labelled(note: str) -> str:
    return note if note.startswith("warning: ") else f"note: {note}"


def save_figure(draw: Callable[[], Any], path: Path) -> None:
    buffer = io.BytesIO()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        draw().savefig(buffer, format=path.suffix[1:].lower())
    write_atomically(path, buffer.getvalue())
    for message in dict.fromkeys(str(each.message) for each in caught if each.category is UserWarning):
        say(f"warning: {message}")
