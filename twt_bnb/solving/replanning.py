"""An earlier plan, matched to today's jobs."""

import bisect
import os
from typing import TYPE_CHECKING, Any

from ..errors import InputError, printable, quoted, some
from ..model.instance import Instance, whole_numbers
from ..model.machines import CANNOT, joined, parted
from ..model.tabulation import by_start
from ..model.variants import with_fields
from ..model.whole_numbers import WholeNumbers
from .dispatching import after_predecessors, dispatched
from .result import Result

if TYPE_CHECKING:
    from ..reading.formats.plans import Plan


class PlanFile:
    """The plans in a file, read once for all the instances that start from it."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        from ..reading.formats.plans import read_plans

        self.path, self.plans = path, {key_of(name): plan for name, plan in read_plans(path).items()}

    def plan_for(self, jobs: Instance) -> "Plan | None":
        return self.plans.get(key_of(jobs.name), self.plans.get(""))


def is_plan(initial: object) -> bool:
    return isinstance(initial, str | os.PathLike | Result | PlanFile)


def key_of(name: str) -> str:
    """Tables spell out control characters, and lose spaces at the ends."""
    return printable(name).strip()


def rows_of(jobs: Instance, source: Any) -> list[tuple[str, str]]:
    """The names of each job of a plan and of its machine."""
    if isinstance(source, Result):
        names, machines = source.instance.names, source.instance.machines
        lanes = {job: machines[at] for at, sequence in enumerate(source.sequences or ()) for job in sequence}
        return [(names[job], lanes[job]) for job in source.sequence or ()]
    plan = (source if isinstance(source, PlanFile) else PlanFile(source)).plan_for(jobs)
    return plan.rows if plan else []


def rows_in(jobs: Instance, schedule: list[int]) -> list[tuple[str, str]]:
    """The same for a schedule, by start if it is feasible."""
    data = whole_numbers(jobs)
    lanes = {job: jobs.machines[at] for at, sequence in enumerate(data.sequences(schedule)) for job in sequence}
    try:
        order = by_start(data, schedule)
    except InputError:
        order = list(lanes)
    return [(jobs.names[job], lanes[job]) for job in order]


def schedule_from(data: WholeNumbers, order: list[int], machines: list[int]) -> list[int]:
    """From a list of the jobs, and each job's machine."""
    return data.from_list(order + machines) if data.machines else order


class EarlierPlan:
    """Its jobs are matched by name. Those that share one are matched in order."""

    def __init__(self, jobs: Instance, rows: list[tuple[str, str]]) -> None:
        self.jobs, self.data = jobs, whole_numbers(jobs)
        unmatched: dict[str, list[int]] = {}
        for job in reversed(range(len(jobs))):
            unmatched.setdefault(key_of(jobs.names[job]), []).append(job)
        machines = {key_of(name): at for at, name in enumerate(jobs.machines)}
        self.order: list[int] = []  # its jobs, by row
        self.machines: dict[int, int] = {}  # of those that have one that can run them
        self.strays: dict[int, str] = {}  # the others, each with the machine that its row names
        self.gone: list[str] = []
        self.repeated: list[str] = []
        for name, machine in rows:
            if not (same := unmatched.get(key_of(name))):
                (self.gone if same is None else self.repeated).append(name)
                continue
            self.order.append(job := same.pop())
            at = machines.get(key_of(machine), 0 if len(machines) == 1 else None)
            if at is None or (self.data.machines and self.data.machines[at].times[job] == CANNOT):
                self.strays[job] = machine
            else:
                self.machines[job] = at
        self.sequences: list[list[int]] = [[] for _ in jobs.machines]
        for job, at in self.machines.items():
            self.sequences[at].append(job)

    def start(self) -> tuple[list[int], list[int]]:
        """A list, and each job's machine: the frozen jobs, and then its own. Others go before the first due later."""
        dues, heads = self.jobs.ticks[2].tolist(), self.jobs._frozen or [()] * len(self.sequences)
        frozen = {job: at for at, head in enumerate(heads) for job in head}
        machines = self.machines | frozen
        old = [job for job in self.machines if job not in frozen]
        new = sorted((job for job in range(len(dues)) if job not in machines), key=dues.__getitem__)
        begun: list[list[int]] = [[] for _ in heads]
        for job in *frozen, *old:
            begun[machines[job]].append(job)
        for at, sequence in enumerate(parted(dispatched(self.data, new, joined(begun)))):
            machines |= dict.fromkeys(sequence, at)
        order, waiting = [], [[job for job in reversed(new) if machines[job] == at] for at in range(len(heads))]
        for job in old:
            while (own := waiting[machines[job]]) and dues[own[-1]] < dues[job]:
                order.append(own.pop())
            order.append(job)
        order += sorted((job for own in waiting for job in own), key=dues.__getitem__)
        return after_predecessors(self.data, [*frozen, *order]), [machines[job] for job in range(len(dues))]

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

    def moved(self, schedule: list[int]) -> list[int]:
        kept = self.in_place(self.data.sequences(schedule))
        return [job for job in self.order if job not in kept]

    def note(self, schedule: list[int]) -> str:
        matched, gone = len(self.order), len(self.gone) + len(self.repeated)
        moved, new = len(self.moved(schedule)), len(self.jobs) - matched
        return f"{moved} of the earlier plan's {matched} remaining jobs moved; {gone} are gone, and {new} are new"


def by_position(jobs: Instance, schedule: list[int]) -> EarlierPlan:
    """Names may repeat, so the jobs get others."""
    numbered = with_fields(jobs, names=tuple(map(str, range(len(jobs)))))
    return EarlierPlan(numbered, rows_in(numbered, schedule))


def matched(jobs: Instance, source: Any, what: str) -> EarlierPlan:
    """For a plan that must be about these jobs."""
    if not is_plan(source):
        raise InputError(f"{what} must be a Result or the path of a written plan, not {quoted(source)}")
    plan = EarlierPlan(jobs, rows_of(jobs, source))
    if len(jobs) and not plan.order:
        theirs = f", but {some(list(map(quoted, plan.gone)), 3)}" * bool(plan.gone)
        raise InputError(f"{what} names none of the jobs of {quoted(jobs.name or 'the instance')}{theirs}")
    return plan
