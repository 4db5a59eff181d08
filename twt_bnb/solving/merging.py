"""Parts and their assembly as one job: lemma 25."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..model.whole_numbers import NO_DEADLINE, WholeNumbers
from ..runtime.options import Options
from .outcome import Outcome, Solve


def merges_of(jobs: WholeNumbers) -> list[tuple[int, int]]:
    """Jobs that cost nothing, each with the successor that it can run just before. Later ones come first."""
    free = (jobs.weights == 0) & (jobs.late_fees == 0) & (jobs.deadlines == NO_DEADLINE)
    if jobs.setups or jobs.earliness_weights.any() or (jobs.release_dates > 0).any() or not free.any():
        return []
    pairs, merges = jobs.pairs, dict[int, int]()
    successors: dict[int, set[int]] = {}
    for first, second in pairs:
        successors.setdefault(first, set()).add(second)
    for job in sorted(successors, key=_places(pairs).__getitem__, reverse=True):
        # Its successors have had their turn, so each is now its own job or part of one that stays.
        later = successors[job] = {merges.get(each, each) for each in successors[job]}
        soonest = max(later, key=lambda each: len(later & successors.get(each, set()))) if free[job] else None
        if soonest is not None and later - {soonest} <= successors.get(soonest, set()):
            merges[job] = soonest
    return list(merges.items())


def _places(pairs: list[tuple[int, int]]) -> dict[int, int]:
    """Numbers that rise along every precedence."""
    return {first: -1 for first, _ in pairs} | {second: at for at, (_, second) in enumerate(pairs)}


def merged(jobs: WholeNumbers, merges: list[tuple[int, int]]) -> WholeNumbers:
    """A job that is merged into another gives that its time and its predecessors, and is left with neither."""
    table, into, pairs = jobs.ticks.copy(), dict(merges), jobs.pairs
    for job, successor in merges:
        table[0, successor], table[0, job] = table[0, successor] + table[0, job], 0
    places = _places(pairs)
    kept = {(first, into.get(second, second)) for first, second in pairs if first not in into}
    ordered = sorted(kept, key=lambda pair: (places[pair[1]], pair))
    return replace(jobs, _table=table.tobytes(), _pairs=np.array(ordered, dtype="<i4").tobytes())


def run_merged(solve: Solve, merges: list[tuple[int, int]], options: Options, *arguments: Any, **more: Any) -> Outcome:
    """`solve` is for the merged jobs. An order of the given ones is one of those too, and costs no more."""
    outcome = solve(options, *arguments, **more)
    runs: dict[int, list[int]] = {job: [] for job, _ in merges}
    for job, successor in merges:
        runs.setdefault(successor, [successor]).append(job)
    if outcome.sequence is not None:
        outcome.sequence = [job for last in outcome.sequence for job in reversed(runs.get(last, [last]))]
    if outcome.evidence:
        outcome.evidence["merged"] = [list(pair) for pair in merges]
    return outcome
