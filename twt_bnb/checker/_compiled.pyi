from collections.abc import Callable
from typing import Any

from .data import Array, Guard
from .machines.graph import Graph
from .machines.model import Kind, Shop
from .model import Model
from .terms import PrecedenceTerms
from .ticks import Ticks
from .windows import Windows

class Prices:
    def __init__(self, values: Array, width: int, scale: int) -> None: ...
    @property
    def unit(self) -> int: ...
    def total(self, time: int) -> int: ...
    def least_price(self, first: int, last: int) -> int: ...
    def by_period(self, model: Model, job: int, first: int, last: int, period: int, periods: int) -> list[int]: ...
    def bound(self, model: Model, ends: Array, limit: int, guard: Guard) -> int: ...

class Ordering:
    def __init__(self, windows: Windows) -> None: ...
    def order(self) -> bool: ...
    def queue(self, ready: Array, forward: bool) -> Array: ...
    def adjoining(self) -> Array: ...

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
    def remove(self, terms: Array, ordering: PrecedenceTerms, scale: int) -> None: ...
    def find_penalties(self, chosen: Array, span: int) -> bool: ...

class Costs:
    def __init__(self, kind: Kind) -> None: ...
    def least_priced(self, prices: Prices, job: int, first: int, last: int) -> int: ...

def label_nodes(own: Array, steps: Array, family: Array, times: Array, rate: int, waits: bool) -> int: ...
def list_arcs(
    costs: Costs,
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

class Buckets:
    units: int
    ticks: int
    own_row: Array
    def __init__(
        self,
        kind: Kind,
        family: Array,
        group: Array,
        spans: Array,
        changes: Array,
        rates: list[int],
        tick: int,
        width: int,
        scale: int,
        setup_weight: int,
        least_load: int,
    ) -> None: ...
    def label(self, ticks: int, multipliers: Array, firsts: Array, lasts: Array, limit: int, guard: Guard) -> int: ...
    def arcs(self, most: int, guard: Guard) -> Array: ...

class Sweep:
    def __init__(
        self,
        shop: Shop,
        graph: Graph,
        own: Array,
        rate: int,
        cutoff: int,
        backward: bool,
        guard: Guard,
        clocks: list[Buckets],
    ) -> None: ...
    def finds_schedule(self) -> bool: ...

class ListWindows:
    def __init__(self, shop: Any) -> None: ...
    def turn_to(self, windows: Array, placed: Array, free: Array, now: int) -> None: ...
    def find_heads(self) -> bool: ...
    def after_a_rival(self, job: int) -> int: ...
    def narrow(self, rounds: int) -> bool: ...

class Orders:
    def __init__(
        self,
        windows: ListWindows,
        successors: Array,
        largest: int,
        tick: int,
        ticks: int,
        scale: int,
        setup_weight: int,
    ) -> None: ...
    def set_prices(self, paid: Array, rates: Array) -> None: ...
    def paid_by(self, row: int, time: int) -> int: ...
    def least(self, places: Array) -> int: ...
    def trim(self, places: Array, most: int) -> None: ...
