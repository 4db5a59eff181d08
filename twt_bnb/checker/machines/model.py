"""Lemmas 17 and 18: the problem that a proof on several machines is about."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ...model.machines import CANNOT, Machine
from ...model.whole_numbers import WholeNumbers
from ..data import Array, Data, need
from ..model import NEVER, TIMES, Model
from .calendar import Calendar


class Kind:
    """Machines with the same times, setups and breaks. Times are in units, and jobs in rank order.

    `jobs` count working time. `dated` are the same rows with the dates as given, and with releases for first ends.
    """

    def __init__(self, jobs: WholeNumbers, machines: list[int], kept: list[int], unit: int) -> None:
        machine = jobs.machines[machines[0]]
        data = Data(jobs.on(machine).subset(kept))
        self._model, self.machines = Model(data, range(len(kept)), unit=unit), machines
        self.eligible, self.changes = machine.times[kept] != CANNOT, self._model.changes
        given = np.array(data.jobs, dtype=np.int64).reshape(-1, 7)
        times = TIMES & (given < NEVER)
        every = given[times], *(data.setups.all_times() if data.setups else ())
        need(not any((each % unit).any() for each in every), "its unit does not divide every time")
        given[times] //= unit
        (p, w, d, e, fee, release, deadline), lengths = given.T, self._model.jobs[:-1, 0]
        self.calendar = Calendar(machine.breaks, unit)
        self.dated = np.column_stack([lengths, w, d, e, fee, release, deadline])
        if machine.breaks:
            d, release, deadline = map(self.calendar.each_worked, (d, release, deadline))
        self.jobs = np.column_stack([lengths, w, d, e, fee, np.maximum(release + p, lengths), deadline])
        self.settled = np.maximum(self.jobs[:, 5], np.where(e > 0, np.minimum(d, deadline), 0))
        self.times, self.firsts, self.pairs = p, self.jobs[:, 5].copy(), data.pairs
        for before, after in self.pairs:  # any order of them is sound
            self.firsts[after] = max(self.firsts[after], self.firsts[before] + lengths[after])
        anchor = int((self.settled - lengths).max(initial=0)) * jobs.idle
        most = np.array([high for _, high in data.setup_ranges()], dtype=np.int64) // unit
        self.longest_setups = most * self.eligible
        self.waits, self.horizon = anchor > 0, anchor + int((p + most)[self.eligible].sum())

    def ends_in_break(self) -> bool:
        """Whether a job may, as it takes no time and is released then."""
        return bool((self.dated[:, 5] > self.calendar.each_elapsed(self.jobs[:, 5]))[self.eligible].any())

    def cost(self, job: int, end: int) -> int:
        return cost_at(self.dated[job].tolist(), self.calendar.elapsed(end))

    def least_cost_from(self, job: int, end: int) -> int:
        return self.cost(job, max(int(min(self.jobs[job, 2], self.jobs[job, 6])), end))

    def ends_within(self, limit: int) -> Array:
        """By job: an end past which its weight alone costs more."""
        w, d = self.dated[:, 1], self.dated[:, 2]
        return self.calendar.each_worked(np.where(w > 0, np.maximum(d, 0) + limit // np.maximum(w, 1), NEVER))

    @cached_property
    def steps(self) -> Array:
        """The time from one job's end to the next one's, with a last row for the start."""
        return self._model.steps()[:, :-1]

    @cached_property
    def before(self) -> Array:
        """Whether one job must come before another, where this kind runs that."""
        before = np.zeros((len(self.jobs),) * 2, dtype=bool)
        for first, second in self.pairs:
            before[:, second] |= before[:, first]
            before[first, second] = True
        return before

    @cached_property
    def alike(self) -> Array:
        """Whether two neighbours may swap, and so leave every setup as it is."""
        return self._model.alike(self._model.steps()) & ~self.before

    @cached_property
    def family(self) -> Array:
        """Numbered from 0. Jobs of one family need the same setup to each other job."""
        return np.unique(self._model.family, return_inverse=True)[1].astype(np.int64)


class Shop:
    """Every schedule costs at least `offset` plus `unit` times this one's optimum."""

    def __init__(self, jobs: WholeNumbers, kept: Sequence[int], unit: int = 1) -> None:
        kept, data, left_out = list(kept), Data(jobs), sorted(set(range(len(jobs))) - set(kept))
        groups: dict[object, list[int]] = {}
        for position, machine in enumerate(jobs.machines):
            setups = machine.setups and machine.setups.subset(kept, 1)
            groups.setdefault((machine.times[kept].tobytes(), setups, *machine[3:]), []).append(position)
            _check_left_out(jobs, machine, left_out)
        self.kinds = [Kind(jobs, machines, kept, unit) for machines in groups.values()]
        self.n, self.m, self.idle, self.setup_weight = len(kept), len(jobs.machines), jobs.idle, jobs.setup_weight
        self.ordered = any(kind.pairs for kind in self.kinds)
        self.kind_of = [next(kind for kind in self.kinds if at in kind.machines) for at in range(self.m)]
        self.offset = sum(data.jobs[job].cost(max(data.jobs[job].d, 0)) for job in left_out)
        first = self.kinds[0]
        lengths, _, _, e, _, earliest, _ = first.jobs.T
        self.shortest = min(int(kind.jobs[kind.eligible, 0].min(initial=NEVER)) for kind in self.kinds)
        self.shortest *= not any(kind.ends_in_break() for kind in self.kinds)
        self.list_scheduling = (
            len(self.kinds) == 1
            and self.shortest > 0
            and not (first.changes or self.ordered or e.any() or (earliest > lengths).any())
        )
        self.total, self.steepest = int(lengths.sum()), int(first.jobs[:, [1, 3]].max(initial=0))
        self.least_load = -((int(np.sort(lengths)[::-1][: self.m - 1].sum()) - self.total) // self.m)
        self.least_load *= self.list_scheduling
        self.horizon = max(kind.horizon for kind in self.kinds)
        self.slides = bool(e.any()) and any(kind.waits for kind in self.kinds)

    def last_ends(self, kind: Kind) -> Array:
        """In a canonical optimum; -1 for a job that the kind cannot run."""
        lengths = kind.jobs[:, 0]
        last = (self.total - lengths) // self.m + lengths if self.list_scheduling else kind.horizon
        return np.where(kind.eligible, np.minimum(kind.jobs[:, 6], last), -1)

    def ceiling(self) -> int:
        """No schedule within the horizon costs more."""
        setups = sum(np.max([kind.longest_setups for kind in self.kinds], axis=0).tolist())
        latest = max(kind.calendar.elapsed(self.horizon + 1) for kind in self.kinds) - 1
        costs = (max(cost_at(job, 0), cost_at(job, latest)) for job in self.kinds[0].dated.tolist())
        return int(sum(costs) + self.setup_weight * setups)


def _check_left_out(jobs: WholeNumbers, machine: Machine, left_out: list[int]) -> None:
    """Lemma 17: without any one of them, the machine's other jobs can end when they did, or sooner at no cost."""
    left_out = [job for job in left_out if machine.times[job] != CANNOT]
    held_back = not jobs.idle and (jobs.earliness_weights.any() or jobs.release_dates.any())
    need(not (left_out and held_back), "it leaves out jobs that the others depend on")
    need(
        not (left_out and (jobs.pairs or (jobs.setup_weight and machine.setups))), "it leaves out jobs that others need"
    )
    need(not set(left_out) & set(machine.frozen), "it leaves out a frozen job")
    if setups := machine.setups:
        matrix, lead, first = setups.all_times()
        family, saved = np.array(setups.family, np.int64), {}
        for job in left_out:
            if (own := int(family[job])) not in saved:
                saved[own] = (
                    (matrix - matrix[:, own, None] - matrix[own]).max(),
                    (first - lead - matrix[own, family]).max(),
                )
            shortcut = max(saved[own][0] - lead[job], saved[own][1] - first[job])
            need(shortcut <= machine.times[job], "it leaves out a job through which a setup is quicker")


def cost_at(job: Sequence[int], end: int) -> int:
    _, w, d, e, fee, _, _ = job
    return w * (end - d) + fee if end > d else e * (d - end)
