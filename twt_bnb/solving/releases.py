"""On one machine, release dates let on-time jobs fill a busy period in countless ways. Two parts leave those out."""

import heapq
from collections.abc import Callable

import numpy as np

from ..checker.part import part_of, released_by
from .outcome import Outcome
from .parts import FIRST_SIZE, GROWTH, LARGEST_SHARE, SMALL_NODES, Part, Parts

RELEASES_KEPT = (5, 15)  # the earliest, in turn; they decide how long the machine is idle at first
NEAR = 0.98  # share of the plan's cost that a part must have, to be worth a proof
SHARE = 0.4  # of a time limit, by which these parts are over


class Releases:
    def __init__(self, parts: Parts) -> None:
        self.parts, self.jobs, self.best = parts, parts.jobs, parts.best
        self.releases, self.lengths = self.jobs.release_dates, self.jobs.processing_times

    def solve(self) -> None:
        rising = np.sort(self.releases).tolist()
        for count in RELEASES_KEPT:
            if not (self.parts.goes_on() and self.try_sooner(rising[min(count, len(rising)) - 1])):
                break
        size = FIRST_SIZE
        while self.parts.goes_on() and size <= LARGEST_SHARE * len(rising) and self.try_last(rising[-size]):
            size = int(GROWTH * size) + 1

    def try_part(self, part: Part, start: list[int], put_back: Callable[[list[int]], None]) -> Outcome:
        """It is solved only if its first schedule costs nearly as much as the plan."""
        for bound in "schedule", self.parts.options.bound:
            found = self.parts.call(part, bound, start, SHARE, SMALL_NODES)
            if found.sequence is not None and not self.best.stop:
                put_back(start := found.sequence)
            if self.best.stop or found.stop or (found.cost or 0) < NEAR * (self.best.cost or 0):
                break
        return found

    def try_sooner(self, time: int) -> bool:
        """All jobs are released by then, so the rules of the plain problem hold from there. Says whether to go on."""
        jobs, offset = released_by(self.jobs, time)
        part = Part(self.parts.task_of(jobs), {"released_by": time}, offset)
        return self.try_part(part, self.best.sequence or [], self.release).stop == "solved"

    def try_last(self, time: int) -> bool:
        """The jobs that are released from then on, and those that the plan has late. Says whether to go on."""
        ends = np.array(self.jobs.timing(sequence := self.best.sequence or [])[1], np.int64)
        kept = np.flatnonzero((self.releases >= time) | (ends > self.jobs.due_dates)).tolist()
        if len(kept) > LARGEST_SHARE * len(ends):
            return False
        jobs, places = part_of(self.jobs, kept), {job: at for at, job in enumerate(kept)}

        def put_back(order: list[int]) -> None:
            ends[kept] = jobs.timing(order)[1]
            self.parts.call(None, "descent", (ends - self.lengths).argsort(kind="stable").tolist(), 1)

        start = [places[job] for job in sequence if job in places]
        return self.try_part(Part(self.parts.task_of(jobs), {"part": kept}), start, put_back).stop in (None, "solved")

    def release(self, sequence: list[int]) -> None:
        """Offer an order as it is; and where the machine always takes the first of it that is released."""
        waiting = sorted(((int(self.releases[job]), at, job) for at, job in enumerate(sequence)), reverse=True)
        ready: list[tuple[int, int]] = []
        time, order = 0, []
        while waiting or ready:
            time = time if ready else max(time, waiting[-1][0])
            while waiting and waiting[-1][0] <= time:
                heapq.heappush(ready, waiting.pop()[1:])
            order.append(heapq.heappop(ready)[1])
            time += int(self.lengths[order[-1]])
        for each in order, sequence:
            if not self.best.stop:
                self.parts.call(None, "descent", each, 1)
