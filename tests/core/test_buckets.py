"""Idle time on a clock of buckets, where prefixes stand for spans of ends, against a DP over sets and times."""

import math
import random

import pytest

import twt_bnb as twt
from twt_bnb.solving.trail import proof_of

from helpers.claims import claim, random_proof
from helpers.feature_oracle import Model
from helpers.unaided import unaided


def waiting(seed, n=8):
    """Few distinct times and dates, in each mix of the features that a span must mind."""
    draw = random.Random(seed)
    dates = [0, 13, 30, 31, 60, 95]
    arguments = {
        "processing_times": draw.choices([4, 7, 7, 12], k=n),
        "weights": draw.choices([0, 1, 1, 4], k=n),
        "due_dates": draw.choices(dates, k=n),
    }
    features = [
        {"release_dates": draw.choices(dates[:5], k=n)},
        {"earliness_weights": draw.choices([0, 1, 1, 4], k=n)},
        {"late_fees": draw.choices([0, 9], k=n), "deadlines": draw.choices([None, None, None, 70, 110], k=n)},
        {"precedences": [sorted(draw.sample(range(n), 2)) for _ in range(3)]},
        {"families": [job % 3 for job in range(n)], "setups": [draw.choices([0, 3, 9], k=3) for _ in range(3)]},
    ]
    for bit, feature in enumerate(features):
        arguments |= feature if (seed | (seed % 4 == 0) * 2) >> bit & 1 else {}
    return twt.Instance(**arguments), Model(arguments).best_after()


@pytest.mark.parametrize("search", ["network", "branching network", "depth-first network"])
def test_every_search_finds_the_optimum_and_proves_it(search):
    bucketed = 0
    for seed in range(128):
        jobs, best = waiting(seed)
        outcome = unaided(jobs, search, trail=1, tick=2 + seed % 3, threads=1 + seed % 5 // 4)
        assert (math.inf if outcome.sequence is None else jobs.cost(outcome.sequence)) == best, seed
        proof = proof_of(outcome.evidence)
        assert twt.verify(jobs, claim(jobs, outcome.sequence, proof)) == best, seed
        bucketed += any(step[0] == "buckets" for step in proof["steps"])
    assert bucketed > 100


def test_whatever_the_rates_the_checker_finds_a_cheaper_schedule():
    refused = 0
    for seed in range(128):
        (jobs, best), draw = waiting(seed, 6), random.Random(seed)
        proof = random_proof(jobs, draw) | {"scale": 2}
        rates = draw.choices([0, 2, 9, 40], k=20)
        proof["steps"] = [["buckets", 2 + seed % 3, 3, rates], ["multipliers", 0], ["search", [0, 2, 3]]]
        order = twt.solve(jobs).sequence
        assert twt.verify(jobs, claim(jobs, order, proof)) == best, seed
        if 0 < best < math.inf:
            false = claim(jobs, order, proof) | {"kind": "bound", "bound": str(int(best) + 1), "version": 3}
            with pytest.raises(twt.CertificateError, match="schedule exists"):
                twt.verify(jobs, false)
            refused += 1
    assert refused > 100
