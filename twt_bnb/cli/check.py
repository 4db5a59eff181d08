"""``twt-bnb check``: how a file is understood, with no solve."""

import json
from argparse import Namespace
from contextlib import suppress
from fractions import Fraction
from typing import Any

import numpy as np

from ..errors import printable
from ..model.instance import Instance, clock_of, date_of
from ..model.tabulation import job_columns, machine_times
from ..output.chart import unit_of
from ..output.tables import aligned, shown
from ..reading.draft import Draft
from .common import labelled, read_file
from .streams import emit

FIRST_ROWS = 5


def run(arguments: Namespace) -> int:
    for index, (jobs, draft) in enumerate(read_file(arguments)):
        facts = _facts(jobs, draft)
        emit(json.dumps(facts, default=float) if arguments.json else "\n" * bool(index) + _text(facts))
    return 0


def _facts(jobs: Instance, draft: Draft) -> dict[str, Any]:
    first = range(min(len(jobs), FIRST_ROWS))
    rows = job_columns(jobs, first) | ({"family": draft.families[:FIRST_ROWS]} if draft.families else {})
    if jobs.processing_times.ndim > 1:
        del rows["processing_time"]
        rows |= {f"time on {name}": times[:FIRST_ROWS] for name, times in machine_times(jobs).items()}
    last = Fraction(max(jobs.ticks[2].tolist(), default=0), jobs.time_scale)
    facts: dict[str, Any] = {
        "name": jobs.name,
        "jobs": len(jobs),
        "machines": list(jobs.machines),
        "unit": unit_of(jobs) or None,
        "columns": [{"header": column.heading, "read_as": column.meaning} for column in draft.columns],
        "first_rows": [dict(zip(rows, row, strict=True)) for row in zip(*rows.values(), strict=True)],
        "notes": list(jobs.notes),
        "load": Fraction(int(jobs.ticks[0].sum()), jobs.time_scale * len(jobs.machines)),
        "last_due_date": last,
    }
    if clock := clock_of(jobs):
        with suppress(OverflowError):
            facts["load_ends_at"] = str(clock.moment_at(facts["load"], True))
            latest = np.flatnonzero(jobs.ticks[2] == int(last * jobs.time_scale)).tolist()
            facts["last_due_date_ends_at"] = str(max((date_of(jobs, "d", job) for job in latest), default=clock.origin))
    return facts


def _text(facts: dict[str, Any]) -> str:
    unit = f" {facts['unit']}" if facts["unit"] else ""
    parts = [f"{printable(facts['name'])}: {facts['jobs']} jobs" + f", with times in{unit}" * bool(unit)]
    if facts["columns"]:
        parts.append(aligned(("column", "read as"), (column.values() for column in facts["columns"])))
    if rows := facts["first_rows"]:
        parts.append(aligned(list(rows[0]), (row.values() for row in rows)))
    parts.append("\n".join(printable(labelled(note)) for note in facts["notes"]))
    load, last = (
        f"{shown(round(facts[key], 2))}{unit}" + (f" (until {at})" if (at := facts.get(f"{key}_ends_at")) else "")
        for key in ("load", "last_due_date")
    )
    each = " a machine" * (len(facts["machines"]) > 1)
    share = (
        f", so the load is {float(facts['load'] / facts['last_due_date']):.0%}" if facts["last_due_date"] > 0 else ""
    )
    parts.append(f"load: {load} of work{each}, not counting setups; the last due date leaves {last}{share}")
    return "\n\n".join(filter(None, parts))
