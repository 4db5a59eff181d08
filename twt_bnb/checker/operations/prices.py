"""Lemma 32: the bound by prices on machines and tools, at which each order takes its cheapest timing."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..data import Array, Guard, integers, need
from ..machines.model import Kind
from ..model import NEVER
from .model import Partial, Workshop

LARGEST_SUM = 2**60


class OrderPrices:
    """A row for each kind of machine, and then for each tool. Time past the horizon is free."""

    def __init__(self, shop: Workshop, values: Any, document: Mapping[str, Any], scale: Any, guard: Guard) -> None:
        grid = [*(document.get(key) for key in ("width", "horizon", "tick")), scale]
        width, self.horizon, self.tick, self.scale = integers(grid, "grid", 1)
        values, kinds = integers(values, "prices", 0), shop.shop.kinds
        rows, self.ticks = len(kinds) + len(shop.root.free) - shop.m, self.horizon // self.tick
        need(not (width % self.tick or self.horizon % width), "its tick, width and horizon must divide each other")
        need(len(values) * width == rows * self.horizon, "its prices do not fit its horizon")
        need(4 * max(values) * self.horizon * (shop.n + shop.m + rows) < LARGEST_SUM, "its prices are too large")
        need(self.horizon < LARGEST_SUM and self.scale < LARGEST_SUM, "its horizon or its scale is too large")
        guard(16 * rows * self.ticks)
        self.shop, self.guard = shop, guard
        self.successors = integers(document.get("successors"), "successors", -1)
        need(len(self.successors) == shop.n, "it needs a successor, or -1, for each job")
        rates = np.repeat(np.array(values, np.int64).reshape(rows, -1), width // self.tick, axis=1)
        self.rates = np.pad(rates, ((0, 0), (0, 1)))
        self.paid = np.pad(np.cumsum(rates * self.tick, axis=1), ((0, 0), (1, 0)))
        self.row_of = {kind: row for row, kind in enumerate(kinds)}
        self.firsts = np.arange(self.ticks + 1, dtype=np.int64) * self.tick

    def paid_by(self, row: int, times: Any) -> Any:
        ticks, rest = np.divmod(np.clip(times, 0, self.horizon), self.tick)
        return self.paid[row, ticks] + rest * self.rates[row, ticks]

    def bound(self, partial: Partial) -> int:
        """For the jobs that are left. NEVER if one must miss its deadline."""
        shop, heads, total = self.shop, dict(partial.ends), 0
        rows = [*(self.row_of[kind] for kind in shop.shop.kind_of), *range(len(self.row_of), len(self.paid))]
        for row, free in zip(rows, partial.free, strict=True):
            total -= int(self.paid[row, -1] - self.paid_by(row, max(free, 0 if shop.least_setups else partial.now)))
        costs: dict[int, Array] = {}  # by the tick by which the job has ended, until its successor takes them
        for job in (job for job in shop.order if job not in partial.ends):
            self.guard(8 * self.ticks * (len(costs) + 12))
            ready, ends = max(shop.ready(job, heads), partial.now), {}
            for kind in shop.kinds_of[job]:
                free = max(min(partial.free[at] for at in kind.machines), shop.tool_free(job, partial))
                ends[kind] = shop.timed(kind, job, free, int(kind.jobs[job, 0] - kind.times[job]), ready)[1]
            heads[job] = min(ends.values())
            if heads[job] > shop.rows[job][6]:
                return NEVER
            kept = [
                (costs.pop(first), lag)
                for first, lag in shop.before[job]
                if self.successors[first] == job and first in costs
            ]
            own = [self._costs(job, kind, end, kept) for kind, end in ends.items()]
            costs[job] = np.minimum.accumulate(np.min(own, axis=0) if len(own) > 1 else own[0])
        total += sum(int(each[-1]) for each in costs.values())
        return max(-(-total // self.scale), 0)

    def _costs(self, job: int, kind: Kind, head: int, before: list[tuple[Array, int]]) -> Array:
        """By the tick of its end, with those of the jobs before it. The last stands for all times past the horizon."""
        (_, w, d, _, fee, _, deadline), length, time = self.shop.rows[job], int(kind.jobs[job, 0]), int(kind.times[job])
        first, last = min(head // self.tick, self.ticks), min(deadline // self.tick, self.ticks)
        firsts, costs = self.firsts[first : last + 1], np.full(self.ticks + 1, NEVER, np.int64)
        lasts, priced = firsts + self.tick - 1, firsts < self.horizon
        own = np.full(len(firsts), self.shop.shop.setup_weight * (length - time), np.int64)
        if w or fee:  # a cost that is cut short is still a bound
            late = np.maximum(firsts, head) - d
            own += np.where(late > 0, w * np.minimum(late, LARGEST_SUM // max(w, 1)) + fee, 0)
        own = np.minimum(own, LARGEST_SUM // self.scale) * self.scale
        tool = self.shop.tools[job]
        for row in [self.row_of[kind], *[len(self.row_of) + tool] * (tool >= 0)]:
            own += priced * self._charges(row, kind, length, firsts, lasts)
        for earlier, lag in before:
            ticks = np.where(priced, (_latest_starts(kind, time, lasts) - lag) // self.tick, self.ticks)
            own = np.minimum(own + np.where(ticks < 0, NEVER, earlier[np.clip(ticks, 0, self.ticks)]), NEVER)
        costs[first : last + 1] = own
        return costs

    def _charges(self, row: int, kind: Kind, length: int, firsts: Array, lasts: Array) -> Any:
        """The least for so much work, that ends in each tick. With no break, that is linear but for one turn."""
        if kind.calendar.begins:
            return np.maximum(self.paid_by(row, firsts) - self.paid_by(row, _latest_starts(kind, length, lasts)), 0)
        ends = (firsts, lasts, firsts + length % self.tick) if self.tick > 1 else (firsts,)
        return np.min([self.paid_by(row, end) - self.paid_by(row, end - length) for end in ends], axis=0)


def _latest_starts(kind: Kind, work: int, ends: Array) -> Array:
    if not (kind.calendar.begins and work):
        return ends - work
    return kind.calendar.each_elapsed(kind.calendar.each_worked(ends) - work + 1) - 1
