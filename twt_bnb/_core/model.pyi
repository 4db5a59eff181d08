from collections.abc import Collection, Iterable, Sequence
from typing import Any

RULE_NAMES: tuple[str, ...]

class Problem:
    n: int
    horizon: int
    plain: bool
    batched: bool
    waits: bool
    def __init__(
        self,
        table: bytes,
        extra: bytes = b"",
        idle: bool = True,
        setups: tuple[bytes, bytes, bytes, bytes, int] | None = None,
        pairs: bytes = b"",
    ) -> None: ...
    def rows(self) -> list[tuple[int, int, int]]: ...
    def costs(self, ends: list[int]) -> list[int]: ...
    def pair_rule(self, first: int, second: int, time: int, limit: int) -> tuple[bool, int]: ...

def best_timing(problem: Problem, sequence: list[int]) -> tuple[int, list[int]] | None: ...
def prefix_cost(problem: Problem, prefix: list[int]) -> int | None: ...
def restated(source: Problem, positions: list[int]) -> tuple[Problem, int]: ...

class Links:
    def __init__(self, order: bytes, pairs: bytes, lags: bytes, tools: bytes) -> None: ...

class Shop:
    shortest: int
    n: int
    m: int
    horizon: int
    def __init__(
        self,
        kinds: tuple[tuple[Problem, bytes, bytes, bytes], ...],
        machines: tuple[int, ...],
        setup_weight: int,
        dated: Problem | None = None,
        links: Links | None = None,
    ) -> None: ...
    def dispatched(self, order: list[int], begun: list[int]) -> list[int]: ...

class Part:
    n: int
    m: int

def first_part(data: Problem | Shop, limits: dict[str, Any] | None = None, without: Collection[str] = ()) -> Part: ...

class Reduction:
    kept: list[int]  # input positions, in rank order
    problem: Problem
    mirrored: bool
    origin: int  # of the core's clock
    unit: int
    offset: int  # the cost that every schedule has, and the core does not see
    alone: int  # the cost, were every job to have the machine to itself
    def __init__(self, source: Problem, peel: bool = False) -> None: ...
    def schedule(self, ranks: Iterable[int]) -> list[int]: ...
    def ranks(self, sequence: Sequence[int]) -> bytes: ...
