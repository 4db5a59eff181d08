"""Every mix of features, with every bound and rule, against a DP over sets and times on inputs full of ties."""

import itertools
import math
import pickle
import random
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import pytest

import twt_bnb as twt
from twt_bnb._core.model import RULE_NAMES
from twt_bnb.bounds.methods import NAMED
from twt_bnb.model.instance import whole_numbers

from helpers.feature_oracle import FEATURES, Model, awkward_arguments, cramped_arguments, solved
from helpers.unaided import FEEBLE, SEARCHES, figures, unaided

MIXES = 2 ** len(FEATURES)


def answer(best):
    return "solved", None if best == math.inf else best


def test_solve_finds_the_optimum_and_its_timing(kernel_set):
    statuses = Counter()
    for seed in range(3 * MIXES):
        jobs, model, best = solved(seed)
        result = twt.solve(jobs, seed=seed)
        statuses[result.status] += 1
        assert result.lower_bound == best, seed
        if best == math.inf:
            assert (result.status, result.objective, result.sequence) == ("infeasible", None, None), seed
            continue
        assert (result.status, result.objective) == ("optimal", best), seed
        assert model.cost_of_timing(result.sequence, result.completion_times) == best
    assert min(statuses.values()) > 30


@pytest.mark.parametrize("bound", SEARCHES)
def test_without_heuristics_no_rule_cuts_off_the_optimum(bound, kernel_set):
    for seed in range(3 * MIXES):
        jobs, _, best = solved(seed)
        for settings in (NAMED["auto"], FEEBLE):
            for cutoff in {None, None if best == math.inf else int(best) + 1}:
                outcome = unaided(jobs, bound, settings, cutoff=cutoff)
                assert (outcome.stop, outcome.cost) == answer(best), seed


@pytest.mark.parametrize("bound", SEARCHES)
def test_the_rules_agree_on_ties_between_dates_and_jobs_of_no_length(bound):
    for seed in range(2000):
        jobs, _, best = solved(seed, 5, cramped_arguments)
        outcome = unaided(jobs, bound, FEEBLE, cutoff=None if best == math.inf or seed % 2 else int(best) + 1)
        assert (outcome.stop, outcome.cost) == answer(best), seed


@pytest.mark.parametrize("bound", SEARCHES)
def test_each_rule_can_be_left_out(bound):
    for seed in range(2 * MIXES):
        jobs, _, best = solved(seed, 5)
        for without in (*((name,) for name in RULE_NAMES), RULE_NAMES):
            outcome = unaided(jobs, bound, FEEBLE, without=without)
            assert (outcome.stop, outcome.cost) == answer(best), (seed, without)


@pytest.mark.parametrize("method", NAMED)
def test_every_method_solves_and_bounds(method):
    for seed in range(MIXES):
        jobs, _, best = solved(seed)
        outcome = unaided(jobs, ("capacity", "network")[seed % 3 > 0], NAMED[method])
        assert (outcome.stop, outcome.cost) == answer(best), seed
        bound = twt.lower_bound(jobs, method, 60, seed=seed)
        assert bound.value <= twt.verify(jobs, bound.certificate) <= best <= bound.upper_bound, seed


@pytest.mark.parametrize("bound", SEARCHES)
def test_a_stopped_search_brackets_the_optimum(bound):
    for seed in range(2 * MIXES):
        jobs, _, best = solved(seed)
        outcome = unaided(jobs, bound, FEEBLE, nodes=seed % 7)
        assert outcome.lower <= best <= (math.inf if outcome.cost is None else outcome.cost), seed
        assert outcome.stop != "solved" or outcome.cost == answer(best)[1]


def test_the_searches_and_threads_agree_beyond_the_oracles_reach():
    for seed in range(1, MIXES, 3):
        jobs = twt.Instance(**awkward_arguments(seed, 13))
        best = twt.solve(jobs).objective
        for bound in SEARCHES[1:]:
            outcome = unaided(jobs, bound, cutoff=None if best is None else best + 3, nodes=20_000)
            assert best is None or outcome.lower <= best, seed
            assert outcome.stop != "solved" or outcome.cost == best, seed
        wide = [unaided(jobs, "network", FEEBLE, nodes=20_000, threads=threads) for threads in (1, 3)]
        assert figures(wide[0]) == figures(wide[1]), seed


@pytest.mark.parametrize("n", [63, 64, 100])
def test_idle_time_takes_a_word_of_its_own_and_threads_change_nothing(n):
    jobs = twt.generate(n, seed=n, max_time=9, release_spread=0.7, max_earliness=3)
    one, two = (twt.solve(jobs, threads=threads) for threads in (1, 2))
    assert (one.status, one.sequence, one.stats.nodes) == ("optimal", two.sequence, two.stats.nodes)
    assert unaided(jobs, "depth-first network", cutoff=one.objective + 1).cost == one.objective


