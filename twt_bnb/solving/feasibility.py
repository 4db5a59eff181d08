"""Short reasons why no schedule exists."""

import heapq
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..errors import InputError, quoted, some
from ..model.whole_numbers import NO_DEADLINE, WholeNumbers


class Conflict(NamedTuple):
    reason: str
    overloaded: list[int]  # jobs that need more time than lies between their releases and deadlines, if those are why


def find_conflict(jobs: WholeNumbers, heads: Sequence[Sequence[int]] = ()) -> Conflict | None:
    if not jobs.has_extra:
        return None
    for machine, head in enumerate(heads):
        try:
            if jobs.machines:
                jobs.run_on(jobs.machines[machine], head)
            else:
                jobs.subset(head).timing(list(range(len(head))))
        except InputError as reason:
            return Conflict(f"in the frozen order, {reason}", [])
    lengths, releases, deadlines = (row.tolist() for row in (jobs.processing_times, jobs.release_dates, jobs.deadlines))

    hopeless = [job for job in range(len(jobs)) if releases[job] + lengths[job] > deadlines[job]]
    if group := hopeless[:1] or ([] if jobs.machines else _overloaded(lengths, releases, deadlines)):
        names = some([quoted(jobs.names[job]) for job in group], 20)
        need = jobs.shown(sum(lengths[job] for job in group))
        first, last = min(releases[job] for job in group), max(deadlines[job] for job in group)
        window = f"between {jobs.shown(first)} and {jobs.shown(last)}"
        if len(group) == 1:
            return Conflict(f"job {names} cannot meet its deadline: it needs {need} {window}", group)
        return Conflict(f"jobs {names} cannot all meet their deadlines: they need {need} {window}", group)
    if jobs.idle or jobs.setups or any(machine.setups for machine in jobs.machines):
        return None
    time, longest = 0, np.max([machine.times for machine in jobs.machines] or [lengths], axis=0).tolist()
    for job in sorted(range(len(jobs)), key=releases.__getitem__):
        if releases[job] > time:
            who = "the machine may not wait, but it runs"
            who = "no machine may wait, but even one with every job runs" if len(jobs.machines) > 1 else who
            return Conflict(
                f"{who} out of work at {jobs.shown(time)}, and the next job, "
                f"{quoted(jobs.names[job])}, is released at {jobs.shown(releases[job])}",
                [],
            )
        time += longest[job]
    return None


def _overloaded(lengths: list[int], releases: list[int], deadlines: list[int]) -> list[int]:
    """Were jobs free to be interrupted, the earliest deadline should run first. If even that fails, say who is why."""
    waiting = sorted((job for job, end in enumerate(deadlines) if end != NO_DEADLINE), key=lambda job: -releases[job])
    left, time = lengths.copy(), 0
    ready: list[tuple[int, int]] = []
    ran: list[int] = []  # since the machine was last idle
    while waiting or ready:
        if not ready and releases[waiting[-1]] >= time:
            time, ran = releases[waiting[-1]], []
        while waiting and releases[waiting[-1]] <= time:
            heapq.heappush(ready, (deadlines[waiting[-1]], waiting.pop()))
        deadline, job = ready[0]
        turn = min(left[job], releases[waiting[-1]] - time) if waiting else left[job]
        time, left[job] = time + turn, left[job] - turn
        ran.append(job)
        if not left[job]:
            heapq.heappop(ready)
            if time > deadline:
                first = next((at + 1 for at in range(len(ran) - 1, -1, -1) if deadlines[ran[at]] > deadline), 0)
                return sorted(set(ran[first:]))
    return []
