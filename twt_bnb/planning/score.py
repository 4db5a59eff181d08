"""`score`: a plan as it stands, with whatever it breaks."""

import os
from collections.abc import Iterable
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import Any

import numpy as np

from ..errors import InputError, quoted, some
from ..model.instance import Instance, checked, setups_on_each, whole_numbers
from ..model.machines import CANNOT, joined
from ..model.relations import Setups
from ..model.schedules import schedule_of
from ..model.tabulation import by_start
from ..model.variants import with_fields, with_values
from ..model.whole_numbers import NO_DEADLINE
from ..runtime.stopwatch import Stopwatch
from ..solving.outcome import Outcome
from ..solving.replanning import EarlierPlan, by_position, is_plan, key_of, matched, schedule_from
from ..solving.result import Result
from ..solving.solver import result_of


def score(jobs: Instance, plan: Result | str | os.PathLike[str] | Iterable[Any]) -> Result:
    """The result of a plan as it stands: nothing is improved, and no bound is sought.

    The plan is the path of a written schedule, of which only the order of the rows and their machines count; or a
    `Result`; or a sequence of 0-based positions for each machine. The result's `faults` name whatever the plan breaks.
    Its status is then "broken", and its figures are those without the rules that are broken.
    """
    stopwatch, by_name = Stopwatch(None), is_plan(plan)
    if by_name:
        given = matched(checked(jobs), plan, "the plan")
    else:
        given = by_position(checked(jobs), schedule_of(plan, len(jobs), len(jobs.machines)))  # type: ignore[arg-type]
    scoring = _Scoring(jobs, given)
    schedule = scoring.feasible_schedule(with_turns=by_name)
    data = whole_numbers(scoring.rules)
    cost, ends = data.timing(schedule)
    notes = [f"the plan's {some(list(map(quoted, given.gone)))} are no longer to be done, and were left out"]
    result = result_of(scoring.rules, Outcome(schedule, cost, 0, "scored"), stopwatch, None, notes * bool(given.gone))
    sequence = by_start(data, schedule)
    return replace(result, instance=jobs, sequence=sequence, faults=tuple(scoring.faults), _timed=tuple(ends))


class _Scoring:
    """Drops from `rules`, one kind at a time, those that the plan breaks."""

    def __init__(self, jobs: Instance, plan: EarlierPlan) -> None:
        self.rules, self.names, self.faults = jobs, list(map(quoted, jobs.names)), list[str]()
        if plan.repeated:
            self.faults.append(f"it lists {some(list(map(quoted, plan.repeated)))} again; only the first row counts")
        order, self.machines = plan.start()
        listed = set(plan.order)
        if missing := [job for job in order if job not in listed]:
            self.faults.append(f"it lacks {some([self.names[job] for job in missing])}, here put last")
        self.order = plan.order + missing
        for job, machine in plan.machines.items():
            self.machines[job] = machine
        for job, name in plan.strays.items():
            if key_of(name) in map(key_of, jobs.machines):
                fault = f"machine {quoted(name)} cannot run job {self.names[job]}"
            elif name:
                fault = f"job {self.names[job]} is on {quoted(name)}, which is no machine"
            elif sum(machine.times[job] != CANNOT for machine in plan.data.machines) > 1:
                fault = f"job {self.names[job]} has no machine"
            else:
                continue
            self.faults.append(f"{fault}; here it runs on {quoted(jobs.machines[self.machines[job]])}")
        self.sequences: list[list[int]] = [[] for _ in jobs.machines]
        for job in self.order:
            self.sequences[self.machines[job]].append(job)

    def feasible_schedule(self, with_turns: bool) -> list[int]:
        """The rows say who has a tool first, where the precedences allow that."""
        self.check_frozen()
        self.check_setups()
        self.check_precedences()
        unhurried = with_values(self.rules, slice(None), deadlines=NO_DEADLINE, earliness_weights=0)
        schedule = schedule_from(data := whole_numbers(with_fields(unhurried, idle=True)), self.order, self.machines)
        try:
            ends = data.timing(schedule := schedule if with_turns else joined(self.sequences))[1]
        except InputError:
            ends = data.timing(schedule := joined(self.sequences))[1]
        try:
            whole_numbers(unhurried).timing(schedule)
        except InputError as error:
            self.faults.append(str(error))
            self.rules = with_fields(self.rules, idle=True)
        deadlines = whole_numbers(self.rules).deadlines.tolist()
        for job in (late := [job for job in self.order if ends[job] > deadlines[job]]):
            times = data.shown(ends[job]), data.shown(deadlines[job])
            self.faults.append(f"job {self.names[job]} cannot end before {times[0]}, past its deadline {times[1]}")
        self.rules = with_values(self.rules, late, deadlines=NO_DEADLINE)
        return schedule

    def check_frozen(self) -> None:
        for name, head, sequence in zip(self.rules.machines, self.rules._frozen, self.sequences, strict=False):
            where = f" on {quoted(name)}" * (len(self.sequences) > 1)
            self.faults += [
                f"job {self.names[job]} is frozen in place {place + 1}{where}"
                for place, job in enumerate(head)
                if sequence[place : place + 1] != [job]
            ]
        self.rules = with_fields(self.rules, _frozen=())

    def check_setups(self) -> None:
        for setups, sequence in zip(setups_on_each(self.rules), self.sequences, strict=True):
            for place, time in enumerate(setups.along(sequence) if setups else ()):
                if setups and not setups.allows(time):
                    where = f"after job {self.names[sequence[place - 1]]}" if place else "as a machine's first"
                    self.faults.append(
                        f"job {self.names[sequence[place]]} needs a forbidden setup {where}, which here takes no time"
                    )
        machines = tuple(each._replace(setups=_allowed(each.setups)) for each in self.rules._machines)
        self.rules = with_fields(self.rules, _setups=_allowed(self.rules._setups), _machines=machines)

    def check_precedences(self) -> None:
        """Every circle of waiting has one that the order of the rows goes against."""
        data, rows = whole_numbers(self.rules), {job: row for row, job in enumerate(self.order)}
        lags = dict(zip(data.pairs, data.lags, strict=True))
        while any(rows[first] > rows[second] for first, second in lags):
            graph: TopologicalSorter[int] = TopologicalSorter()
            for first, second in [*lags, *(pair for sequence in self.sequences for pair in pairwise(sequence))]:
                graph.add(second, first)
            try:
                graph.prepare()
                break
            except CycleError as error:
                first, second = next(pair for pair in pairwise(error.args[1]) if rows[pair[0]] > rows[pair[1]])
                self.faults.append(f"job {self.names[first]} must come before job {self.names[second]}")
                del lags[first, second]
        times = np.array(list(lags.values()), "<i8").tobytes() * any(lags.values())
        self.rules = with_fields(self.rules, _pairs=np.array(list(lags), "<i4").tobytes(), _lags=times)


def _allowed(setups: Setups | None) -> Setups | None:
    if not (setups and setups.forbidden):
        return setups
    changes, _, first = (times * setups.allows(times) for times in setups.all_times())
    return replace(setups, changes=changes.tobytes(), first=tuple(first.tolist()), forbidden=0)
