from collections.abc import Callable

from .data import Array, Guard
from .model import Model
from .ticks import Ticks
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
    clock: Ticks
    def __init__(self, windows: Windows, guard: Guard, clock: Ticks) -> None: ...
    def remove(self, terms: Array, scale: int) -> None: ...
    def find_penalties(self, chosen: Array, span: int) -> bool: ...
