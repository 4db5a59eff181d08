"""Proofs of optimality and infeasibility in every mix of features: true ones pass, and no forgery does."""

import copy
import json
import math
import random
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import pytest

import twt_bnb as twt
from twt_bnb.checker.data import fingerprint
from twt_bnb.model.instance import whole_numbers
from twt_bnb.solving.trail import proof_of

from helpers import feature_oracle, oracle
from helpers.claims import ODD_VALUES, claim, false_claims, random_proof
from helpers.feature_oracle import awkward_arguments, cramped_arguments
from helpers.unaided import FEEBLE, SEARCHES, unaided


def cases(count):
    """Plain, awkward and cramped instances in turn, each with its optimum or infinity."""
    for seed in range(count):
        yield seed, *oracle.solved(seed)
        for most, arguments_of in (7, awkward_arguments), (5, cramped_arguments):
            jobs, _, best = feature_oracle.solved(seed, most, arguments_of)
            yield seed, jobs, best


def test_every_answer_gets_a_proof():
    kinds = Counter()
    for seed, jobs, best in cases(256):
        certificate = json.loads(json.dumps(twt.solve(jobs, certify=True).certificate))
        assert twt.verify(jobs, certificate) == best, seed
        kinds[certificate["kind"], "steps" in certificate] += 1
    assert set(kinds) == {("optimality", True), ("infeasibility", True), ("infeasibility", False)}


@pytest.mark.parametrize("bound", SEARCHES)
def test_the_checker_keeps_up_with_every_search(bound):
    steps = Counter()
    for seed in range(256):
        jobs = twt.Instance(**awkward_arguments(seed, 10)) if seed % 4 else oracle.solved(seed, 15)[0]
        outcome = unaided(jobs, bound, FEEBLE, trail=2, nodes=20_000)
        if outcome.stop == "solved":
            proof = proof_of(outcome.evidence)
            value = twt.verify(jobs, claim(jobs, outcome.sequence, proof))
            assert value == (math.inf if outcome.cost is None else outcome.cost), seed
            steps.update(step[0] for step in proof["steps"])
    wanted = {"capacity": "tree", "branching network": "resume"}.get(bound, "search")
    assert steps[wanted] > 10


def test_the_checker_follows_penalties_that_change_their_jobs():
    changing = 0
    for seed in range(24):
        features = [{}, {"release_spread": 0.5}, {"max_earliness": 3, "idle": False}][seed % 3]
        jobs = twt.generate(30, 0.7, 0.6, seed, **features)
        best = twt.solve(jobs)
        outcome = unaided(jobs, "large network", initial=best.sequence, trail=1, tick=1 + seed % 2)
        proof = proof_of(outcome.evidence)
        assert twt.verify(jobs, claim(jobs, outcome.sequence, proof)) == best.objective, seed
        changing += any(step[0] == "search" and len(step) == 3 for step in proof["steps"])
    assert changing > 3


def test_whatever_the_hints_only_the_truth_passes():
    for seed, jobs, best in cases(256):
        draw = random.Random(seed)
        assert twt.verify(jobs, claim(jobs, twt.solve(jobs).sequence, random_proof(jobs, draw))) == best, seed
        for sequence in false_claims(jobs, best, draw):
            with pytest.raises(twt.CertificateError, match="schedule exists"):
                twt.verify(jobs, claim(jobs, sequence, random_proof(jobs, draw)))


def altered(proof, draw):
    proof = copy.deepcopy(proof)
    holder, key = proof, draw.choice([*proof, "steps", "steps"])
    while isinstance(holder[key], list) and holder[key] and draw.random() < 0.8:
        holder, key = holder[key], draw.randrange(len(holder[key]))
    old = holder[key]
    near = [old + 1, old - 1, 2 * old, -old] if isinstance(old, int) else []
    near += [old[:-1], old[1:], old[::-1], old + old] if isinstance(old, list) else []
    holder[key] = draw.choice(near if near and draw.random() < 0.7 else ODD_VALUES)
    return proof


@pytest.mark.parametrize("bound", SEARCHES)
def test_no_altered_truncated_or_transplanted_proof_passes_for_a_false_claim(bound):
    reasons, earlier = Counter(), {}
    for seed, jobs, best in list(cases(128))[SEARCHES.index(bound) % 4 :: 4]:
        draw = random.Random(seed)
        proof = proof_of(unaided(jobs, bound, FEEBLE, trail=2).evidence)
        forgeries = [proof, proof | {"steps": proof["steps"][:-1]}, *(altered(proof, draw) for _ in range(8))]
        forgeries.append(earlier.get(len(jobs), proof))
        earlier[len(jobs)] = proof
        for sequence in false_claims(jobs, best, draw):
            for forgery in forgeries:
                with pytest.raises(twt.CertificateError) as error:
                    twt.verify(jobs, claim(jobs, sequence, forgery))
                reasons["".join(filter(str.isalpha, str(error.value)))[:40]] += 1
    assert len(reasons) > 10


