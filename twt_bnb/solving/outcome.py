"""What one call of the core gives back."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from .._core.runtime import PHASE_NAMES, PRUNE_NAMES

Report = Callable[[int | None, int, int], object]  # cost, lower bound and nodes; a true answer stops the search
Solve = Callable[..., "Outcome"]  # `run_task`, with its problem given


def goal_of(core: dict[str, Any]) -> dict[str, Any]:
    """What a run's trail is to prove, in the core's units.

    That of a divided run holds only together with those of its branches.
    """
    if core["stop"] == "divided":
        return {"goal": math.inf if core["sequence"] is None else core["cost"], "divided": True}
    return {"goal": core["lower"]}


@dataclass
class Branch:
    """The schedules that keep some windows. The branches of a search do not overlap."""

    bound: int
    start: dict[str, Any]  # for the core: the windows, and the prices and multipliers to go on from
    outcome: "Outcome | None" = None  # of the task that took it, if that is kept for a proof


@dataclass
class Outcome:
    """All costs are scaled. "solved" with no sequence means that there is none."""

    sequence: list[int] | None  # on several machines, their sequences joined
    cost: int | None
    lower: int
    stop: str
    root_bound: int = 0
    nodes: int = 0
    iterations: int = 0
    peak_memory: int = 0
    prunes: dict[str, int] = field(default_factory=lambda: dict.fromkeys(PRUNE_NAMES, 0))
    seconds: dict[str, float] = field(default_factory=lambda: dict.fromkeys(PHASE_NAMES, 0.0))
    trace: list[tuple[float, int | None, int]] = field(default_factory=list)
    evidence: dict[str, Any] | None = None  # with a trail
    branches: list[Branch] = field(default_factory=list)  # all that is left to search, once "divided"

    @property
    def steps_suffice(self) -> bool:
        """Whether a trail of the usual detail proves the bound. It leaves out the capacity search's tree."""
        if self.evidence and self.evidence.get("has_tree"):
            return True
        if self.evidence is None or (self.evidence["searched_capacity"] and self.stop == "solved"):
            return False
        return not 0 < self.evidence["goal"] <= self.evidence.get("tree_bound", 0)

    def add_effort(self, other: "Outcome") -> None:
        self.nodes += other.nodes
        self.iterations += other.iterations
        self.peak_memory = max(self.peak_memory, other.peak_memory)
        for cause, count in other.prunes.items():
            self.prunes[cause] += count
        for phase, seconds in other.seconds.items():
            self.seconds[phase] += seconds
