"""Which way an instance takes to the core."""

from functools import partial
from typing import Any

from .._core.model import Problem
from ..model.whole_numbers import WholeNumbers
from .merging import merged, merges_of, run_merged
from .outcome import Outcome, Solve
from .reduction import OneMachine
from .task import run_task


def task_for(jobs: WholeNumbers) -> Solve:
    """It can be pickled, and takes the arguments of `run_task` after the first."""
    if jobs.linked:
        from .operations import run_operations

        return partial(run_operations, jobs)
    if jobs.machines or jobs.setups:
        from .due_first import run_due_first
        from .shop_reduction import shop_task

        return partial(run_due_first, shop_task if jobs.machines else _one_machine_task, jobs)
    return _one_machine_task(jobs)


def _one_machine_task(jobs: WholeNumbers) -> Solve:
    if not jobs.plain and (merges := merges_of(jobs)):
        return partial(run_merged, partial(_run_on_one, merged(jobs, merges).problem), merges)
    return partial(_run_on_one, jobs.problem)


def _run_on_one(problem: Problem, *arguments: Any, **options: Any) -> Outcome:
    return run_task(OneMachine(problem), *arguments, **options)
