"""A solve in several calls of the core: on all the jobs, and on parts, which are easier and no dearer."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ..model.whole_numbers import WholeNumbers
from ..runtime.options import Options
from ..runtime.stopwatch import Stopwatch
from .outcome import Outcome, Report, Solve

LARGEST_SHARE = 0.75  # of the jobs, in a part
FIRST_SIZE, GROWTH = 8, 1.5  # of parts, in jobs
SMALL_NODES = 100_000  # within which a part that is solved for its bound alone must be
PART_SHARE = 0.9  # of a time limit, by which all the parts are over


class Part(NamedTuple):
    task: Solve
    evidence: dict[str, Any]  # what a certificate must say of it
    offset: int = 0  # the whole costs at least this much more


class Parts:
    """A part's optimum bounds the whole. If its schedule can be made one of the whole at no cost, that is optimal."""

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

    def goes_on(self) -> bool:
        return bool(self.best.sequence) and not self.best.stop and self.stopwatch.left(PART_SHARE) != 0

    def halves_the_gap(self, cost: int) -> bool:
        return 2 * cost > (self.best.cost or 0) + self.best.lower

    def call(
        self, part: Part | None, bound: str, initial: Sequence[int] | None, share: float, nodes: int | None = None
    ) -> Outcome:
        """Keep its bound and, if it is of all the jobs, its schedule. Set the stop if the whole run is over."""
        best, began, is_last = self.best, self.stopwatch.elapsed(), not part and bound == self.options.bound
        options = replace(self.options, bound=bound, seconds=self.stopwatch.left(share), nodes=nodes)
        options, offset = options if is_last else replace(options, split_after=None), part.offset if part else 0

        def relay(cost: int | None, lower: int, nodes: int) -> object:
            costs = [each for each in (best.cost, None if part else cost) if each is not None]
            lower = max(best.lower, lower + offset)
            return self.report and self.report(min(costs, default=None), lower, best.nodes + nodes)

        task, report = part.task if part else self.whole, self.report and relay
        found = task(options, initial, None, report, None, max(best.lower - offset, 0))
        found.lower, found.cost = found.lower + offset, None if found.cost is None else found.cost + offset
        best.add_effort(found)
        if not part and found.cost is not None and (best.cost is None or found.cost < best.cost):
            best.sequence, best.cost = found.sequence, found.cost
        if part and found.evidence and found.lower > best.lower and found.stop == "solved" and not found.steps_suffice:
            options = replace(options, seconds=self.stopwatch.left(), heuristics=False, trail=2)
            again = task(options, found.sequence, None, report)  # the tree of the whole would be far larger
            if again.stop == "solved" and again.evidence:
                found.evidence = again.evidence | {"has_tree": True}
        if found.lower > best.lower or not (
            best.evidence or best.lower
        ):  # no run vouches for a bound that it was given
            best.lower = found.lower
            best.evidence = found.evidence | part.evidence if part and found.evidence else found.evidence
        best.root_bound, best.branches = max(best.root_bound, found.root_bound + offset), found.branches
        best.trace += [(began + at, cost, lower) for at, cost, lower in found.trace if is_last]
        best.trace.append((self.stopwatch.elapsed(), best.cost, best.lower))
        if best.cost == best.lower and found.stop != "interrupted":
            best.stop = "solved"
        elif not part or found.stop in ("callback", "interrupted"):
            best.stop = best.stop or found.stop or ""
        return found
