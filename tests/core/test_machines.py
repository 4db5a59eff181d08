"""Several machines: every rule, bound and proof, against a DP over sets and times."""

import json
import math
import pickle
import random
import subprocess
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest

import twt_bnb as twt
from twt_bnb.bounds.methods import NAMED
from twt_bnb.model.instance import whole_numbers
from twt_bnb.model.machines import joined
from twt_bnb.solving import solver
from twt_bnb.solving.trail import proof_of

from helpers.shop_oracle import (
    MIXES,
    ShopModel,
    cramped_shop_arguments,
    identical_arguments,
    shop_arguments,
    solved_shop,
    with_breaks,
    with_forbidden_setups,
)
from helpers.shops import SEARCHES, claim, false_claims, unaided
from helpers.unaided import FEEBLE

PAUSED, CRAMPED_AND_PAUSED = with_breaks(shop_arguments), with_breaks(cramped_shop_arguments)
RESTRICTED = with_forbidden_setups(shop_arguments)


def cases(rounds=2):
    yield from ((seed, *solved_shop(seed, 7, PAUSED)) for seed in range(rounds * MIXES // 2))
    yield from ((seed, *solved_shop(seed, 6, CRAMPED_AND_PAUSED)) for seed in range(rounds * 60))
    yield from ((seed, *solved_shop(seed, 7, RESTRICTED)) for seed in range(0, rounds * MIXES, 3))
    yield from ((seed, *solved_shop(seed)) for seed in range(rounds * MIXES))
    yield from ((seed, *solved_shop(seed, 6, cramped_shop_arguments)) for seed in range(rounds * 100))
    yield from ((seed, *solved_shop(seed, 9, identical_arguments)) for seed in range(rounds * 25))


def test_solve_finds_the_optimum_and_proves_it():
    statuses = Counter()
    for seed, jobs, model, best in cases():
        result = twt.solve(jobs, certify=True, seed=seed)
        statuses[result.status] += 1
        assert result.lower_bound == twt.verify(jobs, json.loads(json.dumps(result.certificate))) == best, seed
        if best < math.inf:
            assert result.objective == jobs.cost(result.sequences) == best, seed
            assert model.cost_of_timing(result.sequences, result.completion_times) == best, seed
            assert all(job in result.sequences[machine] for job, machine in enumerate(result.machine))
            assert sorted(result.start_times) == list(result.start_times[result.sequence])
    assert set(statuses) == {"optimal", "infeasible"}


@pytest.mark.parametrize("settings", [NAMED["auto"], FEEBLE], ids=["auto", "feeble"])
@pytest.mark.parametrize("search", SEARCHES)
def test_no_rule_cuts_off_the_optimum_and_the_checker_keeps_up(search, settings):
    """With no heuristics, and with a cutoff just above the optimum, where a rule has no slack to hide in."""
    steps = Counter()
    for seed, jobs, _, best in cases():
        for cutoff in None, int(best) + 1 if best < math.inf else None:
            outcome = unaided(jobs, search, settings, cutoff)
            assert (outcome.stop, math.inf if outcome.cost is None else outcome.cost) == ("solved", best), seed
        proof = proof_of(outcome.evidence)
        assert twt.verify(jobs, claim(jobs, outcome.sequence, proof)) == best, seed
        steps.update(step[0] for step in proof["steps"])
    assert steps[{"capacity": "tree", "branching network": "split"}.get(search, "sweep")] > 3


def test_whatever_the_hints_only_the_truth_passes():
    refused = 0
    for seed, jobs, _, best in cases():
        draw, n, m = random.Random(seed), len(jobs), len(jobs.machines)
        if best == math.inf or not n:
            continue
        optimal = joined(twt.solve(jobs).sequences)
        wrong = false_claims(jobs, optimal, best, draw)
        proof = {"kept": draw.sample(range(n), n), "unit": 1, "scale": 2, "width": 3, "horizon": 7, "price_scale": 2}
        proof |= {"multipliers": [draw.choices(range(-3, 30), k=n) for _ in range(2)]}
        proof |= {"price_lists": [draw.choices(range(6), k=3 * draw.choice([1, m]))]}
        sweep, split = ["sweep", draw.random() < 0.5], ["split", draw.randrange(n), draw.randrange(9)]
        hints = [[["prices", 0], ["tree", [[0, 0, 0]]]]] * (n < 7)
        if whole_numbers(jobs).ticks[0].all():
            hints += [[["multipliers", 0], split, ["multipliers", 1], sweep, ["resume", 0], sweep]]
        for steps in hints:
            assert twt.verify(jobs, claim(jobs, optimal, proof | {"steps": steps})) == best, seed
            for schedule in wrong:
                with pytest.raises(twt.CertificateError, match="schedule exists"):
                    twt.verify(jobs, claim(jobs, schedule, proof | {"steps": steps}))
                refused += 1
    assert refused > 500


def test_a_proof_is_for_its_own_machines_alone():
    jobs = twt.Instance([[3, 4], [2, None], [4, 2]], [2, 1, 3], [1, 1, 1])
    certificate = twt.solve(jobs, certify=True).certificate
    with pytest.raises(twt.CertificateError, match="other data"):
        twt.verify(twt.Instance([[3, 3], [2, None], [4, 2]], [2, 1, 3], [1, 1, 1]), certificate)
    with pytest.raises(twt.CertificateError, match="cannot run it"):
        twt.verify(jobs, certificate | {"sequences": [[0], [2, 1]]})


@pytest.mark.parametrize("method", NAMED)
def test_every_method_gives_a_bound_that_verifies(method):
    for seed, jobs, _, best in cases(1):
        bound = twt.lower_bound(jobs, method, 30, seed=seed)
        assert bound.value <= twt.verify(jobs, bound.certificate) <= (best if best < math.inf else math.inf), seed
        assert bound.sequences is None or jobs.cost(bound.sequences) == bound.upper_bound >= best


def test_the_bound_is_near_the_optimum_and_sees_changeovers():
    for more in {}, {"families": 4, "max_setup": 60}:
        jobs = twt.generate(30, machines=3, **more)
        bound = twt.lower_bound(jobs)
        assert 0.9 * twt.solve(jobs).objective < bound.value <= twt.verify(jobs, bound.certificate)


def test_a_bounder_holds_for_every_completion():
    for seed in range(MIXES):
        arguments, draw = shop_arguments(seed, 6), random.Random(seed)
        jobs, model = twt.Instance(**arguments), ShopModel(arguments, 9)
        bounder, state, n = twt.Bounder(jobs, draw.choice([None, 2])), twt.State(), len(jobs)
        prefixes = [[] for _ in jobs.machines]
        for job in draw.sample(range(n), draw.randint(0, n)):
            draw.choice(prefixes).append(job)
        best, left = model.best_after(prefixes), set(range(n)).difference(*prefixes)
        assert bounder.bound(prefixes, state=state) <= best and (left or bounder.bound(prefixes) == best), seed
        children = bounder.children(prefixes, state=state)
        assert set(children) == {(machine, job) for machine in range(model.m) for job in left}
        for (machine, job), bound in draw.sample(sorted(children.items()), min(len(children), 3)):
            assert bound <= model.best_after([own + [job] * (at == machine) for at, own in enumerate(prefixes)]), seed
        assert bounder.bound_remaining(left, start := draw.randrange(9)) <= model.best_after(None, left, start), seed
        if best < math.inf:
            assert bounder.lower_level(draw.choices([0, 0.5, 3], k=len(bounder.borders) - 1), prefixes).bound <= best


def test_the_subgradient_is_one():
    jobs, random = (
        twt.Instance([[3, 4], [2, None], [4, 2], [5, 5]], [2, 1, 3, 1], [1, 2, 3, 4]),
        np.random.RandomState(0),
    )
    bounder = twt.Bounder(jobs)
    for _ in range(50):
        here, there = random.randint(0, 4, (2, 2, len(bounder.borders) - 1))
        level = bounder.lower_level(here, [[1], []])
        assert bounder.lower_level(there, [[1], []]).value <= level.value + (level.subgradient * (there - here)).sum()


def test_a_proof_may_not_leave_out_a_shortcut():
    jobs = twt.Instance([1, 1], [1, 0], [0, 9], machines=2, setups=[[0, 0], [0, 0]], first_setups=[5, 0])
    with pytest.raises(twt.CertificateError, match="a setup is quicker"):
        twt.verify(jobs, claim(jobs, [0, -1, 1], {"kept": [0], "unit": 1, "steps": []}))


def test_threads_change_nothing(kernel_set):
    jobs = twt.Instance(**json.loads(json.dumps(LARGER)))
    one, three = (twt.solve(jobs, threads=threads) for threads in (1, 3))
    assert one.stats.nodes > 2000
    assert (one.sequences, one.stats.nodes, one.status) == (three.sequences, three.stats.nodes, "optimal")


_drawn = twt.generate(32, 0.4, 0.4, seed=3, machines=4)
LARGER = {
    "processing_times": [[time, time, time, time + 3] for time in _drawn.processing_times.tolist()],
    "weights": _drawn.weights.tolist(),
    "due_dates": _drawn.due_dates.tolist(),
}


def test_a_split_search_keeps_the_optimum(eager, monkeypatch):
    monkeypatch.setattr(solver, "Options", partial(solver.Options, heuristics=False))

    class Counting(ThreadPoolExecutor):
        tasks = 0

        def submit(self, function, *arguments):
            self.tasks += 1
            return super().submit(
                function, *(pickle.loads(pickle.dumps(each)) for each in arguments[:4]), *arguments[4:]
            )

    with Counting(2) as pool:
        for seed, jobs, _, best in cases(1):
            assert twt.solve(jobs, executor=pool, subproblems=3).lower_bound == best, seed
    assert pool.tasks > 20


@pytest.mark.parametrize(
    "limit", [{"time_limit": 0}, {"node_limit": 0}, {"node_limit": 40}, {"gap": 0.3}, {"callback": lambda _: True}]
)
@pytest.mark.parametrize("bound", ["auto", "capacity"])
def test_any_stop_leaves_a_valid_bound(limit, bound):
    jobs = twt.Instance(**LARGER)
    result, best = twt.solve(jobs, bound=bound, certify=True, **limit), twt.solve(jobs).objective
    assert max(result.lower_bound, twt.verify(jobs, result.certificate)) <= best <= result.objective
    assert result.objective == jobs.cost(result.sequences)
    assert result.stats.nodes <= limit.get("node_limit", math.inf)


def test_any_memory_limit_leaves_a_valid_bound():
    jobs, _, best = solved_shop(5, 9, identical_arguments)
    results = [twt.solve(jobs, memory_limit=int(300 * 1.25**step)) for step in range(45)]
    assert all(result.lower_bound <= best <= (result.objective or best) for result in results)
    assert {result.stop_reason for result in results} == {"memory_limit", "solved"}


def test_long_times_and_decimals_give_the_same_plan():
    for seed in range(12):
        arguments = identical_arguments(4 * seed + 1, 8)
        best = ShopModel(arguments).best_after()
        for factor, noise in (0.25, 0), (10**9, 0), (10**9, 1):
            times = {key: [factor * time for time in arguments[key]] for key in ("processing_times", "due_dates")}
            times["due_dates"][0] += noise
            result = twt.solve(jobs := twt.Instance(**arguments | times), certify=True)
            assert 0 <= factor * best - result.objective <= 5 * noise
            assert twt.verify(jobs, result.certificate) == result.objective


def test_a_plan_that_costs_nothing_has_few_changeovers():
    jobs = twt.Instance(
        [1] * 24, [1] * 24, range(900, 924), machines=2, families=[0, 1, 2] * 8, setups=np.full((3, 3), 5)
    )
    result = twt.solve(jobs)
    assert result.objective == 0 and sum(result.table()["setup_before"]) <= 15


def test_one_machine_is_the_same_problem_as_ever():
    jobs = twt.generate(12, seed=1)
    named = twt.Instance([[time] for time in jobs.processing_times], jobs.weights, jobs.due_dates, machines=["Saw"])
    result = twt.solve(named, initial=[range(12)])
    assert twt.Instance(*jobs.ticks, machines=1) == jobs
    assert (result.sequences, result.objective) == ((result.sequence,), twt.solve(jobs).objective)
    assert not result.machine.any() and named.cost(result.sequences) == result.objective


def test_a_bad_schedule_is_refused_or_set_aside():
    jobs = twt.Instance([[1, None], [2, 2]], [1, 1], [0, 0], machines=["East", "West"])
    with pytest.raises(twt.InputError, match="a sequence for each of the 2 machines"):
        jobs.cost([0, 1])
    with pytest.raises(twt.InputError, match="positions"):
        twt.Bounder(jobs).bound([[-1], []])
    assert "machine 'West' cannot run job '1'" in twt.solve(jobs, initial=[[1], [0]]).notes[0]


def test_where_no_machine_may_wait_one_stays_busy_until_the_last_release():
    drawn = twt.generate(600, release_spread=0.9)
    order, releases = drawn.release_dates.argsort(), drawn.release_dates.copy()
    starts = drawn.processing_times[order].cumsum() - drawn.processing_times[order]
    releases[order] = np.minimum(releases[order], starts)
    releases[order[:20]] = 0
    jobs = twt.Instance(*drawn.ticks, release_dates=releases, idle=False, machines=10)
    result = twt.solve(jobs, callback=lambda progress: progress.objective is not None or progress.seconds > 20)
    assert result.objective == jobs.cost(result.sequences) < jobs.cost([order, *[[]] * 9])
    stranded = twt.solve(twt.Instance(*drawn.ticks, release_dates=releases + 1, idle=False, machines=10))
    assert stranded.status == "infeasible" and "no machine may wait" in stranded.notes[0]


def test_frozen_jobs_take_no_memory_for_each_pair_of_jobs():
    pytest.importorskip("resource")
    program = """if True:
        import resource, twt_bnb as twt
        jobs = twt.Instance(*twt.generate(10_000, machines=100).ticks, machines=100, frozen=[[at] for at in range(100)])
        twt.solve(twt.generate(5, machines=2))
        before = resource.getrusage(0).ru_maxrss
        assert [line[0] for line in twt.solve(jobs, 0.1, memory_limit=5e7).sequences] == list(range(100))
        assert resource.getrusage(0).ru_maxrss < 3 * before
    """
    subprocess.run([sys.executable, "-c", program], check=True)
