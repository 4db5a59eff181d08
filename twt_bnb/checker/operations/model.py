"""Lemmas 31 and 33: lists of jobs, their timing, and those that a search must try."""

from collections.abc import Iterator
from graphlib import TopologicalSorter
from typing import NamedTuple

import numpy as np

from ...model.whole_numbers import WholeNumbers
from .._compiled import ListWindows
from ..data import Array, need
from ..machines.model import Kind, Shop, cost_at
from ..model import NEVER


class Partial(NamedTuple):
    """The first jobs of a list."""

    ends: dict[int, int]  # by job, in the list's order
    free: tuple[int, ...]  # by machine, and then by tool
    lasts: tuple[int, ...]  # by machine: its job, or -1
    now: int = 0  # the last one's start
    cost: int = 0


class Place(NamedTuple):
    job: int
    machine: int
    setup: int
    start: int
    end: int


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
        self.loose = list(map(self._is_loose, range(self.n)))
        self.root = Partial({}, (0,) * (self.m + max(self.tools) + 1), (-1,) * self.m)
        tools = range(len(shop.kinds), len(shop.kinds) + max(self.tools) + 1)
        self.row_of = [*map(shop.kinds.index, shop.kind_of), *tools]  # of prices, by machine and then by tool
        self.windows = ListWindows(self)

    def turn_to(self, partial: Partial, before: Array | None = None) -> Array:
        """Make it the list in hand. Returns its windows, which begin as those of the list before it."""
        first = None if before is not None else [[0] * self.n, [row[6] for row in self.rows], [0] * self.n]
        windows, placed = np.array(first or before, np.int64), np.zeros(self.n, np.uint8)
        jobs, free = list(partial.ends), [NEVER] * (max(self.row_of) + 1)
        placed[jobs], windows[0, jobs] = True, list(partial.ends.values())
        for row, time in zip(self.row_of, partial.free, strict=True):
            free[row] = min(free[row], time)
        self.windows.turn_to(windows, placed, np.array(free, np.int64), partial.now)
        return windows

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

    def next_places(self, partial: Partial) -> list[Place]:
        """Every way in which a job can come next."""
        found = []
        for job in range(self.n):
            if job in partial.ends or any(first not in partial.ends for first, _ in self.before[job]):
                continue
            ready, tool_free = self.ready(job, partial.ends), self.tool_free(job, partial)
            for kind, machine in ((own, at) for own in self.kinds_of[job] for at in own.machines):
                setup = int(kind.steps[partial.lasts[machine], job] - kind.times[job])
                if setup <= kind.horizon and self._is_next(job, machine, partial):  # a longer one is forbidden
                    times = self.timed(kind, job, max(partial.free[machine], tool_free), setup, ready)
                    found.append(Place(job, machine, setup, *times))
        return found

    def children(self, partial: Partial, places: list[Place], windows: Array) -> Iterator[tuple[int, Partial]]:
        """Each with its job times m, plus its machine."""
        last, (firsts, lasts) = next(reversed(partial.ends), -1), windows[:2].tolist()
        last = last if last >= 0 and partial.ends[last] > partial.now else -1
        machines = {machine for kind in self.shop.kinds for machine in self._machines(kind, partial)}
        places = [place for place in places if place.machine in machines]
        until = min((place.end + self.is_instant for place in places if self.loose[place.job]), default=NEVER)
        for job, machine, setup, start, end in places:
            if not (firsts[job] <= end <= lasts[job] and partial.now + (job < last) <= start < until):
                continue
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
