"""Product families: their graph, its clock, its rules and their proofs, against a DP over sets and times."""

import functools
import math
import random
from collections import Counter
from itertools import pairwise

import numpy as np
import pytest

import twt_bnb as twt
from twt_bnb.bounds.methods import NAMED
from twt_bnb.model.instance import whole_numbers
from twt_bnb.solving.trail import proof_of

from helpers.claims import claim, false_claims
from helpers.feature_oracle import FEATURES, Model, awkward_arguments, cramped_arguments, solved
from helpers.unaided import FEEBLE, SEARCHES, figures, unaided

MIXES = 2 ** (len(FEATURES) - 1)  # all but setups, which are the last


def book_arguments(seed, most, shortest=1):
    """Any mix, in 2 to 4 families. Few values, and changeovers that a detour through a third family can beat."""
    arguments, draw = awkward_arguments(seed % MIXES + 2 * MIXES * (seed // MIXES), most), random.Random(seed)
    n, size = len(arguments["weights"]), draw.randint(2, 4)
    row = functools.partial(draw.choices, draw.choice([[0, 1, 9], [1, 1, 7], [3], [2, 4], range(12)]), k=size)
    first = draw.choice([None, row(), row(), draw.choices([0, 0, 3], k=n)])
    return arguments | {
        "processing_times": [max(time, shortest) for time in arguments["processing_times"]],
        "families": draw.choices(range(size), k=n),
        "setups": [row() for _ in range(size)],
        "first_setups": first,
    }


def long_jobs(seed, most):
    return book_arguments(seed, most, 2 + seed % 5)


def as_a_matrix(arguments):
    """With a setup for each pair of jobs, which is how the oracle takes a first setup for each job."""
    families, setups, first = (arguments[key] for key in ("families", "setups", "first_setups"))
    matrix = [[setups[one][other] * (one != other) for other in families] for one in families]
    first = [first[family] for family in families] if first and len(first) == len(setups) else first
    return arguments | {"families": None, "setups": matrix, "first_setups": first}


def own_setups(seed, most):
    """A job's own setup is often longer than its first, so that it can wait and still end sooner than after another."""
    arguments, draw = long_jobs(seed, most), random.Random(seed)
    own, first = (draw.choices(pool, k=len(arguments["weights"])) for pool in (range(12), range(3)))
    return arguments | {"setups": own, "first_setups": first, "families": None}


def optimum_of(arguments):
    """A DP over sets, by the last job's family. It runs through the sets of each size at once."""
    model, families = Model(as_a_matrix(arguments)), np.array(arguments["families"], dtype=int)
    if model.n == 0:
        return 0
    sets, speakers = np.arange(2**model.n), {family: job for job, family in enumerate(families)}
    sizes = sum(sets >> job & 1 for job in range(model.n))
    costs = [cost.astype(np.float32) for cost in model.costs]
    level, arrivals = sets[:1], {-1: model.free_at(0)[None].astype(np.float32)}
    for size in range(1, model.n + 1):
        deeper = sets[sizes == size]
        reached = {last: np.full((len(deeper), model.times), np.inf, np.float32) for last in speakers.values()}
        if model.idle:
            arrivals = {last: np.minimum.accumulate(table, axis=1) for last, table in arrivals.items()}
        for job in range(model.n):
            needs = sum({1 << first for first, second in model.pairs if second == job})
            rows = np.flatnonzero((level >> job & 1 == 0) & (level & needs == needs))
            ends = np.full((len(rows), model.times), np.inf, np.float32)
            for last, table in arrivals.items():
                step = model.setups[last][job] + model.p[job]
                np.minimum(ends[:, step:], table[rows, : model.times - step], out=ends[:, step:])
            into, places = reached[speakers[families[job]]], deeper.searchsorted(level[rows] | 1 << job)
            into[places] = np.minimum(into[places], ends + costs[job])
        level, arrivals = deeper, reached
    return float(min(table.min() for table in arrivals.values()))


@functools.cache
def book(seed, most=8, arguments_of=book_arguments):
    arguments = arguments_of(seed, most)
    return twt.Instance(**arguments), optimum_of(arguments)


def cost_of(outcome):
    assert outcome.stop == "solved"
    return math.inf if outcome.cost is None else outcome.cost


def just_above(best, seed):
    return None if seed % 2 or best == math.inf else int(best) + 1


def proved(jobs, outcome):
    return twt.verify(jobs, claim(jobs, outcome.sequence, proof_of(outcome.evidence)))


def test_the_two_oracles_agree():
    for seed in range(MIXES):
        assert Model(as_a_matrix(book_arguments(seed, 6))).best_after() == book(seed, 6)[1], seed


@pytest.mark.parametrize("bound", SEARCHES)
def test_no_rule_cuts_off_the_optimum_in_any_mix_and_the_checker_keeps_up(bound, kernel_set):
    for seed in range(2 * MIXES):
        jobs, best = book(seed)
        settings = NAMED["auto"] if seed % 3 else FEEBLE
        outcome = unaided(jobs, bound, settings, cutoff=just_above(best, seed // 3), graph="families", trail=2)
        assert cost_of(outcome) == proved(jobs, outcome) == best, seed


@pytest.mark.parametrize("bound", ["network", "depth-first network", "branching network"])
def test_the_family_graph_takes_any_setups(bound):
    for seed in range(600):
        jobs, _, best = solved(seed | MIXES) if seed < 3 * MIXES else solved(seed, 5, cramped_arguments)
        outcome = unaided(jobs, bound, FEEBLE, cutoff=just_above(best, seed), graph="families")
        assert cost_of(outcome) == best, seed


def crowded(seed, most):
    """Enough jobs for batches, with short times so that the oracle stays quick."""
    arguments = book_arguments(seed, most)
    total, lengths = (
        sum(arguments["processing_times"]),
        [min(time, 1 + time % 3) for time in arguments["processing_times"]],
    )
    for key in arguments.keys() & {"due_dates", "release_dates", "deadlines"}:
        arguments[key] = [time and time * (sum(lengths) + 6) // max(total, 1) for time in arguments[key]]
    setups = [[time if time < 3 else 3 + time % 2 for time in row] for row in arguments["setups"]]
    return arguments | {"processing_times": lengths, "setups": setups}


@pytest.mark.parametrize(("most", "seeds"), [(15, range(0, MIXES, 3)), (16, range(MIXES + 1, 2 * MIXES, 11))])
def test_batch_rules_hold_on_12_to_16_jobs(most, seeds):
    sizes = Counter()
    for seed in seeds:
        jobs, best = book(seed, most, crowded)
        sizes[len(jobs)] += 1
        for bound in "network", "depth-first network":
            outcome = unaided(jobs, bound, cutoff=just_above(best, seed), trail=1)
            assert cost_of(outcome) == best, seed
        assert twt.solve(jobs).lower_bound == proved(jobs, outcome) == best, seed
    assert sum(sizes[size] for size in range(12, 17)) > len(seeds) // 2


@pytest.mark.parametrize("bound", SEARCHES[1:])
def test_no_bucket_cuts_off_the_optimum_and_the_checker_keeps_up(bound):
    steps = Counter()
    for seed in range(3 * MIXES):
        jobs, best = book(seed, 7, long_jobs)
        settings, tick = NAMED["auto"] if seed % 3 else FEEBLE, 2 + seed % 7
        outcome = unaided(jobs, bound, settings, cutoff=just_above(best, seed), graph="families", tick=tick, trail=2)
        assert cost_of(outcome) == proved(jobs, outcome) == best, seed
        steps.update({step[0] for step in proof_of(outcome.evidence)["steps"]})
    assert steps["buckets"] > 40


def test_a_first_job_may_wait_for_less_than_its_own_setup():
    for seed in range(4 * MIXES):
        arguments = own_setups(seed, 5)
        jobs, best = twt.Instance(**arguments), Model(arguments).best_after()
        for tick in 0, 2 + seed % 3:
            outcome = unaided(jobs, "network", FEEBLE, graph="families", tick=tick, trail=2)
            assert cost_of(outcome) == proved(jobs, outcome) == best, seed


def test_a_stopped_search_brackets_the_optimum_on_any_threads_and_its_trail_proves_the_bound():
    for seed in range(2 * MIXES):
        jobs, best = book(seed, 7, long_jobs)
        options = {"graph": "families", "tick": 1 + seed % 3, "nodes": seed % 4, "trail": 1}
        one, more = (unaided(jobs, "network", threads=threads, **options) for threads in (1, 3))
        assert one.lower <= best <= (math.inf if one.cost is None else one.cost), seed
        assert figures(one) == figures(more), seed


def test_whatever_the_buckets_rates_and_periods_only_the_truth_passes():
    checked = 0
    for seed in range(3 * MIXES):
        (jobs, best), draw = book(seed, 7, long_jobs), random.Random(seed)
        n, size = len(jobs), draw.choice([0, 3, 40])
        if not (n and whole_numbers(jobs).problem.batched):
            continue
        rates = [draw.randint(0 if jobs.idle else -size, 3 * size) for _ in range(draw.randint(1, 9))]
        steps = [["changeovers", 0, draw.randint(3, 40)], ["buckets", draw.randint(2, 2 + seed % 5), 2, rates]]
        proof = {
            "kept": draw.sample(range(n), n),
            "unit": 1,
            "scale": 2,
            "width": 7,
            "price_scale": 3,
            "price_lists": [sorted((draw.randint(0, size) for _ in range(0, 20, 7)), reverse=True)],
            "multipliers": [[draw.randint(-size, 20 * size) for _ in range(n)] for _ in range(2)],
            "steps": [*steps, ["multipliers", 0], ["multipliers", 1], ["search", list(range(n))]],
        }
        proof["width"] = -(-jobs.horizon // 3) if jobs.horizon > 8 else 1
        assert twt.verify(jobs, claim(jobs, twt.solve(jobs).sequence, proof)) == best, seed
        for sequence in false_claims(jobs, best, draw):
            with pytest.raises(twt.CertificateError, match="schedule exists"):
                twt.verify(jobs, claim(jobs, sequence, proof))
            checked += 1
    assert checked > 80


def plant(n, seed=0, families=5, unit=1, **features):
    """Times in minutes, or in `unit` parts of one; orders due at the end of a day."""
    draw = np.random.RandomState(seed)
    lengths = draw.randint(10 * unit, 150 * unit, n)
    days = draw.randint(1, lengths.sum() // (480 * unit) + 1, n)
    setups = draw.randint(15 * unit, 60 * unit, (families, families))
    weights = draw.choice([1, 2, 5], n)
    return twt.Instance(
        lengths, weights, 480 * unit * days, setups=setups, families=draw.randint(0, families, n), **features
    )


def test_large_families_share_vertices_and_agree_with_the_lattice():
    for seed in range(6):
        features = [{}, {"release_spread": 0.4}, {"max_earliness": 2, "idle": False}][seed % 3]
        jobs = twt.generate(40, 0.6, 0.6, seed, max_time=6, max_weight=3, max_setup=6, families=2, **features)
        result = twt.solve(jobs, certify=True)
        assert twt.verify(jobs, result.certificate) == result.objective
        assert unaided(jobs, "network", cutoff=result.objective + 1, tick=1).cost == result.objective
        assert unaided(jobs, "network", initial=result.sequence, graph="lattice", nodes=0).lower <= result.objective


def test_a_matrix_of_jobs_that_is_one_of_families_is_recognised():
    jobs = plant(30)
    for within in 0, 4:
        matrix = jobs.setups[np.ix_(jobs.families, jobs.families)] + within
        twin = twt.Instance(*jobs.ticks, setups=matrix, first_setups=[within] * 30)
        same = twt.Instance(jobs.ticks[0] + within, *jobs.ticks[1:], setups=jobs.setups, families=jobs.families)
        one, other = twt.solve(twin, certify=True), twt.solve(same)
        assert whole_numbers(twin).problem.batched
        assert twt.verify(twin, one.certificate) == other.objective
        assert one.stats.peak_memory < 1.5 * other.stats.peak_memory  # so it is no lattice
        assert unaided(twin, "network").iterations == unaided(same, "network").iterations


def test_more_than_254_jobs_get_the_graphs_bound():
    jobs = twt.generate(260, 0.6, 0.2, max_time=3, max_setup=3, families=4)
    assert twt.solve(jobs, gap=0.03).stats.seconds["pairs"] > 0


@pytest.mark.parametrize("features", [{}, {"release_dates": [0, 40_000, 9000] * 8}])
def test_a_book_in_seconds_takes_buckets(features):
    jobs = plant(24, 1, 4, 60, **features)
    result = twt.solve(jobs, certify=True)
    assert (result.certificate["version"], twt.verify(jobs, result.certificate)) == (3, result.objective)
    assert result.stats.peak_memory < 50e6


def test_of_two_plans_that_cost_the_same_the_one_with_less_setup_time_is_preferred():
    jobs = plant(40)
    loose = twt.Instance(*jobs.ticks[:2], jobs.due_dates + 10**4, setups=jobs.setups, families=jobs.families)
    result = twt.solve(loose)
    assert (result.objective, sum(jobs.families[i] != jobs.families[j] for i, j in pairwise(result.sequence))) == (0, 4)


@pytest.mark.parametrize("method", NAMED)
def test_bounds_pay_for_changeovers_and_can_be_checked(method):
    paid = 0
    for seed in range(MIXES):
        jobs, best = book(seed)
        bound = twt.lower_bound(jobs, method, None if method == "auto" and seed % 2 else 40, seed=seed)
        assert bound.value <= twt.verify(jobs, bound.certificate) <= best <= bound.upper_bound, seed
        paid += bound.certificate["version"] == 3
    assert paid > MIXES // 4


def test_the_bounder_holds_for_every_prefix_with_changeovers():
    for seed in range(2 * MIXES):
        arguments, draw = book_arguments(seed, 6), random.Random(seed)
        jobs, model, state = twt.Instance(**arguments), Model(as_a_matrix(arguments), 30), twt.State()
        bounder = twt.Bounder(jobs, [None, 5][seed % 3 == 0])
        for _ in range(2):
            prefix = draw.sample(range(len(jobs)), draw.randint(0, len(jobs) // 2))
            assert bounder.bound(prefix, state=state) <= model.best_after(prefix), seed
            for job, child in bounder.children(prefix, state=state).items():
                assert child <= model.best_after([*prefix, job]), seed
        rest, start = set(range(len(jobs))) - set(prefix), draw.choice([0, 4, 30])
        best = min(model.finish(model.free_at(start), last, rest) for last in {-1, *prefix})
        assert bounder.bound_remaining(rest, start) <= best, seed


def test_changeovers_raise_every_kind_of_bound():
    jobs = plant(60)
    without = twt.solve(twt.Instance(*jobs.ticks)).objective
    priced, rooted = twt.lower_bound(jobs, iterations=300), twt.lower_bound(jobs)
    assert 1.2 * without < priced.value == twt.verify(jobs, priced.certificate) < rooted.value
    assert 0.8 * rooted.upper_bound < rooted.value == twt.verify(jobs, rooted.certificate)
    assert min(twt.Bounder(jobs).bound(), twt.solve(jobs, node_limit=0, bound="capacity").lower_bound) > 1.2 * without
    with pytest.raises(twt.CertificateError):
        twt.verify(jobs, rooted.certificate | {"bound": str(rooted.upper_bound + 1)})
