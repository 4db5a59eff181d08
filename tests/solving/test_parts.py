"""Some of the jobs alone, against enumeration."""

import math
import random
from collections import Counter

import pytest

import twt_bnb as twt
from twt_bnb.bounds.certificate import certificate_of
from twt_bnb.bounds.methods import NAMED, rule_of
from twt_bnb.checker.operations.centre import centre_alone
from twt_bnb.checker.part import part_of, released_by
from twt_bnb.model.instance import whole_numbers
from twt_bnb.runtime.options import Options
from twt_bnb.solving import due_first, releases, routes
from twt_bnb.solving.routes import task_for
from twt_bnb.solving.trail import proof_of

from helpers.feature_oracle import Model, awkward_arguments
from helpers.list_oracle import ListModel, linked_arguments
from helpers.shop_oracle import MIXES, ShopModel, morning_arguments, shop_arguments, with_breaks, with_forbidden_setups

KINDS = [shop_arguments, morning_arguments, with_breaks(morning_arguments), with_forbidden_setups(morning_arguments)]


def cases():
    """Every other job is due much later."""
    for seed in range(4 * MIXES):
        arguments = KINDS[seed % 4](seed // 2, 7)
        arguments["due_dates"] = [date + 40 * (job % 2) for job, date in enumerate(arguments["due_dates"])]
        yield seed, twt.Instance(**arguments), ShopModel(arguments).best_after()


def test_no_part_is_dearer_than_the_whole_and_solving_by_parts_keeps_the_optimum(monkeypatch):
    monkeypatch.setattr(routes, "FEWEST_JOBS", 2)
    monkeypatch.setattr(due_first, "FIRST_SIZE", 1)
    proved = Counter()
    for seed, jobs, best in cases():
        result = twt.solve(jobs, certify=True)
        assert result.lower_bound == twt.verify(jobs, result.certificate) == best, seed
        assert result.sequence is None or jobs.cost(result.sequences) == best
        proved[len(jobs.machines) > 1, jobs.setups is None] += best > 0 and "part" in result.certificate
        if len(jobs) and best < math.inf:
            draw, data = random.Random(seed), whole_numbers(jobs)
            part = part_of(data, draw.sample(range(len(jobs)), draw.randint(1, len(jobs))))
            assert optimum_of(part) <= best, seed
    assert min(proved[True, True], proved[True, False], proved[False, False]) > 0


def optimum_of(part):
    cost = task_for(part)(Options(rule_of(NAMED["auto"], part), 10**9)).cost
    return math.inf if cost is None else cost


def test_the_same_where_machines_wait_for_each_other(monkeypatch):
    monkeypatch.setattr(routes, "FEWEST_JOBS", 2)
    proved = 0
    for seed in range(400):
        arguments, draw = linked_arguments(seed), random.Random(seed)
        arguments["due_dates"] = [date + 60 * (job % 2) for job, date in enumerate(arguments["due_dates"])]
        jobs, best = twt.Instance(**arguments), ListModel(arguments).best()
        result = twt.solve(jobs, certify=True)
        assert result.lower_bound == twt.verify(jobs, result.certificate) == best, seed
        assert result.sequence is None or jobs.cost(result) == best
        proved += whole_numbers(jobs).linked and best > 0 and "part" in result.certificate
        if len(jobs):
            kept = draw.sample(range(len(jobs)), draw.randint(1, len(jobs)))
            assert optimum_of(part_of(whole_numbers(jobs), kept)) <= best, seed
    assert proved > 5


def test_sooner_releases_are_no_dearer_and_their_parts_keep_the_optimum(monkeypatch):
    monkeypatch.setattr(routes, "FEWEST_NODES", 0)
    monkeypatch.setattr(releases, "FIRST_SIZE", 1)
    monkeypatch.setattr(releases, "RELEASES_KEPT", (1, 3))
    proved = Counter()
    for seed in range(700):
        arguments, draw = awkward_arguments(seed, 7) | {"earliness_weights": None}, random.Random(seed)
        arguments["release_dates"] = [draw.choice([0, 1, 4, 9, 15]) for _ in arguments["weights"]]
        jobs, best = twt.Instance(**arguments), Model(arguments).best_after()
        result = twt.solve(jobs, certify=True)
        assert result.lower_bound == twt.verify(jobs, result.certificate) == best, seed
        assert result.sequence is None or jobs.cost(result.sequence) == best
        proved.update(result.certificate.keys() & {"part", "released_by"})
        if "released_by" in result.certificate and best < math.inf:
            with pytest.raises(twt.CertificateError):
                twt.verify(jobs, result.certificate | {"kind": "bound", "bound": str(result.objective + 1)})
        if jobs.idle:
            sooner, offset = released_by(whole_numbers(jobs), draw.choice([0, 2, 9]))
            assert optimum_of(sooner) + offset <= best, seed
            same, offset = released_by(whole_numbers(jobs), 15)
            assert optimum_of(same) + offset == best, seed
    assert min(proved["part"], proved["released_by"]) > 10


@pytest.mark.parametrize("more", [{"earliness_weights": [1, 1]}, {"idle": False}])
def test_no_release_is_moved_where_sooner_may_be_dearer(more):
    jobs = twt.Instance([1, 1], [1, 1], [5, 9], release_dates=[0, 1], **more)
    with pytest.raises(twt.CertificateError, match="may not run sooner"):
        twt.verify(jobs, certificate_of(whole_numbers(jobs), "bound", 0, released_by=0, kept=[0, 1], unit=1, steps=[]))


def test_long_jobs_that_are_released_well_before_they_are_due_have_a_short_proof():
    jobs = twt.generate(80, tf=0.2, rdd=0.2, seed=7, max_time=10**6, release_spread=0.25)
    result = twt.solve(jobs, certify=True)
    assert "released_by" in result.certificate and 0 < result.objective == twt.verify(jobs, result.certificate)


@pytest.mark.parametrize("more", [{}, {"machines": 2}, {"setup_weight": 1}])
def test_a_setup_is_cut_to_the_way_through_a_job_that_is_left_out(more):
    jobs = twt.Instance([1, 1], [1, 0], [0, 9], setups=[[0, 0], [0, 0]], first_setups=[5, 0], **more)
    data = whole_numbers(jobs)
    part = part_of(data, [0])
    assert (part.machines[0] if part.machines else part).setups.first == (0 if "setup_weight" in more else 1,)
    proof = {"part": [0], "kept": [0], "unit": 1, "steps": []}
    with pytest.raises(twt.CertificateError):
        twt.verify(jobs, certificate_of(data, "bound", 3, **proof))


def test_a_long_book_is_proved_by_its_first_orders():
    draw, n = random.Random(1), 150
    dues = [100 * (job // 2) + 60 for job in range(n)]
    setups = [[0, 9, 14], [12, 0, 7], [5, 30, 0]]
    jobs = twt.Instance(
        draw.choices(range(30, 45), k=n), [1] * n, dues, setups=setups, families=draw.choices(range(3), k=n)
    )
    result = twt.solve(jobs, certify=True)
    assert 0 < result.objective == twt.verify(jobs, result.certificate)
    assert len(result.certificate["part"]) < n / 2


def test_a_work_centre_alone_is_cut_into_parts_too():
    draw, n = random.Random(2), 110
    times = [row for _ in range(n) for row in ([1, None], [None, draw.randint(30, 44)])]
    dues, setups = [100 * (job // 4) + 60 for job in range(2 * n)], {1: [[0, 9, 14], [12, 0, 7], [5, 30, 0]]}
    links = {"precedences": [(job, job + 1) for job in range(0, 2 * n, 2)], "families": draw.choices(range(3), k=2 * n)}
    jobs = twt.Instance(times, [0, 1] * n, dues, setups=setups, **links)
    part, centre = part_of(centre_alone(whole_numbers(jobs), [1]), range(4)), {"centre": [1], "part": [0, 1, 2, 3]}
    outcome = task_for(part)(Options(rule_of(NAMED["auto"], part), 10**9, heuristics=False, trail=2))
    certificate = certificate_of(whole_numbers(jobs), "bound", outcome.cost, **proof_of(outcome.evidence | centre))
    assert twt.verify(jobs, certificate) == outcome.cost > 0


def test_jobs_that_are_late_only_by_their_releases_have_a_proof():
    n, families = 100, {"families": [0, 1] * 50, "setups": [[0, 2], [3, 0]]}
    releases = [10 * job for job in range(n)]
    jobs = twt.Instance([5] * n, [1] * n, [time + 3 for time in releases], release_dates=releases, **families)
    result = twt.solve(jobs, certify=True)
    assert twt.verify(jobs, result.certificate) == result.objective == 2 * n
