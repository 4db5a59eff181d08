"""Jobs and schedules as columns of exact values."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from .exact import Exact
from .instance import Instance, clock_of, setups_on_each, whole_numbers
from .links import in_order
from .machines import NEXT_MACHINE
from .relations import Setups
from .roles import COST, COST_RATE, JOB_ROLES, ROLES
from .whole_numbers import NO_DEADLINE, Integers, WholeNumbers
from .worktime import WorkClock


class Placed(NamedTuple):
    """By job, and scaled: what follows from its place in a schedule."""

    machines: Integers
    lengths: Integers
    setups: Integers  # before it


def placed(jobs: WholeNumbers, schedule: list[int]) -> Placed:
    found = Placed(*np.zeros((3, len(jobs)), dtype=np.int64))
    for position, (machine, sequence) in enumerate(zip(jobs.each_machine, jobs.sequences(schedule), strict=False)):
        chosen = np.array(sequence, dtype=np.intp)
        found.machines[chosen], found.lengths[chosen] = position, machine.times[chosen]
        if machine.setups:  # in a plan that is only scored, a forbidden one takes no time
            setups = np.array(machine.setups.along(sequence), np.int64)
            found.setups[chosen] = setups * machine.setups.allows(setups)
    return found


def start_times(jobs: WholeNumbers, schedule: list[int], ends: Integers, of_setups: bool = False) -> Integers:
    """By job: when work on it begins; or on its setup, if that runs as late as it can."""
    machines, lengths, setups = placed(jobs, schedule)
    lengths = lengths + setups * of_setups
    starts = ends - lengths
    for position, machine in enumerate(jobs.machines):
        if machine.breaks:
            own = (machines == position) & (lengths > 0)
            starts[own] = machine.breaks.resumed(machine.breaks.worked(ends[own]) - lengths[own])
    return starts


def by_start(jobs: WholeNumbers, schedule: list[int]) -> list[int]:
    if not jobs.machines:
        return schedule
    starts = start_times(jobs, schedule, np.array(jobs.timing(schedule)[1], dtype=np.int64))
    listed = jobs.as_list(schedule)[: len(jobs)] if jobs.linked else schedule
    order = np.array([job for job in listed if job != NEXT_MACHINE], dtype=np.intp)
    return order[starts[order].argsort(kind="stable")].tolist()  # type: ignore[no-any-return]


def job_columns(jobs: Instance, order: Sequence[int]) -> dict[str, list[Any]]:
    """The data of the jobs in this order. Features that the instance lacks get no column."""
    data, chosen = whole_numbers(jobs), np.array(order, dtype=np.intp)
    scales = {COST_RATE: jobs.weight_scale, COST: jobs.cost_scale}
    columns: dict[str, list[Any]] = {ROLES["name"].written: [jobs.names[job] for job in order]}
    for key in JOB_ROLES:
        role, absent = ROLES[key], NO_DEADLINE if key == "deadline" else 0
        if key in ("p", "w", "d") or (getattr(data, role.argument) != absent).any():
            ticks = getattr(data, role.argument)[chosen].tolist()
            values = exact_list(ticks, scales.get(role.holds, jobs.time_scale))
            columns[role.written] = [
                None if tick == NO_DEADLINE else at for tick, at in zip(ticks, values, strict=True)
            ]
    return columns


def schedule_columns(jobs: Instance, schedule: list[int], sequence: list[int], ends: list[int]) -> dict[str, list[Any]]:
    """A row for each job of the sequence. `ends` are scaled, and in input order."""
    data = whole_numbers(jobs)
    dues = data.due_dates.tolist()
    machines, lengths, setups = (each.tolist() for each in placed(data, schedule))
    costs = data.costs(ends) if sequence else []
    times = {"setup_before": [setups[job] for job in sequence]} if any(setups_on_each(jobs)) else {}
    times["start"] = start_times(data, schedule, np.array(ends, dtype=np.int64))[sequence].tolist() if sequence else []
    times["completion"] = [ends[job] for job in sequence]
    if data.earliness_weights.any():
        times["time_early"] = [max(dues[job] - ends[job], 0) for job in sequence]
    times["tardiness"] = [max(ends[job] - dues[job], 0) for job in sequence]
    columns = job_columns(jobs, sequence)
    if jobs._family_names:
        columns = {"job": [], "family": [jobs._family_names[job] for job in sequence]} | columns
    if len(data.machines) > 1:
        columns["processing_time"] = exact_list([lengths[job] for job in sequence], jobs.time_scale)
        columns = {"job": [], "machine": [data.machines[machines[job]].name for job in sequence]} | columns
    columns |= {name: exact_list(row, jobs.time_scale) for name, row in times.items()}
    columns["cost"] = exact_list([costs[job] + data.setup_weight * setups[job] for job in sequence], jobs.cost_scale)
    if clock := clock_of(jobs):
        columns["starts_at"] = [_date(clock, time, False) for time in columns["start"]]
        columns["ends_at"] = [
            _date(clock, end, end > start) for start, end in zip(columns["start"], columns["completion"], strict=True)
        ]
    return columns


def machine_times(jobs: Instance) -> dict[str, list[Any]]:
    """By machine's name: each job's time, or None."""
    return {
        machine.name: [None if time < 0 else time for time in exact_list(machine.times.tolist(), jobs.time_scale)]
        for machine in jobs._machines
    }


def break_rows(jobs: Instance) -> list[list[list[Any]]]:
    """By machine: the beginning and the end of each."""
    return [
        [exact_list(span, jobs.time_scale) for span in each.spans.tolist()] if each else [] for each in jobs._breaks
    ]


def exact_lags(jobs: Instance) -> list[Any]:
    """One for each of its `precedences`."""
    data = whole_numbers(jobs)
    return exact_list([lag for _, lag in sorted(zip(data.pairs, data.lags, strict=True))], jobs.time_scale)


def orders_of(jobs: Instance) -> list[int]:
    """By job: its order's last. Where machines wait for each other, one with no cost joins its first successor."""
    data, lasts = whole_numbers(jobs), list(range(len(jobs)))
    free = ((data.weights == 0) & (data.late_fees == 0)).tolist()
    for first, second in sorted(data.pairs, reverse=True) if data.linked else ():
        lasts[first] = second if free[first] else first
    for job in reversed(in_order(data.pairs, jobs.names, "precedences")) if data.linked else ():
        lasts[job] = lasts[lasts[job]]
    return lasts


def setup_list(setups: Setups, ticks: list[int], scale: int, forbidden: Any) -> list[Any]:
    times = exact_list(ticks, scale)
    return [time if setups.allows(tick) else forbidden for tick, time in zip(ticks, times, strict=True)]


def exact_list(ticks: list[int], scale: int) -> list[Any]:
    return ticks if scale == 1 else [Fraction(value, scale) for value in ticks]


def _date(clock: WorkClock, time: Exact, ending: bool) -> str:
    try:
        return str(clock.moment_at(time, ending))
    except OverflowError:
        return "beyond the calendar"
