"""The coarse clock, at every tick from a fraction of a job to many jobs, against the oracles and the checker."""

import math
import random
from collections import Counter

import pytest

import twt_bnb as twt
from twt_bnb.bounds.methods import NAMED
from twt_bnb.solving.trail import proof_of

from helpers import feature_oracle, oracle
from helpers.claims import claim, false_claims
from helpers.unaided import FEEBLE, SEARCHES, figures, unaided

NO_IDLE, SETUPS = (1 << feature_oracle.FEATURES.index(feature) for feature in ("no idle", "setup"))


def cases(count, most=15):
    """Instances whose schedules fill the horizon, each with a tick and its optimum."""
    for seed in range(count):
        tick = random.Random(seed).choice([2, 2, 3, 4, 5, 7, 16, 50])
        yield seed, tick, *oracle.solved(seed, most)
        jobs, _, best = feature_oracle.solved((3 * seed | NO_IDLE) & ~SETUPS)
        yield seed, tick, jobs, best


@pytest.mark.parametrize("bound", SEARCHES[1:])
def test_no_tick_cuts_off_the_optimum_and_the_checker_keeps_up(bound):
    steps = Counter()
    for seed, tick, jobs, best in cases(200, 11 if "branching" in bound else 15):
        cutoff = None if seed % 2 or best == math.inf else int(best) + 1
        outcome = unaided(jobs, bound, NAMED["auto"] if seed % 3 else FEEBLE, cutoff=cutoff, tick=tick, trail=2)
        assert (outcome.stop, math.inf if outcome.cost is None else outcome.cost) == ("solved", best), seed
        proof = proof_of(outcome.evidence)
        assert twt.verify(jobs, claim(jobs, outcome.sequence, proof)) == best, seed
        steps.update({step[0] for step in proof["steps"]})
    assert min(steps["clock"], steps["resume" if "branching" in bound else "search"]) > 5


def test_a_stopped_search_brackets_the_optimum_on_any_threads():
    for seed, tick, jobs, best in cases(150):
        one, more = (unaided(jobs, "network", tick=tick, nodes=seed % 5, threads=threads) for threads in (1, 3))
        assert one.lower <= best <= (math.inf if one.cost is None else one.cost), seed
        assert figures(one) == figures(more), seed


def test_whatever_the_tick_and_rates_only_the_truth_passes():
    checked = 0
    for seed, tick, jobs, best in cases(250):
        draw, n = random.Random(seed), len(jobs)
        if not (0 < n < 13 and all(jobs.processing_times)):
            continue
        size = draw.choice([0, 3, 40])
        rates = sorted((draw.randint(-size, 3 * size) for _ in range(draw.randint(1, 9))), reverse=seed % 3 > 0)
        steps = [["clock", tick, rates], ["multipliers", 0], ["multipliers", 1], ["search", list(range(n))]]
        multipliers = [[draw.randint(-size, 20 * size) for _ in range(n)] for _ in range(2)]
        proof = {"kept": draw.sample(range(n), n), "unit": 1, "scale": 2, "multipliers": multipliers, "steps": steps}
        assert twt.verify(jobs, claim(jobs, twt.solve(jobs).sequence, proof)) == best, seed
        for sequence in false_claims(jobs, best, draw):
            with pytest.raises(twt.CertificateError, match="schedule exists"):
                twt.verify(jobs, claim(jobs, sequence, proof))
            checked += 1
    assert checked > 300


@pytest.mark.parametrize(
    ("features", "step", "reason"),
    [
        ({"release_dates": [0, 9]}, ["clock", 2, [1]], "no idle time"),
        ({}, ["clock", 2, []], "needs rates"),
        ({}, ["clock", 2**59, [1]], "too large"),
        ({}, ["clock", 2, [2**59]], "too large"),
    ],
)
def test_a_clock_that_cannot_hold_is_refused(features, step, reason):
    jobs = twt.Instance([3, 5], [1, 1], [0, 0], **features)
    proof = {"kept": [0, 1], "unit": 1, "scale": 1, "multipliers": [[0, 0]], "steps": [step, ["multipliers", 0]]}
    with pytest.raises(twt.CertificateError, match=reason):
        twt.verify(jobs, claim(jobs, None, proof))


@pytest.mark.parametrize(
    "features", [{}, {"max_earliness": 5, "idle": False}, {"max_fee": 9000, "deadline_slack": 0.3}]
)
def test_long_times_take_a_coarse_clock_and_agree_with_the_exact_one(features):
    clocks = 0
    for seed in range(4):
        jobs = twt.generate(36, 0.6, 0.6, seed, max_time=1500, **features)
        result = twt.solve(jobs, certify=True)
        assert twt.verify(jobs, result.certificate) == unaided(jobs, "network", initial=result.sequence, tick=1).lower
        clocks += any(step[0] == "clock" for step in result.certificate["steps"])
    assert clocks
