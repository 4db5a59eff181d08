from collections.abc import Callable

from .clock import Clock
from .data import Array, Guard
from .model import Model
from .windows import Windows

class Prices:
    def __init__(self, values: Array, width: int, scale: int) -> None: ...
    def bound(self, model: Model, ends: Array, limit: int, guard: Guard) -> int: ...

class Search:
    def finds_schedule(self) -> bool: ...

class Tree(Search):
    def __init__(
        self,
        windows: Windows,
        guard: Guard,
        hints: dict[tuple[int, int], list[tuple[int, int, int]]],
        prices_of: Callable[[int], Prices],
    ) -> None: ...

class Paths(Search):
    clock: Clock
    def __init__(self, windows: Windows, guard: Guard, clock: Clock) -> None: ...
    def remove(self, terms: Array, scale: int) -> None: ...
    def survey(self, chosen: Array, span: int) -> bool: ...
