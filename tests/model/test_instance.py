import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import twt_bnb as twt
from twt_bnb.model.exact import exact, spelled
from twt_bnb.model.limits import MAX_JOBS

from helpers.shop_oracle import MIXES, solved_shop


def test_cost_of_a_sequence():
    jobs = twt.Instance([3, 2], np.array([1, 5]), (2, 2))
    assert (jobs.cost([0, 1]), jobs.cost([1, 0]), jobs.horizon) == (16, 3, 5)


@pytest.mark.parametrize("sequence", [[0], [0, 0], [0, 2], [0, -1], [0.5, 1], 3])
def test_a_sequence_must_name_each_job_once(sequence):
    with pytest.raises(twt.InputError, match="sequence"):
        twt.Instance([3, 2], [1, 5], [2, 2]).cost(sequence)


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        (([1, -2], [1, 1], [0, 0]), r"processing_times\[1\] = -2 is negative"),
        (([1], [-1], [0]), r"weights\[0\]"),
        (([1], [1], [float("nan")]), "finite"),
        (([1], [1], ["3"]), "not a number"),
        (([True], [1], [3]), "not a number"),
        (([1, 2], [1], [3]), "lengths differ"),
        (([1], [1], [3], ["a", "b"]), "2 names"),
        ((5, [1], [3]), "one value a job"),
        (([1], [[1]], [3]), "not a number"),
        (([2**40], [2**40], [0]), "overflow"),
        (([1], [2**31], [-(2**31)]), "overflow"),
        (([10**5000], [0], [0]), "overflow"),
        (([0.12345678912345678] * 9, [0.98765432198765432] * 9, [0] * 9), "round them"),
        ((range(MAX_JOBS + 1), [1], [1]), "limit"),
    ],
)
def test_bad_data_is_refused_with_its_cause(columns, message):
    with pytest.raises(twt.InputError, match=message):
        twt.Instance(*columns)


@pytest.mark.parametrize(
    ("value", "meaning"),
    [
        (0.1 + 0.2, "0.3"),
        (4.6999999999999993, "4.7"),
        (100.1 - 100, "0.1"),
        (20 / 60, "1/3"),
        (np.float32(0.1), "0.1"),
        (1234567890123.5, "1234567890123.5"),
        (1.0000000001, "1.0000000001"),
        (-0.05, "-0.05"),
        (Decimal("0.30000000000000004"), "0.30000000000000004"),
    ],
)
def test_only_float_noise_is_cleaned(value, meaning):
    assert spelled(exact(value)) == meaning


def test_decimals_give_results_in_the_users_units():
    jobs = twt.Instance([0.1, 0.2, 1.5], [0.5, 2, Fraction(1, 4)], [0, 0.2, 1])
    result = twt.solve(jobs, certify=True)
    assert result.sequence == [1, 0, 2]
    assert (result.objective, result.exact_objective) == (0.35, Fraction(35, 100))
    assert result.start_times.tolist() == [0.2, 0, 0.3]
    assert result.completion_times.tolist() == [0.3, 0.2, 1.8]
    assert result.tardiness.tolist() == [0.3, 0, 0.8]
    assert twt.verify(jobs, result.certificate) == 0.35
    assert 0.3 <= twt.lower_bound(jobs).value <= 0.35
    assert twt.Bounder(jobs).bound([1, 0, 2]) == 0.35


def test_an_instance_keeps_its_own_copy():
    lengths = np.array([3, 2])
    jobs = twt.Instance(lengths, [1, 1], [0, 0])
    lengths[0] = 9
    with pytest.raises(ValueError, match="read-only"):
        pickle.loads(pickle.dumps(jobs)).processing_times[0] = 9
    assert jobs.processing_times.tolist() == [3, 2]


def test_instances_and_results_pickle():
    result = twt.solve(twt.generate(15), certify=True)
    copy = pickle.loads(pickle.dumps(result))
    assert copy.instance == result.instance
    assert copy.to_dict() == result.to_dict()


