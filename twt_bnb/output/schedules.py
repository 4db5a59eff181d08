"""Schedules as one table, which reads back. What people read stands first."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from ..model.formats import DATE_HEADERS, OWN_HEADERS, RESULT_HEADERS, SEAM
from ..model.instance import clock_of, date_of
from ..model.roles import ROLES
from ..solving.result import Result
from .carried import carried_columns
from .sheets import Table

Columns = dict[str, list[Any]]


def schedule_table(results: Sequence[Result], many: bool) -> Table:
    """With `many`, it has a column with the instance's name."""
    tables, details = [], dict[str, None]()
    for result in results:
        order = result.sequence or []
        own = ({"instance": [result.name] * len(order)} if many else {}) | result._columns()
        tables.append(own | carried_columns(result.instance, order))
    taken = {*(name for table in tables for name in table), *OWN_HEADERS, *RESULT_HEADERS, *DATE_HEADERS.values()}
    taken = {name.replace("_", "") for name in taken}
    for result, table in zip(results, tables, strict=True):
        table |= _dates(result, table)
        for heading, cells in result.instance.details.items():
            name = f"{heading} (given)" if "".join(filter(str.isalnum, heading.casefold())) in taken else heading
            table[name], details[name] = [cells[job] for job in result.sequence or ()], None
    header = list({name: None for table in tables for name in table})
    if details or "ends_at" in header:
        times = ["starts_at", "ends_at", *DATE_HEADERS.values()] if "ends_at" in header else ["start", "completion"]
        front = [*OWN_HEADERS, *details, "setup_before", *times, "time_early", *SEAM]
        header = [name for name in dict.fromkeys([*front, *header]) if name in header]
    rows = [
        [table[name][row] if name in table else None for name in header]
        for table in tables
        for row in range(len(table["job"]))
    ]
    return [header, *rows]


def _dates(result: Result, table: Columns) -> Columns:
    """On a calendar: each job's dates as they were given."""
    jobs, found = result.instance, dict[str, list[Any]]()
    for role, name in DATE_HEADERS.items() if clock_of(jobs) else ():
        for job, time in zip(result.sequence or (), table.get(ROLES[role].written, ()), strict=False):
            found.setdefault(name, []).append(None)
            with suppress(OverflowError):
                found[name][-1] = None if time is None or (role == "r" and not time) else str(date_of(jobs, role, job))
    return found
