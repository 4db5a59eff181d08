"""Lemmas 19 and 22: the bound by prices on several machines, and the search under it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from .._compiled import Costs, Prices
from ..data import Guard, integers, need
from ..model import NEVER
from .model import Kind, Shop, cost_at


class ShopPrices:
    """One row for all the machines, or one for each. Time past the horizon is free."""

    def __init__(self, shop: Shop, values: Any, document: Mapping[str, Any], scale: Any) -> None:
        values = integers(values, "prices", 0)
        width, self.horizon, self.scale = integers([document.get("width"), document.get("horizon"), scale], "grid", 1)
        size = -(-self.horizon // width)
        need(len(values) in (size, size * shop.m) and self.horizon + width < NEVER, "its prices do not fit its horizon")
        need(shop.steepest * self.horizon < NEVER, "its horizon is too long")
        rows = [np.array([*values[at : at + size], 0], np.int64) for at in range(0, len(values), size)]
        self.shop, self.rows = shop, [Prices(row, width, scale) for row in rows] * (shop.m // len(rows))
        self.costs = {kind: Costs(kind) for kind in shop.kinds}

    def bound(self, jobs: Iterable[int], free: Sequence[int], guard: Guard) -> int:
        """For these jobs, on machines that are free from those times; NEVER for one that takes no more."""
        total, begins = 0, dict[tuple[Prices, Kind], int]()
        for prices, kind, time in zip(self.rows, self.shop.kind_of, free, strict=True):
            total -= prices.total(self.horizon) - prices.total(min(time, self.horizon))
            begins[prices, kind] = min(begins.get((prices, kind), NEVER), time)
        for job in jobs:
            guard(0)
            costs = []
            for (prices, kind), begin in begins.items():
                row = kind.jobs[job].tolist()
                first, last = max(int(kind.firsts[job]), begin + row[0]), row[6]
                charge = self.scale * self.shop.setup_weight * (row[0] - int(kind.times[job]))  # for its least setup
                if not kind.eligible[job] or begin == NEVER or first > last:
                    continue
                if first <= self.horizon:
                    costs.append(charge + self.costs[kind].least_priced(prices, job, first, min(last, self.horizon)))
                if last > self.horizon:
                    costs.append(charge + self.scale * kind.least_cost_from(job, max(first, self.horizon + 1)))
            if not costs:
                return NEVER
            total += min(costs)
        return max(-(-total // self.scale), 0)


def timed(shop: Shop, kind: Kind, sequence: list[int]) -> tuple[int, int]:
    """The least cost of a sequence, or NEVER; and its soonest end."""
    jobs = kind.jobs[sequence].tolist()
    ends = list(accumulate(int(kind.steps[pair]) for pair in pairwise([-1, *sequence])))
    setups = ends[-1] - int(kind.times[sequence].sum())
    if ends[-1] > kind.horizon:  # it has a forbidden setup
        return NEVER, ends[-1]
    if kind.calendar.begins:
        cost, end = _timed_with_breaks(kind, sequence)
        return min(cost + shop.setup_weight * setups, NEVER), end
    # Idle time delays each job by no less than the one before. In some best timing, each delay is 0 or brings
    # some job to an end of its window or to its due date.
    delays = {0} | {at - end for job, end in zip(jobs, ends, strict=True) for at in (job[2], *job[5:]) if shop.idle}
    delays, costs = sorted(delay for delay in delays if delay >= 0), [0] * len(delays)  # type: ignore[assignment]
    for job, end in zip(jobs, ends, strict=True):
        costs = [
            min(before + cost_at(job, end + delay), NEVER) if job[5] <= end + delay <= job[6] else NEVER
            for before, delay in zip(accumulate(costs, min), delays, strict=False)
        ]
    soonest = next((delay for delay, cost in zip(delays, costs, strict=False) if cost < NEVER), 0)
    return min(min(costs) + shop.setup_weight * setups, NEVER), ends[-1] + soonest


def _timed_with_breaks(kind: Kind, sequence: list[int]) -> tuple[int, int]:
    """Lemma 29: sooner is better. Only a job of no length can be released after its end in working time."""
    cost = time = end = 0
    for previous, job in pairwise([-1, *sequence]):
        row = kind.dated[job].tolist()
        time = max(time + int(kind.steps[previous, job]), int(kind.jobs[job, 5]))
        end = max(end, kind.calendar.elapsed(time), row[5])
        cost += cost_at(row, end) if end <= row[6] else NEVER
    return cost, time


def _may_follow(shop: Shop, kind: Kind, first: int, second: int, time: int) -> bool:
    """The pair rule, where no job waits for its due date and so the times are known."""
    a, b = kind.jobs[first].tolist(), kind.jobs[second].tolist()
    end = time + b[0]
    if (kind.waits and kind.jobs[:, 3].any()) or not (shop.shortest and kind.alike[first, second]):
        return True
    extra = kind.cost(first, end) + kind.cost(second, end - a[0]) - kind.cost(first, time) - kind.cost(second, end)
    return bool(extra + (first < second) > 0 or end > a[6] or end - a[0] < b[5])


def tree_finds_schedule(
    shop: Shop, limit: int, hints: Mapping[tuple[int, int], int], prices_of: Callable[[int], ShopPrices], guard: Guard
) -> bool:
    """`hints` numbers some nodes, by their parent's number and the job taken, or n for a stop. The root is 1."""
    stack = [(1, prices_of(1), [list[int]() for _ in range(shop.m)], [0] * shop.m, [0] * shop.m)]
    while stack:
        number, prices, sequences, costs, free = stack.pop()
        left = sorted(set(range(shop.n)).difference(*sequences))
        if sum(costs) > limit or sum(costs) + prices.bound(left, free, guard) > limit:
            continue
        if not left:
            return True
        machine = free.index(min(free))
        kind, sequence = shop.kind_of[machine], sequences[machine]
        earlier = [sequences[other] for other in kind.machines if other < machine]
        for job in left + [shop.n] * (not shop.list_scheduling):
            if job == shop.n:
                longer, cost, end = sequence, costs[machine], NEVER
            elif (
                kind.eligible[job]
                and kind.before[sequence, job].sum() == kind.before[:, job].sum()
                and (
                    _may_follow(shop, kind, sequence[-1], job, free[machine])
                    if sequence
                    else all(other and other[0] < job for other in earlier)
                )
            ):
                longer, (cost, end) = [*sequence, job], timed(shop, kind, [*sequence, job])
            else:
                continue
            own = hints.get((number, job), 0)
            changed = ([*old[:machine], new, *old[machine + 1 :]] for old, new in ((costs, cost), (free, end)))
            longest = [*sequences[:machine], longer, *sequences[machine + 1 :]]
            stack.append((own, prices_of(own) if own else prices, longest, next(changed), next(changed)))
    return False
