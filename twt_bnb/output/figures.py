"""A plan's figures in a planner's words, beside a baseline's and those of two orders that might otherwise be used."""

from fractions import Fraction

import numpy as np

from ..errors import InputError, some
from ..model.instance import Instance, setups_on_each, whole_numbers
from ..model.lateness import Figures, figures_of
from ..model.machines import joined
from ..model.tabulation import placed
from ..planning.baseline import Changes
from ..solving.dispatching import dispatched
from ..solving.result import Result
from .words import brief, times_of, with_unit

Table = list[list[str]]  # its first row is the header


def figures(result: Result, changes: Changes | None = None) -> Table:
    """On several machines, the two orders give each job to where it can end soonest."""
    jobs, frozen = result.instance, joined(result.instance._frozen)
    plans = {"this plan": result.figures} | ({"the baseline": changes.baseline} if changes else {})
    orders = {"the file's order": range(len(jobs)), "earliest due first": jobs.ticks[2].argsort(kind="stable").tolist()}
    for name, order in orders.items():
        rest = list(dict.fromkeys([*frozen, *order]))[len(set(frozen)) :]
        plans[name] = _of(jobs, dispatched(whole_numbers(jobs), rest, frozen))
    labels = ["orders late", "on time", with_unit("total lateness", jobs), "cost", "changeovers"]
    columns = [["", *labels, with_unit("changeover time", jobs)], *([name, *_cells(plans[name])] for name in plans)]
    return [list(row) for row in zip(*columns, strict=True)][: 7 if any(setups_on_each(jobs)) else 5]


def _of(jobs: Instance, schedule: list[int]) -> Figures | None:
    try:
        return figures_of(jobs, schedule, np.array(whole_numbers(jobs).timing(schedule)[1], np.int64))
    except InputError:
        return None


def _cells(own: Figures | None) -> list[str]:
    if own is None:
        return ["-", "-", "-", "not feasible", "-", "-"]
    on_time = f"{100 * (own.orders - own.late_orders) // own.orders}%" if own.orders else "-"
    return [str(own.late_orders), on_time, *(brief(value) or "-" for value in own[2:])]


def machine_figures(result: Result) -> Table:
    """A machine's load is its work and changeovers, as a share of the time that it is open until the plan ends."""
    jobs, data, rows = result.instance, whole_numbers(result.instance), []
    machines, lengths, setups = placed(data, result._schedule)
    lasts = [sequence[-1] for sequence in result.sequences or () if sequence]
    ends = [Fraction(int(result._ends[job]), jobs.time_scale) for job in lasts]
    finishes = iter(times_of(jobs, lasts, dict.fromkeys(("start", "completion", "due_date"), ends))["completion"])
    for at, (name, sequence) in enumerate(zip(jobs.machines, result.sequences or (), strict=False)):
        work, changing = (int(times[machines == at].sum()) for times in (lengths, setups))
        span = result._ends.max(initial=0, keepdims=True)
        span = breaks.worked(span) if jobs._breaks and (breaks := jobs._breaks[at]) else span
        times = (brief(Fraction(time, jobs.time_scale)) for time in (work, changing))
        load = f"{(work + changing) / max(int(span[0]), 1):.0%}"
        rows.append([name, str(len(sequence)), load, *times, next(finishes) if sequence else "-"])
    header = ["machine", "jobs", "load", with_unit("work", jobs), with_unit("changeovers", jobs), "finishes"]
    return [header, *rows]


def change_lines(changes: Changes, most: int) -> list[str]:
    lists = {
        "became late": changes.became_late,
        "became on time": changes.became_on_time,
        "moved": changes.moved,
        "new": changes.new,
        "gone": changes.gone,
    }
    return [
        f"{what} ({len(names)}): {some(list(map(brief, names)), most) or 'none'}"
        for what, names in lists.items()
        if names or what not in ("new", "gone")
    ]


def verdict(result: Result) -> str:
    if result.sequence is None:
        return "No plan is possible." if result.status == "infeasible" else "No plan was found in time."
    if result.faults:
        return "This plan cannot run as it stands. Its figures are without the rules that it breaks."
    if result.status == "optimal":
        return "This plan is proved best: no other costs less."
    if result.stop_reason == "scored":
        return "This is the plan as it was given. No better one was sought."
    if (share := np.ceil(1000 * result.gap) / 10) >= 100:
        return "This plan is not proved best, and the search stopped before it could say how far off it may be."
    return f"This plan is not proved best, but no other is more than {share:g}% cheaper."
