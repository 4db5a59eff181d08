"""A problem on several machines, made smaller without raising its optimum."""

import math
from array import array
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from .._core.model import Shop, first_part
from .._core.solve_shop import ShopSolver
from ..model.machines import NEXT_MACHINE, joined, parted
from ..model.relations import Setups
from ..model.whole_numbers import NO_DEADLINE, Integers, WholeNumbers
from ..runtime.options import Options
from .dispatching import dispatched
from .reduction import Found, Reduced

MOST_FAMILIES = 200  # up to which detours are sought, which takes their cube


class ShopReduction(Reduced):
    """Jobs that take no time go first. The others get ranks, and their times are divided by their common divisor."""

    def __init__(self, jobs: WholeNumbers, left_out: Collection[int] = ()) -> None:
        lengths, weights, dues = jobs.processing_times, jobs.weights, jobs.due_dates
        rates, fees, releases, deadlines = jobs.earliness_weights, jobs.late_fees, jobs.release_dates, jobs.deadlines
        movable = jobs.sooner_is_better and not (
            jobs._pairs or any(machine.setups or machine.frozen for machine in jobs.machines)
        )
        instant = (lengths == 0) & (rates == 0) & (releases == 0) & (deadlines >= 0) & movable
        order, gone = np.lexsort((-weights, lengths, dues)), instant.copy()
        gone[list(left_out)] = True
        self.kept = order[~gone[order]].tolist()
        self.openers: list[list[int]] = [[] for _ in jobs.machines]
        for job in np.flatnonzero(instant).tolist():
            self.openers[[machine.times[job] for machine in jobs.machines].index(0)].append(job)
        self.offset = self.least = int((-weights * dues + fees)[instant & (dues < 0)].sum())
        self.unit = common_unit(jobs)
        self.jobs = jobs.subset(self.kept, self.unit)

    @property
    def data(self) -> Shop:
        return self.jobs.shop

    def solver(self, data: Shop, options: Options, limits: dict[str, Any]) -> ShopSolver:
        settings = options.heuristics, options.search, options.trail, options.tick
        return ShopSolver(first_part(data, limits), options.rule, *settings)

    def schedule(self, ranks: list[int], core_cost: int) -> Found:
        sequences = zip(self.openers, parted(ranks) if self.kept else [[]] * len(self.openers), strict=True)
        return joined(first + [self.kept[rank] for rank in own] for first, own in sequences), self.cost(core_cost)

    def ranks(self, schedule: Sequence[int]) -> bytes:
        ranks = {job: rank for rank, job in enumerate(self.kept)} | {NEXT_MACHINE: NEXT_MACHINE}
        return array("i", [ranks[job] for job in schedule if job in ranks]).tobytes()


def common_unit(jobs: WholeNumbers) -> int:
    """The greatest divisor of all its times and fees."""
    times = [jobs.due_dates, jobs.late_fees, jobs.release_dates, jobs.deadlines[jobs.deadlines < NO_DEADLINE]]
    times += [np.maximum(machine.times, 0) for machine in jobs.machines]
    times += [each for setups in _all_setups(jobs) for each in setups.all_times()]
    times += [machine.breaks.spans for machine in jobs.machines if machine.breaks]
    return math.gcd(*jobs.lags, *(int(np.gcd.reduce(each, axis=None)) for each in times)) or 1


def _all_setups(jobs: WholeNumbers) -> set[Setups]:
    return {machine.setups for machine in jobs.machines if machine.setups}


def last_costly_end(jobs: WholeNumbers, schedule: list[int] | None) -> int:
    if schedule is None:
        return NO_DEADLINE
    ends = jobs.timing(schedule)[1]
    costs = jobs.costs(ends)
    return max((end for end, cost in zip(ends, costs, strict=True) if cost), default=0)


def due_after(jobs: WholeNumbers, time: int) -> frozenset[int]:
    """Those of such jobs whose absence can delay no other."""
    free = (jobs.due_dates > min(time, NO_DEADLINE)) & jobs.sooner_is_better
    free &= not (jobs.setup_weight or jobs._pairs)
    shortcuts = {setups: _shortcuts(setups) for setups in _all_setups(jobs)}
    for machine in jobs.machines:
        free[list(machine.frozen)] = False
        if machine.setups:
            free &= (machine.times < 0) | (machine.times >= shortcuts[machine.setups])
    return frozenset(np.flatnonzero(free).tolist())


def _shortcuts(setups: Setups) -> Integers:
    """By job: at least the setup time that a detour through it can save."""
    matrix, family, lead, first = setups.matrix(), list(setups.family), *setups.all_times()[1:]
    if setups.size > MOST_FAMILIES:
        return np.full(len(family), NO_DEADLINE, np.int64)
    between = (matrix[:, None, :] - matrix[:, :, None] - matrix[None]).max(axis=(0, 2))
    opening = np.zeros(setups.size, np.int64)
    np.maximum.at(opening, family, first - lead)
    saved: Integers = np.maximum(between[family] - lead, (opening - matrix).max(axis=1)[family] - first)
    return saved


def completed(jobs: WholeNumbers, schedule: list[int]) -> list[int]:
    """With the jobs that it lacks at the ends, by due date."""
    placed = set(schedule)
    return dispatched(
        jobs, [job for job in jobs.due_dates.argsort(kind="stable").tolist() if job not in placed], schedule
    )
