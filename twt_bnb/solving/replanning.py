"""Starting from an earlier plan, and staying near it."""

import bisect
import math
import os
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from ..errors import InputError
from ..model.instance import Instance, whole_numbers
from ..model.machines import CANNOT, joined, parted
from ..output.tables import printable
from ..runtime.stopwatch import Stopwatch
from .dispatching import dispatched
from .result import Result

MOST_WORK = 1_000_000  # jobs timed, in all the attempts to move some back
PARTING_SECONDS = 0.2  # for those, once a time limit has passed


def is_plan(initial: object) -> bool:
    return isinstance(initial, str | os.PathLike | Result)


def _key(name: str) -> str:
    """Tables spell out control characters, and lose spaces at the ends."""
    return printable(name).strip()


def plan_for(jobs: Instance, source: Any) -> Mapping[str, Sequence[str]]:
    from ..reading.formats.plans import plan_of, read_plans

    if isinstance(source, Result):
        return plan_of(source.to_dict())
    plans = {_key(name): plan for name, plan in read_plans(source).items()}
    return plans.get(_key(jobs.name), plans.get("", {}))


class EarlierPlan:
    """Its jobs are matched by name. Those that share one are matched in order."""

    def __init__(self, jobs: Instance, plan: Mapping[str, Sequence[str]]) -> None:
        self.jobs, self.data = jobs, whole_numbers(jobs)
        unmatched: dict[str, list[int]] = {}
        for job in reversed(range(len(jobs))):
            unmatched.setdefault(_key(jobs.names[job]), []).append(job)
        machines = {_key(name): at for at, name in enumerate(jobs.machines)}
        self.lines: list[list[int]] = [[] for _ in jobs.machines]
        self.counts = Counter[str]()
        for machine, names in plan.items():
            at = machines.get(_key(machine), 0 if len(machines) == 1 else None)
            for name in names:
                same = unmatched.get(_key(name))
                self.counts["matched" if same else "gone"] += 1
                if same:
                    job = same.pop()
                    if at is not None and not self.is_barred(job, at):
                        self.lines[at].append(job)

    def is_barred(self, job: int, machine: int) -> bool:
        return bool(self.data.machines and self.data.machines[machine].times[job] == CANNOT)

    def start(self) -> list[int]:
        """The frozen jobs, and then its own. Each other job goes before the first that is due later."""
        dues, heads = self.jobs.ticks[2].tolist(), self.jobs._frozen or [()] * len(self.lines)
        lines = [
            [*head, *(job for job in line if job not in head)] for head, line in zip(heads, self.lines, strict=True)
        ]
        placed = {job for line in lines for job in line}
        new = sorted(set(range(len(dues))) - placed, key=dues.__getitem__)
        for head, line, full in zip(heads, lines, parted(dispatched(self.data, new, joined(lines))), strict=True):
            at = len(head)
            for job in full[len(line) :]:
                at = next((place for place in range(at, len(line)) if dues[line[place]] > dues[job]), len(line))
                line.insert(at, job)
        return joined(lines)

    def in_place(self, lines: list[list[int]]) -> set[int]:
        """The most jobs that keep their machine, and their order among each other."""
        kept = set()
        for earlier, line in zip(self.lines, lines, strict=True):
            places = {job: place for place, job in enumerate(earlier)}
            ends: list[int] = []  # of the rising runs of each length: the least last place
            before = {}
            for place in (places[job] for job in line if job in places):
                length = bisect.bisect(ends, place)
                ends[length : length + 1], before[place] = [place], ends[length - 1] if length else -1
            place = ends[-1] if ends else -1
            while place >= 0:
                kept.add(earlier[place])
                place = before[place]
        return kept

    def nearest(self, schedule: list[int], stopwatch: Stopwatch) -> list[int]:
        """Move jobs back to where they were, alone or with all that follows, for as long as that costs nothing."""
        tries, left = MOST_WORK // (len(self.jobs) + 50), stopwatch.left()
        until = math.inf if left is None else stopwatch.elapsed() + max(left, PARTING_SECONDS)
        cost, lines = self.cost(schedule), parted(schedule)
        if self.cost(start := self.start()) <= cost:
            return start
        kept, gained = self.in_place(lines), True
        while gained:
            gained = False
            for machine, earlier in enumerate(self.lines):
                for place in (place for place, job in enumerate(earlier) if job not in kept):
                    for trial in self.returns(lines, kept, machine, place):
                        if (tries := tries - 1) < 0 or stopwatch.elapsed() > until:
                            return joined(lines)
                        if (own := self.cost(joined(trial))) <= cost and len(more := self.in_place(trial)) > len(kept):
                            cost, lines, kept, gained = own, trial, more, True
                            break
        return joined(lines)

    def returns(self, lines: list[list[int]], kept: set[int], machine: int, place: int) -> list[list[list[int]]]:
        earlier, trials = self.lines[machine], []
        job, places = earlier[place], {job: at for at, job in enumerate(earlier)}
        if job in lines[machine]:
            at, line = lines[machine].index(job), lines[machine]
            for first, last in (min(at, place), len(line)), (min(at, place), max(at, place) + 1):
                known = iter(sorted((each for each in line[first:last] if each in places), key=places.__getitem__))
                part = [next(known) if each in places else each for each in line[first:last]]
                trials.append([*lines[:machine], [*line[:first], *part, *line[last:]], *lines[machine + 1 :]])
        rest = [[each for each in line if each != job] for line in lines]
        line, anchors = rest[machine], [at for at, each in enumerate(rest[machine]) if each in kept]
        first = max((at + 1 for at in anchors if places[line[at]] < place), default=0)
        last = min((at for at in anchors if at >= first), default=len(line))
        return trials + [[*rest[:machine], [*line[:at], job, *line[at:]], *rest[machine + 1 :]] for at in {first, last}]

    def cost(self, schedule: list[int]) -> float:
        try:
            return self.data.timing(schedule)[0]
        except InputError:
            return math.inf

    def note(self, schedule: list[int]) -> str:
        matched, gone = self.counts["matched"], self.counts["gone"]
        moved = matched - len(self.in_place(parted(schedule)))
        new = len(self.jobs) - matched
        return f"{moved} of the earlier plan's {matched} remaining jobs moved; {gone} are gone, and {new} are new"