def test_any_sequence_gets_its_best_timing_or_a_reason():
    reasons = Counter()
    for seed in range(4 * MIXES):
        jobs, model, _ = solved(seed)
        sequence = random.Random(seed).sample(range(len(jobs)), len(jobs))
        if (best := model.best_after(sequence)) < math.inf:
            assert jobs.cost(sequence) == best, seed
            continue
        with pytest.raises(twt.InputError, match=r"must come before|release date|deadline") as error:
            jobs.cost(sequence)
        reasons[str(error.value).split()[2]] += 1
    assert set(reasons) == {"must", "would", "cannot"}


def test_the_bounder_holds_for_every_prefix_and_child():
    tight = 0
    for seed in range(2 * MIXES):
        jobs, model, _ = solved(seed, 5)
        bounder, draw, state = twt.Bounder(jobs, [None, 3][seed % 3 == 0]), random.Random(seed), twt.State()
        for _ in range(3):  # the state is warm, and from an unrelated prefix
            prefix = draw.sample(range(len(jobs)), draw.randint(0, len(jobs)))
            bound, best = bounder.bound(prefix, state=state), model.best_after(prefix)
            assert bound <= best and (bound == best or len(prefix) < len(jobs)), seed
            tight += bound >= 0.8 * best
            for job, child in bounder.children(prefix, state=state).items():
                assert child <= model.best_after([*prefix, job]), seed
    assert tight > 3 * MIXES


def test_the_bounder_holds_for_any_jobs_from_any_start():
    for seed in range(2 * MIXES):
        arguments, draw = awkward_arguments(seed, 5), random.Random(seed)
        n, start = len(arguments["weights"]), draw.choice([0, 1, 4, 11, 60])
        rest, model = draw.sample(range(n), draw.randint(0, n)), Model(arguments, start)
        best = min(model.finish(model.free_at(start), last, rest) for last in {-1, *range(n)} - set(rest))
        assert twt.Bounder(twt.Instance(**arguments)).bound_remaining(rest, start) <= best, seed


@pytest.mark.parametrize(
    "feature",
    [
        {"release_spread": 0.5},
        {"deadline_slack": 0},
        {"max_earliness": 5},
        {"max_fee": 500},
        {"max_setup": 50},
        {"precedence_density": 0.5},
    ],
)
def test_the_bound_uses_each_feature_and_is_tied_to_it(feature):
    plain, jobs = twt.generate(12, seed=3), twt.generate(12, seed=3, **feature)
    bound = twt.lower_bound(jobs)
    assert (
        twt.lower_bound(plain).value < bound.value == twt.verify(jobs, bound.certificate) <= twt.solve(jobs).objective
    )
    assert twt.Bounder(jobs).bound() > twt.Bounder(plain).bound()
    assert (twt.lower_bound(plain).certificate["version"], bound.certificate["version"]) == (1, 2)
    for data, certificate in ((plain, bound.certificate), (jobs, twt.lower_bound(plain).certificate)):
        with pytest.raises(twt.CertificateError, match="other data"):
            twt.verify(data, certificate)


def test_no_altered_certificate_proves_anything_false():
    kinds = Counter()
    for seed in range(1, 3 * MIXES):
        (jobs, _, best), draw = solved(seed), random.Random(seed)
        certificate = (twt.solve(jobs, certify=True) if seed % 3 else twt.lower_bound(jobs, iterations=50)).certificate
        kinds[certificate["kind"]] += 1
        assert twt.verify(jobs, certificate) <= best
        assert certificate["kind"] == "bound" or twt.verify(jobs, certificate) == best
        for key in certificate.keys() & {"prices", "ends", "sequence", "overloaded"}:
            values = [value + draw.choice([0, 0, -1, 1, -(10**8)]) for value in certificate[key]]
            for altered in (values, values[1:], sorted(certificate[key]), certificate[key] * 2):
                try:
                    proved = twt.verify(jobs, certificate | {key: altered, "bound": "0"})
                except twt.CertificateError:
                    continue
                assert proved <= best and (certificate["kind"] == "bound" or proved == best), seed
    assert min(kinds[kind] for kind in ("bound", "optimality", "infeasibility")) > 10


