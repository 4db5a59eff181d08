"""The jobs that are due first are solved alone, and more are let in as the bound needs them."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from ..checker.part import part_of
from ..model.machines import NEXT_MACHINE
from ..model.whole_numbers import WholeNumbers
from ..runtime.options import Options
from ..runtime.stopwatch import Stopwatch
from .dispatching import dispatched
from .outcome import Branch, Outcome, Report, Solve

FEWEST_JOBS = 100  # from which parts are tried
MOST_FAMILIES = 300  # as the quickest ways between them take their cube
FIRST_SIZE, GROWTH = 8, 1.5  # of parts, in jobs
LARGEST_SHARE = 0.75  # of the jobs, in a part
FEW_LATE = 0.25  # share of the jobs, up to which small parts are solved for their bounds alone;
SMALL_NODES, SMALL_SHARE = 100_000, 0.25  # each within so many nodes, and all within this share of a time limit
PART_SHARE = 0.9  # of it, by which all the parts are over
EARLY_SHARE = 0.5  # the same, where the other jobs may take a long annealing to fit in:
NEARLY_ALL = 0.9  # with setups, unless the part has this share of the plan's cost


def run_due_first(
    task_of: Callable[[WholeNumbers], Solve],
    jobs: WholeNumbers,
    options: Options,
    initial: Sequence[int] | None = None,
    cutoff: int | None = None,
    report: Report | None = None,
    branch: Branch | None = None,
) -> Outcome:
    """`task_of` gives the solver of all the jobs, or of a part."""
    stopwatch, whole = Stopwatch(options.seconds), task_of(jobs)
    if (left := stopwatch.left()) is not None:  # the way back takes about as long as the reduction
        options = replace(options, seconds=max(left - stopwatch.elapsed(), 0))
    families = max(each.setups.size if each.setups else 0 for each in jobs.each_machine)
    is_free = not branch and cutoff is None and options.heuristics and options.nodes is None
    if not is_free or len(jobs) < FEWEST_JOBS or families > MOST_FAMILIES:
        return whole(options, initial, cutoff, report, branch)
    return _Parts(task_of, jobs, whole, options, report).solve(initial)


class _Parts:
    """In a long order book, often only the jobs that are due first can be late.

    Their optimum alone bounds the whole. If the others then fit in at no cost, it is the whole's optimum too.
    """

    def __init__(
        self,
        task_of: Callable[[WholeNumbers], Solve],
        jobs: WholeNumbers,
        whole: Solve,
        options: Options,
        report: Report | None,
    ) -> None:
        self.task_of, self.jobs, self.whole, self.options, self.report = task_of, jobs, whole, options, report
        self.stopwatch, self.best = Stopwatch(options.seconds), Outcome(None, None, 0, "")
        self.has_setups = any(each.setups for each in jobs.each_machine)
        self.are_quick = True  # the small parts so far
        self.small_share = SMALL_SHARE  # of the time limit, by which those are over
        self.dues = jobs.due_dates.copy()
        self.dues[[job for machine in jobs.machines for job in machine.frozen]] = self.dues.min()
        self.rising = np.sort(self.dues)

    def solve(self, initial: Sequence[int] | None) -> Outcome:
        best, size = self.best, 0
        self.call(None, "schedule", initial, 1)
        self.small_share += self.stopwatch.elapsed() / (self.options.seconds or math.inf)
        while best.sequence and not best.stop and self.stopwatch.left(PART_SHARE) != 0:
            late, enough = self.late_jobs(best.sequence)
            is_loose = late < FEW_LATE * len(self.jobs) and 2 * best.lower < (best.cost or 0)
            is_loose &= self.are_quick and self.stopwatch.left(self.small_share) != 0
            if self.jobs.setup_weight and not is_loose:  # every job has a cost, so no part can settle the whole
                break
            larger = self.whole_days(max(int(GROWTH * size) + 1, FIRST_SIZE))
            size = enough if size < enough and (enough < larger or not is_loose) else larger
            if size > LARGEST_SHARE * len(self.jobs) or not self.try_part(size, is_loose):
                break
        if not best.stop:
            self.call(None, self.options.bound, best.sequence, 1)
        return best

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
        best, kept = self.best, np.flatnonzero(self.dues <= self.rising[size - 1]).tolist()
        part, places = part_of(self.jobs, kept), {job: at for at, job in enumerate(kept)} | {NEXT_MACHINE: NEXT_MACHINE}
        task, start = self.task_of(part), [places[job] for job in best.sequence or () if job in places]
        found = self.call((task, kept), "schedule", start, PART_SHARE)
        if 2 * (cost := found.cost or 0) > (best.cost or 0) + best.lower:
            self.put_back(found, kept)
        if best.stop or cost <= best.lower:
            return True
        if 2 * cost > (best.cost or 0) + best.lower:
            share = EARLY_SHARE if self.has_setups and cost < NEARLY_ALL * (best.cost or 0) else PART_SHARE
            found = self.call((task, kept), self.options.bound, found.sequence, share)
            if found.cost != cost:
                self.put_back(found, kept)
            return found.stop != "time_limit"
        if is_loose:
            found = self.call((task, kept), self.options.bound, found.sequence, self.small_share, SMALL_NODES)
            self.are_quick = found.stop == "solved"
        return True

    def put_back(self, part: Outcome, kept: list[int]) -> None:
        """The other jobs go to the ends, by due date."""
        if part.sequence is not None and not self.best.stop:
            begun = [job if job == NEXT_MACHINE else kept[job] for job in part.sequence]
            rest = self.dues.argsort(kind="stable")[len(kept) :].tolist()
            self.call(None, "descent", dispatched(self.jobs, rest, begun), 1)

    def call(
        self,
        part: tuple[Solve, list[int]] | None,
        bound: str,
        initial: Sequence[int] | None,
        share: float,
        nodes: int | None = None,
    ) -> Outcome:
        """Keep its bound and, if it is of all the jobs, its schedule. Set the stop if the whole run is over."""
        best, began, is_last = self.best, self.stopwatch.elapsed(), not part and bound == self.options.bound
        options = replace(self.options, bound=bound, seconds=self.stopwatch.left(share), nodes=nodes)
        options = options if is_last else replace(options, split_after=None)

        def relay(cost: int | None, lower: int, nodes: int) -> object:
            costs = [each for each in (best.cost, None if part else cost) if each is not None]
            return self.report and self.report(min(costs, default=None), max(best.lower, lower), best.nodes + nodes)

        task, report = part[0] if part else self.whole, self.report and relay
        found = task(options, initial, None, report, None, 0 if part else best.lower)
        best.add_effort(found)
        if not part and found.cost is not None and (best.cost is None or found.cost < best.cost):
            best.sequence, best.cost = found.sequence, found.cost
        if part and found.evidence and found.lower > best.lower and found.stop == "solved" and not found.steps_suffice:
            options = replace(options, seconds=self.stopwatch.left(), heuristics=False, trail=2)
            again = task(options, found.sequence, None, report)  # the tree of the whole would be far larger
            if again.stop == "solved" and again.evidence:
                found.evidence = again.evidence | {"has_tree": True}
        # The whole's proof cannot vouch for a bound that it was given.
        if found.lower > best.lower or (found.lower == best.lower and not (best.evidence or (best.lower and not part))):
            best.lower = found.lower
            best.evidence = found.evidence | {"part": part[1]} if part and found.evidence else found.evidence
        best.root_bound, best.branches = max(best.root_bound, found.root_bound), found.branches
        best.trace += [(began + at, cost, lower) for at, cost, lower in found.trace if is_last]
        best.trace.append((self.stopwatch.elapsed(), best.cost, best.lower))
        if best.cost == best.lower and found.stop != "interrupted":
            best.stop = "solved"
        elif not part or found.stop in ("callback", "interrupted"):
            best.stop = best.stop or found.stop or ""
        return found
