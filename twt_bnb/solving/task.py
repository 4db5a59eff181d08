"""One call of the core on whole numbers: the unit of work of a solve, a proof or a subproblem."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ..runtime.options import Options
from ..runtime.stopwatch import Stopwatch
from .outcome import Branch, Outcome, Report, goal_of
from .reduction import Reduced


def run_task(
    reduced: Reduced,
    options: Options,
    initial: Sequence[int] | None = None,
    cutoff: int | None = None,
    report: Report | None = None,
    branch: Branch | None = None,
    known: int = 0,
) -> Outcome:
    """Solve. With a branch, the bound and "solved" speak of that branch alone. `known` is a bound from elsewhere.

    With a cutoff, "solved" means that nothing is cheaper than it and the schedule found. Tests set one just above
    the optimum, where a rule that prunes too much has no slack to hide in.
    """

    def bound_of(core_bound: int) -> int:
        return max(reduced.cost(core_bound), reduced.least)

    def cost_of(core_cost: int) -> int | None:
        return None if core_cost < 0 else reduced.cost(core_cost)

    def relay(figures: dict[str, Any]) -> object:
        return report and report(cost_of(figures["cost"]), bound_of(figures["lower"]), figures["nodes"])

    if not reduced.kept:
        evidence = reduced.clock() | {"trail": [], "searched_capacity": False, "scale": 1, "goal": 0}
        return Outcome(*reduced.schedule([], 0), reduced.least, "solved", reduced.least, evidence=evidence)
    try:
        stopwatch, data = Stopwatch(options.seconds), reduced.data
        limits = options.limits(reduced.offset / reduced.unit, relay if report else None)
        solver = reduced.solver(data, options, limits | {"seconds": stopwatch.left()})
    except MemoryError:
        return Outcome(*reduced.any_schedule(), reduced.least, "memory_limit", reduced.least)
    if initial is not None:
        solver.start_from(reduced.ranks(initial))
    if cutoff is not None:
        solver.cut_off(reduced.core_cutoff(cutoff))
    if branch:
        core = solver.resume(reduced.core_cutoff(branch.bound), branch.start)
    else:
        core = solver.solve(options.bound, reduced.core_cutoff(known) if known else 0)
    left = solver.branches() if core["stop"] == "divided" else []
    found = (None, None) if core["sequence"] is None else reduced.schedule(core["sequence"], core["cost"])
    return replace(
        Outcome(*found, bound_of(core["lower"]), core["stop"], bound_of(core["root_bound"])),
        trace=[(at["seconds"], cost_of(at["cost"]), reduced.cost(at["lower"])) for at in core["milestones"]],
        evidence=reduced.clock() | solver.evidence() | goal_of(core) if options.trail else None,
        branches=[Branch(reduced.cost(max(bound, core["lower"])), start) for bound, start in left],
        **{name: core[name] for name in ("nodes", "iterations", "peak_memory", "prunes", "seconds")},
    )
