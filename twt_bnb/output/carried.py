"""The columns that a table needs, beyond its jobs, to read back as the same problem."""

import json
from collections.abc import Sequence
from typing import Any

from ..errors import printable
from ..model.exact import spelled
from ..model.instance import Instance, setups_on_each
from ..model.relations import Setups
from ..model.roles import ROLES
from ..model.tabulation import break_rows, exact_lags, exact_list, machine_times, setup_list
from .tables import shown

FORBIDDEN = "X"  # in place of a setup's time


def carried_columns(jobs: Instance, order: Sequence[int]) -> dict[str, list[Any]]:
    columns: dict[str, list[Any]] = {} if jobs.idle else {"idle": ["no"] * len(order)}
    if jobs.precedences:
        before: dict[int, list[str]] = {}
        for first, second in jobs.precedences:
            before.setdefault(second, []).append(printable(jobs.names[first]))
        columns["after"] = [_name_list(before[job]) if job in before else None for job in order]
    if jobs._lags:
        lags: dict[int, list[str]] = {}
        for (_, second), lag in zip(jobs.precedences, exact_lags(jobs), strict=True):
            lags.setdefault(second, []).append(spelled(lag))
        columns["lags"] = [" ".join(lags[job]) if job in lags else None for job in order]
    if jobs._tools:
        tools = [printable(name) or None for name in jobs._tool_names] or jobs.tools
        columns["tool"] = [tools[job] for job in order]
    if jobs._machines:
        times = list(machine_times(jobs).values())
        columns["machine_names"] = [None if row else json.dumps(jobs.machines) for row in range(len(order))]
        columns["machine_times"] = ["[" + " ".join(shown(each[job]) or "-" for each in times) + "]" for job in order]
    if jobs._breaks:
        text = json.dumps(
            [
                [int(time) if time.denominator == 1 else spelled(time) for span in spans for time in span]
                for spans in break_rows(jobs)
            ],
            separators=(",", ":"),
        )
        columns["machine_breaks"] = [None if row else text for row in range(len(order))]
    if jobs.setup_weight:
        columns["setup_weight"] = exact_list([jobs._setup_weight], jobs.weight_scale) * len(order)
    if jobs._frozen:
        places = {
            job: f"{name}: {place}" if len(jobs.machines) > 1 else place
            for name, head in zip(jobs.machines, jobs._frozen, strict=True)
            for place, job in enumerate(head, 1)
        }
        columns["frozen"] = [places.get(job) for job in order]
    every = setups_on_each(jobs)
    if classes := next((each.family for each in every if each and each.kind != "own"), None):
        columns["setup_class"] = [classes[job] for job in order]
    if len(set(every)) > 1:
        parts = [_setup_cells(jobs, each, classes, order) if each else [("", "")] * len(order) for each in every]
        columns["machine_setups"] = [
            " | ".join(f"{shown(first)}: {shown(others)}".rstrip() for first, others in row)
            for row in zip(*parts, strict=True)
        ]
    elif every[0]:
        cells = _setup_cells(jobs, every[0], classes, order)
        columns["setup_row" if classes else "setup"] = [others for _, others in cells]
        columns["first_setup"] = [first for first, _ in cells]
    return {ROLES[role].written: cells for role, cells in columns.items()}


def _setup_cells(
    jobs: Instance, setups: Setups, classes: Sequence[int] | None, order: Sequence[int]
) -> list[tuple[Any, Any]]:
    """By row: the job's first setup, and its own. Or else a class's first job has the times to each class in turn."""
    firsts, own = (setup_list(setups, list(times), jobs.time_scale, FORBIDDEN) for times in (setups.first, setups.lead))
    if not classes:
        return [(firsts[job], own[job]) for job in order]
    rows = {}
    for family, job in {classes[job]: job for job in reversed(order)}.items():
        times = (
            own
            if setups.kind == "own"
            else setup_list(setups, setups.matrix()[family].tolist(), jobs.time_scale, FORBIDDEN)
        )
        rows[job] = " ".join(map(shown, times))
    return [(firsts[job], rows.get(job)) for job in order]


def _name_list(names: list[str]) -> str:
    return "; ".join(names) if all(name.isalnum() for name in names) else json.dumps(names, ensure_ascii=False)
