"""An earlier plan, as a schedule that we wrote, perhaps with rows moved or machines changed by hand."""

import json
import os
import re
from typing import Any, NamedTuple

from ...errors import InputError, quoted
from ...model.formats import RESULT
from ..cells.labels import plain
from ..cells.rows import Row, collect, label_of, unguarded
from ..tables.layout import HEADER_ROWS
from ..workbooks.workbook import first_sheet
from .source import decode, is_workbook, load
from .text import split_evenly

_JOB = ("job", "order", "name", "task")
_DATA = {"job", "processing_time", "due_date", "completion"}


class Plan(NamedTuple):
    rows: list[tuple[str, str]]  # each job's name and its machine's, which may be ""
    has_data: bool = False  # whether its table reads back as an instance
    result: dict[str, Any] | None = None  # its JSON


def read_plans(path: str | os.PathLike[str]) -> dict[str, Plan]:
    """By the name of their instance, which is "" where the file has one."""
    try:
        data = load(path)
        if is_workbook(data):
            return _from_rows(first_sheet(data))
        text = decode(data, None)[0]
        if text.lstrip().startswith(("{", "[")):
            return _from_json(text)
        return _from_rows([unguarded(row) for row in _split(text)])
    except InputError as error:
        raise InputError(f"the earlier plan {quoted(os.fspath(path))}: {error}") from None


def _split(text: str) -> list[Row]:
    """Under a header of one word, each line is one name, whatever it holds."""
    lines = text.splitlines()
    if plain(next(filter(str.strip, lines), "")) not in _JOB:
        return split_evenly(text)[0]
    names = (line[1:-1].replace('""', '"') if re.fullmatch('".*"', line) else line for line in lines)
    return collect(enumerate(([name] for name in names), 1))


def _from_rows(rows: list[Row]) -> dict[str, Plan]:
    for index, header in enumerate(rows[:HEADER_ROWS]):
        columns = {plain(cell): at for at, cell in reversed(list(enumerate(header.cells)))}
        if name := next((word for word in _JOB if word in columns), None):
            plans: dict[str, Plan] = {}
            for row in (row for row in rows[index + 1 :] if row.cells != header.cells):
                instance, machine = (
                    label_of(row.at(columns[key])) if key in columns else "" for key in ("instance", "machine")
                )
                plan = plans.setdefault(instance, Plan([], set(header.cells) >= _DATA))
                plan.rows.append((label_of(row.at(columns[name])), machine))
            return plans
    raise InputError("it has no column 'job'; give a .csv, .xlsx or .json that --output wrote")


def _from_json(text: str) -> dict[str, Plan]:
    try:
        found: Any = json.loads(text)
        results = found if isinstance(found, list) else [found]
        if any(result["format"] != RESULT for result in results):
            raise ValueError
        return {result["name"] if isinstance(found, list) else "": _plan_of(result) for result in results}
    except (ValueError, TypeError, LookupError, RecursionError, StopIteration):
        raise InputError("it is not a result that --output wrote") from None


def _plan_of(result: dict[str, Any]) -> Plan:
    """From `Result.to_dict`."""
    sequences = result.get("sequences") or [result["sequence"] or []]
    machines = {
        job: str(name) for name, own in zip(result.get("machines", [""]), sequences, strict=False) for job in own
    }
    # Each machine's jobs take, in turn, the places that its jobs have among all.
    turns = {str(name): iter(own) for name, own in zip(result.get("machines", [""]), sequences, strict=False)}
    order = [next(turns[machines[job]]) for job in result["sequence"] or ()]
    return Plan([(str(result["names"][job]), machines[job]) for job in order], result=result)
