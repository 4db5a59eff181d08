"""The certificate of a solve: an optimality proof where one is within reach, and otherwise a bound."""

from dataclasses import replace
from typing import Any

from .._core.model import Reduction, first_part, prefix_cost
from .._core.solve import Solver
from ..dual import AUTO_ITERATIONS, AUTO_WORK, ascend, certificate_of
from ..feasibility import find_conflict
from ..instance import Instance, is_plain, problem_of, timing_of
from ..methods import NAMED, rule_of
from ..task import Clock, Options, Outcome, Report
from .network import MAX_PROOF_CELLS, MAX_PROOF_HORIZON

# Beyond these, the checker would take too long or too much memory.
PROOF_NODES = 500_000
PROOF_LABELS = 60_000_000  # nodes of the last network, times jobs
PROOF_MEMORY = 10**9
PROOF_SHARE = 0.9  # of the time limit; the rest is for a bound, should the proof fail
UNCHECKED_RULES = ("emmons", "smith", "windows", "rearrangement")  # the checker does not know these
PARTING_SECONDS = 0.1  # for a bound, after the user has asked to stop


def certify_outcome(
    jobs: Instance, outcome: Outcome, options: Options, clock: Clock, report: Report | None
) -> tuple[dict[str, Any], tuple[str, ...]]:
    """The certificate, and a note if it falls short of optimality. Updates the outcome with what it learns."""
    options = replace(options, rule=rule_of(NAMED["auto"], jobs), gap=0, nodes=None, threads=1)
    reason = f"the search stopped early ({outcome.stop})"
    if outcome.sequence is None and (conflict := find_conflict(jobs)) and conflict.overloaded:
        return certificate_of(jobs, "infeasibility", 0, overloaded=conflict.overloaded), ()
    if outcome.stop == "solved" and not is_plain(jobs):
        reason = "the instance is beyond the proof format"
    elif outcome.cost == outcome.lower and outcome.stop != "interrupted":
        evidence, stop = _prove(jobs, outcome, replace(options, seconds=clock.left(PROOF_SHARE)), report)
        if evidence is not None:
            return certificate_of(jobs, "optimality", outcome.lower, sequence=outcome.sequence, **evidence), ()
        reason = "the instance is beyond the proof format"
        if stop in ("time_limit", "callback", "interrupted"):
            reason, outcome.stop = f"the proof was cut short ({stop})", stop

    seconds = clock.left()
    if outcome.stop in ("callback", "interrupted"):
        seconds = PARTING_SECONDS if seconds is None else min(seconds, PARTING_SECONDS)
    # The bound's own memory grows with neither the horizon nor the search, so the limit is not applied.
    options = replace(options, seconds=seconds, memory=max(options.memory, PROOF_MEMORY))
    bound = ascend(jobs, NAMED["auto"], options, AUTO_ITERATIONS, AUTO_WORK)
    proved = int(bound.exact_value * jobs.cost_scale)
    outcome.lower = max(outcome.lower, proved)
    cost = None if bound.sequence is None else prefix_cost(problem_of(jobs), bound.sequence)
    if cost is not None and (outcome.cost is None or cost < outcome.cost):
        outcome.sequence, outcome.cost = bound.sequence, cost
    if bound.stop_reason == "interrupted":
        outcome.stop = "interrupted"
    if proved == outcome.cost and outcome.sequence is not None:
        timing = {} if is_plain(jobs) else {"ends": timing_of(jobs, outcome.sequence)[1]}
        return bound.certificate | {"kind": "optimality", "sequence": outcome.sequence, **timing}, ()
    claim = "infeasibility" if outcome.sequence is None and outcome.stop == "solved" else "optimality"
    return bound.certificate, (
        f"{reason}, so the certificate proves the lower bound {bound.certificate['bound']}, not {claim}",
    )


def _prove(
    jobs: Instance, outcome: Outcome, options: Options, report: Report | None
) -> tuple[dict[str, Any] | None, str]:
    """Solve again from the optimum, with the checker's rules alone, and keep the multipliers."""
    reduction = Reduction(problem_of(jobs))
    if outcome.cost == reduction.offset:
        return {"scale": 1, "multipliers": []}, "solved"
    if (
        reduction.problem.horizon > MAX_PROOF_HORIZON
        or reduction.problem.horizon * len(reduction.jobs) > MAX_PROOF_CELLS
    ):
        return None, "too large"
    options = replace(options, nodes=PROOF_NODES, memory=min(options.memory, PROOF_MEMORY))
    limits = options.limits(report=report and (lambda _: report(outcome.cost, outcome.lower, outcome.nodes)))
    try:
        solver = Solver(
            first_part(reduction.problem, limits, UNCHECKED_RULES), options.rule, heuristics=False, proof=True
        )
    except MemoryError:
        return None, "memory_limit"
    solver.start_from(reduction.ranks(outcome.sequence or ()))
    core = solver.solve("network")
    if reduction.cost(core["cost"]) < outcome.lower:
        raise AssertionError("twt_bnb contradicts itself: its proof found a cheaper schedule. Please report this.")
    outcome.seconds["proof"] = sum(core["seconds"].values())
    scale, multipliers, nodes = solver.hints()
    if core["stop"] != "solved" or not multipliers or nodes * len(reduction.jobs) > PROOF_LABELS:
        return None, core["stop"]
    return {"scale": scale, "multipliers": multipliers}, "solved"
