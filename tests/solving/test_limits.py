"""Limits, callbacks, interrupts and threads. benchmarks/robustness.py has the timings."""

import gc
import os
import signal
import subprocess
import sys
import threading
import weakref
from concurrent.futures import ThreadPoolExecutor

import pytest

import twt_bnb as twt

from helpers.oracle import hard_instance

SANITIZED = "asan" in os.environ.get("LD_PRELOAD", "")


def assert_sound(result, optimum=None):
    assert result.instance.cost(result.sequence) == result.objective >= result.lower_bound >= 0
    assert optimum is None or result.lower_bound <= optimum <= result.objective
    assert (result.status == "optimal") == (result.gap == 0)


def counts(result):
    return result.sequence, result.stats.nodes, result.stats.iterations, result.stats.prunes


@pytest.fixture(scope="module")
def known():
    jobs = hard_instance(70)
    return jobs, twt.solve(jobs).objective


@pytest.mark.parametrize(
    ("rows", "cost"),
    [(([], [], []), 0), (([4], [2], [1]), 6), (([0, 0], [3, 1], [-2, 5]), 6), (([5, 2], [0, 0], [0, 0]), 0)],
)
def test_edge_instances(rows, cost):
    jobs = twt.Instance(*rows)
    result = twt.solve(jobs, certify=True)
    assert (result.status, result.stop_reason, result.objective) == ("optimal", "solved", cost)
    assert twt.verify(jobs, result.certificate) == twt.lower_bound(jobs).value == twt.Bounder(jobs).bound([]) == cost


def test_statistics_have_the_same_keys_when_no_job_can_be_late(known):
    easy, hard = twt.solve(twt.Instance([2, 3], [1, 1], [9, 3])), twt.solve(known[0])
    assert (easy.sequence, easy.objective) == ([1, 0], 0)
    assert easy.stats.prunes.keys() == hard.stats.prunes.keys()
    assert easy.stats.seconds.keys() == hard.stats.seconds.keys()


@pytest.mark.parametrize("seconds", [0, 0.02, 0.3])
@pytest.mark.parametrize("n", [1000, 10_000])
def test_time_limit(n, seconds):
    result = twt.solve(twt.generate(n), time_limit=seconds)
    assert (result.status, result.stop_reason) == ("feasible", "time_limit")
    assert_sound(result)


def test_a_stop_at_any_moment_is_sound(known):
    jobs, optimum = known
    for step in range(40):
        assert_sound(twt.solve(jobs, time_limit=0.0002 * 1.15**step), optimum)


def test_gap_limit(known):
    result = twt.solve(known[0], gap=0.02)
    assert result.stop_reason == "gap"
    assert 0 < result.gap <= 0.02
    assert_sound(result, known[1])


def test_node_limit(known):
    result = twt.solve(known[0], node_limit=5, bound="capacity")
    assert (result.stop_reason, result.stats.nodes) == ("node_limit", 5)
    assert_sound(result, known[1])


def test_every_memory_limit_holds(known):
    reasons = set()
    for step in range(45):
        limit = int(1000 * 1.25**step)
        result = twt.solve(known[0], memory_limit=limit, node_limit=30)
        assert result.stats.peak_memory <= max(limit, 3000)  # the jobs themselves are always held
        assert_sound(result, known[1])
        reasons.add(result.stop_reason)
    assert {"memory_limit", "node_limit"} <= reasons


@pytest.mark.parametrize("method", ["sub_a", "sub_b"])
def test_a_slow_ascent_ends_where_there_is_no_room_to_search(method):
    for limit in range(20_000, 80_000, 1_000):  # up to the first that has room for the ascent
        result = twt.solve(twt.generate(28, 0.6, 0.6, 4), memory_limit=limit, method=method)
        assert result.stop_reason == "memory_limit"
        assert_sound(result)
        if result.stats.iterations:
            break
    assert result.stats.iterations > 0


def test_the_capacity_bound_takes_over_where_the_network_does_not_fit():
    jobs = twt.generate(30, seed=4, max_time=5000)
    result = twt.solve(jobs, bound="network", memory_limit=10**6)
    assert (result.status, result.objective) == ("optimal", twt.solve(jobs).objective)


@pytest.mark.skipif(SANITIZED or sys.platform != "linux", reason="needs an address-space limit")
def test_a_failed_allocation_does_not_end_the_process():
    program = """
import resource, twt_bnb as twt
jobs = twt.generate(400, 0.6, 0.6)
twt.solve(twt.generate(20))
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 12_000_000,) * 2)
result = twt.solve(jobs, node_limit=3)
print(result.stats.seconds["build"] > 0, 0 < result.lower_bound < result.objective == jobs.cost(result.sequence))
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True).split() == ["True", "True"]


def test_a_warm_start_is_kept(known):
    best = twt.solve(known[0])
    assert twt.solve(known[0], initial=best.sequence, time_limit=0).objective == best.objective


def test_the_same_seed_and_any_threads_give_the_same_counts(known):
    for jobs in (known[0], twt.generate(160, seed=2)):
        first = counts(twt.solve(jobs, seed=3))
        assert all(counts(twt.solve(jobs, seed=3, threads=threads)) == first for threads in (1, 2, 5))


def test_several_threads_can_solve_at_once():
    batch = [twt.generate(70, seed=seed) for seed in range(12)]
    with ThreadPoolExecutor(4) as pool:
        assert list(map(counts, pool.map(twt.solve, batch))) == [counts(twt.solve(jobs)) for jobs in batch]


def test_a_callback_sees_progress_and_can_stop():
    seen = []
    result = twt.solve(twt.generate(1000), callback=lambda progress: seen.append(progress) or len(seen) >= 3)
    assert result.stop_reason == "callback"
    assert [progress.objective for progress in seen] == sorted((p.objective for p in seen), reverse=True)
    assert (seen[-1].objective, seen[-1].lower_bound) == (result.objective, result.lower_bound)
    assert_sound(result)


def test_an_exception_in_a_callback_reaches_the_caller_and_frees_the_run():
    class Callback:
        calls = 0

        def __call__(self, progress):
            self.calls += 1
            if self.calls == 2:
                raise ZeroDivisionError("mine")

    callback = Callback()
    alive = weakref.ref(callback)
    with pytest.raises(ZeroDivisionError, match="mine"):
        twt.solve(twt.generate(1000), callback=callback, threads=2)
    del callback
    gc.collect()
    assert alive() is None  # the run held it, and the run holds all of the core's memory


def test_ctrl_c_gives_the_best_so_far():
    timer = threading.Timer(0.1, signal.raise_signal, [signal.SIGINT])
    jobs = twt.generate(2000)
    result = twt.solve(jobs, callback=lambda _: None if timer.ident else timer.start())
    assert result.stop_reason == "interrupted"
    assert_sound(result)


@pytest.mark.parametrize(
    "options",
    [
        {"time_limit": -1},
        {"time_limit": float("nan")},
        {"node_limit": 1.5},
        {"memory_limit": "2G"},
        {"gap": 2},
        {"threads": 0},
        {"seed": -1},
        {"bound": "best"},
        {"method": "sub_z"},
        {"callback": 3},
        {"executor": 3},
    ],
)
def test_bad_options_are_named(options):
    with pytest.raises(twt.InputError, match=next(iter(options))):
        twt.solve(twt.generate(5), **options)
