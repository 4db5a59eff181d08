"""Precedences between machines, lags and tools, against enumeration on inputs full of ties."""

import math
import pickle
import random
from collections import Counter
from contextlib import suppress
from functools import cache

import pytest

import twt_bnb as twt
from twt_bnb._core import kernels
from twt_bnb.bounds.certificate import certificate_of
from twt_bnb.bounds.methods import NAMED, rule_of
from twt_bnb.checker.operations.centre import centre_alone
from twt_bnb.model.instance import whole_numbers
from twt_bnb.runtime.options import Options
from twt_bnb.solving.routes import task_for
from twt_bnb.solving.trail import proof_of

from helpers.list_oracle import ListModel, linked_arguments, solved_list, workshop_arguments
from helpers.shops import unaided
from helpers.unaided import FEEBLE


@cache
def cases():
    drawn = [(seed, *solved_list(seed)) for seed in range(640)]
    return [case for case in drawn if whole_numbers(case[1]).linked]


@cache
def solved_workshop(seed):
    model = ListModel(arguments := workshop_arguments(seed))
    return seed, twt.Instance(**arguments), model, model.best()


def test_solve_finds_the_optimum_and_proves_it():
    statuses = Counter()
    for seed, jobs, model, best in cases():
        result = twt.solve(jobs, certify=True, seed=seed)
        statuses[result.status] += 1
        assert result.lower_bound == twt.verify(jobs, result.certificate) == best, seed
        if best < math.inf:
            assert result.objective == jobs.cost(result) == model.best(result.sequences) == best, seed
            assert jobs.cost(pickle.loads(pickle.dumps(result))) == best
            assert sorted(result.start_times) == list(result.start_times[result.sequence])
    assert min(statuses.values()) > 20 and len(statuses) == 2


@pytest.mark.parametrize("settings", [NAMED["auto"], FEEBLE], ids=["auto", "feeble"])
def test_no_rule_cuts_off_the_optimum_and_the_checker_keeps_up(settings):
    trees = 0
    for seed, jobs, _, best in cases():
        for cutoff in None, int(best) + 1 if best < math.inf else None:
            outcome = unaided(jobs, "auto", settings, cutoff)
            assert (outcome.stop, math.inf if outcome.cost is None else outcome.cost) == ("solved", best), seed
        kind, proof = "bound" if best < math.inf else "infeasibility", proof_of(outcome.evidence)
        assert twt.verify(jobs, certificate_of(whole_numbers(jobs), kind, outcome.cost or 0, **proof)) == best, seed
        trees += proof["steps"][-1:] != [] and proof["steps"][-1][0] == "tree"
    assert trees > 30


@pytest.mark.parametrize("method", NAMED)
def test_every_method_gives_a_bound_that_verifies(method):
    for seed, jobs, _, best in cases()[::7]:
        bound = twt.lower_bound(jobs, method, 60)
        assert bound.value <= twt.verify(jobs, bound.certificate) <= best, seed
        assert bound.sequences is None or jobs.cost(bound) == bound.upper_bound


def test_windows_and_the_memo_keep_the_optimum_of_small_workshops():
    beaten = 0
    for seed in range(60):
        _, jobs, _, best = solved_workshop(seed)
        for settings in NAMED["auto"], FEEBLE:
            assert unaided(jobs, "auto", settings, best + 1).cost == best, seed
            outcome = unaided(jobs, "auto", settings)
            beaten += outcome.prunes["memo"]
            proof = proof_of(outcome.evidence)
            assert twt.verify(jobs, certificate_of(whole_numbers(jobs), "bound", best, **proof)) == best, seed
            with pytest.raises(twt.CertificateError, match=r"schedule exists|open"):
                twt.verify(jobs, certificate_of(whole_numbers(jobs), "bound", best + 1, **proof))
    assert beaten > 20


def test_a_work_centre_alone_is_never_dearer():
    tried = 0
    for seed, jobs, _, best in cases() + [solved_workshop(seed) for seed in range(60)]:
        data = whole_numbers(jobs)
        for machines in {(at,) for at in range(len(data.machines))} | {tuple(range(1, len(data.machines)))}:
            with suppress(twt.CertificateError):  # they are no centre
                outcome = task_for(centre_alone(data, machines))(Options(rule_of(NAMED["auto"], data), 10**9, trail=2))
                assert (math.inf if outcome.cost is None else outcome.cost) <= best, seed
                tried += bool(outcome.cost and data.pairs)
    assert tried > 100


