"""Lemma 36: one work centre alone. The solver takes this relaxation from here."""

from collections.abc import Sequence
from dataclasses import replace
from graphlib import TopologicalSorter
from typing import Any

import numpy as np

from ...model.machines import CANNOT
from ...model.whole_numbers import NO_DEADLINE, WholeNumbers
from ..data import need


def centre_alone(jobs: WholeNumbers, machines: Sequence[int]) -> WholeNumbers:
    """An instance of those machines, with no links, whose optimum is no dearer."""
    able = np.array([machine.times != CANNOT for machine in jobs.machines], bool)
    inside: Any = able[list(machines)].any(axis=0)
    need(inside.any(), '"centre" must list machines that have jobs')
    need(not np.delete(able, list(machines), axis=0)[:, inside].any(), "jobs of its centre can run elsewhere")
    times, weights, dues = jobs.ticks.tolist()
    rates, fees, releases, deadlines = jobs.extra.tolist()
    before: dict[int, dict[int, int]] = {job: {} for job in range(len(jobs))}
    for (first, second), lag in zip(jobs.pairs, jobs.lags, strict=True):
        before[second][first] = lag
    sources = {}  # by job: one of the centre's that is it or precedes it, and the least time between their ends
    for job in TopologicalSorter(before).static_order():
        ready = {first: releases[first] + times[first] + lag for first, lag in before[job].items()}
        releases[job] = max([releases[job], *ready.values()])
        if inside[job]:
            sources[job] = job, 0
        elif known := [(ready[first], first) for first in ready if first in sources]:
            _, first = max(known)
            source, tail = sources[job] = sources[first][0], sources[first][1] + before[job][first] + times[job]
            if (weights[job] or fees[job]) and not (weights[source] or fees[source]):
                weights[source], fees[source], dues[source] = weights[job], fees[job], dues[job] - tail
            if deadlines[job] < NO_DEADLINE:
                deadlines[source] = min(deadlines[source], deadlines[job] - tail)
    alone = replace(
        jobs.unlinked(),
        _table=np.array([times, weights, dues], np.int64).tobytes(),
        _extra=np.array([rates, fees, releases, deadlines], np.int64).tobytes() if jobs.pairs else jobs._extra,
        idle=True,
        machines=tuple(jobs.machines[at] for at in sorted(machines)),
    )
    return alone.subset(np.flatnonzero(inside).tolist())
