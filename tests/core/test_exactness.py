"""Every bound and pruning rule, against a subset DP on inputs full of ties."""

import random
from collections import Counter

import pytest

import twt_bnb as twt
from twt_bnb._core import kernels
from twt_bnb._core.model import RULE_NAMES, Reduction
from twt_bnb.bounds.methods import NAMED, rule_of
from twt_bnb.model.instance import whole_numbers
from twt_bnb.runtime.options import Options
from twt_bnb.solving.reduction import OneMachine
from twt_bnb.solving.routes import task_for

from helpers.oracle import (
    awkward_rows,
    cost_of,
    instance,
    layered_optimum,
    optimum,
    rows_of,
    solved,
)
from helpers.shops import book
from helpers.unaided import BOUNDS, FEEBLE, SEARCHES, figures, unaided


def test_the_two_oracles_agree():
    for seed in range(30):
        rows = awkward_rows(seed, 8)
        assert optimum(rows) == layered_optimum(rows)


@pytest.mark.parametrize("bound", BOUNDS)
def test_solve_finds_the_optimum(bound, kernel_set):
    for seed in range(300):
        jobs, best = solved(seed)
        result = twt.solve(jobs, bound=bound, seed=seed)
        assert (result.status, result.objective, result.lower_bound) == ("optimal", best, best), seed
        assert sorted(result.sequence) == list(range(len(jobs)))
        assert cost_of(rows_of(jobs), result.sequence) == best


@pytest.mark.parametrize("bound", SEARCHES)
def test_without_heuristics_no_rule_cuts_off_the_optimum(bound, kernel_set):
    prunes = Counter()
    for seed in range(300):
        jobs, best = solved(seed, 15)
        for settings in (NAMED["auto"], FEEBLE):
            outcome = unaided(jobs, bound, settings)
            assert (outcome.stop, outcome.cost, outcome.lower) == ("solved", best, best), seed
            assert outcome.root_bound <= best
            prunes.update(outcome.prunes)
            prunes.update(unaided(jobs, bound, settings, without=("rearrangement",)).prunes if seed < 100 else {})
    expected = {"bound", "precedence", "rearrangement", "memo", "pair" if bound == "capacity" else "penalty"}
    assert expected <= set(+prunes) or bound == "branching network"


@pytest.mark.parametrize("bound", SEARCHES)
def test_a_cutoff_just_above_the_optimum_still_finds_it(bound, kernel_set):
    """The tightest case for every removal: one unit of slack."""
    for seed in range(300):
        jobs, best = solved(seed, 15)
        for settings in (NAMED["auto"], FEEBLE):
            assert unaided(jobs, bound, settings, cutoff=best + 1).cost == best, seed


@pytest.mark.parametrize("bound", SEARCHES)
@pytest.mark.parametrize("without", [*((name,) for name in RULE_NAMES), RULE_NAMES])
def test_each_rule_can_be_left_out(bound, without):
    prunes = Counter()
    for seed in range(80):
        jobs, best = solved(seed, 8)
        outcome = unaided(jobs, bound, FEEBLE, without=without)
        assert outcome.cost == outcome.lower == best, seed
        prunes.update(outcome.prunes)
    causes = {"pairs": "pair", "rearrangement": "rearrangement", "arrivals": "memo"}
    assert not any(prunes[causes.get(name)] for name in without)


@pytest.mark.parametrize("bound", BOUNDS)
@pytest.mark.parametrize("method", NAMED)
def test_every_method_solves(bound, method):
    for seed in range(60):
        jobs, best = solved(seed, 15)
        assert unaided(jobs, bound, NAMED[method], seed=seed).cost == best, seed
        assert twt.solve(jobs, bound=bound, method=method).objective == best


@pytest.mark.parametrize("bound", SEARCHES)
def test_a_stopped_search_brackets_the_optimum(bound):
    stops = Counter()
    for seed in range(600):
        jobs, best = solved(seed, 15)
        outcome = unaided(jobs, bound, FEEBLE, nodes=seed % 12)
        assert outcome.lower <= best <= outcome.cost, seed
        assert outcome.nodes <= seed % 12
        stops[outcome.stop] += 1
    assert stops["node_limit"] > 10


def test_the_bounds_agree_beyond_the_oracles_reach(kernel_set):
    """Sizes on both sides of 64, where sets and arc rows take a second word."""
    for seed in range(24):
        jobs = instance(awkward_rows(seed, random.Random(seed).choice([30, 66, 90])))
        result = twt.solve(jobs)
        for bound in SEARCHES:
            outcome = unaided(jobs, bound, cutoff=result.objective + 1, nodes=300 if bound == "capacity" else None)
            assert outcome.lower <= result.objective <= outcome.cost, seed
            assert outcome.stop != "solved" or outcome.cost == result.objective


