"""The network bound, a node's prices and a node's certificate, against enumeration."""

import json
import math
import pickle
import random

import numpy as np
import pytest

import twt_bnb as twt
from twt_bnb.cli import main

from helpers.mixes import LATEST_START, any_mix, some_prefix, unlinked
from helpers.shop_oracle import ShopModel

BOOK = twt.generate(30, seed=3, families=5, max_setup=80)


@pytest.mark.parametrize("part", range(2))
def test_each_bound_is_at_most_the_best_completion_in_every_mix(part):
    graphs = tight = 0
    for seed in range(part, 900, 2):
        (jobs, best_after), draw = any_mix(seed), random.Random(seed)
        bounders = twt.Bounder(jobs), twt.Bounder(jobs, bound="network")
        graphs += bounders[1].has_network
        for prefix in some_prefix(jobs, draw), some_prefix(jobs, draw):
            best = best_after(prefix)
            assert max(bounder.bound(prefix) for bounder in bounders) <= best, seed
            tight += bounders[0].bound(prefix) < bounders[1].bound(prefix) == best
            children = bounders[1].children(prefix)
            assert children.keys() == bounders[0].children(prefix).keys()
            for child in draw.sample(sorted(children), min(len(children), 2)):
                machine, job = child if len(prefix) > 1 else (0, child)
                assert children[child] <= best_after([own + [job] * (at == machine) for at, own in enumerate(prefix)])
            if not children and bounders[1].has_network:
                assert bounders[1].bound(prefix) == best, seed
    assert graphs > 200 and tight > 10


def test_any_jobs_after_a_start_and_a_last_job_on_each_machine():
    lifted = 0
    for seed in range(500):
        (arguments, jobs, _), draw = unlinked(seed), random.Random(seed)
        model, n = ShopModel(arguments | {"frozen": None, "precedences": []}, LATEST_START), len(jobs)
        if jobs.precedences or any((model.m == 1 and [jobs.frozen]) or jobs.frozen) or not n:
            continue
        left = draw.sample(range(n), draw.randint(0, n - 1))
        starts = [draw.randrange(LATEST_START) for _ in jobs.machines]
        able = [
            [job for job in range(n) if job not in left and model.times[job][at] is not None] for at in range(model.m)
        ]
        lasts = [draw.choice([None, *own, *own]) for own in able]
        best = model.best_after(None, left, starts, lasts)
        for bounder in twt.Bounder(jobs), twt.Bounder(jobs, bound="network"):
            bound = bounder.bound_remaining(left, starts, last=lasts)
            assert bound <= best, seed
            lifted += bound > bounder.bound_remaining(left, starts)
    assert lifted > 10


def test_a_coarse_clock_holds_too():
    graphs = 0
    for seed in range(300):
        (arguments, jobs, model), draw = unlinked(seed), random.Random(seed)
        long = twt.Instance(**stretched(arguments, 1009))
        bounder = twt.Bounder(long, bound="network")
        graphs += bounder.has_network
        for prefix in [[]] * model.m, some_prefix(jobs, draw), some_prefix(jobs, draw):
            assert bounder.bound(prefix) <= 1009 * model.best_after(prefix), seed
    assert graphs > 100


def stretched(arguments, factor):
    def times(value):
        if isinstance(value, dict):
            return {key: times(each) for key, each in value.items()}
        return [times(each) for each in value] if isinstance(value, list | tuple) else value and value * factor

    keys = "processing_times", "due_dates", "release_dates", "deadlines", "late_fees", "setups", "first_setups"
    return arguments | {key: times(arguments[key]) for key in (*keys, "breaks") if key in arguments}


def test_the_network_sees_changeovers_that_prices_miss():
    bounder, best = twt.Bounder(BOOK, bound="network"), twt.solve(BOOK).objective
    assert twt.Bounder(BOOK).bound() < 0.97 * best < bounder.bound() <= best
    assert pickle.loads(pickle.dumps(bounder)).bound([3, 1]) == bounder.bound([3, 1])
    assert bounder.lower_level(bounder.prices()).bound <= best


@pytest.mark.parametrize(
    "jobs", [twt.Instance([0, 2], [1, 1], [0, 1]), twt.Instance([1, 10**9, 10**9 + 7], [1, 2, 3], [0, 5, 9])]
)
def test_where_no_graph_fits_the_capacity_bound_stands_in(jobs):
    bounder = twt.Bounder(jobs, bound="network")
    assert not bounder.has_network
    assert bounder.bound([1]) == twt.Bounder(jobs).bound([1]) > 0


