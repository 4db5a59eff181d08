"""Split searches: exact in every mix of features, repeatable, and begun only when needed."""

import math
import signal
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor

import pytest

import twt_bnb as twt
from twt_bnb.bounds.methods import NAMED, rule_of
from twt_bnb.model.instance import whole_numbers
from twt_bnb.parallel import split
from twt_bnb.runtime.options import Options
from twt_bnb.solving import certify
from twt_bnb.solving.routes import task_for
from twt_bnb.solving.trail import proof_of

from helpers import feature_oracle, oracle
from helpers.batches import HARD, SPAWN, Watched
from helpers.claims import claim
from helpers.unaided import FEEBLE

BEST = twt.solve(HARD).objective


class Inline(Executor):
    def submit(self, function, /, *arguments, **options):
        future = Future()
        future.set_result(function(*arguments, **options))
        return future


def cases():
    for seed in range(256):
        yield seed, "plain", *oracle.solved(seed, 13)
        jobs, _, best = feature_oracle.solved(seed)
        yield seed, "richer", jobs, best


@pytest.mark.parametrize("method", [FEEBLE, NAMED["auto"]])
def test_splitting_keeps_the_optimum(eager, method):
    """No heuristics, so the workers must find the schedules. Every report must bracket the optimum."""
    executors = {"plain": Watched(Inline()), "richer": Watched(Inline())}
    joined = 0
    for seed, kind, jobs, best in cases():
        options = Options(
            rule_of(method, whole_numbers(jobs)),
            10**9,
            search="branching",
            heuristics=False,
            tick=1 + seed % 3 // 2,
            trail=1,
        )

        def report(cost, lower, _nodes, best=best):
            assert lower <= best <= (math.inf if cost is None else cost)

        outcome = split.SplitSearch(task_for(whole_numbers(jobs)), options, executors[kind], 1 + seed % 9, report).run(
            None
        )
        assert outcome.stop == "solved", seed
        assert (math.inf if outcome.sequence is None else jobs.cost(outcome.sequence)) == best, seed
        assert best in (outcome.lower, math.inf), seed
        if outcome.branches and outcome.evidence:
            assert twt.verify(jobs, claim(jobs, outcome.sequence, proof_of(outcome.evidence))) == best, seed
            joined += 1
    assert joined > 10
    assert min(executor.count for executor in executors.values()) > 10


def test_an_easy_instance_never_reaches_the_executor():
    executor = Watched(Inline())
    for jobs in HARD, twt.generate(30, release_spread=0.5, max_earliness=3):
        assert twt.solve(jobs, executor=executor).sequence == twt.solve(jobs).sequence
    assert executor.count == 0


def test_the_workers_change_neither_the_result_nor_the_counts(eager):
    runs = set()
    for pool in Inline(), ThreadPoolExecutor(3), ProcessPoolExecutor(2, SPAWN):
        with pool:
            result = twt.solve(HARD, executor=(watched := Watched(pool)))
        runs.add((result.objective, tuple(result.sequence), result.stats.iterations, watched.count))
    ((objective, _, _, tasks),) = runs
    assert (objective, tasks > 6) == (BEST, True)


@pytest.mark.parametrize("reason", ["callback", "gap", "interrupted"])
def test_a_split_search_honours_limits(eager, reason):
    def interrupt(count):
        if count == 3 and reason == "interrupted":
            signal.raise_signal(signal.SIGINT)

    executor, gaps = Watched(Inline(), interrupt), []
    twt.solve(HARD, executor=Inline(), callback=lambda progress: gaps.append(1 - progress.lower_bound / BEST))
    limits = {"callback": {"callback": lambda _: executor.count > 2}, "gap": {"gap": 1.01 * min(filter(None, gaps))}}
    result = twt.solve(HARD, executor=executor, **limits.get(reason, {}))
    assert (result.stop_reason, executor.count > 0) == (reason, True)
    assert result.lower_bound <= BEST <= result.objective


def test_tasks_share_a_node_limit(eager):
    stops = 0
    for seed, _, jobs, best in cases():
        options = Options(
            rule_of(FEEBLE, whole_numbers(jobs)), 10**9, nodes=3 + seed % 20, search="branching", heuristics=False
        )
        executor = Watched(Inline())
        outcome = split.SplitSearch(task_for(whole_numbers(jobs)), options, executor, 4, lambda *_: False).run(None)
        assert outcome.nodes <= options.nodes, seed
        assert outcome.lower <= best <= (math.inf if outcome.cost is None else outcome.cost), seed
        stops += outcome.stop == "node_limit" and executor.count > 0
    assert stops > 5


@pytest.mark.parametrize(("memory", "stop"), [(1000, "memory_limit"), (400_000, "solved")])
def test_a_worker_with_no_room_for_the_network_searches_without_it_or_says_so(eager, monkeypatch, memory, stop):
    monkeypatch.setattr(split, "default_memory", lambda _: memory)
    result = twt.solve(HARD, executor=Inline())
    assert result.stop_reason == stop
    assert (result.stats.prunes["pair"] > 0) == (stop == "solved")  # only the capacity search counts these
    assert result.lower_bound <= BEST <= result.objective


def test_a_split_search_survives_a_dead_executor_and_gets_a_proof(eager):
    pool = ThreadPoolExecutor(1)
    pool.shutdown()
    result = twt.solve(HARD, executor=pool, certify=True)
    assert twt.verify(HARD, result.certificate) == result.objective == BEST


@pytest.mark.parametrize(
    "features", [{}, {"max_setup": 60}, {"max_setup": 60, "precedence_density": 0.05}, {"machines": 2}]
)
def test_a_proof_is_joined_from_the_tasks_trails(eager, monkeypatch, features):
    monkeypatch.delattr(certify, "task_for")  # so nothing can be solved again
    executor = Watched(Inline())
    for seed in range(8 if features else 4):
        jobs = twt.generate(18, seed=seed, **features) if features else HARD
        result = twt.solve(jobs, executor=executor, certify=True, bound="network", subproblems=1 + seed % 4)
        assert twt.verify(jobs, result.certificate) == result.objective == twt.solve(jobs).objective
    assert executor.count > 3


@pytest.mark.parametrize("count", [0, 1.5, "4"])
def test_subproblems_is_checked_without_an_executor(count):
    with pytest.raises(twt.InputError, match="subproblems"):
        twt.solve(HARD, subproblems=count)
