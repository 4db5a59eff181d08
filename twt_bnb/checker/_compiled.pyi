from collections.abc import Callable

from .data import Array, Guard
from .machines.graph import Graph
from .machines.model import Shop
from .model import Model
from .ticks import Ticks
from .windows import Windows

class Prices:
    def __init__(self, values: Array, width: int, scale: int) -> None: ...
    @property
    def unit(self) -> int: ...
    def total(self, time: int) -> int: ...
    def least_price(self, first: int, last: int) -> int: ...
    def least(self, jobs: Array, job: int, first: int, last: int) -> int: ...
    def by_period(self, model: Model, job: int, first: int, last: int, period: int, periods: int) -> list[int]: ...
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

def list_arcs(
    jobs: Array,
    places: Array,
    steps: Array,
    family: Array,
    rules: Array,
    settled: Array,
    times: Array,
    sink: int,
    least_load: int,
    guard: Guard,
) -> Array: ...
def kept_arcs(arcs: Array, own: Array, rate: int, ends: Array, counts: Array, cutoff: int) -> Array | None: ...

class Sweep:
    def __init__(
        self, shop: Shop, graph: Graph, own: Array, rate: int, cutoff: int, backward: bool, guard: Guard
    ) -> None: ...
    def finds_schedule(self) -> bool: ...
