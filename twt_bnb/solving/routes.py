"""Which way an instance takes to the core."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from .._core.model import Problem
from ..model.whole_numbers import WholeNumbers
from ..runtime.options import Options
from ..runtime.stopwatch import Stopwatch
from .merging import merged, merges_of, run_merged
from .outcome import Branch, Outcome, Report, Solve
from .reduction import OneMachine
from .task import run_task

FEWEST_JOBS = 100  # from which parts are tried, with setups or on several machines
FEWEST_NODES = 10**6  # the same on one machine with none, which is quick unless its graph is so large;
MOST_TICKS = 300  # a job has up to so many on that
MOST_FAMILIES = 300  # as the quickest ways between them take their cube


def task_for(jobs: WholeNumbers) -> Solve:
    """It can be pickled, and takes the arguments of `run_task` after the first."""
    if jobs.linked:
        from .operations import operations_task, run_operations

        return partial(run_by_parts, operations_task, jobs, whole=partial(run_operations, _unlinked_task, jobs))
    return _unlinked_task(jobs)


def _unlinked_task(jobs: WholeNumbers) -> Solve:
    if jobs.machines:
        from .shop_reduction import shop_task

        return partial(run_by_parts, shop_task, jobs)
    return partial(run_by_parts, _one_machine_task, jobs) if _is_worth_parts(jobs) else _one_machine_task(jobs)


def _is_worth_parts(jobs: WholeNumbers) -> bool:
    if jobs.machines or jobs.setups:
        families = max(each.setups.size if each.setups else 0 for each in jobs.each_machine)
        return len(jobs) >= FEWEST_JOBS and families <= MOST_FAMILIES
    if jobs.plain or jobs.earliness_weights.any():  # the first has better rules; in the second, every job costs
        return False
    return len(jobs) * min(int(jobs.processing_times.sum()), MOST_TICKS * len(jobs)) >= FEWEST_NODES


def run_by_parts(
    task_of: Callable[[WholeNumbers], Solve],
    jobs: WholeNumbers,
    options: Options,
    initial: Sequence[int] | None = None,
    cutoff: int | None = None,
    report: Report | None = None,
    branch: Branch | None = None,
    whole: Solve | None = None,
) -> Outcome:
    """`task_of` gives the solver of a part, and by default that of all the jobs."""
    stopwatch, whole = Stopwatch(options.seconds), whole or task_of(jobs)
    if (left := stopwatch.left()) is not None:  # the way back takes about as long as the reduction
        options = replace(options, seconds=max(left - stopwatch.elapsed(), 0))
    if branch or cutoff is not None or not options.heuristics or options.nodes is not None or not _is_worth_parts(jobs):
        return whole(options, initial, cutoff, report, branch)
    from .due_first import DueFirst
    from .parts import Parts
    from .releases import Releases

    parts = Parts(task_of, jobs, whole, options, report)
    parts.call(None, "schedule", initial, 1)
    if jobs.release_dates.any() and jobs.idle and not (jobs.machines or jobs.setups):
        Releases(parts).solve()
    DueFirst(parts).solve()
    if not parts.best.stop:
        parts.call(None, options.bound, parts.best.sequence, 1)
    return parts.best


def _one_machine_task(jobs: WholeNumbers) -> Solve:
    if not jobs.plain and (merges := merges_of(jobs)):
        return partial(run_merged, partial(_run_on_one, merged(jobs, merges).problem), merges)
    return partial(_run_on_one, jobs.problem)


def _run_on_one(problem: Problem, *arguments: Any, **options: Any) -> Outcome:
    return run_task(OneMachine(problem), *arguments, **options)
