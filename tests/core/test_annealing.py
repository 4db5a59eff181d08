"""Annealing: its moves, its groups, its tidying, and books timed to the second."""

import random
from itertools import pairwise

import pytest

import twt_bnb as twt
from twt_bnb.bounds.certificate import certificate_of
from twt_bnb.bounds.methods import NAMED, rule_of
from twt_bnb.model.instance import whole_numbers
from twt_bnb.model.machines import parted
from twt_bnb.runtime.options import Options
from twt_bnb.solving.routes import task_for
from twt_bnb.solving.shop_reduction import ShopReduction
from twt_bnb.solving.task import run_task
from twt_bnb.solving.trail import proof_of

from helpers.shop_oracle import MIXES, morning_arguments, solved_shop
from helpers.shops import CHANGEOVER, book


def annealed(jobs, threads=1):
    data = whole_numbers(jobs)
    return run_task(
        ShopReduction(data), Options(rule_of(NAMED["auto"], data), 10**9, bound="schedule", threads=threads)
    )


def test_it_finds_nearly_every_small_optimum_in_every_mix():
    shops = [solved_shop(seed) for seed in range(MIXES)] + [
        solved_shop(seed, 7, morning_arguments) for seed in range(60)
    ]
    costs = [
        (annealed(jobs).cost, best) for jobs, _, best in shops if whole_numbers(jobs).machines and best < float("inf")
    ]
    assert all(cost is None or cost >= best for cost, best in costs)
    assert sum(cost == best for cost, best in costs) > 0.95 * len(costs) > 100


def test_groups_of_machines_give_the_same_plan_on_any_threads():
    jobs = book(320, 8, 1)
    one, two = annealed(jobs), annealed(jobs, 2)
    assert one.sequence == two.sequence
    assert jobs.cost(parted(one.sequence)) == one.cost


def test_with_nothing_late_each_family_runs_once_and_the_loads_are_even():
    draw = random.Random(0)
    times, families = [draw.randint(900, 9000) for _ in range(120)], [job % 12 for job in range(120)]
    setups = [[CHANGEOVER * (one != other) for other in range(12)] for one in range(12)]
    result = twt.solve(twt.Instance(times, [1] * 120, [10**7] * 120, machines=4, families=families, setups=setups))
    changes = sum(families[a] != families[b] for sequence in result.sequences for a, b in pairwise(sequence))
    loads = [sum(times[job] for job in sequence) for sequence in result.sequences]
    assert result.objective == 0
    assert changes <= 12 - 4 + 1
    assert max(loads) < 1.25 * min(loads)


@pytest.mark.parametrize("weight", [0, 1])
def test_a_book_in_seconds_is_proved_on_buckets(weight):
    jobs = book(24, 3, 2, setup_weight=weight)
    result = twt.solve(jobs, certify=True, bound="network")
    assert (result.status, result.certificate["version"]) == ("optimal", 4)
    assert twt.verify(jobs, result.certificate) == result.objective


def test_a_stopped_ascent_on_cores_proves_its_bound_and_sees_changeovers():
    jobs = book(60, 3, 3)
    result, priced = (twt.solve(jobs, certify=True, node_limit=0, bound=bound) for bound in ("network", "capacity"))
    assert twt.verify(jobs, result.certificate) == result.lower_bound > 1.2 * priced.lower_bound


def test_the_trellis_gives_the_same_bound_on_any_threads():
    jobs = book(130, 4, 4)
    one, two = (twt.solve(jobs, node_limit=0, threads=threads) for threads in (1, 2))
    assert (one.lower_bound, one.stats.iterations) == (two.lower_bound, two.stats.iterations)
    assert one.lower_bound > 0.6 * one.objective


def test_lower_bound_pays_for_changeovers_past_the_size_of_a_diagram():
    jobs = book(160, 4, 5)
    bound = twt.lower_bound(jobs)
    assert twt.verify(jobs, bound.certificate) == bound.value > 1.1 * twt.lower_bound(jobs, iterations=300).value


def test_reheatings_leave_frozen_jobs_first():
    jobs = book(130, 2, 6, frozen=[[5, 3, 9], [8]])
    result = twt.solve(jobs, time_limit=1.5)
    assert [list(result.sequences[0][:3]), result.sequences[1][0]] == [[5, 3, 9], 8]
    assert jobs.cost(result.sequences) == result.objective


@pytest.mark.parametrize("machines", [1, 3])
def test_a_large_book_begins_in_batches(machines):
    draw, n = random.Random(0), 3000
    times, families = [draw.randint(900, 9000) for _ in range(n)], [draw.randrange(12) for _ in range(n)]
    dues = [sum(times[:job]) * 11 // 10 // machines + 10**6 for job in range(n)]
    setups = [[4 * CHANGEOVER * (one != other) for other in range(12)] for one in range(12)]
    jobs = twt.Instance(times, [1] * n, dues, machines=machines, families=families, setups=setups)
    result = twt.solve(jobs, node_limit=0, callback=lambda progress: progress.objective == 0)
    assert (result.objective, result.stats.iterations) == (0, 0)


def test_a_bound_of_the_trellis_on_the_exact_clock_is_checked_in_little_memory():
    draw, n = random.Random(1), 150
    times, dues = [draw.randint(20, 200) for _ in range(n)], [draw.randrange(5000) for _ in range(n)]
    setups = [[60 * (one != other) for other in range(12)] for one in range(12)]
    rows = [[time, time + 5, time + 9] for time in times]
    jobs = twt.Instance(rows, [1] * n, dues, machines=3, families=[job % 12 for job in range(n)], setups=setups)
    data = whole_numbers(jobs)
    outcome = task_for(data)(Options(rule_of(NAMED["auto"], data), 10**9, nodes=0, trail=1))
    trail = outcome.evidence["trail"]
    first = [name for name, _ in trail].index("labelled")  # what a run leaves that stops before its diagram is built
    proof = proof_of(outcome.evidence | {"trail": trail[: first + 1]})
    bound = outcome.lower * 9 // 10
    assert bound > twt.lower_bound(jobs, "sub_c").value
    assert twt.verify(jobs, certificate_of(data, "bound", bound, **proof), memory_limit=2 * 10**8) == bound
