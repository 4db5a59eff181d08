"""Slow, plain reference solutions that share no code with the package, and awkward instances to try."""

import functools
import random

import numpy as np

import twt_bnb as twt


def rows_of(jobs):
    return list(
        zip(
            *(column.tolist() for column in (jobs.processing_times, jobs.weights, jobs.due_dates)),
            strict=True,
        )
    )


def cost_of(rows, sequence, start=0):
    total = 0
    for p, w, d in (rows[job] for job in sequence):
        start += p
        total += w * max(0, start - d)
    return total


def optimum(rows, start=0):
    """Dynamic programming over subsets."""
    best, ends = [0], [start]
    for subset in range(1, 1 << len(rows)):
        end = ends[subset & (subset - 1)] + rows[(subset & -subset).bit_length() - 1][0]
        ends.append(end)
        best.append(
            min(best[subset ^ 1 << j] + w * max(0, end - d) for j, (_, w, d) in enumerate(rows) if subset >> j & 1)
        )
    return best[-1]


def best_completion(rows, prefix):
    rest = [row for job, row in enumerate(rows) if job not in prefix]
    return cost_of(rows, prefix) + optimum(rest, sum(rows[job][0] for job in prefix))


def paper_lower_level(rows, u):
    """Equations 11 to 18, line by line. u[t - 1] is the price of slot t."""
    horizon = sum(p for p, _, _ in rows)
    total = [sum(u[:t]) for t in range(horizon + 1)]  # [14]
    starts = [
        min(range(horizon - p + 1), key=lambda s: w * max(0, s + p - d) + total[s + p] - total[s])  # [13, 18]
        for p, w, d in rows
    ]
    placed = list(zip(starts, rows, strict=True))
    g = [sum(t > s >= t - p for s, (p, _, _) in placed) for t in range(1, horizon + 1)]
    value = sum(w * max(0, s + p - d) for s, (p, w, d) in placed)
    return value + sum(price * (count - 1) for price, count in zip(u, g, strict=True)), starts, g  # [11]


def awkward_rows(seed, most=10):
    """Few distinct values, so many ties; zeros; due dates before the start and after the end."""
    draw = random.Random(seed)
    n = draw.randint(max(most - 5, 0), most) if seed % 10 else draw.randint(0, 4)
    lengths = draw.choice([[1, 2], [0, 1, 2, 3], [3], [2, 4, 6], range(1, 13), range(5, 60), [7, 9, 40, 41]])
    p = [draw.choice(lengths) for _ in range(n)]
    weights = draw.choice([[1], [0, 1, 2], [1, 2, 3], range(1, 11), None, None])
    extra = draw.choice([0, 0, 1, 5, 20])
    w = [draw.choice(weights) if weights else length + extra for length in p]
    low, high = draw.choice([(-0.2, 0.3), (0, 1), (0.2, 0.7), (0.3, 0.5), (0.5, 1.3)])
    dues = [round(sum(p) * draw.uniform(low, high)) for _ in range(draw.choice([1, 2, 3, 50, 50]))]
    return list(zip(p, w, (draw.choice(dues) for _ in range(n)), strict=True))


def instance(rows):
    return twt.Instance(*([row[column] for row in rows] for column in range(3)))


def hard_instance(n=150, seed=1):
    """Weights of p + 20 leave the bounds a wide gap, so the search has real work."""
    jobs = twt.generate(n, tf=0.6, rdd=0.8, seed=seed)
    return twt.Instance(jobs.processing_times, jobs.processing_times + 20, jobs.due_dates)


def layered_optimum(rows):
    """The same programme on arrays, for up to about 20 jobs."""
    ends, sizes = np.zeros(1, np.int64), np.zeros(1, np.int8)
    for p, _, _ in rows:
        ends, sizes = np.r_[ends, ends + p], np.r_[sizes, sizes + 1]
    best = np.r_[0, np.full(len(ends) - 1, 2**62)]
    for size in range(1, len(rows) + 1):
        layer = np.flatnonzero(sizes == size)
        for j, (_, w, d) in enumerate(rows):
            sets = layer[layer >> j & 1 == 1]
            best[sets] = np.minimum(best[sets], best[sets ^ 1 << j] + w * np.maximum(ends[sets] - d, 0))
    return int(best[-1])


@functools.cache
def solved(seed, most=10):
    """An awkward instance and its optimum."""
    rows = awkward_rows(seed, most)
    return instance(rows), layered_optimum(rows)
