import pickle
import random
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import twt_bnb as twt

from helpers.oracle import awkward_rows, best_completion, cost_of, instance, optimum

JOBS = twt.generate(30, seed=2)


def test_bounds_hold_along_any_prefix(kernel_set):
    tight = 0
    for seed in range(100):
        rows, draw = awkward_rows(seed, 8), random.Random(seed)
        bounder, state = twt.Bounder(instance(rows), draw.choice([None, 1, 7])), twt.State()
        order = draw.sample(range(len(rows)), len(rows))
        for depth in range(len(rows) + 1):
            prefix, best = order[:depth], best_completion(rows, order[:depth])
            options = {"iterations": draw.choice([0, 3, 40]), "cutoff": draw.choice([None, best, best + 1])}
            assert cost_of(rows, prefix) <= bounder.bound(prefix, state=state, **options) <= best, seed
            cold = bounder.bound(prefix, **options)
            assert cold <= best
            tight += cold == best and depth < len(rows) - 2
        assert bounder.bound(order) == cost_of(rows, order)
    assert tight > 100


def test_children_are_bounded_in_one_call():
    for seed in range(100):
        rows, draw = awkward_rows(seed, 7), random.Random(seed)
        prefix = draw.sample(range(len(rows)), draw.randint(0, len(rows)))
        children = twt.Bounder(instance(rows)).children(prefix, cutoff=draw.choice([None, optimum(rows) + 1]))
        assert sorted([*children, *prefix]) == list(range(len(rows)))
        assert all(bound <= best_completion(rows, [*prefix, job]) for job, bound in children.items()), seed


def test_any_jobs_from_any_start_with_any_earlier_state():
    for seed in range(100):
        rows, draw, state = awkward_rows(seed, 8), random.Random(seed), twt.State()
        bounder = twt.Bounder(instance(rows))
        for _ in range(6):
            jobs, start = (
                draw.sample(range(len(rows)), draw.randint(0, len(rows))),
                draw.choice([0, 3, 40, 10**9]),
            )
            bound = bounder.bound_remaining(jobs, start, state=state, iterations=draw.choice([0, 20]))
            assert bound <= optimum([rows[job] for job in jobs], start), seed


def test_the_bound_is_strong_at_the_root_and_after_a_poor_prefix():
    bounder, prefix = twt.Bounder(JOBS), np.argsort(-JOBS.due_dates)[:8]
    assert bounder.bound() > 0.99 * twt.lower_bound(JOBS).value
    rest, start = np.setdiff1d(np.arange(30), prefix), JOBS.processing_times[prefix].sum()
    shifted = twt.Instance(JOBS.processing_times[rest], JOBS.weights[rest], JOBS.due_dates[rest] - start)
    assert bounder.bound_remaining(rest, start, iterations=200) > 0.98 * twt.lower_bound(shifted).value


def test_a_cutoff_stops_the_ascent():
    bounder, prefix = twt.Bounder(JOBS), list(range(8))
    first, full = bounder.bound(prefix, iterations=0), bounder.bound(prefix, iterations=300)
    assert first == bounder.bound(prefix, iterations=300, cutoff=first) < full


def test_states_copy_and_pickle():
    bounder, parent = twt.Bounder(JOBS), twt.State()
    value = bounder.bound([4, 9], iterations=100, state=parent)
    child = parent.copy()
    bounder.bound([4, 9, 1], state=child)
    remote_bounder, remote_state = pickle.loads(pickle.dumps((bounder, parent)))
    assert remote_bounder.bound([4, 9], iterations=0, state=remote_state) == value
    assert len(pickle.dumps(parent)) < 3000


def test_misuse_is_refused():
    bounder, state = twt.Bounder(JOBS), twt.State()
    twt.Bounder(twt.generate(30, seed=9)).bound([], state=state)
    with pytest.raises(twt.InputError, match="other data"):
        bounder.bound([], state=state)
    for prefix in ([0, 0], [30], [-1], [2**70], [0.5], ["a"], list(range(31)), 4):
        with pytest.raises(twt.InputError, match="positions"):
            bounder.bound(prefix)
    for start in (-1, 10**30):
        with pytest.raises(twt.InputError, match="start"):
            bounder.bound_remaining([1], start)
    for prices in ([float("nan")], [1e300], [1] * (JOBS.horizon + 1)):
        with pytest.raises(twt.InputError, match=r"price|stretches"):
            bounder.lower_level(prices)


def test_threads_get_the_serial_answers():
    prefixes = [random.Random(seed).sample(range(30), 6) for seed in range(60)]
    shared = twt.Bounder(JOBS)
    expected = [shared.bound(prefix) for prefix in prefixes]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(shared.bound, prefixes)) == expected
        assert list(pool.map(lambda prefix: twt.Bounder(JOBS).bound(prefix), prefixes)) == expected