def test_a_certificate_moved_to_other_data_proves_only_what_is_true():
    certificates, accepted = {}, 0
    for seed, jobs, best in cases(200):
        for certificate in certificates.setdefault(len(jobs), [])[-6:]:
            try:
                value = twt.verify(
                    jobs, certificate | {"instance": fingerprint(whole_numbers(jobs)), "bound": "0", "version": 2}
                )
            except twt.CertificateError:
                continue
            assert value == best, seed
            accepted += 1
        certificates[len(jobs)].append(twt.solve(jobs, certify=True).certificate)
    assert accepted > 5


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"kept": [0]}, "depend on"),
        ({"tilts": [[1, 0]], "multipliers": [[0, 0, 1]]}, "not a precedence"),
        ({"tilts": [[0, 1]], "multipliers": [[0, 0, -1]]}, "not a precedence"),
        ({"steps": [["prices", 0]], "price_lists": [[-1]]}, "negative"),
        ({"steps": [["precedences", 4, [[1, 0, 0, 1]]], ["multipliers", 0]]}, "not a precedence"),
        ({"steps": [["precedences", 4, [[0, 1, 0, -1]]], ["multipliers", 0]]}, "whole numbers from 0"),
        ({"steps": [["precedences", 4, [[0, 1, 9, 1]]], ["multipliers", 0]]}, "past the horizon"),
        ({"steps": [["precedences", 4, [[0, 1, 0, 2**60]]], ["multipliers", 0]]}, "too large"),
    ],
)
def test_what_holds_only_for_the_plain_problem_is_refused_elsewhere(change, reason):
    jobs = twt.Instance([2, 2], [1, 1], [0, 0], setups=[[0, 3], [1, 0]], precedences=[(0, 1)])
    proof = {"kept": [0, 1], "unit": 1, "scale": 1, "price_scale": 1, "width": 99, "steps": [["multipliers", 0]]}
    with pytest.raises(twt.CertificateError, match=reason):
        twt.verify(jobs, claim(jobs, None, proof | change))


@pytest.mark.parametrize("features", [{}, {"release_spread": 0.5}, {"release_spread": 0.5, "max_earliness": 5}])
def test_a_proof_does_not_grow_with_the_horizon(features):
    for seed in range(4):
        jobs = twt.generate(14, max_time=10**9, seed=seed, **features)
        result = twt.solve(jobs, certify=True)
        assert twt.verify(jobs, result.certificate, memory_limit=10**7) == result.objective
        assert result.certificate["kind"] == "optimality"
        assert len(json.dumps(result.certificate)) < 10**6


def test_proofs_of_more_than_one_word_of_jobs_and_of_a_split_search():
    for seed, features in enumerate([{}, {"release_spread": 0.7}, {"max_earliness": 4, "idle": False}]):
        jobs = twt.generate(66, max_time=12, seed=seed, tf=0.4, **features)
        with ThreadPoolExecutor(2) as pool:
            for result in twt.solve(jobs, certify=True), twt.solve(jobs, certify=True, executor=pool):
                assert (result.certificate["kind"], twt.verify(jobs, result.certificate)) == (
                    "optimality",
                    result.objective,
                )


@pytest.mark.parametrize(
    "arguments",
    [
        {"processing_times": [6, 3, 3], "due_dates": [14, 16, 13], "idle": False},  # mirrored, and due past the horizon
        {"processing_times": [0] * 3, "due_dates": [3, 5, 1], "release_dates": [4, 2, 7], "precedences": [(0, 1)]},
        {  # a job that can cost nothing does not hold the clock back
            "processing_times": [1, 2, 2],
            "due_dates": [-1, 30, 30],
            "weights": [0, 1, 1],
            "earliness_weights": [0, 1, 1],
            "precedences": [(1, 0)],
        },
    ],
)
def test_the_edges_of_the_reduction(arguments):
    jobs = twt.Instance(**{"weights": [1, 2, 1], "earliness_weights": [1, 2, 3]} | arguments)
    result = twt.solve(jobs, certify=True)
    assert twt.verify(jobs, result.certificate) == result.objective
