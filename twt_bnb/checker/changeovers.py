"""Lemma 16: the bound by prices, with what the families must pay for their changeovers."""

from typing import Any

import numpy as np

from ._compiled import Prices
from .data import Array, Guard, need
from .model import Model

MOST_PERIODS = 1000


def changeover_bound(model: Model, ends: Array, prices: Prices, period: int, guard: Guard) -> int:
    """Rounded up. The windows must not be empty. Sums are of Python's integers, which cannot overflow."""
    periods = max(-(-model.horizon // period), 1)
    need(model.changes and periods <= MOST_PERIODS, "its periods are too short, or there are no changeovers")
    lowest = [prices.least_price(k * period, min((k + 1) * period, model.horizon)) for k in range(periods)]
    times = [min(time, period // (2 * len(model.changeovers))) for time in model.changeovers.values()]
    total = -prices.total(model.horizon) - max(times) * sum(lowest)
    for family, time in zip(model.changeovers, times, strict=True):
        jobs = np.flatnonzero(model.family == family).tolist()
        guard(64 * len(jobs) * periods)
        costs: Any = [prices.by_period(model, job, ends[job, 0], ends[job, 1], period, periods) for job in jobs]
        total += _least_cost(np.array(costs, dtype="O"), [time * price for price in lowest], guard)
    return max(-(-total // prices.unit), 0)


def _least_cost(costs: Array, fees: list[int], guard: Guard) -> int:
    """At most the least that some periods' fees, and each job's cost in its best one of those, can come to."""
    best = costs.argmin(axis=1)
    order = best.argsort(kind="stable")
    costs, best = costs[order], best[order]
    # Lower each job's costs so that they only rise away from its best period. It then takes one of the two nearest.
    before, after = np.minimum.accumulate(costs, axis=1), np.minimum.accumulate(costs[:, ::-1], axis=1)[:, ::-1]
    periods = np.arange(len(fees), dtype=np.int64)
    costs = np.where(periods <= best[:, None], before, after)
    until = best.searchsorted(periods, "right").tolist()  # the jobs whose best period is no later
    least: list[int] = []  # for the jobs up to there, if that period is the last one chosen
    for later, fee in enumerate(fees):
        guard(0)
        options = [costs[: until[later], later].sum()]
        for earlier, cost in enumerate(least):
            options.append(cost + costs[until[earlier] : until[later], [earlier, later]].min(axis=1).sum())
        least.append(fee + min(options))
    return int(min(cost + costs[until[last] :, last].sum() for last, cost in enumerate(least)))
