"""In a long order book, often only the jobs that are due first can be late. More are let in as the bound needs them."""

import math

import numpy as np

from ..checker.part import part_of
from ..model.machines import NEXT_MACHINE, joined
from ..model.whole_numbers import NO_DEADLINE, Integers, WholeNumbers
from .dispatching import dispatched
from .outcome import Outcome
from .parts import FIRST_SIZE, GROWTH, LARGEST_SHARE, PART_SHARE, SMALL_NODES, Part, Parts

FEW_LATE = 0.25  # share of the jobs, up to which small parts are solved for their bounds alone,
SMALL_SIZE, SMALL_SHARE = 0.5, 0.25  # each with at most this share of the jobs, and all within this of a time limit
EARLY_SHARE = 0.5  # of it, by which the parts are over where the other jobs may take a long annealing to fit in:
NEARLY_ALL = 0.9  # with setups or links, unless the part has this share of the plan's cost


class DueFirst:
    def __init__(self, parts: Parts) -> None:
        self.parts, self.jobs, self.best, self.stopwatch = parts, parts.jobs, parts.best, parts.stopwatch
        self.fits_slowly = self.jobs.linked or any(each.setups for each in self.jobs.each_machine)
        self.are_quick = not self.jobs.linked  # the small parts so far. With links, prices bound those as well
        self.small_share = SMALL_SHARE + self.stopwatch.elapsed() / (parts.options.seconds or math.inf)
        dues = _needed_by(self.jobs)
        self.order, self.rising = dues.argsort(kind="stable").tolist(), np.sort(dues)  # a part is a head of that order
        self.head: list[int] | None = None  # the last part's schedule,
        self.is_back = False  # and whether it has been made one of the whole

    def solve(self) -> None:
        best, size = self.best, 0
        while self.parts.goes_on():
            late, enough = self.late_jobs(best.sequence or [])
            is_loose = late < FEW_LATE * len(self.jobs) and 2 * best.lower < (best.cost or 0)
            is_loose &= self.are_quick and self.stopwatch.left(self.small_share) != 0
            if self.jobs.setup_weight and not is_loose:  # every job has a cost, so no part can settle the whole
                break
            larger = self.whole_days(max(int(GROWTH * size) + 1, FIRST_SIZE))
            size = enough if size < enough and (enough < larger or not is_loose) else larger
            if size > LARGEST_SHARE * len(self.jobs) or not self.try_part(size, is_loose):
                break
        if best.lower and self.parts.goes_on():
            self.put_back()

    def late_jobs(self, schedule: list[int]) -> tuple[int, int]:
        """How many cost anything, and how many are due by the time that those have ended."""
        ends = self.jobs.timing(schedule)[1]
        late = [end for end, cost in zip(ends, self.jobs.costs(ends), strict=True) if cost]
        return len(late), int(self.rising.searchsorted(max(late, default=0), "right"))

    def whole_days(self, size: int) -> int:
        """At least so many jobs, with all that are due at the same time as one of them."""
        return int(self.rising.searchsorted(self.rising[min(size, len(self.rising)) - 1], "right"))

    def try_part(self, size: int, is_loose: bool) -> bool:
        """One that may close half the gap is solved in earnest. Says whether to go on."""
        parts, best, kept = self.parts, self.best, self.order[:size]
        jobs = part_of(self.jobs, kept)
        part = Part(parts.task_of(jobs), {"part": kept})
        found = self.first_schedule(jobs, part)
        if parts.halves_the_gap(cost := found.cost or 0):
            self.put_back()
        if best.stop or cost <= best.lower:
            return True
        if parts.halves_the_gap(cost):
            is_early = self.jobs.linked or (self.fits_slowly and cost < NEARLY_ALL * (best.cost or 0))
            found = parts.call(part, parts.options.bound, found.sequence, EARLY_SHARE if is_early else PART_SHARE)
            if found.sequence and found.cost != cost:
                self.head, self.is_back = found.sequence, False
                self.put_back()
            return found.stop != "time_limit"
        if is_loose and size <= SMALL_SIZE * len(self.jobs):
            found = parts.call(part, parts.options.bound, found.sequence, self.small_share, SMALL_NODES)
            self.are_quick, self.head = found.stop == "solved", found.sequence or self.head
        return True

    def first_schedule(self, jobs: WholeNumbers, part: Part) -> Outcome:
        """From the plan's order of its jobs, or from the last part's schedule with the new jobs put last."""
        places = {job: at for at, job in enumerate(self.order[: len(jobs)])} | {NEXT_MACHINE: NEXT_MACHINE}
        start = [places[job] for job in joined(self.jobs.sequences(self.best.sequence or [])) if job in places]
        found = self.parts.call(part, "schedule", start, PART_SHARE)
        if self.head and found.cost and found.cost > self.best.lower and not self.best.stop:
            begun = joined(self.jobs.sequences(self.head))
            rest = [*range(sum(job != NEXT_MACHINE for job in begun), len(jobs))]
            grown = self.parts.call(part, "descent", dispatched(jobs, rest, begun), PART_SHARE)
            found = grown if grown.cost is not None and grown.cost < found.cost else found
        self.head, self.is_back = found.sequence, False
        return found

    def put_back(self) -> None:
        """The last part's schedule opens the plan, and the other jobs go to the ends, by due date."""
        if self.head and not (self.is_back or self.best.stop):
            begun = [[self.order[job] for job in sequence] for sequence in self.jobs.sequences(self.head)]
            rest, self.is_back = self.order[sum(map(len, begun)) :], True
            self.parts.call(None, "descent", dispatched(self.jobs, rest, joined(begun)), 1)


def _needed_by(jobs: WholeNumbers) -> Integers:
    """Each job's due date; but no later than that of a job that waits for it. Frozen jobs are needed first."""
    dues = jobs.due_dates.copy()
    waited_for = sorted({first for first, _ in jobs.pairs if not (jobs.weights[first] or jobs.late_fees[first])})
    dues[waited_for] = NO_DEADLINE
    dues[[job for machine in jobs.machines for job in machine.frozen]] = dues.min()
    for first, second in reversed(jobs.pairs):
        dues[first] = min(dues[first], dues[second])
    return dues
