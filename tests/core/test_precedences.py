"""Multipliers for each precedence and period, against a dynamic programme over sets."""

import random

import pytest

import twt_bnb as twt
from twt_bnb.solving.trail import proof_of

from helpers import feature_oracle
from helpers.claims import claim
from helpers.unaided import unaided


def at_odds(seed, n, longest, **features):
    """Ties, and precedences that take no notice of the due dates."""
    draw = random.Random(seed)
    times, order = draw.choices([longest, longest // 2 + 1, longest // 3], k=n), draw.sample(range(n), n)
    pairs = [(i, j) for at, j in enumerate(order) for i in order[:at] if draw.random() < 4 / n]
    dates = [sum(times) * share // 6 for share in range(5)]
    more = {name: draw.choices(values or dates[:3], k=n) for name, values in features.items()}
    weights, dues = draw.choices([1, 1, 9], k=n), draw.choices(dates, k=n)
    return {"processing_times": times, "weights": weights, "due_dates": dues, "precedences": pairs, **more}


@pytest.mark.parametrize("search", ["network", "branching network", "depth-first network"])
@pytest.mark.parametrize("features", [{}, {"release_dates": None}, {"late_fees": [0, 50]}])
def test_periods_of_any_length_keep_the_optimum_and_its_proof(search, features):
    timed = 0
    for seed in range(24):
        arguments = at_odds(seed, 9, [6, 90, 400][seed % 3], **features)
        jobs, best = twt.Instance(**arguments), feature_oracle.Model(arguments).best_after()
        outcome = unaided(jobs, search, trail=1, tick=1 if features else [1, 5][seed % 2])
        proof = proof_of(outcome.evidence)
        assert jobs.cost(outcome.sequence) == outcome.lower == best, seed
        assert twt.verify(jobs, claim(jobs, outcome.sequence, proof)) == best, seed
        timed += any(step[0] == "precedences" and step[2] for step in proof["steps"])
    assert timed > 8


def test_the_first_bound_sees_what_one_multiplier_a_precedence_cannot():
    for seed in range(3):
        result = twt.solve(twt.Instance(**at_odds(seed, 60, 100)), node_limit=1)
        assert result.lower_bound > 0.95 * result.objective, seed
