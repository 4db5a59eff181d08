"""As `unaided` and `claims`, on several machines."""

import random

import twt_bnb as twt
from twt_bnb.bounds.certificate import certificate_of
from twt_bnb.bounds.methods import NAMED, rule_of
from twt_bnb.model.instance import whole_numbers
from twt_bnb.model.machines import parted
from twt_bnb.runtime.options import Options
from twt_bnb.solving.routes import task_for

CHANGEOVER = 1800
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


def book(n, m, seed, slack=1.0, families=6, **more):
    """Lines timed to the second, with their own speeds, and families."""
    draw = random.Random(seed)
    times = [draw.randint(900, 9000) for _ in range(n)]
    rows = [
        [time + k * time // 9 if (job + k) % 3 or m < 3 else None for k in range(m)] for job, time in enumerate(times)
    ]
    dues = [int(sum(times) / m * (slack - draw.random())) for _ in range(n)]
    setups = [[CHANGEOVER * (one != other) for other in range(families)] for one in range(families)]
    kinds, weights = draw.choices(range(families), k=n), draw.choices([1, 2, 5], k=n)
    return twt.Instance(rows, weights, dues, machines=m, families=kinds, setups=setups, **more)
