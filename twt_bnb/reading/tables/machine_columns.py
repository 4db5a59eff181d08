"""Which columns of a table are about single machines."""

import json
import re
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

from ...errors import InputError
from ...model.limits import MAX_MACHINES
from ..cells.dates import duration_of
from ..cells.headers import is_rate, loose_role, role_in_words, role_name, role_of, veto
from ..cells.labels import Label, folded, parse, plain, unit_named
from ..cells.numerals import is_numeral
from ..cells.rows import Formula, Row, is_empty, is_error, is_nothing
from ..cells.units import measures
from ..options.hints import Machines
from .machines import NO, YES, check_machine_count
from .operations import process_of

_TIME_WORDS = ("p", "pt", "proc", "process", "processing", "run", "time", "times", "duration", "on", "at", "for")
_TIME_WORDS += ("cycle", "rate", "speed", "output")  # type: ignore[assignment]
_MACHINE_WORDS = ("m", "machine", "line", "station", "resource", "cell")
_OTHER_WORDS = (
    "cost price value profit start wait waiting lead transport total cleaning slack customer client colour color size "
    "width height volume mass week year month code cavities operators workers revenue margin stock"
)


class MachineColumn(NamedTuple):
    name: str
    at: int
    text: str  # its heading, with "time" in place of the name

    @property
    def form(self) -> tuple[bool, bool, tuple[str, ...]]:
        """What its heading has beside the name: whether words for time, whether a unit, and which words."""
        label = parse(self.text)
        words = tuple(sorted(word for word in (label.words + label.remarks)[1:] if word in _TIME_WORDS))
        return bool(words), bool(label.seconds or is_rate(label)), words


def machine_columns(
    headings: Sequence[Any], machines: Machines, rows: Sequence[Row] = (), has_time: bool = False
) -> list[MachineColumn]:
    """Such as "East", "Time on East (min)" or "M1". Unless it is given, a machine needs evidence.

    Its cells are times or marks, and its heading is one of several of one form: the form that most plainly means times.
    """
    if machines is None:
        return []
    free = [(at, text) for at, text in enumerate(headings) if isinstance(text, str) and text and len(text) < 100]
    if isinstance(machines, tuple):
        words = {at: plain(text) for at, text in free}
        found = [
            column
            for name, key in zip(machines, map(plain, machines), strict=True)
            for at, text in free
            if key in words[at] and (column := _of_machine(name, at, text))
        ]
        if found:
            return found
    free = free[: 3 * MAX_MACHINES]  # enough to tell that they are too many
    has_time |= any(role_of(text) == ("p", True) and not _named(at, text) for at, text in free)
    named = [column for at, text in free if (column := _named(at, text)) and _has_fitting_cells(column, rows)]
    numbered = [each for each in named if is_numbered(each.name)]
    if has_time:
        return numbered if len(numbered) > 1 else []
    if len(others := [each for each in named if not process_of(each.name)]) > 1:
        named = others  # beside machines, "Curing" is something else
    forms = Counter(each.form for each in (numbered if len(numbered) > 1 else named))
    best = max(
        (form for form, count in forms.items() if count > 1), default=None, key=lambda form: (*form[:2], forms[form])
    )
    if len(numbered) > 1:
        return [each for each in named if each in numbered or (each.form == best and any(best))]
    found = [each for each in named if each.form == best or (best and best[0] and each.form[::2] == best[::2])]
    timed = [each for each in named if any(each.form)]
    if not (best and any(best)) and len(timed) > 1:
        return timed
    if not (best and any(best)) and any(
        role_name(text) == "p" or loose_role(text) in ("p", "rate") for _, text in free
    ):
        return []
    return found or named * (len(named) > 1)


def _has_fitting_cells(column: MachineColumn, rows: Sequence[Row]) -> bool:
    """Mostly times or, under a numbered machine, marks. Only a plain heading makes an empty column a machine's."""
    cells = [cell for row in rows if not is_nothing(cell := row.at(column.at)) and plain(cell).isalnum()]
    marks = YES + NO if is_numbered(column.name) else ()
    fitting = sum(
        bool(
            is_numeral(cell)
            or measures(cell)
            or duration_of(cell)
            or ":" in str(cell)
            or folded(cell) in marks
            or isinstance(cell, Formula)
            or is_error(cell)
        )
        for cell in cells
    )
    return 2 * fitting >= len(cells) and bool(cells or not rows or marks or column.form[0])


def is_numbered(name: str) -> bool:
    return re.fullmatch(rf"(?i)(?:{'|'.join(_MACHINE_WORDS)})\W*(?:\d+|\b\w)|\d+", name) is not None


def _of_machine(name: str, at: int, text: str) -> MachineColumn | None:
    pattern = r"[\W_]*".join(map(re.escape, plain(name)))
    for found in re.finditer(rf"(?i)(?<![^\W_]){pattern}(?![^\W_])", text):
        label = parse(rest := f"time {text[: found.start()]} {text[found.end() :]}")
        if set(label.words + label.remarks) <= {*_TIME_WORDS, *_MACHINE_WORDS} and (
            is_rate(label) or not veto("p", label)
        ):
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
    if words in (["i"], ["j"]) or (len(words) == 1 and unit_named(words[0]) and len(words[0]) > 2):  # p_j, or "Pallets"
        return None
    name = re.search("(?i)" + r"[\W_]*".join(map(re.escape, words)), text)
    return name and _of_machine(name[0], at, text)


def spread_lists(header: Row, rows: list[Row], column: int) -> tuple[Row, list[Row], list[MachineColumn]]:
    """Where each cell of a column lists a time for each machine, give those columns of their own."""
    cells, width = [_as_mapping(row.at(column)) for row in rows], len(header.cells)
    names = list({name: None for cell in cells for name in cell or ()})
    check_machine_count(len(names))
    for row, cell in zip(rows, cells, strict=True):
        if cell and len(cell) < len(names) and not isinstance(row.at(column), dict):
            raise InputError(f"row {row.number} has times for {len(cell)} machines, and another for {len(names)}")

    def spread(row: Row, times: list[Any]) -> Row:
        return row._replace(cells=[*map(row.at, range(width)), *times, *row.cells[width:]])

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
