"""A setup weight and frozen jobs, against a DP over sets and times."""

import math
import random
from collections import Counter

import pytest

import twt_bnb as twt
from twt_bnb.bounds.methods import NAMED
from twt_bnb.model.instance import whole_numbers
from twt_bnb.model.machines import joined, parted
from twt_bnb.output.files import instance_bytes, schedules_bytes
from twt_bnb.solving.trail import proof_of

from helpers.shop_oracle import MIXES, morning_arguments, solved_shop
from helpers.shops import claim, unaided
from helpers.unaided import FEEBLE


def cases(count=3 * MIXES):
    return ((seed, *solved_shop(seed, 7, morning_arguments)) for seed in range(count))


def test_solve_finds_the_optimum_and_proves_it():
    for seed, jobs, model, best in cases():
        result = twt.solve(jobs, certify=True)
        assert result.lower_bound == twt.verify(jobs, result.certificate) == best, seed
        if best < math.inf:
            assert model.cost_of_timing(result.sequences, result.completion_times) == best, seed
            assert sum(result.table()["cost"]) == jobs.cost(result.sequences) == best


@pytest.mark.parametrize("search", ["capacity", "network", "branching network"])
def test_no_rule_cuts_off_the_optimum_and_the_checker_keeps_up(search):
    steps = Counter()
    for seed, jobs, _, best in cases():
        if whole_numbers(jobs).machines:
            cutoff = int(best) + 1 if best < math.inf and seed % 4 < 2 else None
            outcome = unaided(jobs, search, FEEBLE if seed % 2 else NAMED["auto"], cutoff)
            assert (outcome.stop, math.inf if outcome.cost is None else outcome.cost) == ("solved", best), seed
            proof = proof_of(outcome.evidence)
            assert twt.verify(jobs, claim(jobs, outcome.sequence, proof)) == best, seed
            steps.update(step[0] for step in proof["steps"])
    assert steps[{"capacity": "tree", "network": "sweep"}.get(search, "split")] > 3


def test_a_node_that_is_too_dear_only_with_its_setup_is_in_neither_graph():
    jobs = twt.Instance([3], [1], [2], release_dates=[3], setups=[2], machines=2, setup_weight=4)
    outcome = unaided(jobs, "network", FEEBLE, None)
    assert twt.verify(jobs, claim(jobs, outcome.sequence, proof_of(outcome.evidence))) == 12


def test_no_proof_passes_for_a_dearer_schedule():
    refused = 0
    for seed, jobs, _, best in cases():
        draw, n = random.Random(seed), len(jobs)
        if best == math.inf or not (n and whole_numbers(jobs).machines and jobs.ticks[0].all()):
            continue
        proof = {"kept": draw.sample(range(n), n), "unit": 1, "scale": 1, "multipliers": [draw.choices(range(20), k=n)]}
        proof |= {"width": 3, "horizon": 3, "price_scale": 1, "price_lists": [[1]]}
        for _ in range(6):
            schedule = joined(twt.solve(jobs).sequences)
            schedule.insert(draw.randrange(len(schedule)), schedule.pop(draw.randrange(len(schedule))))
            try:
                dearer = bool(jobs.cost(parted(schedule)) > best)
            except twt.InputError:
                continue
            for steps in [[["multipliers", 0], ["sweep", False]], [["tree", [[0, 0, 0]]]]] * dearer:
                with pytest.raises(twt.CertificateError, match="schedule exists"):
                    twt.verify(jobs, claim(jobs, schedule, proof | {"steps": steps}))
                refused += 1
    assert refused > 100


def test_bounds_hold():
    for seed, jobs, model, best in cases(2 * MIXES):
        bound, draw = twt.lower_bound(jobs, iterations=30), random.Random(seed)
        assert bound.value <= twt.verify(jobs, bound.certificate) <= best, seed
        prefixes = [head[: draw.randint(0, len(head))] for head in model.heads]
        assert twt.Bounder(jobs).bound(prefixes) <= best, seed


@pytest.mark.parametrize("suffix", [".csv", ".json"])
def test_written_files_read_back(write, suffix):
    for seed, jobs, _, best in cases(MIXES):
        if len(jobs) and best < math.inf:
            files = [instance_bytes(jobs, suffix)] + [schedules_bytes([twt.solve(jobs)], suffix, False)] * (
                suffix == ".csv"
            )
            for data in files:
                again = twt.read(write(data))
                assert (twt.solve(again).objective, again.setup_weight) == (best, jobs.setup_weight), seed


def test_a_frozen_head_that_cannot_be_is_reported_by_name():
    book = {"processing_times": [3, 2, 1], "weights": [1] * 3, "due_dates": [9] * 3, "names": ["gate", "sign", "box"]}
    for more in {"frozen": [0, 1]}, {"frozen": [[], [0, 1]], "machines": 2}:
        result = twt.solve(jobs := twt.Instance(**book, deadlines=[None, 4, None], **more), certify=True)
        assert "frozen order, job 'sign' cannot end before 5" in result.notes[0]
        assert twt.verify(jobs, result.certificate) == result.lower_bound == math.inf
    for more, message in [
        ({"frozen": [1], "precedences": [(2, 1)]}, "frozen job 'sign' must come after job 'box'"),
        ({"frozen": [1, 1]}, "'sign' is frozen twice"),
        ({"frozen": [3]}, "from 0 to 2"),
        ({"frozen": [1], "machines": 2}, "a sequence for each"),
        ({"setup_weight": -1}, "negative"),
    ]:
        with pytest.raises(twt.InputError, match=message):
            twt.Instance(**book | more)
