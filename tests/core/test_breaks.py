"""Breaks and forbidden setups, against enumeration slot by slot. The tests of several machines draw them too."""

import itertools
import math
import pickle
import random
from collections import Counter

import numpy as np
import pytest

import twt_bnb as twt
from twt_bnb.bounds.methods import NAMED
from twt_bnb.model.instance import whole_numbers
from twt_bnb.solving.trail import proof_of

from helpers import unaided as one_machine
from helpers.feature_oracle import forbidden_arguments, solved
from helpers.shop_oracle import ShopModel, identical_arguments, morning_arguments, solved_shop, with_breaks
from helpers.shops import SEARCHES, book, claim, unaided

MORNINGS, IDENTICAL = with_breaks(morning_arguments), with_breaks(identical_arguments)


def cases():
    drawn = [(seed, *solved_shop(seed, 7, MORNINGS)) for seed in range(300)]
    drawn += [(seed, *solved_shop(seed, 8, IDENTICAL)) for seed in range(40)]
    return [case for case in drawn if case[1].breaks]


def test_a_job_and_its_setup_pause_and_one_that_is_done_as_a_break_begins_ends_then():
    breaks = [(0, 2), (5, 8), (8, 10), (11, 20), (30, 30)]
    jobs = twt.Instance([3, 2, 1], [1] * 3, [0] * 3, setups=[0, 1, 1], breaks=breaks, frozen=[0, 1, 2])
    result = twt.solve(jobs)
    assert (result.start_times.tolist(), result.completion_times.tolist()) == ([2, 20, 23], [5, 22, 24])
    assert jobs.breaks == {0: [(0, 2), (5, 10), (11, 20)]}
    assert jobs.horizon >= result.objective - 27 == 24


def test_a_job_of_no_length_that_is_released_in_a_break_ends_then_and_holds_back_the_next():
    jobs = twt.Instance([0, 0], [1, 1], [0, 0], release_dates=[7, 0], precedences=[(0, 1)], breaks=[(2, 9)])
    result = twt.solve(jobs, certify=True)
    assert result.completion_times.tolist() == [7, 7]
    assert twt.verify(jobs, result.certificate) == 14


def test_solve_finds_the_optimum_with_frozen_jobs_precedences_and_a_setup_weight(kernel_set):
    statuses = Counter()
    for seed, jobs, model, best in cases():
        result = twt.solve(jobs, certify=True, seed=seed)
        statuses[result.status] += 1
        assert result.lower_bound == twt.verify(jobs, result.certificate) == best, seed
        assert result.certificate["version"] == result.to_dict()["version"] == 4
        if best < math.inf:
            assert model.cost_of_timing(result.sequences, result.completion_times) == best, seed
            for job, machine in enumerate(result.machine):
                own, start = model.models[machine], result.start_times[job]
                assert own.done(start, own.p[job]) == result.completion_times[job]
                assert not (own.p[job] and start in own.off)
    assert min(statuses.values()) > 20


@pytest.mark.parametrize("search", SEARCHES)
def test_no_rule_cuts_off_the_optimum_and_the_checker_keeps_up(search):
    for seed, jobs, _, best in cases():
        outcome = unaided(jobs, search, one_machine.FEEBLE, int(best) + 1 if best < math.inf else None)
        assert (outcome.stop, math.inf if outcome.cost is None else outcome.cost) == ("solved", best), seed
        assert twt.verify(jobs, claim(jobs, outcome.sequence, proof_of(outcome.evidence))) == best, seed


@pytest.mark.parametrize("method", NAMED)
def test_every_method_gives_a_bound_that_verifies(method):
    for seed, jobs, _, best in cases()[::6]:
        bound = twt.lower_bound(jobs, method, 60)
        assert bound.value <= twt.verify(jobs, bound.certificate) <= best, seed


def test_a_bounder_holds_for_any_jobs_from_any_start_and_sees_the_breaks():
    for seed in range(60):
        draw, arguments = random.Random(seed), IDENTICAL(seed, 6)
        jobs, start = twt.Instance(**arguments), draw.randrange(15)
        some = draw.sample(range(len(jobs)), 4)
        assert twt.Bounder(jobs).bound_remaining(some, start) <= ShopModel(arguments, start).best_after(
            None, some, start
        )
    assert twt.Bounder(twt.Instance([2, 2], [1, 1], [0, 0], breaks=[(3, 103)])).bound() > 100


