"""A plan's few figures, and why each late order is late."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .exact import Number, in_units
from .instance import Instance, whole_numbers
from .links import NO_TOOL
from .list_timing import MachineClock
from .machines import CANNOT
from .tabulation import orders_of, placed
from .whole_numbers import NO_DEADLINE, Integers, WholeNumbers

CAUSES = ("material", "earlier steps", "a tool", "breaks", "changeovers", "other orders")


class Figures(NamedTuple):
    """Of a plan. An order of several operations counts once. None is not known."""

    orders: int
    late_orders: int
    total_lateness: Number
    cost: Number
    changeovers: int | None
    changeover_time: Number | None


@dataclass(frozen=True)
class LateOrder:
    """Why an order is late, from the plan itself."""

    name: str
    job: int  # the position of its last job
    lateness: Number
    lateness_alone: Number  # the least that it would have, with only its own predecessors in the shop
    waits: dict[str, Number]  # by cause, longest first. With its last job's time, they add up to its end


def figures_of(jobs: Instance, schedule: list[int], ends: Integers) -> Figures:
    data, orders = whole_numbers(jobs), sorted(set(orders_of(jobs)))
    lateness, setups = np.maximum(ends - jobs.ticks[2], 0)[orders].tolist(), placed(data, schedule).setups.tolist()
    cost = sum(data.costs(ends.tolist())) + data.setup_weight * sum(setups)
    return Figures(
        len(orders),
        int(np.count_nonzero(lateness)),
        in_units(sum(lateness), jobs.time_scale),
        in_units(cost, jobs.cost_scale),
        int(np.count_nonzero(setups)),
        in_units(sum(setups), jobs.time_scale),
    )


def order_name(jobs: Instance, job: int) -> str:
    """Of the order whose last job that is. Files name a step after its order, as in "WO7/20"."""
    order, slash, _ = jobs.names[job].rpartition("/")
    return order if slash and order and jobs._stepped else jobs.names[job]


def late_orders(jobs: Instance, schedule: list[int], ends: Integers) -> list[LateOrder]:
    """The dearest first."""
    data, orders = whole_numbers(jobs), orders_of(jobs)
    late = [job for job in np.flatnonzero(ends > data.due_dates).tolist() if orders[job] == job]
    if not late:
        return []
    costs, waits, scale = data.costs(ends.tolist()), _Waits(data, schedule, ends, orders), jobs.time_scale
    lateness, alone = ((each - data.due_dates).tolist() for each in (ends, _ends_alone(data)))
    return [
        LateOrder(
            order_name(jobs, job),
            job,
            in_units(lateness[job], scale),
            in_units(max(alone[job], 0), scale),
            {cause: in_units(time, scale) for cause, time in waits.of_order(job)},
        )
        for job in sorted(late, key=lambda job: -costs[job])
    ]


def _ends_alone(data: WholeNumbers) -> Integers:
    """Each job takes the machine on which it ends soonest, and no more setup than it must."""
    arcs, depths = np.array([*zip(*zip(*data.pairs, strict=True), data.lags, strict=True)], np.int64), [0] * len(data)
    for first, second in data.pairs:
        depths[second] = max(depths[second], depths[first] + 1)
    levels, ready, ends = np.array(depths, np.int64), data.release_dates.copy(), np.full(len(data), NO_DEADLINE)
    for level in range(max(depths) + 1):
        own = np.flatnonzero(levels == level)
        if level:
            firsts, seconds, lags = arcs[levels[arcs[:, 1]] == level].T
            np.maximum.at(ready, seconds, ends[firsts] + lags)
        for machine in data.each_machine:
            times, breaks = machine.times[own], machine.breaks
            setups = np.minimum(*machine.setups.all_times()[1:])[own] if machine.setups else 0
            done = np.maximum(breaks.worked(ready[own]) if breaks else ready[own], setups) + times
            done = np.maximum(breaks.elapsed(done), ready[own]) if breaks else done
            ends[own] = np.where(times == CANNOT, ends[own], np.minimum(ends[own], done))
    return ends


class _Waits:
    """Follows an order back from its last job, each time to the predecessor that held it up."""

    def __init__(self, data: WholeNumbers, schedule: list[int], ends: Integers, orders: list[int]) -> None:
        self.ends, self.orders = ends.tolist(), orders
        self.machines, self.lengths, self.setups = (each.tolist() for each in placed(data, schedule))
        self.clocks = [MachineClock(machine.breaks) for machine in data.each_machine]
        self.ready: list[tuple[int, int]] = [(time, -1) for time in data.release_dates.tolist()]  # and after which job
        for (first, second), lag in zip(data.pairs, data.lags, strict=True):
            if self.ends[first] + lag <= self.ends[second] - self.lengths[second]:  # a scored plan may break it
                self.ready[second] = max(self.ready[second], (self.ends[first] + lag, first))
        self.machine_free, self.tool_free, last = [0] * len(data), [0] * len(data), {NO_TOOL: 0}
        for sequence in data.sequences(schedule):
            for before, job in pairwise(sequence):
                self.machine_free[job] = self.ends[before]
        for job in np.lexsort((-np.array(self.lengths), ends)).tolist() if data.tools else ():
            self.tool_free[job] = last.get(data.tools[job], 0)
            last |= {data.tools[job]: self.ends[job], NO_TOOL: 0}

    def of_order(self, last: int) -> list[tuple[str, int]]:
        waits, job = dict.fromkeys(CAUSES, 0), last
        while True:
            (ready, before), worked = self.ready[job], self.clocks[self.machines[job]].worked
            open_time = worked(self.ends[job]) - worked(ready)
            setup = min(self.setups[job], waited := open_time - self.lengths[job])
            tool = min(max(worked(self.tool_free[job]) - worked(max(ready, self.machine_free[job])), 0), waited - setup)
            waits["breaks"] += self.ends[job] - ready - open_time
            waits["changeovers"] += setup
            waits["a tool"] += tool
            waits["other orders"] += waited - setup - tool
            if before < 0 or self.orders[before] != last:
                waits["material" if before < 0 else "earlier steps"] += ready
                return sorted(((cause, time) for cause, time in waits.items() if time), key=lambda wait: -wait[1])
            waits["earlier steps"] += ready - self.ends[before] + self.lengths[before]
            job = before
