"""False claims, on data that lies on each side of every limit and word size in the checker."""

import contextlib
import math
import random
from collections import Counter

import pytest

import twt_bnb as twt
from twt_bnb.bounds.certificate import certificate_of
from twt_bnb.model.instance import whole_numbers

EDGES = [2**power + offset for power in (7, 8, 15, 16, 24, 25, 30, 31, 32, 53, 55, 57) for offset in (-9, -1, 0, 1, 9)]
COLUMNS = ("processing_times", "weights", "due_dates", "release_dates", "deadlines", "late_fees", "first_setups")


def edgy_arguments(seed):
    """Small numbers with many ties, and a few at the edges. Setups get most, as planners forbid a change so."""
    draw = random.Random(seed)
    n, m, edge = draw.randint(4, 5), draw.choice([1, 2, 2]), draw.choice(EDGES)
    size = draw.choice([2, n - 1, n, n])
    found = {key: [draw.randint(1, 4) for _ in range(n)] for key in COLUMNS}
    found["release_dates"] = [draw.choice([0, 0, 0, 3]) for _ in range(n)]
    found["deadlines"] = [draw.choice([None, 14, 25]) if seed % 3 else 25 for _ in range(n)]
    found["families"] = [job % size for job in range(n)]
    setups = draw.choice([[0, edge], [0, 0, edge], [0, edge, edge], [0, 0, 1, edge], [0, 1]])
    found["setups"] = [draw.choices(setups, k=size) for _ in range(size)]
    found["first_setups"] = draw.choices(setups, k=size)
    for key in draw.sample(COLUMNS, draw.choice([0, 0, 1, 2])):
        found[key][draw.randrange(size)] = draw.choice([edge, draw.choice(EDGES)]) * draw.choice([1, 1, 1, 0])
    if seed % 7 == 0:
        found["due_dates"][0] = -edge
    if seed % 8 == 0:
        found |= {"setups": [[0] * size] * size, "first_setups": [0] * size}
    return found | {"machines": m, "idle": draw.random() < 0.8, "setup_weight": draw.choice([0, 0, 0, 1])}


def forbidding_arguments(seed):
    """Each change is free, or takes an edge's time."""
    draw, n = random.Random(seed), 7
    edge, share = draw.choice(EDGES[15:50]), draw.choice([0.5, 0.7])
    found = {key: [draw.randint(1, 3) for _ in range(n)] for key in COLUMNS[:3]}
    found |= {"release_dates": [0] * n, "deadlines": [15] * n, "late_fees": [0] * n, "families": list(range(n))}
    *found["setups"], found["first_setups"] = ([edge * (draw.random() < share) for _ in range(n)] for _ in range(n + 1))
    return found | {"machines": 2, "idle": True, "setup_weight": 0}


def optimum(given):
    """By trying every order of every set, in Python's own integers."""
    n, family = len(given["weights"]), given["families"]

    best = {frozenset(): 0}

    def extend(done, last, time, total):
        for job in set(range(n)) - done:
            setup = given["first_setups"][family[job]]
            if done:
                setup = given["setups"][family[last]][family[job]] * (family[last] != family[job])
            start, deadline = max(time + setup, given["release_dates"][job]), given["deadlines"][job]
            end = start + given["processing_times"][job]
            if (given["idle"] or start == time + setup) and (deadline is None or end <= deadline):
                late = end - given["due_dates"][job]
                cost = total + given["setup_weight"] * setup
                cost += (given["weights"][job] * late + given["late_fees"][job]) * (late > 0)
                best[done | {job}] = min(best.get(done | {job}, math.inf), cost)
                extend(done | {job}, job, end, cost)

    extend(frozenset(), None, 0, 0)
    firsts = best if given["machines"] > 1 else [frozenset()]
    return min(best[each] + best.get(frozenset(range(n)) - each, math.inf) for each in firsts)


def hints(draw, data):
    n, edge = len(data), draw.choice(EDGES)
    horizon = int(data.ticks[0].sum()) * draw.choice([1, 1, edge])
    proof = {
        "kept": draw.sample(range(n), n),
        "unit": draw.choice([1] * 9 + [2]),
        "scale": draw.choice([1, 1, 2, edge]),
    }
    proof |= {"multipliers": [[0] * n, [draw.choice([0, 3, 9, 9, edge, -edge]) for _ in range(n)]]}
    proof |= {"horizon": horizon, "width": max(horizon, 1), "price_scale": draw.choice([1, edge])}
    proof |= {"price_lists": [[draw.choice([0, 1, edge])]]}
    if data.machines:
        searches = [[["multipliers", k], ["sweep", backward]] for k in (0, 1) for backward in (False, True)]
        searches += [[["prices", 0], ["tree", [[0, 0, 0]]]]]
    else:
        search = [["multipliers", draw.randrange(2)], ["search", list(range(n))]]
        clocks = [], [["buckets", 2, 3, [0, edge]]], [["clock", draw.choice([2, edge]), [1, 0]]]
        searches = [clock + search for clock in clocks] + [[["tree", []]]]
    return [proof | {"steps": steps} for steps in searches]


def test_no_claim_above_the_optimum_passes():
    passed = Counter()
    for seed in range(600):
        given, draw = (edgy_arguments if seed < 400 else forbidding_arguments)(seed), random.Random(seed)
        try:
            jobs = twt.Instance(**given)
        except twt.InputError:
            continue
        data, best = whole_numbers(jobs), optimum(given)
        assert twt.solve(jobs).lower_bound == best, seed
        for proof in hints(draw, data) if best < math.inf else ():
            for kind, claim in ("bound", best + 1), ("infeasibility", 0):
                with pytest.raises(twt.CertificateError):
                    twt.verify(jobs, certificate_of(data, kind, claim, **proof), memory_limit=10**6)
            with contextlib.suppress(twt.CertificateError):
                twt.verify(jobs, certificate_of(data, "bound", best, **proof), memory_limit=10**6)
                passed[proof["steps"][-1][0], bool(data.machines)] += 1
    assert len(passed) == 4 and min(passed.values()) > 30


def test_a_job_of_no_length_is_refused_a_place_in_a_graph():
    jobs = twt.Instance([0, 2, 2, 2], [1] * 4, [0] * 4, machines=2)
    proof = {"kept": [0, 1, 2, 3], "unit": 1, "scale": 1, "multipliers": [[0] * 4], "steps": [["multipliers", 0]]}
    with pytest.raises(twt.CertificateError, match="takes no time"):
        twt.verify(jobs, certificate_of(whole_numbers(jobs), "bound", 3, **proof))


def test_the_unit_must_divide_the_setups():
    jobs = twt.Instance([2, 2], [1, 1], [0, 0], machines=2, setups=[[0, 1], [3, 0]], first_setups=[2, 2])
    proof = {"kept": [0, 1], "unit": 2, "steps": []}
    with pytest.raises(twt.CertificateError, match="does not divide"):
        twt.verify(jobs, certificate_of(whole_numbers(jobs), "bound", 0, **proof))
