"""The coarse clock on several machines, at ticks up to a whole job, against a DP over sets and times."""

import math
import random
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cache

import pytest

import twt_bnb as twt
from twt_bnb.bounds.certificate import certificate_of
from twt_bnb.bounds.methods import NAMED, rule_of
from twt_bnb.checker.machines import buckets
from twt_bnb.model.instance import whole_numbers
from twt_bnb.model.machines import joined
from twt_bnb.parallel.split import SplitSearch
from twt_bnb.runtime.options import Options
from twt_bnb.solving.routes import task_for
from twt_bnb.solving.trail import proof_of

from helpers.shop_oracle import (
    identical_arguments,
    morning_arguments,
    shop_arguments,
    solved_shop,
    with_breaks,
    with_forbidden_setups,
)
from helpers.shops import claim, false_claims, unaided
from helpers.unaided import FEEBLE


def lengthened(arguments_of):
    """Jobs of several ticks, and no machine that waits for a due date."""

    def arguments(seed, most):
        given, draw = dict(arguments_of(seed, most)), random.Random(seed)

        def longer(time):
            return [longer(each) for each in time] if isinstance(time, list) else time and time + draw.randint(2, 5)

        def positive(time):
            return [positive(each) for each in time] if isinstance(time, list) else 1 if time == 0 else time

        given["processing_times"] = longer(positive(given["processing_times"]))
        for name in {"due_dates", "deadlines"} & given.keys():
            given[name] = [time and 2 * time + draw.randint(0, 1) for time in given[name]]
        if "release_dates" in given and given["idle"]:
            given["release_dates"] = [2 * time + draw.randint(0, 1) for time in given["release_dates"]]
        if "earliness_weights" in given and seed % 4:
            del given["earliness_weights"]
        return given | ({"idle": False} if "earliness_weights" in given else {})

    return arguments


KINDS = [
    (lengthened(shop_arguments), 7, 256),
    (lengthened(morning_arguments), 7, 150),
    (lengthened(identical_arguments), 9, 30),
    (with_breaks(lengthened(shop_arguments)), 7, 128),
    (with_breaks(lengthened(morning_arguments)), 7, 60),
    (with_breaks(lengthened(identical_arguments)), 8, 20),
    (with_forbidden_setups(lengthened(morning_arguments)), 7, 60),
]


@cache
def cases():
    drawn = [(seed, *solved_shop(seed, most, each)) for each, most, count in KINDS for seed in range(count)]
    return [case for case in drawn if whole_numbers(case[1]).machines]


@pytest.mark.parametrize("settings", [NAMED["auto"], FEEBLE], ids=["auto", "feeble"])
@pytest.mark.parametrize("search", ["network", "branching network", "large network"])
def test_no_tick_cuts_off_the_optimum_and_the_checker_keeps_up(search, settings):
    steps = Counter()
    for seed, jobs, _, best in cases():
        for cutoff in None, int(best) + 1 if best < math.inf else None:
            outcome = unaided(jobs, search, settings, cutoff, tick=1 + seed % 6 if "large" in search else 2 + seed % 5)
            assert (outcome.stop, math.inf if outcome.cost is None else outcome.cost) == ("solved", best), seed
            proof = proof_of(outcome.evidence)
            assert twt.verify(jobs, claim(jobs, outcome.sequence, proof)) == best, seed
            steps.update({step[0] for step in proof["steps"]})
    assert steps["buckets"] > 200
    assert steps["split" if "branching" in search else "sweep"] > 20


def test_each_bound_of_the_trellis_is_valid_and_the_checker_finds_no_less(kernel_set):
    """With no node, the steps of a proof end with the trellis' best bound or a diagram's."""
    checked = 0
    for seed, jobs, _, best in cases():
        outcome = unaided(jobs, "large network", FEEBLE, tick=2 + seed % 5, nodes=0)
        assert outcome.lower <= best, seed
        trail = outcome.evidence["trail"]
        for at in [at for at, (name, _) in enumerate(trail) if name == "bucketed"][1:3]:
            bound = trail[at][1][0]  # what the steps before it have proved
            evidence = outcome.evidence | {"trail": trail[:at], "goal": bound}
            proof = proof_of(evidence)
            proof["steps"] = [step for step in proof["steps"] if step[0] != "sweep"]
            value = evidence["offset"] + evidence["unit"] * bound
            assert twt.verify(jobs, certificate_of(whole_numbers(jobs), "bound", value, **proof)) == value, seed
            checked += bound > 0
    assert checked > 100


def test_a_split_search_hands_on_the_clock(eager):
    joined = 0
    for seed, jobs, _, best in cases():
        data = whole_numbers(jobs)
        options = Options(rule_of(FEEBLE, data), 10**9, bound="network", search="branching", heuristics=False, trail=1)
        with ThreadPoolExecutor(1) as pool:
            search = SplitSearch(task_for(data), replace(options, tick=2 + seed % 5), pool, 3, lambda *_: False)
            outcome = search.run(None)
        assert (outcome.stop, math.inf if outcome.cost is None else outcome.cost) == ("solved", best), seed
        if outcome.branches and outcome.evidence:
            proof = proof_of(outcome.evidence)
            assert twt.verify(jobs, claim(jobs, outcome.sequence, proof)) == best, seed
            joined += any(step[0] == "buckets" for step in proof["steps"])
    assert joined > 10


def test_whatever_the_clock_and_its_rates_only_the_truth_passes():
    refused = 0
    for seed, jobs, _, best in cases():
        draw, n, m = random.Random(seed), len(jobs), len(jobs.machines)
        if best == math.inf or not n:
            continue
        optimal = joined(twt.solve(jobs).sequences)
        wrong = false_claims(jobs, optimal, best, draw)
        proof = {"kept": draw.sample(range(n), n), "unit": 1, "scale": 2}
        proof["multipliers"] = [draw.choices(range(-3, draw.choice([2, 60])), k=n) for _ in range(2)]
        tick, rates = draw.randint(1, 3), draw.choices(range(draw.choice([1, 9])), k=4 * m)
        clocks = [["buckets", tick, draw.randint(1, 3), ticks, rates] for ticks in (draw.randint(1, 12), 10**6)]
        proof["steps"] = [clocks[0], ["multipliers", 0], clocks[1], ["multipliers", 0]]
        proof["steps"] += [["split", draw.randrange(n), draw.randrange(20)], ["multipliers", 1], ["sweep", False]]
        proof["steps"] += [["resume", 0], ["sweep", False]]
        assert twt.verify(jobs, claim(jobs, optimal, proof)) == best, seed
        above = certificate_of(whole_numbers(jobs), "bound", int(best) + 1, **proof)
        for forged in [above, *(claim(jobs, schedule, proof) for schedule in wrong)]:
            with pytest.raises(twt.CertificateError, match="schedule exists"):
                twt.verify(jobs, forged)
            refused += 1
    assert refused > 500


def test_the_checker_labels_large_graphs_one_at_a_time(monkeypatch):
    monkeypatch.setattr(buckets, "MOST_KEPT", 0)
    for seed, jobs, _, best in cases()[::5]:
        outcome = unaided(jobs, "network", FEEBLE, tick=3)
        assert twt.verify(jobs, claim(jobs, outcome.sequence, proof_of(outcome.evidence))) == best, seed
