"""The settings of one call of the core."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Options:
    rule: dict[str, float]
    memory: int
    seconds: float | None = None
    nodes: int | None = None
    gap: float = 0.0
    seed: int = 0
    bound: str = "auto"
    threads: int = 1
    heuristics: bool = True
    # "depth-first" or "branching" puts that first on the network, in place of beams. "large" treats it as large.
    search: str = ""
    graph: str = ""  # with setups, "lattice" or "families" overrules the choice
    without: tuple[str, ...] = ()  # dominance rules to leave out
    split_after: int | None = None  # effort, in rough nanoseconds, after which a search may stop and give its branches
    tick: int = 0  # of the network's clock, where that can be coarse; 0 lets it choose
    trail: int = 0  # 1 records the steps of a proof, and 2 the capacity search's tree as well

    def limits(self, offset: float = 0, report: Callable[[dict[str, Any]], object] | None = None) -> dict[str, Any]:
        names = ("seconds", "nodes", "memory", "gap", "seed", "threads", "split_after")
        return {name: getattr(self, name) for name in names} | {"gap_offset": offset, "report": report}
