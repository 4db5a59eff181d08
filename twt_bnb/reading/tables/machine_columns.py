"""Which columns of a table are about single machines."""

import json
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from ...errors import InputError
from ..cells.headers import role_in_words, role_name, role_of, veto
from ..cells.labels import Label, parse, plain
from ..cells.numerals import is_numeral
from ..cells.rows import Row, is_empty
from ..options.hints import Machines

_TIME_WORDS = ("p", "pt", "proc", "process", "processing", "run", "time", "times", "duration", "on", "at", "for")
_MACHINE_WORDS = ("m", "machine", "line", "station", "resource", "cell")
_OTHER_WORDS = "cost price value profit start wait waiting lead transport total cleaning slack"


class MachineColumn(NamedTuple):
    name: str
    at: int
    text: str  # its heading, without the name


def machine_columns(headings: Sequence[Any], machines: Machines, rows: Sequence[Row] = ()) -> list[MachineColumn]:
    """Such as "East", "Time on East (min)" or "M1". A bare name counts if given, or if nothing else is a time."""
    if machines is None:
        return []
    free = [(at, text) for at, text in enumerate(headings) if isinstance(text, str) and text and len(text) < 100]
    if isinstance(machines, tuple):
        found = [column for name in machines for at, text in free if (column := _of_machine(name, at, text))]
        if found:
            return found
    has_time = any(role_of(text) == ("p", True) and not _named(at, text) for at, text in free)
    named = [column for at, text in free if (column := _named(at, text))]
    found = [each for each in named if _is_numbered(each.name) or (_is_timed(each.text) and not has_time)]
    if len(found) < 2 and not any(role_name(text) == "p" for _, text in free):
        found = [
            each
            for each in named
            if all(is_numeral(cell := row.at(each.at)) or not plain(cell).isalnum() for row in rows)
        ]
    return found if len(found) > 1 else []


def _is_timed(text: str) -> bool:
    return bool(parse(text).seconds) or parse(text).has(" ".join(_TIME_WORDS))


def _is_numbered(name: str) -> bool:
    return re.fullmatch(rf"(?i)(?:{'|'.join(_MACHINE_WORDS)})\W*(?:\d+|\b\w)", name) is not None


def _of_machine(name: str, at: int, text: str) -> MachineColumn | None:
    pattern = r"[\W_]*".join(map(re.escape, plain(name)))
    for found in re.finditer(rf"(?i)(?<![^\W_]){pattern}(?![^\W_])", text):
        label = parse(rest := f"time {text[: found.start()]} {text[found.end() :]}")
        if set(label.words + label.remarks) <= {*_TIME_WORDS, *_MACHINE_WORDS} and not veto("p", label):
            return None if role_name(text) not in ("", "p", "machine") else MachineColumn(name, at, rest)
    return None


def _named(at: int, text: str) -> MachineColumn | None:
    """The name is what a heading has beside words for time, and units."""
    if numbered := re.search(
        rf"(?i)(?<![^\W_])(?:(?:{'|'.join(_MACHINE_WORDS)})[ _-]?\d+|p[ _]?(\d+))(?![^\W_])", text
    ):
        column = _of_machine(numbered[0], at, text)
        return column and column._replace(name=numbered[1] or numbered[0])
    label = parse(text)
    words = [word for word in label.words + label.remarks if word not in _TIME_WORDS]
    roles = {(role_in_words(Label((word,))) or ("",))[0] for word in words if len(word) > 1}
    if not words or roles - {"", "machine"} or label.has(_OTHER_WORDS) or words in map(list, zip(_MACHINE_WORDS)):
        return None
    name = re.search("(?i)" + r"[\W_]*".join(map(re.escape, words)), text)
    return name and _of_machine(name[0], at, text)


def spread_lists(header: Row, rows: list[Row], column: int) -> tuple[Row, list[Row], list[MachineColumn]]:
    """Where each cell of a column lists a time for each machine, give those columns of their own."""
    cells, width = [_as_mapping(row.at(column)) for row in rows], len(header.cells)
    names = list({name: None for cell in cells for name in cell or ()})
    for row, cell in zip(rows, cells, strict=True):
        if cell and len(cell) < len(names) and not isinstance(row.at(column), dict):
            raise InputError(f"row {row.number} has times for {len(cell)} machines, and another for {len(names)}")

    def spread(row: Row, times: list[Any]) -> Row:
        return Row(row.number, [*map(row.at, range(width)), *times, *row.cells[width:]])

    rows = [
        spread(
            row, [row.at(column) if cell is None else "" if cell.get(name) is None else cell[name] for name in names]
        )
        for row, cell in zip(rows, cells, strict=True)
    ]
    columns = [MachineColumn(name, at, header.at(column)) for at, name in enumerate(names, width)]
    return spread(header, [header.at(column)] * len(names)), rows, columns


def _as_mapping(cell: Any) -> dict[str, Any] | None:
    if isinstance(cell, dict):
        return {str(name): time for name, time in cell.items()}
    times = cell[1:-1].split() if isinstance(cell, str) and cell.startswith("[") and cell.endswith("]") else cell
    return {str(number): time for number, time in enumerate(times, 1)} if isinstance(times, list) else None


def carried_names(cells: list[Any]) -> tuple[str, ...]:
    """From the column that we write."""
    try:
        (text,) = {cell for cell in cells if not is_empty(cell)}
        return tuple(map(str, list(json.loads(text))))
    except (ValueError, TypeError, RecursionError):
        raise InputError("the machines' names must stand once, as a JSON list") from None
