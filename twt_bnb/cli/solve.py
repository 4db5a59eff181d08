"""``twt-bnb solve``."""

from argparse import Namespace
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

from ..errors import InputError, described, some
from ..model.limits import MAX_THREADS, whole
from ..parallel.batch import Failure, in_turn, solve_many
from ..solving.replanning import PlanFile
from ..solving.result import Result
from ..solving.solver import solve
from .common import BAD_INPUT, INTERRUPTED, NO_SCHEDULE, instances_of
from .display import Display
from .plans import Plans
from .signals import saving
from .streams import say

TASKS_A_WORKER = 4  # of a split search: results are taken in order, so workers need tasks to go on with
FEWEST_TASKS = 16
_OPTIONS = (
    "time_limit",
    "node_limit",
    "memory_limit",
    "gap",
    "threads",
    "initial",
    "seed",
    "bound",
    "method",
    "stay_near",
)


def run(arguments: Namespace) -> int:
    instances = instances_of(arguments, "output", "plot", "certificate")
    options = {name: getattr(arguments, name) for name in _OPTIONS}
    if isinstance(arguments.initial, Path):
        options["initial"] = PlanFile(arguments.initial)
    if arguments.stay_near is not None and arguments.initial is None:
        raise InputError("--stay-near needs the plan to stay near; give it with --initial")
    plans = Plans(arguments, instances)
    display = Display(len(instances), arguments.verbose)
    options["certify"] = arguments.certificate is not None
    if display.wanted and (arguments.split or not arguments.scheduler):
        options["callback"] = display.update
    waiting: dict[int, Result | Failure] = {}
    printed = 0

    def arrived(index: int, result: Result | Failure) -> None:
        """Print in the file's order."""
        nonlocal printed
        waiting[index] = result
        with display.finishing_one():
            while printed in waiting:
                plans.print(printed, waiting.pop(printed))
                printed += 1

    with closing(display), _executor(arguments) as executor:
        if arguments.split:
            width = max(TASKS_A_WORKER * _workers(arguments, executor), FEWEST_TASKS)
            results = in_turn(instances, partial(solve, executor=executor, subproblems=width, **options), arrived)
        else:
            results = solve_many(instances, executor, on_result=arrived, **options)
        with saving():
            display.close()
            for index in sorted(waiting):
                plans.print(index, waiting[index])
            _report_failures(results)
            saved = plans.save(results)

    errors = [result.error for result in results if isinstance(result, Failure)]
    stopped = any(isinstance(result, Result) and result.stop_reason == "interrupted" for result in results)
    if stopped or any(isinstance(error, KeyboardInterrupt) for error in errors):
        say(f"interrupted; {len(results) - len(errors)} of {len(results)} instances have a result")
        return INTERRUPTED
    if errors or not saved:
        return BAD_INPUT
    return NO_SCHEDULE if any(result.status in ("infeasible", "unknown") for result in results) else 0


@contextmanager
def _executor(arguments: Namespace) -> Iterator[Any]:
    workers = whole(arguments.workers, "--workers", 1, MAX_THREADS)
    if arguments.scheduler:
        from .cluster import connected

        with connected(arguments.scheduler, arguments.time_limit) as client:
            yield client
    elif workers > 1 or arguments.split:
        from concurrent.futures import ThreadPoolExecutor

        # The core runs without the GIL, so threads are as fast as processes, and stop at once on Ctrl-C.
        pool = ThreadPoolExecutor(workers)
        try:
            yield pool
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
    else:
        yield None


def _workers(arguments: Namespace, executor: Any) -> int:
    with suppress(Exception):  # a scheduler that is lost fails its tasks, and that is reported
        return int(sum(executor.nthreads().values()) if arguments.scheduler else arguments.workers)
    return 0


def _report_failures(results: list[Result | Failure]) -> None:
    """One line for each cause."""
    names: dict[str, list[str]] = {}
    for result in results:
        if isinstance(result, Failure) and not isinstance(result.error, KeyboardInterrupt):
            names.setdefault(described(result.error), []).append(result.instance.name)
    for cause, failed in names.items():
        say(f"error: {some(failed)}: {cause}")
