"""Lemmas 31 and 33: lists of jobs, their timing, and those that a search must try."""

from collections.abc import Iterator
from graphlib import TopologicalSorter
from typing import NamedTuple

from ...model.whole_numbers import WholeNumbers
from ..data import need
from ..machines.model import Kind, Shop, cost_at
from ..model import NEVER


class Partial(NamedTuple):
    """The first jobs of a list."""

    ends: dict[int, int]  # by job, in the list's order
    free: tuple[int, ...]  # by machine, and then by tool
    lasts: tuple[int, ...]  # by machine: its job, or -1
    now: int = 0  # the last one's start
    cost: int = 0


class Workshop:
    """Times are in units. Kinds see no precedence, and `Kind.dated` has each job's dates."""

    def __init__(self, jobs: WholeNumbers, unit: int) -> None:
        need(not any(lag % unit for lag in jobs.lags), "its unit does not divide every lag")
        self.shop = shop = Shop(jobs.unlinked(), range(len(jobs)), unit)
        self.n, self.m, self.rows = shop.n, shop.m, shop.kinds[0].dated.tolist()
        self.heads, self.tools = [machine.frozen for machine in jobs.machines], jobs.shared_tools
        self.before: list[list[tuple[int, int]]] = [[] for _ in range(self.n)]
        for (first, second), lag in zip(jobs.pairs, jobs.lags, strict=True):
            self.before[second].append((first, lag // unit))
        self.order = list(TopologicalSorter({job: dict(own) for job, own in enumerate(self.before)}).static_order())
        self.kinds_of = [[kind for kind in shop.kinds if kind.eligible[job]] for job in range(self.n)]
        self.least_setups = any((kind.jobs[:, 0] > kind.times)[kind.eligible].any() for kind in shop.kinds)
        self.is_instant = any((kind.times == 0)[kind.eligible].any() for kind in shop.kinds)
        self.root = Partial({}, (0,) * (self.m + max(self.tools) + 1), (-1,) * self.m)

    def ceiling(self) -> int:
        """No list costs more: until its last end, some job is at work, or waits for its release, a lag or a break."""
        end = max(row[5] for row in self.rows) + sum(lag for own in self.before for _, lag in own)
        end += sum(kind.calendar.lost[-1] for kind in self.shop.kinds)
        setups = 0
        for job, kinds in enumerate(self.kinds_of):
            end += max(int(kind.times[job] + kind.longest_setups[job]) for kind in kinds)
            setups += max(int(kind.longest_setups[job]) for kind in kinds)
        return int(sum(cost_at(row, end) for row in self.rows) + self.shop.setup_weight * setups)

    def timed(self, kind: Kind, job: int, free: int, setup: int, ready: int) -> tuple[int, int]:
        """Its start and its end, if its setup may begin when its machine and tool are free."""
        clock, time = kind.calendar, int(kind.times[job])
        start = max(clock.worked(free) + setup, clock.worked(ready))
        end = max(clock.elapsed(start + time), free, ready)
        return clock.elapsed(start + 1) - 1 if time else end, end

    def ready(self, job: int, ends: dict[int, int]) -> int:
        return max([self.rows[job][5], *(ends[first] + lag for first, lag in self.before[job])])

    def tool_free(self, job: int, partial: Partial) -> int:
        return partial.free[self.m + self.tools[job]] if self.tools[job] >= 0 else 0

    def children(self, partial: Partial) -> Iterator[tuple[int, Partial]]:
        """Each with its job times m, plus its machine."""
        found, until, last = [], NEVER, next(reversed(partial.ends), -1)
        last = last if last >= 0 and partial.ends[last] > partial.now else -1
        for job in range(self.n):
            if job in partial.ends or any(first not in partial.ends for first, _ in self.before[job]):
                continue
            for kind, machine in ((own, at) for own in self.kinds_of[job] for at in self._machines(own, partial)):
                setup = int(kind.steps[partial.lasts[machine], job] - kind.times[job])
                if setup > kind.horizon or not self._is_next(job, machine, partial):  # the first is forbidden
                    continue
                free = max(partial.free[machine], self.tool_free(job, partial))
                start, end = self.timed(kind, job, free, setup, self.ready(job, partial.ends))
                until = min(until, end + self.is_instant) if self._is_loose(job) else until
                if end <= self.rows[job][6] and start >= partial.now + (job < last):
                    found.append((job, machine, setup, start, end))
        for job, machine, setup, start, end in (child for child in found if child[3] < until):
            taken = machine, self.m + self.tools[job] if self.tools[job] >= 0 else machine
            yield (
                job * self.m + machine,
                Partial(
                    partial.ends | {job: end},
                    tuple(end if slot in taken else time for slot, time in enumerate(partial.free)),
                    (*partial.lasts[:machine], job, *partial.lasts[machine + 1 :]),
                    start,
                    partial.cost + cost_at(self.rows[job], end) + self.shop.setup_weight * setup,
                ),
            )

    def _machines(self, kind: Kind, partial: Partial) -> list[int]:
        if not (kind.changes or self.least_setups):
            return [min(kind.machines, key=partial.free.__getitem__)]
        unused = [machine for machine in kind.machines if partial.lasts[machine] < 0]
        return [machine for machine in kind.machines if machine not in unused[1:]]

    def _is_next(self, job: int, machine: int, partial: Partial) -> bool:
        return next((each for each in self.heads[machine] if each not in partial.ends), job) == job

    def _is_loose(self, job: int) -> bool:
        kinds = self.shop.kinds if self.tools[job] >= 0 else self.kinds_of[job]
        return not (self.least_setups or any(kind.changes for kind in kinds))
