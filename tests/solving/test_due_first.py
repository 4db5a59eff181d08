"""Some of the jobs alone, against enumeration."""

import math
import random
from collections import Counter

import pytest

import twt_bnb as twt
from twt_bnb.bounds.certificate import certificate_of
from twt_bnb.bounds.methods import NAMED, rule_of
from twt_bnb.checker.operations.centre import centre_alone
from twt_bnb.checker.part import part_of
from twt_bnb.model.instance import whole_numbers
from twt_bnb.runtime.options import Options
from twt_bnb.solving import due_first
from twt_bnb.solving.routes import task_for
from twt_bnb.solving.trail import proof_of

from helpers.shop_oracle import MIXES, ShopModel, morning_arguments, shop_arguments, with_breaks, with_forbidden_setups

KINDS = [shop_arguments, morning_arguments, with_breaks(morning_arguments), with_forbidden_setups(morning_arguments)]


def cases():
    """Every other job is due much later."""
    for seed in range(4 * MIXES):
        arguments = KINDS[seed % 4](seed // 2, 7)
        arguments["due_dates"] = [date + 40 * (job % 2) for job, date in enumerate(arguments["due_dates"])]
        yield seed, twt.Instance(**arguments), ShopModel(arguments).best_after()


def test_no_part_is_dearer_than_the_whole_and_solving_by_parts_keeps_the_optimum(monkeypatch):
    monkeypatch.setattr(due_first, "FEWEST_JOBS", 2)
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
            assert task_for(part)(Options(rule_of(NAMED["auto"], part), 10**9)).cost <= best, seed
    assert min(proved[True, True], proved[True, False], proved[False, False]) > 0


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
