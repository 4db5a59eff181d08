"""`lower_bound`, the ascent rules and the lower level."""

import math
import random
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import twt_bnb as twt
from twt_bnb.bounds.methods import NAMED

from helpers.oracle import awkward_rows, cost_of, instance, optimum, paper_lower_level, rows_of, solved

JOBS = twt.generate(30, seed=1)


def test_the_lower_level_is_the_papers(kernel_set):
    for seed in range(80):
        rows, draw = awkward_rows(seed, 7), random.Random(seed)
        u = [draw.randint(-24, 40) / 8 for _ in range(sum(p for p, _, _ in rows))]
        value, starts, g = paper_lower_level(rows, u)
        level = twt.Bounder(instance(rows)).lower_level(u)
        assert (level.value, level.starts.tolist()) == (value, starts), seed
        assert level.subgradient.tolist() == [count - 1 for count in g]


def test_stretches_agree_with_the_same_prices_slot_by_slot(kernel_set):
    for seed in range(80):
        rows, draw = awkward_rows(seed, 7), random.Random(seed)
        bounder = twt.Bounder(instance(rows), stretches=draw.randint(1, 40))
        widths = np.diff(bounder.borders)
        prices = [draw.randint(-6, 9) for _ in widths]
        value, starts, g = paper_lower_level(rows, np.repeat(prices, widths).tolist())
        level = bounder.lower_level(prices)
        assert (level.value, level.starts.tolist()) == (value, starts), seed
        excess = [sum(g[a:b]) - (b - a) for a, b in zip(bounder.borders, bounder.borders[1:], strict=False)]
        assert level.subgradient * widths[:1].sum() == pytest.approx(excess)


@pytest.mark.parametrize("method", NAMED)
def test_bounds_are_valid_and_checkable(method):
    for seed in range(80):
        jobs, best = solved(seed)
        bound = twt.lower_bound(jobs, method, 80, seed=seed)
        assert twt.verify(jobs, bound.certificate) == bound.value <= best, seed
        assert cost_of(rows_of(jobs), bound.sequence) == bound.upper_bound >= best
        assert len(bound.prices) == jobs.horizon


def test_subgradient_steps_follow_equation_19():
    rows = rows_of(twt.generate(8, max_time=9))
    history = twt.lower_bound(instance(rows), twt.Diminishing(c=0.25, exponent=0), 12).history
    u = [0.0] * sum(p for p, _, _ in rows)
    for recorded in history.value:
        value, _, g = paper_lower_level(rows, u)
        assert recorded == value
        u = [price + 0.25 * (count - 1) for price, count in zip(u, g, strict=True)]
    assert len(history) == 12


def test_the_first_polyak_step_follows_equation_20():
    value, _, g = paper_lower_level(rows_of(JOBS), [0] * JOBS.horizon)
    history = twt.lower_bound(JOBS, "sub_c", 2).history
    assert history.step[1] == pytest.approx(2 * (history.upper_bound[0] - value) / sum((x - 1) ** 2 for x in g))


def test_printed_settings():
    k = np.arange(1, 50)
    assert twt.lower_bound(JOBS, "sub_a", 50).history.step[1:] == pytest.approx(1 / k)
    assert twt.lower_bound(JOBS, "sub_b", 50).history.step[1:] == pytest.approx(k**-0.5)
    assert twt.lower_bound(JOBS, "sa_a", 50).history.temperature[1:] == pytest.approx(1000 * 0.99 ** (k - 1))
    assert twt.lower_bound(JOBS, "sa_b", 50).history.temperature[1:] == pytest.approx(100 * 0.9 ** (k - 1))
    start = twt.lower_bound(JOBS, "sa_a", 1).prices
    assert -1.5 <= start.min() < -1.4 and 3.4 < start.max() <= 3.5


def test_history_is_consistent():
    bound = twt.lower_bound(JOBS, "sub_d", 200)
    assert (len(bound.history), bound.stop_reason) == (200, "iteration_limit")
    assert bound.history.best_bound.tolist() == np.maximum.accumulate(bound.history.value).tolist()
    assert bound.value == np.ceil(bound.history.best_bound[-1])
    assert bound.history.upper_bound[-1] == bound.upper_bound


@pytest.mark.parametrize("method", ["sub_d", "sa_b", "sa_auto"])
def test_random_methods_are_seeded(method):
    first, again, other = (twt.lower_bound(JOBS, method, 40, seed=seed).history.value.tolist() for seed in (1, 1, 2))
    assert first == again != other


def test_the_printed_acceptance_rule_beats_metropolis_when_cold():
    printed, textbook = (twt.lower_bound(JOBS, twt.Annealing(100, 0.9, metropolis=m)).value for m in (False, True))
    assert printed > 0.9 * twt.solve(JOBS).objective > textbook


def test_a_given_start_is_used():
    bound = twt.lower_bound(JOBS)
    assert twt.lower_bound(JOBS, twt.FallAndRise(start=bound.prices), 1).value == bound.value
    with pytest.raises(twt.InputError, match="3 prices"):
        twt.lower_bound(JOBS, twt.Halving(start=[1, 2, 3]))


def test_wild_steps_cannot_spoil_a_bound():
    best = twt.solve(JOBS).objective
    for settings in (
        twt.Diminishing(1e30, 0),
        twt.FallAndRise(1e30, 1, 10),
        twt.Annealing(1e-300, 1e-300, 1e30),
    ):
        bound = twt.lower_bound(JOBS, settings, 400)
        assert twt.verify(JOBS, bound.certificate) == bound.value <= best
        assert twt.solve(JOBS, method=settings, bound="network").objective == best


@pytest.mark.parametrize(
    "make", [lambda: twt.Diminishing(c=0), lambda: twt.Jittered(2, 1), lambda: twt.Halving(start="x")]
)
def test_bad_settings_are_refused(make):
    with pytest.raises(twt.InputError):
        make()


@pytest.mark.parametrize("method", ["auto", "sub_c", "sa_a"])
def test_long_horizons_use_stretches(method):
    jobs = twt.generate(11, seed=5, max_time=10**9)
    bound, best = twt.lower_bound(jobs, method), optimum(rows_of(jobs))
    assert len(bound.prices) <= 256
    assert bound.borders[-1] == jobs.horizon
    assert 0.8 * best < twt.verify(jobs, bound.certificate) == bound.value <= best


def test_auto_reaches_the_linear_programme(data, listed):
    instances = twt.read_all(data / "orlib" / "wt40.txt")
    for row in listed("lp-bounds.tsv"):
        target = float(row["lp_optimum"])
        assert target - max(2, target / 1000) <= twt.lower_bound(instances[int(row["number"]) - 1]).value < target + 1


@pytest.mark.parametrize("length", ["100000000000000009.5", "0.1", "13.24", "7.5"])
def test_a_float_bound_never_exceeds_the_optimum(length):
    jobs, seen = twt.Instance([Decimal(length)], [1], [0]), []
    result, bounder = twt.solve(jobs, certify=True, callback=seen.append), twt.Bounder(jobs)
    bounds = [result.lower_bound, result.stats.root_bound, result.trace[-1][2], seen[-1].lower_bound]
    bounds += [twt.lower_bound(jobs).value, twt.verify(jobs, result.certificate)]
    bounds += [bounder.bound(), bounder.bound_remaining([0]), bounder.children()[0], bounder.lower_level([0]).bound]
    for bound in bounds:
        assert Fraction(bound) <= Fraction(length) < Fraction(math.nextafter(bound, math.inf))
    assert result.gap == seen[-1].gap == 0