def test_machines_with_the_same_breaks_stay_one_kind():
    def kinds(breaks):
        return len(
            whole_numbers(twt.Instance([1] * 4, [1] * 4, [0] * 4, machines=3, breaks=breaks)).shop.__reduce__()[1][0]
        )

    assert kinds([(1, 2)]) == kinds({0: [(1, 3)], 1: [(1, 2), (2, 3)], "3": [(2, 3), (1, 2.5)]}) == 1
    assert kinds({0: [(1, 2)], 2: [(1, 2)]}) == 2


def test_a_book_in_seconds_with_shifts_and_releases_is_proved_on_buckets_and_threads_change_nothing():
    days = {0: [(day + 28_800, day + 86_400) for day in range(0, 10**6, 86_400)], 1: [(0, 5000), (40_000, 50_000)]}
    jobs = book(22, 2, 1, breaks=days, release_dates=[job % 4 * 9001 for job in range(22)])
    result, threaded = twt.solve(jobs, certify=True), twt.solve(pickle.loads(pickle.dumps(jobs)), threads=2)
    assert (result.status, result.sequences) == ("optimal", threaded.sequences)
    assert twt.verify(jobs, result.certificate) == result.objective
    assert "buckets" in {step[0] for step in result.certificate["steps"]}
    with pytest.raises(twt.CertificateError, match="other data"):
        twt.verify(book(22, 2, 1, breaks=days | {1: []}, release_dates=jobs.release_dates), result.certificate)


def test_decimals_are_scaled_with_the_other_times():
    assert twt.Instance([1], [1], [0], breaks=np.array([[0.25, 0.5]])).cost([0]) == 1.25


@pytest.mark.parametrize(
    ("more", "reason"),
    [
        ({"breaks": [(3, 2)]}, "ends before it begins"),
        ({"breaks": (3, 4)}, "not a pair"),
        ({"breaks": [(1, None)]}, r"breaks\[0\]\[1\]"),
        ({"breaks": [(1, math.inf)]}, r"breaks\[0\]\[1\]"),
        ({"breaks": 5}, "pairs of times"),
        ({"breaks": {"West": [(1, 2)]}}, "names machine 'West'"),
        ({"breaks": itertools.repeat((1, 2))}, "limit"),
        ({"breaks": [(1, 2**61)]}, "too large"),
        ({"breaks": [(1, 2)], "idle": False}, "idle=False"),
        ({"breaks": [(1, 2)], "earliness_weights": [1]}, "earliness"),
        ({"setups": [None]}, r"setups\[0\]"),
    ],
)
def test_bad_input_is_refused_with_its_cause(more, reason):
    with pytest.raises(twt.InputError, match=reason):
        twt.Instance([1], [1], [0], **more)


def test_one_machine_avoids_forbidden_setups_in_every_mix_or_proves_that_it_cannot(kernel_set):
    statuses = Counter()
    for seed in range(384):
        jobs, model, best = solved(seed, 7, forbidden_arguments)
        result = twt.solve(jobs, certify=True, seed=seed)
        statuses[result.status] += 1
        assert result.lower_bound == twt.verify(jobs, result.certificate) == best, seed
        assert best == math.inf or model.cost_of_timing(result.sequence, result.completion_times) == best, seed
        assert twt.verify(jobs, twt.lower_bound(jobs).certificate) <= best, seed
        assert twt.Bounder(jobs).bound() <= best, seed
    assert min(statuses.values()) > 50


@pytest.mark.parametrize("search", one_machine.SEARCHES)
def test_no_rule_of_one_machine_leans_on_a_forbidden_setup(search):
    for seed in range(384):
        jobs, _, best = solved(seed, 7, forbidden_arguments)
        outcome = one_machine.unaided(jobs, search)
        assert (outcome.stop, math.inf if outcome.cost is None else outcome.cost) == ("solved", best), seed


def test_a_forbidden_setup_is_named_and_makes_no_horizon_longer():
    jobs = twt.Instance([1, 1, 1], [0] * 3, [9] * 3, setups=[[0, None, 0], [0, 0, 0], [math.inf, 0, 0]])
    assert jobs.horizon == 3
    assert jobs == twt.Instance([1, 1, 1], [0] * 3, [9] * 3, setups=jobs.setups)
    with pytest.raises(twt.InputError, match="job '2' needs a forbidden setup after job '1'"):
        jobs.cost([0, 1, 2])
    forged = twt.solve(jobs, certify=True).certificate | {"sequence": [0, 1, 2], "ends": [1, 10**6, 10**7]}
    with pytest.raises(twt.CertificateError, match="forbidden"):
        twt.verify(jobs, forged)
