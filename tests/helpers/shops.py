"""As `unaided` and `claims`, on several machines."""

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
