"""`solve_many`: independent solves on any executor."""

import inspect
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ..instance import Instance
from ..result import Result
from ..solving import solve

if TYPE_CHECKING:
    from concurrent.futures import Executor


@dataclass(frozen=True)
class Failure:
    """Stands in a batch for an instance that has no result."""

    instance: Instance
    error: BaseException
    status: str = "failed"


def solve_many(
    instances: Iterable[Instance],
    executor: "Executor | None" = None,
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
        except Exception as error:
            results[index] = Failure(batch[index], error)
        if on_result is not None:
            on_result(index, results[index])
        return results[index]

    try:
        if executor is not None:
            from .dispatch import dispatch

            dispatch(batch, executor, options, keep)
        else:
            for index, jobs in enumerate(batch):
                result = keep(index, lambda: solve(jobs, **options))  # noqa: B023
                if isinstance(result, Result) and result.stop_reason == "interrupted":
                    break
    except KeyboardInterrupt:
        pass
    return [results.get(index) or Failure(jobs, KeyboardInterrupt()) for index, jobs in enumerate(batch)]
