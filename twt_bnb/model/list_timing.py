"""The timing of machines that wait for each other."""

import heapq
from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise

from .breaks import Breaks
from .links import NO_TOOL, in_order
from .machines import Machine

Arc = tuple[int, int, int | None]  # two jobs, and the lag between them; or None, if they share a machine or a tool


class MachineClock:
    """A machine's working time, one moment at a time."""

    def __init__(self, breaks: Breaks | None) -> None:
        self.begins: list[int]
        self.lost: list[int]
        self.begins, self.lost = breaks.rows().tolist() if breaks else ([], [0])
        self.firsts = breaks.spans[:, 0].tolist() if breaks else []

    def worked(self, moment: int) -> int:
        begun = bisect_left(self.firsts, moment)
        return max(moment - self.lost[begun], self.begins[begun - 1]) if begun else moment

    def elapsed(self, time: int) -> int:
        return time + self.lost[bisect_left(self.begins, time)]


def soonest_ends(
    machines: Sequence[Machine],
    parts: list[list[int]],
    arcs: list[Arc],
    tools: Sequence[int],
    ready: list[int],
    names: Sequence[str],
) -> dict[int, int]:
    """By job, in an order that keeps every arc, sequence and turn. `parts` are those of a schedule.

    If it has no turns, a tool goes to the job that can begin with it first.
    """
    sequences, turns = parts[: len(machines)], dict[int, list[int]]()
    for job in (job for part in parts[len(machines) :] for job in part):
        turns.setdefault(tools[job], []).append(job)
    arcs = arcs + [
        (first, second, None) for chain in (*sequences, *turns.values()) for first, second in pairwise(chain)
    ]
    in_order((arc[:2] for arc in arcs), names, "the sequences wait for each other: with the precedences, they")
    following: list[list[tuple[int, int | None]]] = [[] for _ in tools]
    waiting, ends = [0] * len(tools), dict[int, int]()
    for first, second, lag in arcs:
        following[first].append((second, lag))
        waiting[second] += 1
    work: dict[int, tuple[int, int, int]] = {}
    for at, (machine, sequence) in enumerate(zip(machines, sequences, strict=True)):
        setups = machine.setups.along(sequence) if machine.setups else [0] * len(sequence)
        work |= zip(
            sequence,
            zip([at] * len(sequence), setups, machine.times[list(sequence)].tolist(), strict=True),
            strict=True,
        )
    clocks, free, tool_free = [MachineClock(machine.breaks) for machine in machines], [0] * len(sequences), {NO_TOOL: 0}

    def timed(job: int) -> tuple[int, int]:
        """When its setup begins, and when it ends."""
        (machine, setup, time), clock = work[job], clocks[work[job][0]]
        begin = max(free[machine], tool_free.get(tools[job], 0))
        start = max(clock.worked(begin) + setup, clock.worked(ready[job]))
        return max(clock.elapsed(start - setup + 1) - 1, begin), max(clock.elapsed(start + time), begin, ready[job])

    heap = sorted((timed(job)[0], job) for job in range(len(tools)) if not waiting[job])
    while heap:
        begin, job = heapq.heappop(heap)
        if (now := timed(job))[0] > begin:  # its tool was taken meanwhile
            heapq.heappush(heap, (now[0], job))
            continue
        ends[job] = free[work[job][0]] = now[1]
        tool_free |= {tools[job]: ends[job], NO_TOOL: 0}
        for other, gap in following[job]:
            ready[other], waiting[other] = max(ready[other], 0 if gap is None else ends[job] + gap), waiting[other] - 1
            if not waiting[other]:
                heapq.heappush(heap, (timed(other)[0], other))
    return ends
