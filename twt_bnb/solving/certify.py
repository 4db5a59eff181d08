"""The certificate of a solve: an optimality proof where one is within reach, and otherwise a bound."""

from dataclasses import replace
from typing import Any

from ..bounds.certificate import certificate_of
from ..bounds.dual import AUTO_ITERATIONS, AUTO_WORK, ascend
from ..bounds.methods import NAMED, rule_of
from ..model.machines import joined, parted
from ..model.whole_numbers import WholeNumbers
from ..runtime.options import Options
from ..runtime.stopwatch import Stopwatch
from .feasibility import find_conflict
from .outcome import Outcome, Report
from .task import task_for
from .trail import proof_of, too_many_jobs

BOUND_MEMORY = 10**9
PROOF_SHARE = 0.9  # of the time limit; the rest is for a bound, should the proof fail
PARTING_SECONDS = 0.1  # for a bound, after the user has asked to stop


def certify_outcome(
    jobs: WholeNumbers, outcome: Outcome, options: Options, stopwatch: Stopwatch, report: Report | None
) -> tuple[dict[str, Any], tuple[str, ...]]:
    """The certificate, and a note if it falls short of optimality. Updates the outcome with what it learns."""
    options = replace(options, rule=rule_of(NAMED["auto"], jobs), gap=0, nodes=None)
    reason = f"the search stopped early ({outcome.stop})"
    if outcome.sequence is None and (conflict := find_conflict(jobs)) and conflict.overloaded:
        return certificate_of(jobs, "infeasibility", 0, overloaded=conflict.overloaded), ()
    if outcome.stop != "interrupted" and (outcome.stop == "solved" or outcome.cost == outcome.lower):
        began = stopwatch.elapsed()
        proof, stop = _prove(jobs, outcome, options, stopwatch, report)
        outcome.seconds["proof"] = stopwatch.elapsed() - began
        if proof is not None and outcome.sequence is None:
            return certificate_of(jobs, "infeasibility", 0, **proof), ()
        if proof is not None:
            return certificate_of(jobs, "optimality", outcome.lower, **_schedule(jobs, outcome), **proof), ()
        reason = "the instance is beyond the proof format"
        if stop in ("time_limit", "callback", "interrupted"):
            reason, outcome.stop = f"the proof was cut short ({stop})", stop

    seconds = stopwatch.left()
    if outcome.stop in ("callback", "interrupted"):
        seconds = PARTING_SECONDS if seconds is None else min(seconds, PARTING_SECONDS)
    # The bound's own memory grows with neither the horizon nor the search, so the limit is not applied.
    options = replace(options, seconds=seconds, memory=max(options.memory, BOUND_MEMORY))
    bound = ascend(jobs, NAMED["auto"], options, AUTO_ITERATIONS, AUTO_WORK)
    proved = int(bound.exact_value * jobs.cost_scale)
    outcome.lower = max(outcome.lower, proved)
    schedule = None if bound.sequences is None else joined(bound.sequences)
    cost = None if schedule is None else jobs.timing(schedule)[0]
    if cost is not None and (outcome.cost is None or cost < outcome.cost):
        outcome.sequence, outcome.cost = schedule, cost
    if bound.stop_reason == "interrupted":
        outcome.stop = "interrupted"
    if proved == outcome.cost and outcome.sequence is not None:
        return bound.certificate | {"kind": "optimality", **_schedule(jobs, outcome)}, ()
    claim = "infeasibility" if outcome.sequence is None and outcome.stop == "solved" else "optimality"
    return bound.certificate, (
        f"{reason}, so the certificate proves the lower bound {bound.certificate['bound']}, not {claim}",
    )


def _schedule(jobs: WholeNumbers, outcome: Outcome) -> dict[str, Any]:
    timing = {} if jobs.plain else {"ends": jobs.timing(outcome.sequence or [])[1]}
    return ({"sequences": parted(outcome.sequence or [])} if jobs.machines else {"sequence": outcome.sequence}) | timing


def _prove(
    jobs: WholeNumbers, outcome: Outcome, options: Options, stopwatch: Stopwatch, report: Report | None
) -> tuple[dict[str, Any] | None, str]:
    """The network's trail is its proof. A tree is far smaller when searched again from the optimum."""
    if outcome.evidence and too_many_jobs(outcome.evidence):
        return None, "solved"
    if (
        outcome.stop == "solved"
        and outcome.evidence
        and not outcome.evidence["searched_capacity"]
        and (proof := proof_of(outcome.evidence))
    ):
        return proof, "solved"
    relay = report and (lambda *_: report(outcome.cost, outcome.lower, outcome.nodes))
    for bound in "auto", "network":
        options = replace(options, bound=bound, seconds=stopwatch.left(PROOF_SHARE), heuristics=False, trail=2)
        again = task_for(jobs)(options, outcome.sequence, report=relay)
        if again.cost is not None and (outcome.cost is None or again.cost < outcome.cost):
            raise AssertionError("twt_bnb contradicts itself: its proof found a cheaper schedule. Please report this.")
        if again.evidence and (proof := proof_of(again.evidence)):
            return proof, "solved"
        if again.stop in ("time_limit", "callback", "interrupted"):
            break
    return None, again.stop
