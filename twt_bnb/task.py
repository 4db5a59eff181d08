"""One call of the core on whole numbers: the unit of work of a solve, a proof or a subproblem."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from ._core.model import Problem, Reduction, first_part
from ._core.runtime import PHASE_NAMES, PRUNE_NAMES
from ._core.solve import Solver
from .instance import Integers

Report = Callable[[int, int, int], object]  # cost, lower bound and nodes; a true answer stops the search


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
    depth_first: bool = False  # on the network too, where beams otherwise come first
    without: tuple[str, ...] = ()  # dominance rules to leave out

    def limits(self, offset: float = 0, report: Callable[[dict[str, Any]], object] | None = None) -> dict[str, Any]:
        names = ("seconds", "nodes", "memory", "gap", "seed", "threads")
        return {name: getattr(self, name) for name in names} | {"gap_offset": offset, "report": report}


@dataclass
class Outcome:
    """All costs are scaled."""

    sequence: list[int]
    cost: int
    lower: int
    stop: str
    root_bound: int = 0
    nodes: int = 0
    iterations: int = 0
    peak_memory: int = 0
    prunes: dict[str, int] = field(default_factory=lambda: dict.fromkeys(PRUNE_NAMES, 0))
    seconds: dict[str, float] = field(default_factory=lambda: dict.fromkeys(PHASE_NAMES, 0.0))
    trace: list[tuple[float, int, int]] = field(default_factory=list)

    def add_effort(self, other: "Outcome") -> None:
        self.nodes += other.nodes
        self.iterations += other.iterations
        self.peak_memory = max(self.peak_memory, other.peak_memory)
        for cause, count in other.prunes.items():
            self.prunes[cause] += count
        for phase, seconds in other.seconds.items():
            self.seconds[phase] += seconds


class Clock:
    def __init__(self, limit: float | None) -> None:
        self._started = time.monotonic()
        self._limit = limit

    def elapsed(self) -> float:
        return time.monotonic() - self._started

    def left(self, share: float = 1) -> float | None:
        """Seconds until that share of the limit has passed."""
        return None if self._limit is None else max(share * self._limit - self.elapsed(), 0)


def run_task(
    ticks: Integers,
    options: Options,
    initial: Sequence[int] | None = None,
    cutoff: int | None = None,
    report: Report | None = None,
) -> Outcome:
    """Solve. With a cutoff, "solved" means that nothing is cheaper than it and the schedule found."""
    problem = Problem(ticks.tobytes())
    reduction = Reduction(problem, True)
    alone = reduction.alone
    if not reduction.jobs:
        sequence = reduction.sequence([])
        return Outcome(sequence, problem.cost(sequence), alone, "solved", alone)

    def relay(figures: dict[str, Any]) -> object:
        lower = max(reduction.cost(figures["lower"]), alone)
        return report and report(reduction.cost(figures["cost"]), lower, figures["nodes"])

    limits = options.limits(reduction.offset / reduction.divisor, relay if report else None)
    try:
        solver = Solver(
            first_part(reduction.problem, limits, options.without),
            options.rule,
            options.heuristics,
            False,
            options.depth_first,
        )
    except MemoryError:
        sequence = reduction.sequence(range(len(reduction.jobs)))
        return Outcome(sequence, problem.cost(sequence), alone, "memory_limit", alone)
    if initial is not None:
        solver.start_from(reduction.ranks(initial))
    if cutoff is not None:
        solver.cut_off(reduction.core_cutoff(cutoff))
    core = solver.solve(options.bound)
    sequence = reduction.sequence(core["sequence"])
    return Outcome(
        sequence,
        problem.cost(sequence),
        max(reduction.cost(core["lower"]), alone),
        core["stop"],
        max(reduction.cost(core["root_bound"]), alone),
        core["nodes"],
        core["iterations"],
        core["peak_memory"],
        core["prunes"],
        core["seconds"],
        [(at["seconds"], reduction.cost(at["cost"]), reduction.cost(at["lower"])) for at in core["milestones"]],
    )
