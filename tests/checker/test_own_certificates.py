"""The certificate of a solve proves what its result says, however the solve ends."""

import itertools
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import pytest

import twt_bnb as twt

from helpers.shop_oracle import shop_arguments

FEATURES = [{}, {"release_spread": 0.5}, {"families": 3, "max_setup": 25}]
FEATURES += [FEATURES[1] | FEATURES[2], {"max_earliness": 3}, {"max_setup": 15}]


def drawn(seed, n=14):
    features = {"max_time": 20, "machines": 1 + seed % 3} | FEATURES[seed // 3 % len(FEATURES)]
    return twt.generate(n, 0.3 + seed % 5 / 10, 0.5, seed, **features)


def test_proofs_with_families_and_release_dates_close_every_branch():
    for seed in (seed for seed in range(8000, 9000) if seed & 33 == 33):  # those with both
        jobs = twt.Instance(**shop_arguments(seed, 9))
        result = twt.solve(jobs, certify=True)
        assert twt.verify(jobs, result.certificate) == result.lower_bound, seed


@pytest.mark.parametrize("limit", [{"node_limit": 0}, {"node_limit": 300}, {"gap": 0.02}, {"memory_limit": 400_000}])
def test_a_stopped_search_gets_a_certificate_of_its_own_bound(limit):
    kinds = Counter()
    for seed in range(54):
        result = twt.solve(
            jobs := drawn(seed, 20), certify=True, **limit | {"node_limit": limit.get("node_limit", 3000)}
        )
        assert twt.verify(jobs, result.certificate) >= result.lower_bound, seed
        assert (result.certificate["kind"] == "optimality") == (result.status == "optimal"), seed
        kinds[result.status] += 1
    assert kinds["feasible"] > 2


@pytest.mark.parametrize("split", [False, True])
def test_so_does_one_that_stops_among_its_branches(eager, split):
    left_open = 0
    with ThreadPoolExecutor(2) as pool:
        for seed, gap in itertools.product(range(36), (0.01, 0.002)):
            result = twt.solve(jobs := drawn(seed, 18), certify=True, gap=gap, executor=pool if split else None)
            assert twt.verify(jobs, result.certificate) >= result.lower_bound, seed
            left_open += result.status == "feasible" and "split" in (s[0] for s in result.certificate.get("steps", ()))
    assert left_open


@pytest.mark.parametrize("bound", ["auto", "network"])
def test_a_few_long_jobs_get_a_small_proof(bound):
    jobs = twt.generate(5, 0.8, seed=3, max_time=200_000, machines=2, families=2, max_setup=40_000)
    result = twt.solve(jobs, bound=bound, certify=True)
    assert twt.verify(jobs, result.certificate, memory_limit=10**7) == result.objective
    assert result.stats.peak_memory < 10**7
