"""One search split by prefix into subproblems, which run in rounds on an executor.

A subproblem is an instance of its own: the remaining jobs, with due dates moved back by the prefix's
time. So each derives its own dominance rules, and none relies on another's.
"""

from concurrent.futures import Future
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._core.model import Problem, Reduction, prefix_cost
from .._core.solve import first_jobs
from ..instance import Integers
from ..memory import default_memory
from ..task import Clock, Options, Outcome, Report, run_task
from .executors import executor_of, finished, submit, workers_of

FIRST_NODES = 100_000  # a subproblem's budget in the first round: less shares incumbents sooner
NODE_GROWTH = 4  # factor on it each round
MOST_SPLIT_JOBS = 2000  # branching is quadratic and cannot be interrupted


@dataclass
class Subproblem:
    prefix: list[int]
    cost: int  # of the prefix
    bound: int  # on any schedule that starts with it


def _run_part(sharing: int, problem: Problem, options: Options, initial: list[int], cutoff: int) -> Outcome:
    return run_task(problem, replace(options, memory=default_memory(sharing)) if sharing else options, initial, cutoff)


class SplitSearch:
    def __init__(
        self, ticks: Integers, options: Options, executor: Any, width: int, report: Report, fit_memory: bool = False
    ) -> None:
        """With `fit_memory`, each task takes the default memory of the worker that runs it."""
        self.ticks, self.options, self.width, self.report = ticks, options, width, report
        self.problem = Problem(ticks.tobytes())
        self.executor = executor_of(executor)
        self.sharing = max(workers_of(self.executor), 1) if fit_memory else 0
        self.clock = Clock(options.seconds)
        self.open: list[Subproblem] = []

    def run(self, initial: list[int] | None) -> Outcome:
        self.best = run_task(self.problem, replace(self.options, nodes=0), initial, report=self.report)
        if self.best.stop != "node_limit" or self.best.sequence is None or self.best.cost is None:
            return self.best
        self.sequence, self.cost = self.best.sequence, self.best.cost
        self.best.stop = ""
        self.open = [Subproblem([], 0, self.best.lower)]
        budget = FIRST_NODES
        try:
            while not self.stopped():
                self.branch()
                self.run_round(budget)
                budget *= NODE_GROWTH
        except KeyboardInterrupt:
            self.best.stop = "interrupted"
        self.best.sequence, self.best.cost = self.sequence, self.cost
        return self.best

    def stopped(self) -> bool:
        """Combine the bounds, and apply the limits."""
        best = self.best
        self.open = [part for part in self.open if part.bound < self.cost]
        best.lower = max(best.lower, min((part.bound for part in self.open), default=self.cost))
        if best.trace[-1][1:] != (self.cost, best.lower):
            best.trace.append((self.clock.elapsed(), self.cost, best.lower))
        if best.lower == self.cost:
            best.stop = "solved"
        elif self.cost - best.lower <= self.options.gap * self.cost:
            best.stop = "gap"
        elif self.clock.left() == 0:
            best.stop = "time_limit"
        elif self.options.nodes is not None and best.nodes >= self.options.nodes:
            best.stop = "node_limit"
        elif not best.stop and self.report(self.cost, best.lower, best.nodes):
            best.stop = "callback"
        return bool(best.stop)

    def remainder(self, part: Subproblem) -> tuple[Integers, Integers]:
        """The remaining jobs in the incumbent's order, and their instance."""
        done = set(part.prefix)
        jobs = np.array([job for job in self.sequence if job not in done], dtype=np.int64)
        ticks = self.ticks[:, jobs]
        ticks[2] -= self.ticks[0, part.prefix].sum()
        return jobs, ticks

    def branch(self) -> None:
        """Extend the shortest prefixes until there are enough subproblems."""
        while len(self.open) < self.width and not self.stopped():
            part = min(self.open, key=lambda part: len(part.prefix))
            jobs, ticks = self.remainder(part)
            reduction = Reduction(Problem(ticks.tobytes()))
            if not 1 < len(reduction.jobs) <= MOST_SPLIT_JOBS:
                return
            # Some optimum of the subproblem starts with its instant jobs, then one that has no predecessor.
            stem = part.prefix + jobs[ticks[0] == 0].tolist()
            parts = {frozenset(other.prefix): other for other in self.open if other is not part}
            for job in jobs[reduction.jobs][first_jobs(reduction.problem)].tolist():
                child = Subproblem([*stem, job], prefix_cost(self.problem, [*stem, job]) or 0, part.bound)
                # Prefixes with the same jobs have the same completions, so the cheaper one serves for both.
                rival = parts.setdefault(frozenset(child.prefix), child)
                if child.cost < rival.cost:
                    parts[frozenset(child.prefix)] = child
            self.open = list(parts.values())

    def run_round(self, budget: int) -> None:
        if self.stopped():
            return
        parts = self.open
        if self.options.nodes is not None:
            left = self.options.nodes - self.best.nodes
            parts, budget = parts[:left], max(min(budget, left // len(parts)), 1)
        options = replace(self.options, nodes=budget, gap=0, seconds=self.clock.left())
        tasks: dict[Future[Outcome], tuple[Subproblem, Integers, tuple[Any, ...]]] = {}
        stuck = 0
        try:
            for part in parts:
                jobs, ticks = self.remainder(part)
                arguments = Problem(ticks.tobytes()), options, list(range(len(jobs))), self.cost - part.cost
                tasks[submit(self.executor, _run_part, self.sharing, *arguments)] = part, jobs, arguments
            # Results are taken in order, so that the outcome does not depend on who finishes first.
            for future, (part, jobs, arguments) in tasks.items():
                while not finished([future]):
                    if self.stopped():
                        return
                outcome = self.outcome_of(future, arguments)
                self.absorb(part, jobs, outcome)
                stuck += outcome.stop == "memory_limit"
                if self.stopped():
                    return
            if stuck == len(parts):
                self.best.stop = "memory_limit"
        finally:
            for future in tasks:
                future.cancel()

    def outcome_of(self, future: Future[Outcome], arguments: tuple[Any, ...]) -> Outcome:
        try:
            return future.result()
        except Exception:
            # The executor lost the task. Run it here; a fault of the task's own then reaches the caller.
            problem, options, initial, cutoff = arguments
            return run_task(
                problem, replace(options, seconds=self.clock.left()), initial, cutoff, lambda *_: self.stopped()
            )

    def absorb(self, part: Subproblem, jobs: Integers, outcome: Outcome) -> None:
        self.best.add_effort(outcome)
        if outcome.cost is not None and part.cost + outcome.cost < self.cost:
            self.sequence = part.prefix + jobs[outcome.sequence].tolist()
            self.cost = part.cost + outcome.cost
        part.bound = max(part.bound, part.cost + outcome.lower)
        if outcome.stop == "interrupted":
            raise KeyboardInterrupt
