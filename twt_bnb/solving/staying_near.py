"""Among the schedules within a budget, seeks one that moves few of an earlier plan's jobs."""

import math
from array import array
from dataclasses import replace
from fractions import Fraction

from .._core.heuristics import repaired
from ..errors import InputError
from ..model.machines import joined
from ..model.whole_numbers import WholeNumbers
from ..runtime.options import Options
from ..runtime.stopwatch import Stopwatch
from .replanning import EarlierPlan, schedule_from

MOST_WORK = 1_000_000  # jobs timed, in all the attempts to move some back
PARTING_SECONDS = 0.2  # for those, once a time limit has passed
REPAIR_SHARE = 0.7  # of the time that is left


def cost_of(data: WholeNumbers, schedule: list[int]) -> float:
    try:
        return data.timing(schedule)[0]
    except InputError:
        return math.inf


def repair(plan: EarlierPlan, budget: int, most_moved: int, seconds: float | None, options: Options) -> list[int]:
    """A descent from the plan, until it is within the budget. Its new jobs move freely. It may not be feasible."""
    (order, machines), data, n = plan.start(), plan.data, len(plan.jobs)
    places = {job: place for place, job in enumerate(plan.order)}
    homes = [plan.machines.get(job, -1) for job in range(n)] + [places.get(job, 0) for job in range(n)]
    start, home = (array("i", each).tobytes() for each in (order + machines, homes))
    limits = replace(options, seconds=seconds, nodes=None, gap=0, threads=1).limits() | {"memory": 2**62}
    found = repaired(data.shop if data.machines else data.problem, limits, start, home, budget, most_moved)
    if found["stop"] == "interrupted":
        raise KeyboardInterrupt
    return schedule_from(data, found["sequence"][:n], found["sequence"][n:])


def nearest(
    plan: EarlierPlan, schedule: list[int], slack: Fraction | None, stopwatch: Stopwatch, options: Options
) -> list[int]:
    """It may cost that share more than the schedule. With None it may not, and the search is brief."""
    budget = int(plan.data.timing(schedule)[0] * (1 + (slack or 0)))
    start = schedule_from(plan.data, *plan.start())
    if cost_of(plan.data, start) <= budget:
        return start
    found = [schedule]
    if slack is not None:
        left = stopwatch.left()
        seconds = None if left is None else max(REPAIR_SHARE * left, PARTING_SECONDS)
        mended = repair(plan, budget, len(plan.moved(schedule)), seconds, options)
        found += [mended] * (cost_of(plan.data, mended) <= budget)
    found.sort(key=lambda each: len(plan.moved(each)))
    left = stopwatch.left()
    until = math.inf if left is None else stopwatch.elapsed() + max(left, PARTING_SECONDS)
    found = [_moved_back(plan, each, budget, stopwatch, until) for each in found]
    return min(found, key=lambda each: (len(plan.moved(each)), cost_of(plan.data, each)))


def _moved_back(plan: EarlierPlan, schedule: list[int], budget: int, stopwatch: Stopwatch, until: float) -> list[int]:
    """Move jobs back to where they were, alone or with all that follows, for as long as the budget allows."""
    tries, sequences = MOST_WORK // (len(plan.jobs) + 50), plan.data.sequences(schedule)
    kept, gained = plan.in_place(sequences), True
    while gained:
        gained = False
        for machine, earlier in enumerate(plan.sequences):
            for place in (place for place, job in enumerate(earlier) if job not in kept):
                for trial in _returns(earlier, sequences, kept, machine, place):
                    if (tries := tries - 1) < 0 or stopwatch.elapsed() > until:
                        return schedule
                    if cost_of(plan.data, joined(trial)) <= budget and len(more := plan.in_place(trial)) > len(kept):
                        schedule, sequences, kept, gained = joined(trial), trial, more, True
                        break
    return schedule


def _returns(
    earlier: list[int], sequences: list[list[int]], kept: set[int], machine: int, place: int
) -> list[list[list[int]]]:
    trials = []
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
