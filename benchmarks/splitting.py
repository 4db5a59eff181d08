"""A split search against one thread: on two real workers, and replayed on many simulated ones."""

import argparse
import heapq
import time
from collections.abc import Callable
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from functools import partial
from typing import Any

from common import announce, timed
from richer_sets import cases

import twt_bnb as twt


class Recorder(Executor):
    """Runs each task at once, and notes its seconds and how many results the search had taken by then."""

    def __init__(self) -> None:
        self.tasks: list[tuple[float, int]] = []
        self.taken = 0

    def submit(self, function: Callable[..., Any], /, *arguments: Any, **options: Any) -> Future[Any]:
        outcome, seconds = timed(partial(function, *arguments, **options))
        self.tasks.append((seconds, self.taken))
        future: Future[Any] = Future()
        future.set_result(None)

        def take(timeout: float | None = None) -> Any:
            self.taken += 1
            return outcome

        future.result = take
        return future

    def replay(self, workers: int) -> float:
        """Seconds until the last result that was needed, if tasks start in order and messages take no time."""
        free, taken_at = [0.0] * workers, [0.0]
        for seconds, needed in self.tasks:
            end = max(heapq.heappop(free), taken_at[needed]) + seconds
            heapq.heappush(free, end)
            taken_at.append(max(taken_at[-1], end))
        return taken_at[self.taken]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="+", help="regular expressions for the names in richer_sets.py")
    parser.add_argument("--time-limit", type=float, default=300)
    parser.add_argument("--subproblems", type=int, default=256, help="in the simulation")
    parser.add_argument("--runs", nargs="+", default=["alone", "pool", "simulation"])
    arguments = parser.parse_args()
    announce()
    for case in (case for pattern in arguments.sets for case in cases(pattern)):
        solve = partial(twt.solve, case.jobs, arguments.time_limit)
        figures, optima = [], set()
        for run in arguments.runs:
            with Recorder() if run == "simulation" else ThreadPoolExecutor(2) as executor:
                options = {"alone": {}, "pool": {"executor": executor}}.get(run)
                options = {"executor": executor, "subproblems": arguments.subproblems} if options is None else options
                (result, work), wall = timed(partial(timed, partial(solve, **options)), time.perf_counter)
            figures.append(f"{run} {wall:.1f} s, work {work:.1f} s" + f", gap {result.gap:.4%}" * (result.gap > 0))
            optima |= {result.objective} if result.status == "optimal" else set()
            if isinstance(executor, Recorder):
                own = work - sum(seconds for seconds, _ in executor.tasks)
                figures[-1] += f", {own:.1f} s before {len(executor.tasks)} tasks"
                figures += [f"on {workers} {own + executor.replay(workers):.1f} s" for workers in (2, 16, 64)]
        print(f"{'WRONG ' * (len(optima) > 1)}{case.name}: {'; '.join(figures)}", flush=True)


if __name__ == "__main__":
    main()
