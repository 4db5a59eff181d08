"""A problem on several machines, made smaller without raising its optimum."""

import math
from array import array
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from .._core.model import Shop, first_part
from .._core.solve_shop import ShopSolver
from ..model.machines import NEXT_MACHINE, joined, parted
from ..model.relations import Setups
from ..model.whole_numbers import NO_DEADLINE, WholeNumbers
from ..runtime.options import Options
from .outcome import Solve
from .reduction import Found, Reduced
from .task import run_task


class ShopReduction(Reduced):
    """Jobs that take no time go first. The others get ranks, and their times are divided by their common divisor."""

    def __init__(self, jobs: WholeNumbers) -> None:
        lengths, weights, dues = jobs.processing_times, jobs.weights, jobs.due_dates
        rates, fees, releases, deadlines = jobs.earliness_weights, jobs.late_fees, jobs.release_dates, jobs.deadlines
        movable = jobs.sooner_is_better and not (
            jobs._pairs or any(machine.setups or machine.frozen for machine in jobs.machines)
        )
        instant = (lengths == 0) & (rates == 0) & (releases == 0) & (deadlines >= 0) & movable
        order = np.lexsort((-weights, lengths, dues))
        self.kept = order[~instant[order]].tolist()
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


def shop_task(jobs: WholeNumbers) -> Solve:
    return partial(run_task, ShopReduction(jobs))
