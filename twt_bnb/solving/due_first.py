"""On several machines, the jobs that are due first are tried alone before the whole."""

from collections.abc import Sequence
from dataclasses import replace

from ..model.whole_numbers import WholeNumbers
from ..runtime.options import Options
from ..runtime.stopwatch import Stopwatch
from .outcome import Branch, Outcome, Report
from .shop_reduction import ShopReduction, completed, due_after, last_costly_end
from .task import run_task

FEWEST_JOBS = 100  # from which the jobs that are due first are tried alone
LEAST_SHARE = 0.25  # of the jobs that are worth leaving out
LATER = 1.6  # factor on the last due date that is kept, where those jobs do not settle the whole
PART_SHARE = 0.9  # of a time limit, for solving those; the rest is for putting the others back
SETUP_PART_SHARE = 0.4  # the same with setups, where that takes a long annealing


def run_on_several(
    jobs: WholeNumbers,
    options: Options,
    initial: Sequence[int] | None = None,
    cutoff: int | None = None,
    report: Report | None = None,
    branch: Branch | None = None,
) -> Outcome:
    stopwatch, whole = Stopwatch(options.seconds), ShopReduction(jobs)
    if (left := stopwatch.left()) is not None:  # the way back takes about as long as the reduction
        options = replace(options, seconds=max(left - stopwatch.elapsed(), 0))
    is_free = not branch and cutoff is None and options.heuristics and options.nodes is None
    if not is_free or len(jobs) < FEWEST_JOBS or jobs.setup_weight:  # with that, every job has a cost
        return run_task(whole, options, initial, cutoff, report, branch)
    return _Parts(jobs, whole, options, report).solve(initial)


class _Parts:
    """In a long order book, often only the jobs that are due first can be late.

    Their optimum alone bounds the whole. If the others then fit in at no cost, it is the whole's optimum too.
    """

    def __init__(self, jobs: WholeNumbers, whole: ShopReduction, options: Options, report: Report | None) -> None:
        self.jobs, self.options, self.report = jobs, options, report
        self.stopwatch, self.whole = Stopwatch(options.seconds), whole
        self.best = Outcome(None, None, 0, "")
        self.share = SETUP_PART_SHARE if any(machine.setups for machine in jobs.machines) else PART_SHARE

    def solve(self, initial: Sequence[int] | None) -> Outcome:
        best = self.best
        self.call(self.whole, "schedule", initial)
        cut, passed = 0 if best.stop else last_costly_end(self.jobs, best.sequence), 0
        while not best.stop and len(late := due_after(self.jobs, cut)) >= LEAST_SHARE * len(self.jobs):
            part = ShopReduction(self.jobs, late)
            guess = self.call(part, "schedule", best.sequence)
            self.put_back(guess)
            if best.stop:
                break
            if passed < (sooner := last_costly_end(self.jobs, best.sequence)) and len(
                due_after(self.jobs, sooner)
            ) > len(late):
                cut = sooner
                continue
            if 2 * (guess.cost or 0) > (best.cost or 0) + best.lower:  # it may close half the gap
                start = guess.sequence if (guess.cost or 0) < (best.cost or 0) else best.sequence
                self.put_back(found := self.call(part, self.options.bound, start))
                if found.stop == "time_limit":
                    break
            passed, cut = cut, max(last_costly_end(self.jobs, best.sequence), int(LATER * cut) + 1)
        if not best.stop:
            self.call(self.whole, self.options.bound, best.sequence)
        return best

    def put_back(self, part: Outcome) -> None:
        if part.sequence is not None:
            self.call(self.whole, "descent", completed(self.jobs, part.sequence))

    def call(self, reduction: ShopReduction, bound: str, initial: Sequence[int] | None) -> Outcome:
        """Keep its bound and, if it is of all the jobs, its schedule. Set the stop if the whole run is over."""
        best, is_whole, began = self.best, reduction is self.whole, self.stopwatch.elapsed()
        seconds = self.stopwatch.left(1 if is_whole else self.share)
        options = replace(
            self.options, bound=bound, seconds=seconds, split_after=self.options.split_after if is_whole else None
        )

        def relay(cost: int | None, lower: int, nodes: int) -> object:
            costs = [each for each in (best.cost, cost if is_whole else None) if each is not None]
            return self.report and self.report(min(costs, default=None), max(best.lower, lower), best.nodes + nodes)

        found = run_task(reduction, options, initial, None, self.report and relay, None, best.lower if is_whole else 0)
        best.add_effort(found)
        if is_whole and found.cost is not None and (best.cost is None or found.cost < best.cost):
            best.sequence, best.cost = found.sequence, found.cost
        # The whole's proof cannot vouch for a bound that it was given.
        if found.lower > best.lower or (found.lower == best.lower and not (best.evidence or (is_whole and best.lower))):
            best.lower, best.evidence = found.lower, found.evidence
        best.root_bound, best.branches = max(best.root_bound, found.root_bound), found.branches
        best.trace += [
            (began + at, cost, lower) for at, cost, lower in found.trace if is_whole and bound == self.options.bound
        ]
        best.trace.append((self.stopwatch.elapsed(), best.cost, best.lower))
        if best.cost == best.lower and found.stop != "interrupted":
            best.stop = "solved"
        elif is_whole or found.stop in ("callback", "interrupted"):
            best.stop = best.stop or found.stop or ""
        return found
