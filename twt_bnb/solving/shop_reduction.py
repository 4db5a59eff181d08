"""A problem on several machines, made smaller without raising its optimum."""

import math
from collections.abc import Collection, Iterable, Sequence

import numpy as np

from ..model.machines import NEXT_MACHINE, joined, parted
from ..model.relations import Setups
from ..model.whole_numbers import NO_DEADLINE, Integers, WholeNumbers
from .dispatching import dispatched

MOST_FAMILIES = 200  # up to which detours are sought, which takes their cube


class ShopReduction:
    """Jobs that take no time go first. The others get ranks, and their times are divided by their common divisor."""

    def __init__(self, jobs: WholeNumbers, left_out: Collection[int] = ()) -> None:
        (lengths, weights, dues), (rates, fees, releases, deadlines) = jobs.ticks, jobs.extra
        movable = _sooner_is_better(jobs) and not (
            jobs._pairs or any(machine.setups or machine.frozen for machine in jobs.machines)
        )
        instant = (lengths == 0) & (rates == 0) & (releases == 0) & (deadlines >= 0) & movable
        order, gone = np.lexsort((-weights, lengths, dues)), instant.copy()
        gone[list(left_out)] = True
        self.kept: list[int] = order[~gone[order]].tolist()
        self.openers: list[list[int]] = [[] for _ in jobs.machines]
        for job in np.flatnonzero(instant).tolist():
            self.openers[[machine.times[job] for machine in jobs.machines].index(0)].append(job)
        self.offset = int((-weights * dues + fees)[instant & (dues < 0)].sum())
        times = [dues, fees, releases, deadlines[deadlines < NO_DEADLINE]]
        times += [np.maximum(machine.times, 0) for machine in jobs.machines]
        times += [each for setups in _all_setups(jobs) for each in setups.all_times()]
        self.unit = math.gcd(*(int(np.gcd.reduce(each, axis=None)) for each in times)) or 1
        self.jobs = jobs.subset(self.kept, self.unit)

    def cost(self, core_cost: int) -> int:
        return self.offset + self.unit * core_cost

    def core_cutoff(self, cost: int) -> int:
        return max(-((self.offset - cost) // self.unit), 0)

    def schedule(self, ranks: Iterable[int]) -> list[int]:
        lines = zip(self.openers, parted(ranks), strict=True)
        return joined(first + [self.kept[rank] for rank in line] for first, line in lines)

    def ranks(self, schedule: Sequence[int]) -> list[int]:
        ranks = {job: rank for rank, job in enumerate(self.kept)} | {NEXT_MACHINE: NEXT_MACHINE}
        return [ranks[job] for job in schedule if job in ranks]


def _all_setups(jobs: WholeNumbers) -> set[Setups]:
    return {machine.setups for machine in jobs.machines if machine.setups}


def _sooner_is_better(jobs: WholeNumbers) -> bool:
    return jobs.idle or not jobs.extra[::2].any()


def last_costly_end(jobs: WholeNumbers, schedule: list[int] | None) -> int:
    if schedule is None:
        return NO_DEADLINE
    ends = jobs.timing(schedule)[1]
    costs = jobs.costs(ends)
    return max((end for end, cost in zip(ends, costs, strict=True) if cost), default=0)


def due_after(jobs: WholeNumbers, time: int) -> frozenset[int]:
    """Those of such jobs whose absence can delay no other."""
    free = (jobs.ticks[2] > min(time, NO_DEADLINE)) & _sooner_is_better(jobs)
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
        jobs, [job for job in jobs.ticks[2].argsort(kind="stable").tolist() if job not in placed], schedule
    )
