"""`read` and `read_all`: from a file to instances."""

import gc
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ..errors import InputError, quoted
from ..model.instance import Instance, instance_of
from . import read_bytes
from .draft import Draft
from .formats.source import load
from .options.hints import Columns, Hints


def read(path: str | os.PathLike[str], columns: Columns | None = None, **options: Any) -> Instance:
    """Read a file that holds one instance. `read_all` lists the options."""
    instances = read_all(path, columns, **options)
    if len(instances) > 1:
        raise InputError(f"{_label(path)}: it holds {len(instances)} instances or tables; use read_all")
    return instances[0]


def read_all(path: str | os.PathLike[str], columns: Columns | None = None, **options: Any) -> list[Instance]:
    """Read every instance of a text file, a workbook or a JSON file, or of standard input if the path is "-".

    Each instance's `notes` say how the file was read.

    Parameters
    ----------
    columns
        The order of a file without a header, as "p,d,w"; or headers, as "p=Hours,w=Fine,d=Ship by".
    jobs
        Jobs an instance, for files that do not say.
    sheet
        A worksheet's name, or its number from 1.
    start, unit
        The date of time 0 and the unit of the processing times, for due dates on the calendar.
    date_order, decimal, encoding
        "dmy" or "mdy"; "." or ","; a codec's name. Needed only where the file leaves doubt.
    shifts, holidays
        When the machine works, such as "Mon-Fri 08:00-16:00"; and dates on which no shift starts.
    setups
        A table of setup times. Or a list such as ["mould=moulds.csv", "colour=30"], or a dictionary like it, with a
        table or one time for each of those columns. A table is a path, the name of a sheet, or a data frame.
    group_by
        A column's header. Each of its values gets an instance of its own.
    machines
        A count, names, or "auto" for those that the file names; or a table of machines. Without it there is one.
    downtime
        A table of stops: machine, from, and to or a duration.
    routings, steps
        A table of each product's steps; or the headers of an order's times in turn, as "Cut,Bend,Weld".
    lateness
        "working" counts the time in which any machine is on shift, and "elapsed" all time.
    skip, priorities
        Rows to leave out, as "Status=Completed,Cancelled"; and weights for words, as "High=5,Low=1".
    mounted, setup_weight
        The family on the machine now, as "red" or "East=red,West=white"; and the cost of a unit of setup time.
    due_at
        The time of day of a due date or deadline that has none, as "16:00".
    undated
        The name of an order whose due date may be empty, for `promise`. It is then due at 0.
    idle
        False if the machine may not wait.
    round
        Decimal places to round every number to.
    dates
        False if numbers are counts of time even where they look like a spreadsheet's or a computer's dates.
    """
    return [instance for instance, _ in read_with_drafts(path, columns, **options)]


def read_with_drafts(
    path: str | os.PathLike[str], columns: Columns | None, **options: Any
) -> list[tuple[Instance, Draft]]:
    hints = Hints.parse(columns, **options)
    with _naming(_label(path)), _without_collection():
        drafts = read_bytes(load(path), hints)
        instances = [instance_of(draft) for draft in drafts]
    stem = "stdin" if path == "-" else Path(path).stem
    for number, instance in enumerate(instances, 1):
        instance.name = instance.name or (stem if len(instances) == 1 else f"{stem}-{number}")
    return list(zip(instances, drafts, strict=True))


def _label(path: object) -> str:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {quoted(path)}")
    return "standard input" if path == "-" else repr(os.fspath(path))[1:-1]


@contextmanager
def _naming(label: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{label}: {error}") from None


@contextmanager
def _without_collection() -> Iterator[None]:
    """Rows form no cycles, and looking for some among a million would take most of the time."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()
