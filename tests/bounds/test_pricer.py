"""A machine's cheapest paths, against every sequence of distinct jobs."""

import math
import random

import numpy as np
import pytest

import twt_bnb as twt

from helpers.mixes import unlinked
from helpers.shop_oracle import ShopModel


def test_no_sequence_beats_the_first_path_and_each_path_costs_what_it_says():
    priced = exact = 0
    for seed in range(600):
        (arguments, jobs, _), draw = unlinked(seed), random.Random(seed)
        model, n, machine = ShopModel(arguments, 12), len(jobs), draw.randrange(len(jobs.machines))
        if not n or not jobs.ticks[0].all():
            continue
        own, pricer, windows = model.models[machine], twt.Pricer(jobs, machine), None
        if seed % 2:
            windows = [(draw.choice([None, 0, 4, 7, 11]), draw.choice([None, None, 6, 9, 20])) for _ in range(n)]
            for job, (first, last) in enumerate(windows):
                own.costs[job][: first or 0] = math.inf
                own.costs[job][len(own.costs[job]) if last is None else last + 1 :] = math.inf
        values = draw.choices([-2, 0, 1, 5, 5, 30, 100], k=n)
        paths = pricer.paths(values, windows, 6)
        sets = model.by_set(machine, [], frozenset(range(n)))
        best = min(cost - sum(values[job] for job in chosen) for chosen, cost in sets.items())
        assert paths[0].reduced_cost <= best, seed
        priced, exact = priced + 1, exact + (paths[0].reduced_cost == best < 0)
        assert [path.reduced_cost for path in paths] == sorted(path.reduced_cost for path in paths)
        assert paths[:3] == pricer.paths(values, windows, 3)
        assert len({(*path.jobs, *path.ends) for path in paths}) == len(paths), seed
        for path in paths:
            time, previous, cost = 0, -1, 0
            for job, end in zip(path.jobs, path.ends, strict=True):
                assert job != previous and model.times[job][machine] is not None
                soonest = own.soonest(time, previous, job)
                assert end >= soonest if own.idle else end == soonest, seed
                cost += (
                    model.setup_weight * own.setups[previous][job] + own.costs[job][min(end, len(own.costs[job]) - 1)]
                )
                time, previous = end, job
            assert path.cost == cost or time >= len(own.costs[0]), seed
            assert path.reduced_cost == path.cost - sum(values[job] for job in path.jobs)
    assert priced > 300 and exact > 80


def test_all_the_paths_of_two_jobs_in_decimals():
    pricer = twt.Pricer(twt.Instance([0.2, 0.3], [1, 2], [0, 0]))
    paths = pricer.paths([1, 1.5], count=9)
    assert [(path.jobs, path.ends, path.cost) for path in paths] == [
        ([1, 0], [0.3, 0.5], 1.1),
        ([1], [0.3], 0.6),
        ([0], [0.2], 0.2),
        ([], [], 0),
    ]
    assert pricer.paths([1, 1.5], [(None, 0.25), None])[0].jobs == [0, 1]


def test_misuse_is_refused():
    pricer = twt.Pricer(twt.generate(3))
    for call, reason in [
        (lambda: pricer.paths([1, 2]), "each of the 3 jobs"),
        (lambda: pricer.paths([1, 2, np.nan]), "finite"),
        (lambda: pricer.paths([1, 2, 3], [None]), "1 entries"),
        (lambda: pricer.paths([1, 2, 3], [None, None, 5]), "not a pair"),
        (lambda: pricer.paths([1, 2, 3], [None, None, (10**18, None)]), "so late"),
        (lambda: pricer.paths([1, 2, 3], count=0), "count must be"),
        (lambda: twt.Pricer(twt.generate(3), 1), "machine must be"),
        (lambda: twt.Pricer(twt.Instance([0], [1], [0])).paths([1]), "take some time"),
        (lambda: twt.Pricer(twt.generate(9, max_time=10**9)).paths([1] * 9), "does not fit in memory"),
    ]:
        with pytest.raises(twt.InputError, match=reason):
            call()
