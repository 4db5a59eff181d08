from collections.abc import Iterable

from .model import Part, Problem

class Service(Part):
    rows: int
    stretches: int
    width: int
    horizon: int
    has_network: bool
    def bound(self, prefix: Iterable[int], cutoff: int, iterations: int, state: bytes | None) -> tuple[int, bytes]: ...
    def remaining(
        self,
        jobs: Iterable[int],
        starts: list[int],
        lasts: list[int],
        cutoff: int,
        iterations: int,
        state: bytes | None,
    ) -> tuple[int, bytes]: ...
    def prices_of(self, state: bytes | None) -> tuple[int, bytes]: ...
    def state_at(self, prices: bytes) -> tuple[int, bytes]: ...
    def children(
        self, prefix: Iterable[int], cutoff: int, iterations: int, state: bytes | None
    ) -> tuple[int, bytes, dict[int, int]]: ...
    def evaluate(self, prefix: Iterable[int], prices: bytes) -> tuple[int, float, bytes, bytes]: ...

class Engine(Service):
    def __init__(self, first: Part, stretches: int, ascend: bool = True) -> None: ...

def default_stretches(problem: Problem, a_job: int = 8) -> int: ...
