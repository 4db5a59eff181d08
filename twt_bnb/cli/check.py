"""``twt-bnb check``: how a file is understood, with no solve."""

import json
from argparse import Namespace
from contextlib import suppress
from fractions import Fraction
from typing import Any

import numpy as np

from ..errors import printable
from ..model.instance import Instance, clock_of, date_of, whole_numbers
from ..model.machines import CANNOT
from ..model.tabulation import job_columns, machine_times
from ..output.tables import aligned, shown
from ..output.words import unit_of
from ..reading.draft import Draft
from .common import labelled, read_file
from .streams import emit

FIRST_ROWS = 5  # of the jobs,
MOST_ROWS = 100  # and of any other table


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
        "has_breaks": bool(jobs._breaks),
        "tables": draft.tables,
        "machine_loads": _machine_loads(jobs) if len(jobs.machines) > 1 or jobs._breaks else [],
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


def _machine_loads(jobs: Instance) -> list[dict[str, Any]]:
    """Until the last due date. A job is shared among its machines by how often each could run it in its own hours."""
    machines, last = whole_numbers(jobs).machines, np.array([jobs.ticks[2].max(initial=0)])
    hours = np.array([(each.breaks.worked(last) if each.breaks else last)[0] for each in machines])
    times = np.array([each.times for each in machines])
    rates = (times != CANNOT) * np.maximum(hours, 1e-9)[:, None] / np.maximum(times, 1e-9)
    shares = (rates / rates.sum(axis=0) * times).sum(axis=1)
    alone = (times * ((times != CANNOT) & ((times != CANNOT).sum(axis=0) == 1))).sum(axis=1)
    return [
        {
            "machine": machine.name,
            "working_time": Fraction(int(own), jobs.time_scale),
            "work_only_it_can_do": Fraction(int(sole), jobs.time_scale),
            "its_share_of_all_work": round(share / jobs.time_scale, 2),
            "load": round(share / own, 4) if own else None,
        }
        for machine, own, sole, share in zip(machines, hours.tolist(), alone.tolist(), shares.tolist(), strict=True)
    ]


def _table(rows: list[dict[str, Any]]) -> str:
    cells = [[round(cell, 2) if isinstance(cell, Fraction) else cell for cell in row.values()] for row in rows]
    more = f"\nand {len(rows) - MOST_ROWS:,} more" * (len(rows) > MOST_ROWS)
    return aligned(list(map(printable, rows[0])), cells[:MOST_ROWS]) + more


def _text(facts: dict[str, Any]) -> str:
    unit = f" {facts['unit']}" if facts["unit"] else ""
    parts = [f"{printable(facts['name'])}: {facts['jobs']} jobs" + f", with times in{unit}" * bool(unit)]
    if facts["columns"]:
        parts.append(aligned(("column", "read as"), (column.values() for column in facts["columns"])))
    if rows := facts["first_rows"]:
        parts.append(aligned(list(rows[0]), (row.values() for row in rows)))
    parts += [f"{printable(title)}:\n{_table(rows)}" for title, rows in facts["tables"].items() if rows]
    parts.append("\n".join(printable(labelled(note)) for note in facts["notes"]))
    if loads := facts["machine_loads"]:
        rows = [row | {"load": "no time" if row["load"] is None else f"{row['load']:.0%}"} for row in loads]
        parts.append(f"until the last due date, not counting setups:\n{_table(rows)}")
    load, last = (
        f"{shown(round(facts[key], 2))}{unit}" + (f" (until {at})" if (at := facts.get(f"{key}_ends_at")) else "")
        for key in ("load", "last_due_date")
    )
    each = " a machine" * (len(facts["machines"]) > 1)
    share = (
        f", so the load is {float(facts['load'] / facts['last_due_date']):.0%}" if facts["last_due_date"] > 0 else ""
    )
    if not facts["has_breaks"]:  # with them, the machines' hours differ from the clock's
        parts.append(f"load: {load} of work{each}, not counting setups; the last due date leaves {last}{share}")
    return "\n\n".join(filter(None, parts))
