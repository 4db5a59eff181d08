"""Solves with no heuristics, so that each bound and rule must do its own work."""

import twt_bnb as twt
from twt_bnb.bounds.methods import NAMED, rule_of
from twt_bnb.model.instance import whole_numbers
from twt_bnb.runtime.options import Options
from twt_bnb.solving.routes import task_for

BOUNDS = ("capacity", "network")


SEARCHES = (*BOUNDS, "depth-first network", "branching network", "large network")


# Steps too short to matter leave the bounds weak, so the search and its rules must do the work.
FEEBLE = twt.Diminishing(c=1e-9)


def unaided(jobs, bound, settings=NAMED["auto"], initial=None, cutoff=None, **options):
    options["search"], _, bound = bound.rpartition(" ")
    options = Options(rule_of(settings, whole_numbers(jobs)), 10**9, bound=bound, heuristics=False, **options)
    return task_for(whole_numbers(jobs))(options, initial, cutoff)


def figures(outcome):
    return outcome.stop, outcome.sequence, outcome.lower, outcome.nodes, outcome.iterations, outcome.prunes