def test_pieces_of_any_number_make_the_same_network():
    """Tiny networks, so that many pieces are empty or hold one stage."""
    for seed in range(200):
        jobs, best = solved(seed, 15)
        outcome = unaided(jobs, "network", FEEBLE, threads=2 + seed % 11)
        assert outcome.cost == outcome.lower == best, seed
        assert figures(outcome) == figures(unaided(jobs, "network", FEEBLE)), seed


def test_threads_share_wide_beams_and_agree_with_the_depth_first_search():
    widest = 0
    for seed in range(8):
        jobs = twt.generate(70, 0.8, 0.6, seed, max_time=12)
        best = unaided(jobs, "depth-first network").cost
        outcome = unaided(jobs, "network", FEEBLE, cutoff=best + 20, nodes=60_000)
        assert outcome.lower <= best <= outcome.cost, seed
        for threads in (2, 5):
            shared = unaided(jobs, "network", FEEBLE, cutoff=best + 20, nodes=60_000, threads=threads)
            assert figures(shared) == figures(outcome), seed
        widest = max(widest, outcome.nodes // 70)
    assert widest > 200


def test_the_depth_first_search_takes_over_where_a_beam_does_not_fit():
    jobs = twt.generate(40, 0.8, 0.6, 2, max_time=12)
    best, roomy = twt.solve(jobs).objective, unaided(jobs, "network", FEEBLE)
    for share in (0.5, 0.65, 0.8):
        options = Options(rule_of(FEEBLE, whole_numbers(jobs)), int(share * roomy.peak_memory), heuristics=False)
        outcome = task_for(whole_numbers(jobs))(options)
        assert (outcome.stop, outcome.cost) == ("solved", best)
        assert outcome.peak_memory <= options.memory
        assert outcome.prunes["pair"] == 0  # only the capacity search counts these


def test_peeling_keeps_the_optimum():
    peeled = 0
    for seed in range(300):
        jobs, best = solved(seed)
        whole, rest = Reduction(whole_numbers(jobs).problem), OneMachine(whole_numbers(jobs).problem)
        rows = rest.data.rows()
        assert rest.cost(optimum(rows)) == best, seed
        sequence, _ = rest.schedule(list(range(len(rows))), 0)
        assert sorted(sequence) == list(range(len(jobs)))
        assert jobs.cost(sequence) == cost_of(rows_of(jobs), sequence) == rest.cost(cost_of(rows, range(len(rows))))
        peeled += len(rest.kept) < len(whole.kept)
    assert peeled > 30


@pytest.mark.parametrize(("longest", "heaviest"), [(10**5, 10), (10**9, 1000), (10**15, 9), (20, 10**14), (900, 10**7)])
def test_large_values_stay_exact(longest, heaviest, kernel_set):
    for seed in range(15):
        draw = random.Random(seed)
        p = [longest - draw.choice([0, 1, draw.randrange(longest)]) for _ in range(9)]
        rows = [(length, heaviest - draw.randrange(3), draw.randrange(sum(p))) for length in p]
        for bound in BOUNDS if longest < 10**5 or seed < 2 else ("auto",):
            assert unaided(instance(rows), bound).cost == optimum(rows), seed


def test_all_kernel_sets_give_the_same_run():
    def varied(jobs, column):
        more = {column: jobs.weights[::-1], "idle": False}
        return twt.Instance(jobs.processing_times, jobs.weights, jobs.due_dates, **more)

    runs, before = set(), kernels.current()
    try:
        for name in kernels.available():
            kernels.use(name)
            results = [twt.solve(twt.generate(110, 0.6, 0.6, seed)) for seed in range(4)]
            results.append(twt.solve(twt.generate(25, seed=3, max_time=10**6)))
            results += [
                twt.solve(varied(twt.generate(70, seed=5), column)) for column in ("earliness_weights", "late_fees")
            ]
            results.append(twt.solve(book(20, 3, 1, setup_weight=1), bound="network"))
            runs.add(str([(r.sequence, r.stats.nodes, r.stats.iterations, r.stats.prunes) for r in results]))
    finally:
        kernels.use(before)
    assert len(runs) == 1


def test_public_optima(data, listed):
    optima = {(row["set"], int(row["number"])): int(row["optimum"]) for row in listed("optima.tsv")}
    for name in ("wt40", "wt50", "wt100"):
        for number, jobs in enumerate(twt.read_all(data / "orlib" / f"{name}.txt"), 1):
            result = twt.solve(jobs)
            assert (result.status, result.objective) == ("optimal", optima[name, number])
    assert twt.solve(twt.read(data / "tanaka" / "wt200_091.dat")).objective == optima["wt200", 91]
    assert twt.solve(twt.read(data / "geiger" / "wt_100_prime_13.txt")).objective == optima["wt_100_prime", 13]
