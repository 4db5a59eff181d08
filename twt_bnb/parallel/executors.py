"""What batches and split searches need of any concurrent.futures executor."""

from collections.abc import Callable, Collection
from concurrent.futures import FIRST_COMPLETED, CancelledError, Executor, Future, InvalidStateError, wait
from contextlib import suppress
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

from ..errors import InputError, quoted

T = TypeVar("T")
POLL_SECONDS = 0.05
_clients: WeakKeyDictionary[Future[Any], Any] = WeakKeyDictionary()  # of the futures that came from Dask


def executor_of(executor: Any) -> Executor:
    """The executor itself, or that of a Dask client."""
    if hasattr(executor, "get_executor"):
        executor = executor.get_executor(pure=False)
    if not hasattr(executor, "submit"):
        raise InputError(f"executor must be a concurrent.futures executor or a Dask client, not {quoted(executor)}")
    return executor  # type: ignore[no-any-return]


def submit(executor: Executor, function: Callable[..., T], *arguments: Any, **options: Any) -> Future[T]:
    """As `executor.submit`, but a broken executor fails the future and not the caller."""
    try:
        future = executor.submit(function, *arguments, **options)
    except Exception as error:
        future = Future()
        future.set_exception(error)
    if client := getattr(executor, "_client", None):
        _clients[future] = client
    return future


def finished(futures: Collection[Future[T]]) -> list[Future[T]]:
    """After a short wait for any. `wait` alone never reports one that a shutdown has cancelled."""
    if not any(future.done() for future in futures):
        # Dask never settles a future whose result it was fetching when it lost its scheduler.
        lost = [future for future in futures if getattr(_clients.get(future), "status", "") == "closed"]
        wait(futures, POLL_SECONDS, FIRST_COMPLETED)
        for future in lost:
            with suppress(InvalidStateError):
                future.set_exception(CancelledError())
    return [future for future in futures if future.done()]


def workers_of(executor: Executor) -> int:
    """How many tasks one of Python's own pools runs at once; 0 for any other executor."""
    return getattr(executor, "_max_workers", 0)