def test_generate_follows_or_library():
    jobs = twt.generate(500, tf=0.6, rdd=0.4, seed=7)
    assert jobs == twt.generate(500, 0.6, 0.4, 7) != twt.generate(500, 0.6, 0.4, 8)
    assert (jobs.processing_times.min(), jobs.processing_times.max(), jobs.weights.max()) == (1, 100, 10)
    assert 0.199 < jobs.due_dates.min() / jobs.horizon < 0.21
    assert 0.59 < jobs.due_dates.max() / jobs.horizon <= 0.6
    assert twt.generate(50, tf=1, rdd=1).due_dates.min() == 0


@pytest.mark.parametrize(
    ("features", "message"),
    [
        ({"release_dates": [0]}, "lengths differ.*1 release dates"),
        ({"late_fees": [0, -1, 0]}, r"late_fees\[1\] = -1 is negative"),
        ({"deadlines": [1, "soon", None]}, r"deadlines\[1\]"),
        ({"idle": "no"}, "idle must be"),
        ({"precedences": [(0, 1), (1, 2), (2, 0)]}, "cycle: 'a' before 'b' before 'c' before 'a'"),
        ({"precedences": [(0, 3)]}, "positions run from 0 to 2"),
        ({"precedences": [0, 1]}, "pairs"),
        ({"setups": [[0, 1], [1, 0]]}, "2 entries, but there are 3 jobs"),
        ({"setups": [[0, -1], [1, 0]], "families": [0, 1, 1]}, r"setups\[0\]\[1\] = -1 is negative"),
        ({"setups": [[0, 1], [1, 0]], "families": [0, 1, 2]}, r"families\[2\]"),
        ({"families": [0, 0, 1]}, "give setups too"),
        ({"release_dates": [0, 0, 2**59]}, "too large"),
        ({"late_fees": [2**59] * 3}, "too large"),
        ({"setups": [2**59] * 3}, "too large"),
        ({"earliness_weights": [2**58] * 3}, "too large"),
    ],
)
def test_bad_data_is_refused(features, message):
    with pytest.raises(twt.InputError, match=message):
        twt.Instance([1, 2, 3], [1, 1, 1], [2, 2, 2], list("abc"), **features)


def test_families_cost_no_square_memory():
    jobs = twt.generate(20_000, families=3, max_setup=9)
    result = twt.solve(jobs, time_limit=0.2, memory_limit=30 * 10**6)
    assert len(pickle.dumps(jobs)) < 10**6
    assert result.lower_bound <= result.objective == jobs.cost(result.sequence)


def test_an_instance_gives_back_what_it_was_given():
    for seed in range(MIXES):
        jobs = solved_shop(seed)[0]
        names = ("release_dates", "earliness_weights", "late_fees", "deadlines", "setups", "first_setups", "families")
        more = {name: getattr(jobs, name) for name in (*names, "idle", "machines")}
        again = twt.Instance(jobs.processing_times, jobs.weights, jobs.due_dates, **more)
        assert again == jobs == pickle.loads(pickle.dumps(jobs))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"processing_times": [[1, 2], [None, None]], "names": ["a", "b"]}, "no machine can run job 'b'"),
        ({"processing_times": [[1, 2], [1]]}, "has 1 times, but there are 2 machines"),
        ({"processing_times": [[1, -2], [1, 1]]}, "negative"),
        ({"machines": 101}, "from 1 to 100"),
        ({"machines": "East"}, "a count or a list of names"),
        ({"machines": ["A", "A"]}, "more than once"),
        ({"machines": ["A", "B"], "setups": {"C": [1, 1]}}, "names machine 'C'"),
        ({"machines": 2, "setups": {"1": [1, 1]}}, "from 0 or from 1"),
        ({"machines": 2, "setups": {1: [1]}}, "on machine '2', setups has 1 entries"),
    ],
)
def test_bad_machines_are_refused(arguments, message):
    with pytest.raises(twt.InputError, match=message):
        twt.Instance(**{"processing_times": [1, 2], "weights": [1, 1], "due_dates": [0, 0]} | arguments)
