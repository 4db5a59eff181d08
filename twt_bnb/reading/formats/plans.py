"""An earlier plan, as a schedule that we wrote: only its jobs' names, order and machines matter."""

import json
import os
from typing import Any

from ...errors import InputError, quoted
from ...model.formats import RESULT
from ..cells.labels import plain
from ..cells.rows import Row, label_of, unguarded
from ..tables.layout import HEADER_ROWS
from ..workbooks.workbook import first_sheet
from .source import decode, is_workbook, load
from .text import split_evenly

Plan = dict[str, list[str]]  # by machine: its jobs in order
_JOB = ("job", "order", "name", "task")


def read_plans(path: str | os.PathLike[str]) -> dict[str, Plan]:
    """By the name of their instance, which is "" where the file has one."""
    try:
        data = load(path)
        if is_workbook(data):
            return _from_rows(first_sheet(data))
        text = decode(data, None)[0]
        if text.lstrip().startswith(("{", "[")):
            return _from_json(text)
        return _from_rows([unguarded(row) for row in split_evenly(text)[0]])
    except InputError as error:
        raise InputError(f"the earlier plan {quoted(os.fspath(path))}: {error}") from None


def _from_rows(rows: list[Row]) -> dict[str, Plan]:
    for index, header in enumerate(rows[:HEADER_ROWS]):
        columns = {plain(cell): at for at, cell in reversed(list(enumerate(header.cells)))}
        if name := next((word for word in _JOB if word in columns), None):
            plans: dict[str, Plan] = {}
            for row in rows[index + 1 :]:
                instance, machine = (
                    label_of(row.at(columns[key])) if key in columns else "" for key in ("instance", "machine")
                )
                plans.setdefault(instance, {}).setdefault(machine, []).append(label_of(row.at(columns[name])))
            return plans
    raise InputError("it has no column 'job'; give a .csv, .xlsx or .json that --output wrote")


def _from_json(text: str) -> dict[str, Plan]:
    try:
        found: Any = json.loads(text)
        results = found if isinstance(found, list) else [found]
        if any(result["format"] != RESULT for result in results):
            raise ValueError
        return {result["name"] if isinstance(found, list) else "": plan_of(result) for result in results}
    except (ValueError, TypeError, LookupError, RecursionError):
        raise InputError("it is not a result that --output wrote") from None


def plan_of(result: dict[str, Any]) -> Plan:
    """From `Result.to_dict`."""
    sequences = result.get("sequences") or [result["sequence"] or []]
    machines = result.get("machines", [""])
    return {
        str(machine): [str(result["names"][job]) for job in jobs]
        for machine, jobs in zip(machines, sequences, strict=False)
    }