def test_prices_are_read_and_set():
    for seed in range(100):
        (jobs, best_after), draw, state = any_mix(seed), random.Random(seed), twt.State()
        bounder, prefix = twt.Bounder(jobs), some_prefix(jobs, draw)
        assert np.array_equal(bounder.prices(), bounder.prices(state))
        value, prices = bounder.bound(prefix, state=state), bounder.prices(state)
        assert prices.shape[-1] == len(bounder.borders) - 1
        assert bounder.bound(prefix, state=bounder.state(prices), iterations=0) == value, seed
        assert np.array_equal(bounder.prices(bounder.state(prices)), prices)
        others = np.array(draw.choices([0, 0.5, 3], k=prices.size)).reshape(prices.shape)
        assert bounder.bound(prefix, state=bounder.state(others), iterations=2) <= best_after(prefix), seed


def test_a_nodes_bound_is_certified_and_no_more_than_the_truth_is():
    kinds = set()
    for seed in range(300):
        (jobs, best_after), draw = any_mix(seed), random.Random(seed)
        bounder, prefix = twt.Bounder(jobs, bound=draw.choice(["capacity", "network"])), some_prefix(jobs, draw)
        best, bound = best_after(prefix), bounder.bound(prefix)
        assert bound <= twt.verify(jobs, json.dumps(bounder.certificate(prefix)), prefix=prefix) <= best, seed
        proof = bounder.certificate(prefix, best)
        assert twt.verify(jobs, proof, prefix=prefix) == best, seed
        kinds.add((proof["kind"], "steps" in proof))
        if best < math.inf:
            with pytest.raises(twt.InputError, match=f"costs {best:.0f}$|that is no bound"):
                bounder.certificate(prefix, best + 1)
            for forged in {"bound": str(int(best) + 1)}, {"kind": "infeasibility"}:
                with pytest.raises(twt.CertificateError):
                    twt.verify(jobs, proof | forged, prefix=prefix)
    assert len(kinds) == 4


def test_a_nodes_certificate_passes_only_with_its_prefix(tmp_path, capsys):
    jobs = twt.Instance([3, 4, 2], [1, 2, 3], [2, 4, 3])
    proof = twt.Bounder(jobs).certificate([0, 1])
    assert twt.verify(jobs, proof, prefix=[0, 1]) == jobs.cost([0, 1, 2])
    bare = {key: value for key, value in proof.items() if key != "prefix"}
    for document, prefix in (proof, None), (proof, [0]), (bare, None), (bare, [0, 1]), (proof | {"prefix": [2]}, [2]):
        with pytest.raises(twt.CertificateError, match=r"prefix|other data"):
            twt.verify(jobs, document, prefix=prefix)
    (tmp_path / "jobs.csv").write_text("p,w,d\n3,1,2\n4,2,4\n2,3,3\n")
    (tmp_path / "node.json").write_text(json.dumps(proof))
    command = ["verify", str(tmp_path / "jobs.csv"), str(tmp_path / "node.json")]
    assert main([*command, "--prefix", "0,1"]) == 0
    assert "verified after the prefix: no schedule costs less than 25" in capsys.readouterr().out
    assert main(command) != 0


def test_misuse_is_refused():
    jobs = twt.generate(6, machines=2)
    bounder = twt.Bounder(jobs, bound="network")
    for call, reason in [
        (lambda: twt.Bounder(jobs, bound="graph"), "bound must be one of"),
        (lambda: bounder.bound([[0], [0]]), "at most once"),
        (lambda: bounder.bound_remaining([1], [0, 1, 2]), "3 entries"),
        (lambda: bounder.bound_remaining([1], [0, -1]), "start must be"),
        (lambda: bounder.bound_remaining([1], last=0), "for each"),
        (lambda: bounder.bound_remaining([1], last=[0, 6]), "last must be"),
        (lambda: bounder.state([1, 2]), "2 prices"),
        (lambda: bounder.state(-1 - bounder.prices()), "negative"),
        (lambda: bounder.prices(twt.Bounder(BOOK).state(twt.Bounder(BOOK).prices())), "other data"),
        (lambda: bounder.certificate([[0], [0]]), "twice"),
    ]:
        with pytest.raises(twt.InputError, match=reason):
            call()
