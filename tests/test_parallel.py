"""Batches and split searches, on threads, processes and a Dask cluster on loopback."""

import multiprocessing
import os
import signal
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor

import pytest
from oracle import hard_instance, solved

import twt_bnb as twt
from twt_bnb.methods import rule_of
from twt_bnb.parallel import subproblems
from twt_bnb.task import Options

BATCH = [twt.generate(80, seed=seed) for seed in range(10)]
HARD = hard_instance(36)
SPAWN = multiprocessing.get_context("spawn")


def objectives(results):
    assert {result.status for result in results} == {"optimal"}
    return [result.objective for result in results]


@pytest.fixture(scope="module")
def expected():
    return objectives([twt.solve(jobs) for jobs in BATCH])


class Watched(Executor):
    """Calls `hook` with the number of each task just after it is submitted."""

    def __init__(self, inner, hook=lambda count: None):
        self.inner, self.hook, self.count = inner, hook, 0

    def submit(self, function, /, *arguments, **options):
        future = self.inner.submit(function, *arguments, **options)
        self.count += 1
        self.hook(self.count)
        return future


class Inline(Executor):
    def submit(self, function, /, *arguments, **options):
        future = Future()
        future.set_result(function(*arguments, **options))
        return future


def test_batches_on_any_executor(expected):
    assert objectives(twt.solve_many(BATCH)) == expected
    for pool in (ThreadPoolExecutor(2), ProcessPoolExecutor(2, SPAWN)):
        with pool:
            assert objectives(twt.solve_many(BATCH, executor=pool)) == expected


def test_one_failure_does_not_lose_the_others(expected):
    with ThreadPoolExecutor(2) as pool:
        for executor in (None, pool):
            first, failed, last = twt.solve_many([BATCH[0], "no instance", BATCH[1]], executor)
            assert objectives([first, last]) == expected[:2]
            assert (failed.status, type(failed.error)) == ("failed", twt.InputError)


def test_a_broken_process_pool_loses_nothing(expected):
    with ProcessPoolExecutor(1, SPAWN) as pool:
        pool.submit(os._exit, 1)
        assert objectives(twt.solve_many(BATCH[:3], pool)) == expected[:3]


@pytest.mark.parametrize("threads", [0, 1])
def test_ctrl_c_keeps_what_was_finished(threads, expected):
    def interrupt(index, result):
        if index == 0:
            signal.raise_signal(signal.SIGINT)

    with ThreadPoolExecutor(1) as pool:
        first, *rest = twt.solve_many(
            [BATCH[0], *[twt.generate(2000)] * 2], pool if threads else None, on_result=interrupt
        )
    assert first.objective == expected[0]
    assert isinstance(rest[1].error, KeyboardInterrupt)


def test_splitting_keeps_the_optimum(monkeypatch):
    """Weak bounds, no heuristics and tiny budgets, so that branching, merging and many rounds all happen."""
    monkeypatch.setattr(subproblems, "FIRST_NODES", 1)
    executor = Watched(Inline())
    for seed in range(200):
        jobs, best = solved(seed, 15)
        options = Options(rule_of(twt.Diminishing(1e-9), jobs), 10**9, bound="capacity", heuristics=False)
        outcome = subproblems.SplitSearch(jobs.ticks, options, executor, 1 + seed % 9, lambda *_: False).run(None)
        assert (outcome.stop, outcome.lower, jobs.cost(outcome.sequence)) == ("solved", best, best), seed
    assert executor.count > 200


def test_a_split_search_honours_limits():
    best = twt.solve(HARD).objective
    for options, reason in [
        ({"node_limit": 20}, "node_limit"),
        ({"callback": lambda p: p.nodes > 0}, "callback"),
    ]:
        result = twt.solve(HARD, bound="capacity", executor=Inline(), **options)
        assert result.stop_reason == reason
        assert result.lower_bound <= best <= result.objective


def test_a_split_search_survives_a_dead_executor():
    pool = ThreadPoolExecutor(1)
    pool.shutdown()
    assert twt.solve(HARD, bound="capacity", executor=pool).objective == twt.solve(HARD).objective


@pytest.fixture(scope="module")
def client():
    from distributed import Client, LocalCluster

    settings = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "scheduler_port": 0}
    addresses = {"dashboard_address": None, "worker_dashboard_address": "127.0.0.1:0"}
    scheduler = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(**settings, **addresses, scheduler_kwargs=scheduler) as cluster,
        Client(cluster) as client,
    ):
        yield client


@pytest.mark.parametrize("kill", [False, True])
@pytest.mark.parametrize("kind", ["batch", "split"])
def test_dask_cluster(client, expected, kind, kill):
    client.wait_for_workers(2, timeout=60)
    victim, killed = min(client.run(os.getpid).values()), []

    def hook(count):
        if kill and count == 6:
            os.kill(victim, signal.SIGKILL)
            killed.append(victim)

    executor = Watched(client.get_executor(pure=False), hook)
    if kind == "batch":
        assert objectives(twt.solve_many(BATCH, executor)) == expected
    else:
        assert objectives([twt.solve(HARD, bound="capacity", executor=executor)]) == [twt.solve(HARD).objective]
    assert executor.count > 6
    assert bool(killed) == kill


def test_the_command_line_uses_a_scheduler(client, cli, write):
    path = write("p,w,d\n3,1,2\n2,5,2\n")
    assert cli("solve", path, "--scheduler", client.scheduler.address, "--json").objects[0]["objective"] == 3
