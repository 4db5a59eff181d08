"""`solve_many`: independent solves on any executor."""

import inspect
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    CancelledError,
    Executor,
    Future,
    ThreadPoolExecutor,
    wait,
)
from dataclasses import dataclass, replace
from typing import Any

from .executors import POLL_SECONDS, executor_of, submit
from .instance import Instance
from .result import Progress, Result
from .solving import solve

PARTING_SECONDS = 0.3  # after Ctrl-C, for running solves to hand in what they have


@dataclass(frozen=True)
class Failure:
    """Stands in a batch for an instance that has no result."""

    instance: Instance
    error: BaseException
    status: str = "failed"


def solve_many(
    instances: Iterable[Instance],
    executor: Executor | None = None,
    *,
    on_result: Callable[[int, Result | Failure], object] | None = None,
    **options: Any,
) -> list[Result | Failure]:
    """Solve each instance with the options of `solve`, and list the results in the same order.

    An instance that fails gives a `Failure`, and the others go on. After Ctrl-C the list holds what was
    finished, and a `Failure` with a `KeyboardInterrupt` for each of the rest. `on_result` gets each index
    and result as it arrives. Without an executor, the instances are solved in turn in this thread.
    """
    inspect.signature(solve).bind(None, **options)
    batch = list(instances)
    results: dict[int, Result | Failure] = {}

    def keep(index: int, get: Callable[[], Result]) -> Result | Failure:
        try:
            results[index] = get()
        except (Exception, CancelledError) as error:
            results[index] = Failure(batch[index], error)
        if on_result is not None:
            on_result(index, results[index])
        return results[index]

    try:
        if executor is not None:
            _spread(batch, executor_of(executor), options, keep)
        else:
            for index, jobs in enumerate(batch):
                result = keep(index, lambda: solve(jobs, **options))  # noqa: B023
                if isinstance(result, Result) and result.stop_reason == "interrupted":
                    break
    except KeyboardInterrupt:
        pass
    return [results.get(index) or Failure(jobs, KeyboardInterrupt()) for index, jobs in enumerate(batch)]


def _spread(
    batch: list[Instance],
    executor: Executor,
    options: dict[str, Any],
    keep: Callable[[int, Callable[[], Result]], object],
) -> None:
    stopping = threading.Event()
    if isinstance(executor, ThreadPoolExecutor):
        # Signals reach only the main thread, so the others learn of Ctrl-C through their callback.
        own = options.get("callback")

        def callback(progress: Progress) -> object:
            return stopping.is_set() or (own and own(progress))

        options = options | {"callback": callback}

    def outcome(future: Future[Result], jobs: Instance) -> Result:
        try:
            result = future.result()
        except BrokenExecutor:
            return _isolated(jobs, options)
        if stopping.is_set() and result.stop_reason == "callback":
            return replace(result, stop_reason="interrupted")
        return result

    def collect(futures: Iterable[Future[Result]]) -> None:
        for future in sorted(futures, key=pending.__getitem__):
            index = pending.pop(future)
            keep(index, lambda: outcome(future, batch[index]))  # noqa: B023

    pending: dict[Future[Result], int] = {}
    try:
        for index, jobs in enumerate(batch):
            pending[submit(executor, solve, jobs, **options)] = index
        while pending:
            collect(wait(pending, POLL_SECONDS, FIRST_COMPLETED).done)
    except KeyboardInterrupt:
        running = [future for future in pending if not future.cancel()]
        stopping.set()
        done = wait(running, PARTING_SECONDS).done
        collect(future for future in done if not future.cancelled() and future.exception() is None)
        raise
    finally:
        for future in pending:
            future.cancel()
        stopping.set()


def _isolated(jobs: Instance, options: dict[str, Any]) -> Result:
    """A dead worker breaks a whole process pool. Retry in a process of its own, in case it was the cause."""
    from concurrent.futures import ProcessPoolExecutor

    with ProcessPoolExecutor(1) as pool:
        return pool.submit(solve, jobs, **options).result()
