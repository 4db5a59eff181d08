"""A problem as the core sees it, made smaller without raising its optimum; and the way back."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from .._core.model import Problem, Reduction, first_part, prefix_cost
from .._core.solve import Solver
from ..runtime.options import Options

if TYPE_CHECKING:
    from .._core.entries import SolveEntry

Found = tuple[list[int] | None, int | None]  # a schedule and its cost


class Reduced(ABC):
    kept: list[int]  # input positions, in rank order
    unit: int  # of the core's times
    offset: int  # the cost that every schedule has, and the core does not see
    least: int  # a bound that needs no search

    @property
    @abstractmethod
    def data(self) -> Any:
        """For the core."""

    @abstractmethod
    def solver(self, data: Any, options: Options, limits: dict[str, Any]) -> "SolveEntry": ...

    @abstractmethod
    def schedule(self, ranks: list[int], core_cost: int) -> Found: ...

    @abstractmethod
    def ranks(self, schedule: Sequence[int]) -> bytes: ...

    def any_schedule(self) -> Found:
        """For when the core cannot even begin."""
        return None, None

    def clock(self) -> dict[str, Any]:
        """What a proof must say of the reduction."""
        return {"kept": self.kept, "unit": self.unit, "offset": self.offset}

    def cost(self, core_cost: int) -> int:
        return self.offset + self.unit * core_cost

    def core_cutoff(self, cost: int) -> int:
        """The least of the core's costs that comes to so much."""
        return max(-((self.offset - cost) // self.unit), 0)


class OneMachine(Reduced):
    def __init__(self, problem: Problem) -> None:
        self.source, self.reduction = problem, Reduction(problem, True)
        self.kept, self.unit = self.reduction.kept, self.reduction.unit
        self.offset, self.least = self.reduction.offset, self.reduction.alone

    @property
    def data(self) -> Problem:
        return self.reduction.problem

    def solver(self, data: Problem, options: Options, limits: dict[str, Any]) -> Solver:
        settings = options.heuristics, options.search, options.trail, options.tick, options.graph
        return Solver(first_part(data, limits, options.without), options.rule, *settings)

    def schedule(self, ranks: list[int], core_cost: int) -> Found:
        cost = prefix_cost(self.source, sequence := self.reduction.schedule(ranks))
        return None if cost is None else sequence, cost

    def ranks(self, schedule: Sequence[int]) -> bytes:
        return self.reduction.ranks(schedule)

    def any_schedule(self) -> Found:
        return self.schedule(list(range(len(self.kept))), 0) if self.source.plain else (None, None)

    def clock(self) -> dict[str, Any]:
        return super().clock() | {"origin": self.reduction.origin, "mirrored": self.reduction.mirrored}