def test_an_embedded_bound_is_at_most_the_best_completion():
    lifted = 0
    for seed, jobs, model, best in cases()[::2]:
        draw, bounder, n = random.Random(seed), twt.Bounder(jobs), len(jobs)
        assert bounder.bound() <= best and bounder.bound_remaining(range(n)) <= best, seed
        for _ in range(3):
            prefix = [[] for _ in jobs.machines]
            for job in draw.sample(range(n), draw.randint(0, n)):
                draw.choice(prefix).append(job)
            bound, truth = bounder.bound(prefix), model.best(prefix, whole=False)
            assert bound <= truth, seed
            lifted += best < bound < math.inf
            for child, bound in bounder.children(prefix).items():
                machine, job = child if len(prefix) > 1 else (0, child)
                longer = [[*own, job] if at == machine else own for at, own in enumerate(prefix)]
                assert bound <= model.best(longer, whole=False), seed
        assert bounder.bound_remaining(draw.sample(range(n), draw.randint(0, n))) <= best, seed
    assert lifted > 20


def in_seconds(arguments, draw):
    """Times so long that the clock is coarse."""

    def longer(time):
        if isinstance(time, list | tuple | dict):
            return (
                {key: longer(each) for key, each in time.items()} if isinstance(time, dict) else list(map(longer, time))
            )
        return time and 400 * time + draw.randrange(3) * (time > 0)

    names = "processing_times", "due_dates", "release_dates", "deadlines", "setups", "first_setups", "lags"
    breaks = {"breaks": [(900, 1700), (2000, 2001), (2800, 4000)]} if "breaks" in arguments else {}
    return arguments | {name: longer(arguments[name]) for name in names if name in arguments} | breaks


def test_every_kernel_set_gives_the_same_prices(kernel_set):
    jobs = twt.Instance(**in_seconds(workshop_arguments(4), random.Random(0)))
    prices = twt.lower_bound(jobs, iterations=40).certificate["prices"]
    kernels.use("portable")
    assert twt.lower_bound(jobs, iterations=40).certificate["prices"] == prices and any(prices)


def test_a_coarse_clock_keeps_the_optimum():
    coarse = 0
    for seed in range(120):
        arguments = in_seconds(linked_arguments(seed, 4), random.Random(seed))
        jobs, best = twt.Instance(**arguments), ListModel(arguments).best()
        result, bound = twt.solve(jobs, certify=True), twt.lower_bound(jobs)
        assert result.lower_bound == twt.verify(jobs, result.certificate) == best, seed
        assert bound.value <= twt.verify(jobs, bound.certificate) <= best, seed
        coarse += bound.certificate.get("tick", 1) > 1
    assert coarse > 40


def test_whatever_the_hints_only_the_truth_passes():
    for seed, jobs, _, best in (case for case in cases() if case[3] < math.inf):
        draw, data, n = random.Random(seed), whole_numbers(jobs), len(jobs)
        rows = len({machine[1:] for machine in data.machines}) + max(data.shared_tools) + 1
        tick = draw.randint(1, 3)
        proof = {"unit": 1, "tick": tick, "width": 2 * tick, "horizon": 10 * tick, "price_scale": 2}
        proof |= {"successors": draw.choices(range(-1, n), k=n), "price_lists": [draw.choices(range(9), k=5 * rows)]}
        proof["successors"] = [dict(data.pairs).get(job, other) for job, other in enumerate(proof["successors"])]
        proof["steps"] = [["prices", 0], ["tree", [[0, 0, 0]]]]
        assert twt.verify(jobs, certificate_of(data, "bound", int(best), **proof)) == best, seed
        for forged in ("bound", int(best) + 1), ("infeasibility", 0):
            with pytest.raises(twt.CertificateError, match="schedule exists"):
                twt.verify(jobs, certificate_of(data, *forged, **proof))


