"""The certificate of a solve: an optimality proof where one is within reach, and otherwise a bound."""

import math
from dataclasses import replace
from typing import Any

from ..bounds.certificate import certificate_of
from ..bounds.dual import AUTO_ITERATIONS, AUTO_WORK, ascend
from ..bounds.methods import NAMED, rule_of
from ..model.machines import joined
from ..model.whole_numbers import WholeNumbers
from ..runtime.options import Options
from ..runtime.stopwatch import Stopwatch
from .feasibility import find_conflict
from .outcome import Outcome, Report
from .routes import task_for
from .trail import MOST_JOBS, proof_of, too_many_jobs

BOUND_MEMORY = 10**9
PROOF_SHARE = 0.9  # of the time limit; the rest is for a bound, should the proof fail
PARTING_SECONDS = 0.1  # for a bound, after the user has asked to stop
CUT_SHORT = ("time_limit", "callback", "interrupted")
CHECKABLE_MEMORY = 500 * 10**6  # of a stopped search, up to which its steps can be checked in the default memory
NEAR_ENOUGH = 0.9  # of a larger one's bound: the share from which prices, which are quick to check, stand in
LARGE_GRAPH_A_JOB = 5 * 10**6  # bytes
SMALL_TREE = 5000  # nodes


def certify_outcome(
    jobs: WholeNumbers, outcome: Outcome, options: Options, stopwatch: Stopwatch, report: Report | None
) -> tuple[dict[str, Any], tuple[str, ...]]:
    """The certificate, and a note if it falls short of optimality. Updates the outcome with what it learns."""
    options = replace(options, rule=rule_of(NAMED["auto"], jobs), gap=0, nodes=None)
    reason = f"the search stopped early ({outcome.stop})"
    if outcome.sequence is None and (conflict := find_conflict(jobs)) and conflict.overloaded:
        return certificate_of(jobs, "infeasibility", 0, overloaded=conflict.overloaded), ()
    began, searched = stopwatch.elapsed(), outcome.lower
    steps = proof_of(outcome.evidence) if outcome.evidence and outcome.steps_suffice else None
    if outcome.stop != "interrupted" and (outcome.stop == "solved" or outcome.cost == outcome.lower):
        proof, stop = _prove(jobs, outcome, steps, options, stopwatch, report)
        outcome.seconds["proof"] = stopwatch.elapsed() - began
        if proof is not None and outcome.sequence is None:
            return certificate_of(jobs, "infeasibility", 0, **proof), ()
        if proof is not None:
            return certificate_of(jobs, "optimality", outcome.lower, **_schedule(jobs, outcome), **proof), ()
        reason = "the instance is beyond the proof format"
        if stop in CUT_SHORT:
            reason, outcome.stop = f"the proof was cut short ({stop})", stop

    certificate, proved = _bound_by_prices(jobs, outcome, options, stopwatch)
    if searched > proved and not outcome.steps_suffice and outcome.stop not in ("solved", "callback", "interrupted"):
        again = replace(options, bound="capacity", nodes=2 * outcome.nodes + SMALL_TREE, seconds=stopwatch.left())
        steps, _ = _search_again(jobs, outcome, again, report, searched)
    large, more = outcome.peak_memory > CHECKABLE_MEMORY, ""
    if steps and searched > proved and not (large and NEAR_ENOUGH * searched < proved and searched != outcome.cost):
        certificate, proved = certificate_of(jobs, "bound", searched, **steps), searched
        more = "; checking it may take more than the default memory" * large
    if proved == outcome.cost and outcome.sequence is not None:
        return certificate | {"kind": "optimality", **_schedule(jobs, outcome)}, ()
    claim = "infeasibility" if outcome.sequence is None and outcome.stop == "solved" else "optimality"
    return certificate, (
        f"{reason}, so the certificate proves the lower bound {certificate['bound']}, not {claim}{more}",
    )


def _bound_by_prices(
    jobs: WholeNumbers, outcome: Outcome, options: Options, stopwatch: Stopwatch
) -> tuple[dict[str, Any], int]:
    """Its certificate, and its value."""
    seconds = stopwatch.left()
    if seconds == 0 and jobs.linked:
        return certificate_of(jobs, "bound", 0, unit=1, steps=[]), 0
    if seconds == 0 and jobs.machines and len(jobs) > MOST_JOBS:  # even one evaluation would overrun by far
        return certificate_of(jobs, "bound", 0, prices=[0], width=1, scale=1, horizon=1), 0
    if outcome.stop in ("callback", "interrupted"):
        seconds = PARTING_SECONDS if seconds is None else min(seconds, PARTING_SECONDS)
    # The bound's own memory grows with neither the horizon nor the search, so the limit is not applied.
    options = replace(options, seconds=seconds, memory=max(options.memory, BOUND_MEMORY))
    bound = ascend(jobs, NAMED["auto"], options, AUTO_ITERATIONS, AUTO_WORK)
    proved = int(bound.exact_value * jobs.cost_scale)
    outcome.lower = max(outcome.lower, proved)
    schedule = None if bound.sequences is None else bound._joined or joined(bound.sequences)
    cost = None if schedule is None else jobs.timing(schedule)[0]
    if cost is not None and (outcome.cost is None or cost < outcome.cost):
        outcome.sequence, outcome.cost = schedule, cost
    if bound.stop_reason == "interrupted":
        outcome.stop = "interrupted"
    return bound.certificate, proved


def _schedule(jobs: WholeNumbers, outcome: Outcome) -> dict[str, Any]:
    timing = {} if jobs.plain else {"ends": jobs.timing(outcome.sequence or [])[1]}
    return (
        {"sequences": jobs.sequences(outcome.sequence or [])} if jobs.machines else {"sequence": outcome.sequence}
    ) | timing


def _prove(
    jobs: WholeNumbers,
    outcome: Outcome,
    steps: dict[str, Any] | None,
    options: Options,
    stopwatch: Stopwatch,
    report: Report | None,
) -> tuple[dict[str, Any] | None, str]:
    """A graph's steps are its proof. A tree is far smaller when searched again from the optimum."""
    if outcome.evidence and too_many_jobs(outcome.evidence):
        return None, "solved"
    attempts: list[tuple[str, int | None]] = [] if steps else [("auto", None), ("network", None)]
    if jobs.linked:
        attempts = attempts[:1]
    elif steps and jobs.machines and outcome.peak_memory > LARGE_GRAPH_A_JOB * len(jobs):
        attempts = [("capacity", SMALL_TREE)]  # a few long jobs: a tree is checked in a fraction of the memory
    stop = "solved"
    for bound, nodes in attempts:
        again = replace(options, bound=bound, nodes=nodes, seconds=stopwatch.left(PROOF_SHARE))
        proof, stop = _search_again(jobs, outcome, again, report)
        if proof or stop in CUT_SHORT:
            return proof or steps, stop
    return steps, stop


def _search_again(
    jobs: WholeNumbers, outcome: Outcome, options: Options, report: Report | None, bound: int | None = None
) -> tuple[dict[str, Any] | None, str]:
    """For steps that prove a bound, or else the outcome's cost. Also gives the reason why that search stopped."""
    relay = report and (lambda *_: report(outcome.cost, outcome.lower, outcome.nodes))
    again = task_for(jobs)(replace(options, heuristics=False, trail=2), outcome.sequence, bound, relay)
    if again.cost is not None and again.cost < (bound or (math.inf if outcome.cost is None else outcome.cost)):
        raise AssertionError("twt_bnb contradicts itself: its proof found a cheaper schedule. Please report this.")
    return proof_of(again.evidence) if again.stop == "solved" and again.evidence else None, again.stop
