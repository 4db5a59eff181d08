"""What batches and split searches need of any concurrent.futures executor."""

from collections.abc import Callable
from concurrent.futures import Executor, Future
from typing import Any, TypeVar

from ..errors import InputError, quoted

T = TypeVar("T")
POLL_SECONDS = 0.05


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
        return executor.submit(function, *arguments, **options)
    except RuntimeError as error:
        future: Future[T] = Future()
        future.set_exception(error)
        return future