def test_a_tool_is_held_from_the_setup_and_a_result_says_who_has_it_first():
    jobs = twt.Instance([[4, None], [None, 1]], [1, 9], [0, 0], setups=[2, 2], release_dates=[0, 3], tools=[5, 5])
    result = twt.solve(jobs, certify=True)
    assert (result.completion_times.tolist(), jobs.cost(result)) == ([10, 4], 46)
    assert jobs.cost(result.sequences) == 6 + 9 * 9
    with pytest.raises(twt.CertificateError, match="tool in two places"):
        twt.verify(jobs, result.certificate | {"ends": [9, 4]})
    with pytest.raises(twt.CertificateError, match="other data"):
        twt.verify(
            twt.Instance([[4, None], [None, 1]], [1, 9], [0, 0], setups=[2, 2], release_dates=[0, 3]),
            result.certificate,
        )


def test_a_setup_may_run_during_a_lag_and_a_lag_during_a_break():
    links = {"precedences": [(1, 0)], "lags": [5], "breaks": {0: [(3, 6)]}}
    jobs = twt.Instance([[1, None], [None, 2]], [1, 0], [0, 0], setups={0: [4, 0]}, **links)
    result = twt.solve(jobs, certify=True)
    assert (result.completion_times.tolist(), jobs.lags, jobs.tools) == ([8, 2], [5], [None, None])
    with pytest.raises(twt.CertificateError, match="breaks a precedence"):
        twt.verify(jobs, result.certificate | {"ends": [8, 3]})


def test_sequences_that_wait_for_each_other_are_refused_or_set_aside_with_the_cycle():
    jobs = twt.Instance([1] * 4, [1] * 4, [0] * 4, list("abcd"), machines=2, precedences=[(0, 1), (2, 3)])
    with pytest.raises(twt.InputError, match="cycle: 'a' before 'b' before 'c' before 'd' before 'a'"):
        jobs.cost([[3, 0], [1, 2]])
    result = twt.solve(jobs, initial=[[3, 0], [1, 2]])
    assert result.objective == 6 and "wait for each other" in result.notes[0]
    assert twt.solve(jobs, initial=result).sequences == result.sequences


@pytest.mark.parametrize(
    ("more", "reason"),
    [
        ({"lags": [1]}, "1 entries, but there are 0 precedences"),
        ({"precedences": [(0, 1)], "lags": [-1]}, "negative"),
        ({"tools": [0]}, "1 entries"),
        ({"tools": ["M1", None]}, r"tools\[0\]"),
        ({"tools": [0, 0], "idle": False}, "tools cannot be mixed"),
        ({"precedences": [(0, 1)], "machines": 2, "earliness_weights": [1, 1]}, "several machines cannot be mixed"),
    ],
)
def test_bad_input_is_refused_with_its_cause(more, reason):
    with pytest.raises(twt.InputError, match=reason):
        twt.Instance([1, 1], [1, 1], [0, 0], **more)


@pytest.mark.parametrize("limit", [{"time_limit": 0}, {"node_limit": 3}, {"memory_limit": 30_000}, {"memory_limit": 0}])
def test_any_stop_leaves_a_valid_bound(limit):
    for seed, jobs, _, best in cases()[::9]:
        result = twt.solve(jobs, certify=True, **limit)
        assert max(result.lower_bound, twt.verify(jobs, result.certificate)) <= best, seed
        assert result.sequence is None or jobs.cost(result) == result.objective >= best


def test_the_problem_without_its_tools_lends_a_bound_that_verifies():
    times, weights = [3, 2, 2, 1] * 3, [1, 2, 3] * 4
    data = {"machines": 2, "families": [0, 1, 2] * 4, "setups": [[0, 4, 4], [4, 0, 4], [4, 4, 0]]}
    jobs = twt.Instance(times, weights, [4] * 12, tools=data["families"], **data)
    loose = twt.solve(twt.Instance(times, weights, [4] * 12, **data), node_limit=0)
    lent, own = twt.solve(jobs, node_limit=0), twt.solve(jobs, node_limit=0, certify=True)
    assert twt.verify(jobs, own.certificate) == own.lower_bound >= loose.lower_bound
    assert own.certificate["centre"] == [0, 1] and lent.lower_bound >= loose.lower_bound
    assert lent.lower_bound <= jobs.cost(lent) == lent.objective
    assert twt.solve(jobs, callback=lambda _: True).stop_reason == "callback"
