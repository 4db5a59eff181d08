"""A batch's solves on an executor, through broken pools and Ctrl-C."""

import threading
from collections.abc import Callable, Iterable
from concurrent.futures import (
    BrokenExecutor,
    CancelledError,
    Executor,
    Future,
    ProcessPoolExecutor,
    ThreadPoolExecutor,
    wait,
)
from dataclasses import replace
from typing import Any

from ..model.instance import Instance
from ..runtime.memory import default_memory
from ..solving.result import Progress, Result
from ..solving.solver import solve
from .executors import executor_of, finished, submit, workers_of

PARTING_SECONDS = 0.3  # after Ctrl-C, for solves that cannot be told of it to hand in what they have


def dispatch(
    batch: list[Instance],
    executor: Executor,
    options: dict[str, Any],
    keep: Callable[[int, Callable[[], Result]], object],
) -> None:
    """Gives `keep` each index, with a function that returns its result or raises its error."""
    executor = executor_of(executor)
    stopping, workers = threading.Event(), workers_of(executor)
    if workers and options.get("memory_limit") is None:
        options = options | {"memory_limit": default_memory(max(min(workers, len(batch)), 1))}
    # A process pool hands its workers more tasks than they run, and those can no longer be cancelled.
    most_pending = workers if isinstance(executor, ProcessPoolExecutor) else len(batch)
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
            return _isolated(executor, jobs, options)
        except CancelledError as error:
            raise CancelledError("the executor was shut down, or lost, before it solved this") from error
        if stopping.is_set() and result.stop_reason == "callback":
            return replace(result, stop_reason="interrupted")
        return result

    def collect(futures: Iterable[Future[Result]]) -> None:
        for future in sorted(futures, key=pending.__getitem__):
            index = pending.pop(future)
            if _lost_its_worker(future) and index not in suspects and len(batch) > 1:
                suspects.append(index)
            else:
                keep(index, lambda: outcome(future, batch[index]))  # noqa: B023

    pending: dict[Future[Result], int] = {}
    suspects: list[int] = []
    try:
        for index, jobs in enumerate(batch):
            while len(pending) >= most_pending:
                collect(finished(pending))
            pending[submit(executor, solve, jobs, **options)] = index
        while pending:
            collect(finished(pending))
        for index in suspects:  # each alone, so that only the one at fault fails again
            pending[submit(executor, solve, batch[index], **options)] = index
            while pending:
                collect(finished(pending))
    except KeyboardInterrupt:
        running = {future for future in pending if not future.cancel()}
        stopping.set()
        # Solves on threads are now stopping, so they are waited for, until a second Ctrl-C.
        while running:
            done, running = wait(running, PARTING_SECONDS)
            collect(future for future in done if not future.cancelled() and future.exception() is None)
            if not isinstance(executor, ThreadPoolExecutor):
                break
        raise
    finally:
        for future in pending:
            future.cancel()
        stopping.set()


def _lost_its_worker(future: Future[Result]) -> bool:
    """Dask blames a worker's death on every task that was waiting there."""
    return not future.cancelled() and type(future.exception()).__name__ == "KilledWorker"


def _isolated(broken: Executor, jobs: Instance, options: dict[str, Any]) -> Result:
    """A dead worker breaks a whole process pool. Retry in a process of its own, in case it was the cause."""
    with ProcessPoolExecutor(1, getattr(broken, "_mp_context", None)) as pool:
        return pool.submit(solve, jobs, **options).result()
