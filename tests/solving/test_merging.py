"""Parts that cost nothing run just before their assembly."""

import functools
import math
import random

import pytest

import twt_bnb as twt
from twt_bnb.bounds.methods import rule_of
from twt_bnb.model.instance import whole_numbers
from twt_bnb.runtime.options import Options
from twt_bnb.solving.merging import merges_of
from twt_bnb.solving.routes import task_for
from twt_bnb.solving.trail import proof_of

from helpers import feature_oracle
from helpers.claims import claim, false_claims
from helpers.unaided import FEEBLE


def with_parts(seed, most):
    """Half the jobs are free. Mostly, deadlines and fees are the only other features."""
    draw = random.Random(seed)
    arguments = feature_oracle.awkward_arguments(
        seed << 7 | (seed if seed % 4 == 0 else seed & 0b0011010) | 0b100000, most
    )
    n = len(arguments["weights"])
    order, free = draw.sample(range(n), n), draw.sample(range(n), n // 2)
    pairs = [
        (job, draw.choice(order[at + 1 :])) for at, job in enumerate(order[:-1]) for _ in range(draw.randint(0, 2))
    ]
    implied = [(i, k) for i, j in pairs for other, k in pairs if other == j and draw.random() < 0.5]
    for key in {"weights", "late_fees"} & set(arguments):
        arguments[key] = [0 if job in free else value for job, value in enumerate(arguments[key])]
    return arguments | {"precedences": pairs + implied}


solved = functools.partial(feature_oracle.solved, most=8, arguments_of=with_parts)


def test_merging_keeps_the_optimum_and_the_checker_keeps_up():
    merges = 0
    for seed in range(400):
        jobs, _, best = solved(seed)
        data = whole_numbers(jobs)
        outcome = task_for(data)(Options(rule_of(FEEBLE, data), 10**9, heuristics=False, trail=2))
        assert (outcome.stop, math.inf if outcome.sequence is None else jobs.cost(outcome.sequence)) == ("solved", best)
        assert twt.verify(jobs, claim(jobs, outcome.sequence, proof_of(outcome.evidence))) == best, seed
        assert outcome.sequence is None or twt.solve(jobs, initial=outcome.sequence, time_limit=0).objective == best
        merges += len(merges_of(data))
    assert merges > 200


def test_whatever_is_merged_only_the_truth_passes():
    merged = 0
    for seed in range(400):
        (jobs, _, best), draw = solved(seed), random.Random(seed)
        for sequence in false_claims(jobs, best, draw) if jobs.precedences else ():
            merges = [list(pair) for pair in draw.sample(jobs.precedences, min(len(jobs.precedences), seed % 3 + 1))]
            proof = {"merged": merges, "kept": list(range(len(jobs))), "unit": 1, "steps": [["tree", []]]}
            with pytest.raises(twt.CertificateError) as refusal:
                twt.verify(jobs, claim(jobs, sequence, proof))
            merged += "merge" not in str(refusal.value)
    assert merged > 20


def test_a_book_of_parts_and_assemblies_is_proved_as_its_orders_are():
    orders, parts = twt.generate(60, seed=1), twt.generate(120, seed=2).processing_times.tolist()
    p, w, d = (row.tolist() for row in orders.ticks)
    d, pairs = [3 * due for due in d], [(60 + part, part // 2) for part in range(120)]
    jobs = twt.Instance(p + parts, w + [0] * 120, d + [0] * 120, precedences=pairs)
    result = twt.solve(jobs, certify=True)
    whole = twt.Instance([p[job] + parts[2 * job] + parts[2 * job + 1] for job in range(60)], w, d)
    assert twt.verify(jobs, result.certificate) == jobs.cost(result.sequence) == twt.solve(whole).objective
    assert (result.certificate["version"], len(result.certificate["merged"])) == (3, 120)
