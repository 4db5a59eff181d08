"""As `unaided` and `claims`, on several machines."""

import twt_bnb as twt
from twt_bnb.bounds.certificate import certificate_of
from twt_bnb.bounds.methods import NAMED, rule_of
from twt_bnb.model.instance import whole_numbers
from twt_bnb.model.machines import parted
from twt_bnb.runtime.options import Options
from twt_bnb.solving.routes import task_for

SEARCHES = ("capacity", "forward network", "backward network", "branching network")


def unaided(jobs, search, settings=NAMED["auto"], cutoff=None, **options):
    search, _, bound = search.rpartition(" ")
    data = whole_numbers(jobs)
    options = Options(rule_of(settings, data), 10**9, bound=bound, search=search, heuristics=False, trail=2, **options)
    return task_for(data)(options, None, cutoff)


def claim(jobs, schedule, proof):
    data = whole_numbers(jobs)
    if schedule is None:
        return certificate_of(data, "infeasibility", 0, **proof)
    cost, ends = data.timing(schedule)
    return certificate_of(data, "optimality", cost, sequences=parted(schedule), ends=ends, **proof)


def false_claims(jobs, optimal, best, draw):
    """Infeasibility, and the cheapest of some schedules that are near the optimum but dearer."""
    costs = {}
    for _ in range(12):
        schedule = list(optimal)
        schedule.insert(draw.randrange(len(optimal)), schedule.pop(draw.randrange(len(optimal))))
        try:
            costs[jobs.cost(parted(schedule))] = schedule
        except twt.InputError:
            continue
    return [None, *(costs[cost] for cost in sorted(costs.keys() - {best})[:1])]
