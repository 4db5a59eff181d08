"""Certificates on one machine, true and forged."""

import math

import twt_bnb as twt
from twt_bnb.bounds.certificate import certificate_of
from twt_bnb.checker.data import Data
from twt_bnb.checker.model import Model
from twt_bnb.model.instance import whole_numbers

ODD_VALUES = [
    None,
    True,
    -1,
    0,
    1,
    2**62,
    2**63 - 1,
    10**400,
    1.5,
    "",
    "1/0",
    "9" * 50,
    [],
    [[]],
    [[1]],
    {},
    [None],
]


def claim(jobs, sequence, proof):
    """That a sequence is optimal or, with None, that there is no schedule."""
    if sequence is None:
        return certificate_of(whole_numbers(jobs), "infeasibility", 0) | proof | {"version": 3}
    cost, ends = whole_numbers(jobs).timing(sequence)
    return (
        certificate_of(whole_numbers(jobs), "optimality", cost, sequence=sequence, ends=ends) | proof | {"version": 3}
    )


def false_claims(jobs, best, draw):
    """Infeasibility, and the cheapest of some schedules that are not optimal."""
    costs, optimal = {}, twt.solve(jobs).sequence
    for _ in range(12):
        sequence = draw.sample(range(len(jobs)), len(jobs))
        if best < math.inf and draw.random() < 0.7 and len(jobs) > 1:
            sequence = list(optimal)
            sequence.insert(draw.randrange(len(jobs)), sequence.pop(draw.randrange(len(jobs))))
        try:
            costs[jobs.cost(sequence)] = sequence
        except twt.InputError:
            continue
    costs.pop(best, None)
    return [None] * bool(best < math.inf) + [costs[cost] for cost in sorted(costs)[:1]]


def random_proof(jobs, draw):
    """Any ranks, hints and branches, in which each branch ends with a search. So the checker's own rules decide."""
    kept = draw.sample(range(len(jobs)), len(jobs))
    if draw.random() < 0.5:
        kept.sort(key=lambda job: (jobs.due_dates[job], jobs.processing_times[job]))
    model = Model(Data(whole_numbers(jobs)), kept)
    n, width, size = model.n, draw.choice([1, 3, 10]), draw.choice([0, 3, 30])
    tilts = [list(pair) for pair in model.pairs]
    least = 0 if model.horizon > model.total else -size

    def branch(depth):
        if depth < 2 and n and draw.random() < 0.3:
            split = ["split", draw.randrange(n), draw.randint(0, model.horizon)]
            return [split, *branch(depth + 1), ["resume", open_before[depth]], *branch(2)]
        steps = [["prices", draw.randrange(2)]] * draw.randrange(2)
        if model.jobs[:, 0].all() and draw.random() < 0.7:
            span = draw.choice([1, 2, 7])
            rows = [[*pair, 0, *draw.choices([0, 0, size], k=model.horizon // span + 1)] for pair in tilts]
            steps += [["precedences", span, rows]] * draw.randrange(2)
            steps += [["multipliers", draw.randrange(2)] for _ in range(draw.randint(1, 3))]
            slots = draw.randint(0, n)
            epochs = [draw.sample(range(n), slots) for _ in range(1 if model.changes else draw.randint(1, 6))]
            return [*steps, ["search", draw.randint(1, model.horizon // 4 + 1), epochs]]
        sets = range(0, 2**n, draw.choice([1, 5])) if 0 < n < 8 else [0] * (n > 0)
        return [*steps, ["tree", [[f"{each:x}", draw.randrange(n), 0, 10**6, draw.randrange(2)] for each in sets]]]

    open_before = 0, 1
    return {
        "kept": kept,
        "unit": 1,
        "width": width,
        "price_scale": 2,
        "scale": 2,
        "tilts": tilts,
        "price_lists": [[draw.randint(least, size) for _ in range(0, model.horizon, width)] for _ in range(2)],
        "multipliers": [
            [draw.randint(-size, 5 * size) for _ in range(n)] + [draw.randint(0, size) for _ in tilts] for _ in range(2)
        ],
        "steps": branch(0),
    }
