"""A plan's few figures in a planner's words, beside those of the two orders that might otherwise be used."""

from fractions import Fraction

import numpy as np

from ..errors import InputError
from ..model.instance import Instance, setups_on_each, whole_numbers
from ..model.machines import joined
from ..model.tabulation import orders_of, placed
from ..solving.dispatching import dispatched
from ..solving.result import Result
from .chart import brief, unit_of

HEADER = ("", "this plan", "the file's order", "earliest due first")


def figures(result: Result) -> list[list[str]]:
    """Rows under `HEADER`. On several machines, those orders give each job to where it can end soonest."""
    jobs, data = result.instance, whole_numbers(result.instance)
    frozen, unit = joined(jobs._frozen), f" ({unit_of(jobs)})" * bool(unit_of(jobs))
    begun = set(frozen)
    orders = (range(len(jobs)), jobs.ticks[2].argsort(kind="stable").tolist())
    usual = [dispatched(data, [job for job in order if job not in begun], frozen) for order in orders]
    labels = ["orders late", f"total lateness{unit}", "cost", "changeovers", f"changeover time{unit}"]
    columns = [labels, *(_of(jobs, schedule) for schedule in (result._schedule, *usual))]
    return [list(row) for row in zip(*columns, strict=True)][: 5 if any(setups_on_each(jobs)) else 3]


def _of(jobs: Instance, schedule: list[int]) -> list[str]:
    data = whole_numbers(jobs)
    try:
        cost, ends = data.timing(schedule)
    except InputError:
        return ["-", "-", "not feasible", "-", "-"]
    lateness = np.maximum(ends - jobs.ticks[2], 0)[sorted(set(orders_of(jobs)))].tolist()
    setups = placed(data, schedule).setups.tolist()
    return [
        str(np.count_nonzero(lateness)),
        brief(Fraction(sum(lateness), jobs.time_scale)),
        brief(Fraction(cost, jobs.cost_scale)),
        str(np.count_nonzero(setups)),
        brief(Fraction(sum(setups), jobs.time_scale)),
    ]


def verdict(result: Result) -> str:
    if result.sequence is None:
        return "No plan is possible." if result.status == "infeasible" else "No plan was found in time."
    if result.status == "optimal":
        return "This plan is proved best: no other costs less."
    if (share := np.ceil(1000 * result.gap) / 10) >= 100:
        return "This plan is not proved best, and the search stopped before it could say how far off it may be."
    return f"This plan is not proved best, but no other is more than {share:g}% cheaper."
