"""One call of the core on whole numbers: the unit of work of a solve, a proof or a subproblem."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from .._core.model import Problem, Reduction, first_part, prefix_cost
from .._core.solve import Solver
from ..model.whole_numbers import WholeNumbers
from ..runtime.options import Options
from .merging import merged, merges_of, run_merged
from .outcome import Branch, Outcome, Report, Solve, goal_of


def task_for(jobs: WholeNumbers) -> Solve:
    if jobs.machines:
        from .shop_task import run_shop_task

        return partial(run_shop_task, jobs)
    if not jobs.plain and (merges := merges_of(jobs)):
        return partial(run_merged, partial(run_task, merged(jobs, merges).problem), merges)
    return partial(run_task, jobs.problem)


def run_task(
    problem: Problem,
    options: Options,
    initial: Sequence[int] | None = None,
    cutoff: int | None = None,
    report: Report | None = None,
    branch: Branch | None = None,
) -> Outcome:
    """Solve. With a branch, the bound and "solved" speak of that branch alone.

    With a cutoff, "solved" means that nothing is cheaper than it and the schedule found. Tests set one just above
    the optimum, where a rule that prunes too much has no slack to hide in.
    """
    reduction = Reduction(problem, True)
    alone = reduction.alone

    def outcome(ranks: Iterable[int] | None, lower: int, stop: str) -> Outcome:
        sequence = None if ranks is None else reduction.sequence(ranks)
        cost = None if sequence is None else prefix_cost(problem, sequence)
        return Outcome(None if cost is None else sequence, cost, max(lower, alone), stop, alone)

    def cost_of(core_cost: int) -> int | None:
        return None if core_cost < 0 else reduction.cost(core_cost)

    def relay(figures: dict[str, Any]) -> object:
        lower = max(reduction.cost(figures["lower"]), alone)
        return report and report(cost_of(figures["cost"]), lower, figures["nodes"])

    def evidence_of(core: dict[str, Any]) -> dict[str, Any]:
        clock = {"origin": reduction.origin, "unit": reduction.divisor, "mirrored": reduction.mirrored}
        return {"kept": reduction.jobs, "offset": reduction.offset, **clock, **core}

    if not reduction.jobs:
        return replace(
            outcome([], alone, "solved"),
            evidence=evidence_of({"trail": [], "searched_capacity": False, "scale": 1, "goal": 0}),
        )
    limits = options.limits(reduction.offset / reduction.divisor, relay if report else None)
    try:
        solver = Solver(
            first_part(reduction.problem, limits, options.without),
            options.rule,
            options.heuristics,
            options.search,
            options.trail,
            options.tick,
            options.graph,
        )
    except MemoryError:
        return outcome(range(len(reduction.jobs)) if problem.plain else None, alone, "memory_limit")
    if initial is not None:
        solver.start_from(reduction.ranks(initial))
    if cutoff is not None:
        solver.cut_off(reduction.core_cutoff(cutoff))
    core = solver.resume(reduction.core_cutoff(branch.bound), branch.start) if branch else solver.solve(options.bound)
    left = solver.branches() if core["stop"] == "divided" else []
    return replace(
        outcome(core["sequence"], reduction.cost(core["lower"]), core["stop"]),
        root_bound=max(reduction.cost(core["root_bound"]), alone),
        trace=[(at["seconds"], cost_of(at["cost"]), reduction.cost(at["lower"])) for at in core["milestones"]],
        evidence=evidence_of(solver.evidence() | goal_of(core)) if options.trail else None,
        branches=[Branch(reduction.cost(max(bound, core["lower"])), start) for bound, start in left],
        **{name: core[name] for name in ("nodes", "iterations", "peak_memory", "prunes", "seconds")},
    )
