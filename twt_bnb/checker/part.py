"""Lemmas 37 and 38: some of the jobs alone, or all of them sooner. The solver takes these relaxations from here."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..model.machines import CANNOT
from ..model.relations import Setups
from ..model.whole_numbers import WholeNumbers
from .data import Array, Guard, need


def part_of(jobs: WholeNumbers, kept: Sequence[int], guard: Guard = lambda _: None) -> WholeNumbers:
    """An instance of those jobs, whose optimum is no dearer."""
    if any(machine.setups for machine in jobs.machines):  # a cut setup could hold a tool for longer
        jobs = replace(jobs, tools=())
    gone = np.ones(len(jobs), bool)
    gone[list(kept)] = False
    cut: dict[tuple[Setups | None, bytes], Setups | None] = {}
    for machine in jobs.each_machine:
        if (key := (machine.setups, machine.packed_times)) not in cut:
            detours = np.flatnonzero(gone & (machine.times != CANNOT))
            times = machine.times[detours] * (not jobs.setup_weight)
            cut[key] = machine.setups and _quickest(machine.setups, detours, times, guard)
    return replace(
        jobs,
        idle=jobs.idle or not jobs.sooner_is_better,
        setups=None if jobs.machines else cut[jobs.setups, jobs.processing_times.tobytes()],
        machines=tuple(each._replace(setups=cut[each.setups, each.packed_times]) for each in jobs.machines),
    ).subset(kept)


def released_by(jobs: WholeNumbers, time: int) -> tuple[WholeNumbers, int]:
    """An instance with no release after that time; and a cost that it leaves out, as no job could escape it."""
    need(jobs.idle and not jobs.earliness_weights.any(), "it moves the release of jobs that may not run sooner")
    table, extra = jobs.ticks.copy(), jobs.extra.copy()
    (times, weights, dues), (_, fees, releases, _) = table, extra
    overdue = np.maximum(releases + times - dues, 0)
    offset = sum(int(weights[job]) * int(overdue[job]) + int(fees[job]) for job in np.flatnonzero(overdue))
    table[2], extra[1], extra[2] = dues + overdue, fees * (overdue == 0), np.minimum(releases, time)
    return replace(jobs, _table=table.tobytes(), _extra=extra.tobytes()), offset


def _quickest(setups: Setups, detours: Array, times: Array, guard: Guard) -> Setups:
    """Each setup, or a way through those jobs if that is quicker. They take these times."""
    (changes, lead, first), family = setups.all_times(), np.array(setups.family, np.int64)
    # By family: the least time for one of its jobs, after another job and as the first.
    passing, opening = dict[int, int](), np.full(setups.size, 2**61, np.int64)
    for job, time in zip(detours.tolist(), times.tolist(), strict=True):
        own = setups.family[job]
        passing[own] = min(passing.get(own, 2**61), int(lead[job]) + time)
        opening[own] = min(opening[own], first[job] + time)
    for own, time in passing.items():
        guard(3 * changes.nbytes)
        changes = np.minimum(changes, changes[:, own, None] + time + changes[own])
    first = np.minimum(first, (opening[:, None] + changes).min(axis=0)[family] + lead)
    return replace(setups, changes=changes.astype("<i8").tobytes(), first=tuple(first.tolist()))
