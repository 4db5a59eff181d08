"""Starting from an earlier plan, and staying near it."""

import bisect
import math
import os
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from ..errors import InputError, printable
from ..model.instance import Instance, whole_numbers
from ..model.machines import CANNOT, joined, parted
from ..runtime.stopwatch import Stopwatch
from .dispatching import dispatched
from .result import Result

MOST_WORK = 1_000_000  # jobs timed, in all the attempts to move some back
PARTING_SECONDS = 0.2  # for those, once a time limit has passed


class PlanFile:
    """The plans in a file, read once for all the instances that start from it."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        from ..reading.formats.plans import read_plans

        self.plans = {_key(name): plan for name, plan in read_plans(path).items()}


def is_plan(initial: object) -> bool:
    return isinstance(initial, str | os.PathLike | Result | PlanFile)


def _key(name: str) -> str:
    """Tables spell out control characters, and lose spaces at the ends."""
    return printable(name).strip()


def plan_for(jobs: Instance, source: Any) -> Mapping[str, Sequence[str]]:
    from ..reading.formats.plans import plan_of

    if isinstance(source, Result):
        return plan_of(source.to_dict())
    plans = (source if isinstance(source, PlanFile) else PlanFile(source)).plans
    return plans.get(_key(jobs.name), plans.get("", {}))


class EarlierPlan:
    """Its jobs are matched by name. Those that share one are matched in order."""

    def __init__(self, jobs: Instance, plan: Mapping[str, Sequence[str]]) -> None:
        self.jobs, self.data = jobs, whole_numbers(jobs)
        unmatched: dict[str, list[int]] = {}
        for job in reversed(range(len(jobs))):
            unmatched.setdefault(_key(jobs.names[job]), []).append(job)
        machines = {_key(name): at for at, name in enumerate(jobs.machines)}
        self.sequences: list[list[int]] = [[] for _ in jobs.machines]
        self.counts = Counter[str]()
        for machine, names in plan.items():
            at = machines.get(_key(machine), 0 if len(machines) == 1 else None)
            for name in names:
                same = unmatched.get(_key(name))
                self.counts["matched" if same else "gone"] += 1
                if same:
                    job = same.pop()
                    if at is not None and not self.is_barred(job, at):
                        self.sequences[at].append(job)

    def is_barred(self, job: int, machine: int) -> bool:
        return bool(self.data.machines and self.data.machines[machine].times[job] == CANNOT)

    def start(self) -> list[int]:
        """The frozen jobs, and then its own. Each other job goes before the first that is due later."""
        dues, heads = self.jobs.ticks[2].tolist(), self.jobs._frozen or [()] * len(self.sequences)
        sequences = [
            [*head, *(job for job in sequence if job not in head)]
            for head, sequence in zip(heads, self.sequences, strict=True)
        ]
        placed = {job for sequence in sequences for job in sequence}
        new = sorted(set(range(len(dues))) - placed, key=dues.__getitem__)
        for head, sequence, full in zip(
            heads, sequences, parted(dispatched(self.data, new, joined(sequences))), strict=True
        ):
            at = len(head)
            for job in full[len(sequence) :]:
                at = next(
                    (place for place in range(at, len(sequence)) if dues[sequence[place]] > dues[job]), len(sequence)
                )
                sequence.insert(at, job)
        return joined(sequences)

    def in_place(self, sequences: list[list[int]]) -> set[int]:
        """The most jobs that keep their machine, and their order among each other."""
        kept = set()
        for earlier, sequence in zip(self.sequences, sequences, strict=True):
            places = {job: place for place, job in enumerate(earlier)}
            ends: list[int] = []  # of the rising runs of each length: the least last place
            before = {}
            for place in (places[job] for job in sequence if job in places):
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
        cost, sequences = self.cost(schedule), parted(schedule)
        if self.cost(start := self.start()) <= cost:
            return start
        kept, gained = self.in_place(sequences), True
        while gained:
            gained = False
            for machine, earlier in enumerate(self.sequences):
                for place in (place for place, job in enumerate(earlier) if job not in kept):
                    for trial in self.returns(sequences, kept, machine, place):
                        if (tries := tries - 1) < 0 or stopwatch.elapsed() > until:
                            return joined(sequences)
                        if (own := self.cost(joined(trial))) <= cost and len(more := self.in_place(trial)) > len(kept):
                            cost, sequences, kept, gained = own, trial, more, True
                            break
        return joined(sequences)

    def returns(self, sequences: list[list[int]], kept: set[int], machine: int, place: int) -> list[list[list[int]]]:
        earlier, trials = self.sequences[machine], []
        job, places = earlier[place], {job: at for at, job in enumerate(earlier)}
        if job in sequences[machine]:
            at, sequence = sequences[machine].index(job), sequences[machine]
            for first, last in (min(at, place), len(sequence)), (min(at, place), max(at, place) + 1):
                known = iter(sorted((each for each in sequence[first:last] if each in places), key=places.__getitem__))
                part = [next(known) if each in places else each for each in sequence[first:last]]
                trials.append(
                    [*sequences[:machine], [*sequence[:first], *part, *sequence[last:]], *sequences[machine + 1 :]]
                )
        rest = [[each for each in sequence if each != job] for sequence in sequences]
        sequence, anchors = rest[machine], [at for at, each in enumerate(rest[machine]) if each in kept]
        first = max((at + 1 for at in anchors if places[sequence[at]] < place), default=0)
        last = min((at for at in anchors if at >= first), default=len(sequence))
        return trials + [
            [*rest[:machine], [*sequence[:at], job, *sequence[at:]], *rest[machine + 1 :]] for at in {first, last}
        ]

    def cost(self, schedule: list[int]) -> float:
        try:
            return self.data.timing(schedule)[0]
        except InputError:
            return math.inf

    def note(self, schedule: list[int]) -> str:
        matched, gone = self.counts["matched"], self.counts["gone"]
        moved = matched - len(self.in_place(self.data.sequences(schedule)))
        new = len(self.jobs) - matched
        return f"{moved} of the earlier plan's {matched} remaining jobs moved; {gone} are gone, and {new} are new"
