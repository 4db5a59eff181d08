"""Jobs and schedules as columns of exact values."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from ..model.exact import Exact
from ..model.instance import Instance, clock_of, whole_numbers
from ..model.whole_numbers import NO_DEADLINE
from ..model.worktime import WorkClock


def job_columns(jobs: Instance, order: Sequence[int]) -> dict[str, list[Any]]:
    """The data of the jobs in this order. Features that the instance lacks get no column."""
    extra = whole_numbers(jobs).extra
    ticks, (rates, fees, releases, deadlines) = jobs.ticks[:, list(order)], extra[:, list(order)]
    used = (extra != [[0], [0], [0], [NO_DEADLINE]]).any(axis=1)
    columns: dict[str, list[Any]] = {
        "job": [jobs.names[job] for job in order],
        "processing_time": exact_list(ticks[0].tolist(), jobs.time_scale),
        "weight": exact_list(ticks[1].tolist(), jobs.weight_scale),
        "due_date": exact_list(ticks[2].tolist(), jobs.time_scale),
    }
    if used[2]:
        columns["release_date"] = exact_list(releases.tolist(), jobs.time_scale)
    if used[3]:
        limits = exact_list(deadlines.tolist(), jobs.time_scale)
        columns["deadline"] = [None if tick == NO_DEADLINE else at for tick, at in zip(deadlines, limits, strict=True)]
    if used[0]:
        columns["earliness_weight"] = exact_list(rates.tolist(), jobs.weight_scale)
    if used[1]:
        columns["late_fee"] = exact_list(fees.tolist(), jobs.cost_scale)
    return columns


def schedule_columns(jobs: Instance, sequence: list[int], ends: list[int]) -> dict[str, list[Any]]:
    """A row for each job in running order. `ends` are scaled, and in input order."""
    data, (lengths, _, dues) = whole_numbers(jobs), jobs.ticks.tolist()
    costs = data.problem.costs(ends) if sequence else []
    times = {"setup_before": data.setups_along(sequence)} if data.setups else {}
    times["start"] = [ends[job] - lengths[job] for job in sequence]
    times["completion"] = [ends[job] for job in sequence]
    if data.extra[0].any():
        times["time_early"] = [max(dues[job] - ends[job], 0) for job in sequence]
    times["tardiness"] = [max(ends[job] - dues[job], 0) for job in sequence]
    columns = job_columns(jobs, sequence) | {name: exact_list(row, jobs.time_scale) for name, row in times.items()}
    columns["cost"] = exact_list([costs[job] for job in sequence], jobs.cost_scale)
    if clock := clock_of(jobs):
        columns["starts_at"] = [_date(clock, time, False) for time in columns["start"]]
        columns["ends_at"] = [
            _date(clock, end, end > start) for start, end in zip(columns["start"], columns["completion"], strict=True)
        ]
    return columns


def exact_list(ticks: list[int], scale: int) -> list[Any]:
    return ticks if scale == 1 else [Fraction(value, scale) for value in ticks]


def _date(clock: WorkClock, time: Exact, ending: bool) -> str:
    try:
        return str(clock.moment_at(time, ending))
    except OverflowError:
        return "beyond the calendar"
