"""`solve_many`: independent solves on any executor."""

import inspect
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

from ..model.instance import Instance
from ..solving.result import Result
from ..solving.solver import solve

if TYPE_CHECKING:
    from concurrent.futures import Executor


@dataclass(frozen=True)
class Failure:
    """Stands in a batch for an instance that has no result."""

    instance: Instance
    error: BaseException
    status: str = "failed"


OnResult = Callable[[int, Result | Failure], object] | None


def solve_many(
    instances: Iterable[Instance],
    executor: "Executor | None" = None,
    *,
    on_result: OnResult = None,
    **options: Any,
) -> list[Result | Failure]:
    """Solve each instance with the options of `solve`, and list the results in the same order.

    An instance that fails gives a `Failure`, and the others go on. After Ctrl-C the list holds what was
    finished, and a `Failure` with a `KeyboardInterrupt` for each of the rest. `on_result` gets each index
    and result as it arrives. Without an executor, the instances are solved in turn in this thread.
    """
    inspect.signature(solve).bind(None, **options)
    batch = list(instances)
    if executor is None:
        return in_turn(batch, partial(solve, **options), on_result)
    from .dispatch import dispatch

    with _Results(batch, on_result) as results:
        dispatch(batch, executor, options, results.keep)
    return results.listed()


def in_turn(batch: list[Instance], solver: Callable[[Instance], Result], on_result: OnResult) -> list[Result | Failure]:
    with _Results(batch, on_result) as results:
        for index, jobs in enumerate(batch):
            result = results.keep(index, partial(solver, jobs))
            if isinstance(result, Result) and result.stop_reason == "interrupted":
                break
    return results.listed()


class _Results:
    """What a batch has finished. As a context, it ends quietly on Ctrl-C."""

    def __init__(self, batch: list[Instance], on_result: OnResult) -> None:
        self.batch, self.on_result = batch, on_result
        self.done: dict[int, Result | Failure] = {}

    def __enter__(self) -> "_Results":
        return self

    def __exit__(self, _kind: object, error: BaseException | None, _traceback: object) -> bool:
        return isinstance(error, KeyboardInterrupt)

    def keep(self, index: int, get: Callable[[], Result]) -> Result | Failure:
        try:
            self.done[index] = get()
        except Exception as error:
            self.done[index] = Failure(self.batch[index], error)
        if self.on_result is not None:
            self.on_result(index, self.done[index])
        return self.done[index]

    def listed(self) -> list[Result | Failure]:
        return [self.done.get(index) or Failure(jobs, KeyboardInterrupt()) for index, jobs in enumerate(self.batch)]