def test_decimals_and_long_times_stay_exact():
    for seed in range(2 * MIXES):
        arguments, (_, _, best) = awkward_arguments(seed), solved(seed)
        factor = [Fraction(1, 8), 10**9][seed % 3 == 0]

        def times(values, factor=factor):
            return [times(value) for value in values] if isinstance(values, list) else values and values * factor

        timed = {"processing_times", "due_dates", "release_dates", "deadlines", "late_fees", "setups", "first_setups"}
        arguments |= {key: times(arguments[key]) for key in timed & set(arguments)}
        assert twt.solve(twt.Instance(**arguments)).exact_objective == (
            None if best == math.inf else int(best) * factor
        )


def test_long_times_agree_with_the_best_of_all_orders():
    for seed in range(12):
        features = {"release_spread": 0.6, "max_earliness": 9 * (seed % 2), "max_fee": 10**9 * (seed % 3)}
        jobs = twt.generate(6, seed=seed, max_time=10**9, max_setup=10**8 * (seed % 4 == 3), **features)
        assert twt.solve(jobs).objective == min(map(jobs.cost, itertools.permutations(range(6))))


def test_infeasible_names_the_jobs_and_unknown_claims_nothing():
    jobs = twt.Instance(
        [4, 4, 4, 1], [1] * 4, [9] * 4, list("abcd"), release_dates=[0, 2, 3, 0], deadlines=[None, 9, 8, 30]
    )
    result = twt.solve(jobs, certify=True)
    assert result.notes == ("jobs 'b', 'c' cannot all meet their deadlines: they need 8 between 2 and 9",)
    assert twt.verify(jobs, result.certificate) == result.lower_bound == math.inf
    assert (result.start_times, result.to_dict()["lower_bound"], result.table()["job"]) == (None, None, [])
    waits = twt.Instance([4, 1], [1, 1], [0, 0], release_dates=[0, 1], deadlines=[6, 7], setups=[[0, 9], [0, 0]])
    seen = []
    stopped = twt.solve(waits, time_limit=0, callback=seen.append)
    assert (stopped.status, stopped.objective, stopped.gap, seen[-1].objective) == ("unknown", None, math.inf, None)
    assert pickle.loads(pickle.dumps(twt.solve(waits))).completion_times.tolist() == [6, 2]


def test_an_initial_schedule_that_breaks_a_limit_gets_a_note():
    jobs = twt.Instance([2, 2], [9, 1], [2, 2], deadlines=[None, 2])
    result = twt.solve(jobs, initial=[0, 1])
    assert (result.objective, result.sequence) == (18, [1, 0])
    assert "not used: job '2' cannot end before 4" in result.notes[0]


def test_batches_and_splits_take_the_features():
    batch = [solved(seed)[0] for seed in range(0, MIXES, 5)]
    with ThreadPoolExecutor(2) as pool:
        results = twt.solve_many(pickle.loads(pickle.dumps(batch)), pool)
        assert [twt.solve(jobs, executor=pool).objective for jobs in batch] == [result.objective for result in results]
    assert [result.lower_bound for result in results] == [solved(seed)[2] for seed in range(0, MIXES, 5)]


def test_any_memory_limit_gives_a_valid_answer():
    for seed in range(MIXES):
        jobs, _, best = solved(seed)
        result = twt.solve(jobs, memory_limit=int(300 * 1.5 ** (seed % 19)))
        assert result.lower_bound <= best <= (math.inf if result.objective is None else result.objective), seed
        assert result.status != "infeasible" or best == math.inf


def test_long_sequences_with_earliness_get_the_soonest_of_their_best_timings():
    for seed in range(60):
        draw, n = random.Random(seed), 40
        dates = [sorted(draw.choices(range(0, 160, 8), k=n)) for _ in range(2)]
        arguments = {key: draw.choices([0, 1, 1, 3], k=n) for key in ("weights", "earliness_weights")} | {
            "processing_times": draw.choices([0, 1, 3], k=n),
            "due_dates": [date + draw.choice([-30, 0, 30]) for date in dates[0]],
            "release_dates": [date // 2 for date in dates[1]],
            "deadlines": [draw.choice([None, None, date // 2 + 60]) for date in dates[1]],
        }
        model, order = Model(arguments), list(range(n))
        cost, ends = whole_numbers(twt.Instance(**arguments)).timing(order)
        assert cost == model.best_after(order) == model.cost_of_timing(order, ends), seed
        # A fee that is never paid calls for the general method.
        last = {"processing_times": 0, "due_dates": 999, "deadlines": None}
        more = {key: [*values, last.get(key, 0)] for key, values in arguments.items()}
        assert whole_numbers(twt.Instance(**more, late_fees=[0] * n + [1])).timing([*order, n])[1][:n] == ends, seed
