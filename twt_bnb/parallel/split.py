"""One search, split into branches that run on an executor.

A task takes one branch, and either closes it or gives back the smaller branches that are left of it.
"""

import heapq
import itertools
import threading
from collections import deque
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import Any

from ..runtime.memory import default_memory
from ..runtime.options import Options
from ..runtime.stopwatch import Stopwatch
from ..solving.outcome import Branch, Outcome, Report, Solve
from ..solving.trail import joined_evidence
from .executors import executor_of, finished, submit, workers_of

# Effort, in rough nanoseconds.
SPLIT_AFTER = 1_500_000_000  # of the caller's own search: it must dwarf the start of a pool
TASK_EFFORT = 200_000_000  # of a task: less shares work and schedules sooner, and builds more networks


@dataclass
class Task:
    branch: Branch
    options: Options
    future: Future[Outcome]


def _run_branch(
    sharing: int, solve: Solve, options: Options, initial: list[int] | None, report: Report | None, branch: Branch
) -> Outcome:
    options = replace(options, memory=default_memory(sharing)) if sharing else options
    return solve(options, initial, None, report, branch)


class SplitSearch:
    def __init__(
        self, solve: Solve, options: Options, executor: Any, width: int, report: Report, fit_memory: bool = False
    ) -> None:
        """`width` tasks are out at a time. With `fit_memory`, each takes the default memory of its worker."""
        self.solve, self.options, self.width, self.report = solve, options, width, report
        self.executor = executor_of(executor)
        self.sharing = max(workers_of(self.executor), 1) if fit_memory else 0
        self.stopwatch, self.over, self.order = Stopwatch(options.seconds), threading.Event(), itertools.count()
        self.waiting: list[tuple[int, int, Branch]] = []  # a heap: the weakest bound first, and the latest of those
        self.tasks: deque[Task] = deque()
        self.stuck: list[Branch] = []  # for want of memory

    def run(self, initial: list[int] | None) -> Outcome:
        self.best = self.solve(replace(self.options, split_after=SPLIT_AFTER), initial, report=self.report)
        if self.best.stop != "divided":
            return self.best
        self.best.stop = ""
        self.keep(self.best.branches)
        try:
            while not self.stopped():
                self.hand_out()
                # Results are taken in order, so that the outcome does not depend on who finishes first.
                if finished([self.tasks[0].future]):
                    self.absorb(self.outcome_of(self.tasks[0]))
        except KeyboardInterrupt:
            self.best.stop = "interrupted"
        finally:
            self.over.set()
            for task in self.tasks:
                task.future.cancel()
        self.best.evidence = joined_evidence(self.best)
        return self.best

    def keep(self, branches: list[Branch]) -> None:
        for branch in branches:
            heapq.heappush(self.waiting, (branch.bound, -next(self.order), branch))

    def promises(self, branch: Branch) -> bool:
        return self.best.cost is None or branch.bound < self.best.cost

    def stopped(self) -> bool:
        """Combine the bounds, and apply the limits."""
        best = self.best
        active = [*(task.branch for task in self.tasks), *(entry[2] for entry in self.waiting[:1])]
        bounds = [branch.bound for branch in active + self.stuck if self.promises(branch)]
        best.lower = max(best.lower, min(bounds, default=best.cost or 0))
        if best.trace[-1][1:] != (best.cost, best.lower):
            best.trace.append((self.stopwatch.elapsed(), best.cost, best.lower))
        if not bounds:
            best.stop = "solved"
        elif best.cost is not None and best.cost - best.lower <= self.options.gap * best.cost:
            best.stop = "gap"
        elif self.stopwatch.left() == 0:
            best.stop = "time_limit"
        elif self.options.nodes is not None and best.nodes >= self.options.nodes:
            best.stop = "node_limit"
        elif not any(map(self.promises, active)):
            best.stop = "memory_limit"
        elif not best.stop and self.report(best.cost, best.lower, best.nodes):
            best.stop = "callback"
        return bool(best.stop)

    def hand_out(self) -> None:
        options = replace(self.options, split_after=TASK_EFFORT, gap=0, seconds=self.stopwatch.left())
        # Threads, unlike other workers, can be told that the search is over.
        report = (lambda *_: self.over.is_set()) if isinstance(self.executor, ThreadPoolExecutor) else None
        while self.waiting and len(self.tasks) < self.width and self.promises(self.waiting[0][2]):
            if self.options.nodes is not None:
                left = self.options.nodes - self.best.nodes - sum(task.options.nodes or 0 for task in self.tasks)
                if not left:
                    return
                options = replace(options, nodes=max(left // min(len(self.waiting), self.width - len(self.tasks)), 1))
            branch = heapq.heappop(self.waiting)[2]
            arguments = self.sharing, self.solve, options, self.best.sequence, report, branch
            self.tasks.append(Task(branch, options, submit(self.executor, _run_branch, *arguments)))

    def outcome_of(self, task: Task) -> Outcome:
        try:
            return task.future.result()
        except Exception:
            # The executor lost the task. Run it here; a fault of the task's own then reaches the caller.
            options = replace(task.options, seconds=self.stopwatch.left())
            return _run_branch(0, self.solve, options, self.best.sequence, lambda *_: self.stopped(), task.branch)

    def absorb(self, outcome: Outcome) -> None:
        """That of the oldest task."""
        best, rest = self.best, replace(self.tasks[0].branch, bound=max(self.tasks[0].branch.bound, outcome.lower))
        best.add_effort(outcome)
        self.tasks[0].branch.outcome = outcome if self.options.trail else None
        if outcome.cost is not None and (best.cost is None or outcome.cost < best.cost):
            best.sequence, best.cost = outcome.sequence, outcome.cost
        if outcome.stop == "memory_limit":
            self.stuck.append(rest)
        elif outcome.stop != "solved":
            self.keep(outcome.branches or [rest])
        self.tasks.popleft()
        if outcome.stop == "interrupted":
            raise KeyboardInterrupt
