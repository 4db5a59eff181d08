"""Lemma 32: the bound by prices on machines and tools, at which each order takes its cheapest timing."""

from typing import Any

import numpy as np

from .._compiled import Orders
from ..data import Array, Document, Guard, integers, need
from ..model import NEVER
from .model import Partial, Workshop

LARGEST_SUM = 2**60


class OrderPrices:
    """A row for each kind of machine, and then for each tool. Time past the horizon is free."""

    def __init__(self, shop: Workshop, document: Document, scale: Any, guard: Guard) -> None:
        grid = [*(document.get(key) for key in ("width", "horizon", "tick")), scale]
        self.width, self.horizon, self.tick, self.scale = integers(grid, "grid", 1)
        self.shop, self.guard, self.rows, ticks = shop, guard, max(shop.row_of) + 1, self.horizon // self.tick
        divides = not (self.width % self.tick or self.horizon % self.width)
        need(divides, "its tick, width and horizon must divide each other")
        need(self.horizon < LARGEST_SUM and self.scale < LARGEST_SUM, "its horizon or its scale is too large")
        successors = integers(document.get("successors"), "successors", -1)
        need(len(successors) == shop.n, "it needs a successor, or -1, for each job")
        kept = {first: job for job, own in enumerate(shop.before) for first, _ in own if successors[first] == job}
        last_of, orders = dict[int, int](), dict[int, list[int]]()
        for place, job in reversed(list(enumerate(shop.order))):
            last_of[job] = last_of[kept[job]] if job in kept else job
            orders.setdefault(last_of[job], []).append(place)
        self.trees = {job: np.array(places[::-1], np.int64) for job, places in orders.items()}
        largest = max(map(len, orders.values()))
        guard(16 * (largest + 2 * self.rows) * (ticks + 1))
        links = np.array([kept.get(job, -1) for job in range(shop.n)], np.int64)
        self.orders = Orders(shop.windows, links, largest, self.tick, ticks, self.scale, shop.shop.setup_weight)

    def set(self, given: Any) -> None:
        """In a list of prices, -k stands for k zeros."""
        values, size = integers(given, "prices"), self.rows * (self.horizon // self.width)
        counts = [max(-value, 1) for value in values]
        need(sum(counts) == size, "its prices do not fit its horizon")
        spans = self.horizon * (self.shop.n + self.shop.m + self.rows)
        need(4 * max(values) * spans < LARGEST_SUM, "its prices are too large")
        prices = np.repeat(np.maximum(np.array(values, np.int64), 0), counts).reshape(self.rows, -1)
        rates: Array = np.zeros((self.rows, self.horizon // self.tick + 1), np.int64)
        rates[:, :-1] = np.repeat(prices, self.width // self.tick, axis=1)
        self.orders.set_prices((np.cumsum(rates, axis=1) - rates) * self.tick, rates)

    def bound(self, partial: Partial, limit: int | None = None) -> int:
        """For the jobs that are left, within the windows of the list in hand. NEVER if they have no timing.

        Under a limit, those windows then keep only the ends that allow it.
        """
        shop, orders, total, leasts = self.shop, self.orders, 0, {}
        for row, free in zip(shop.row_of, partial.free, strict=True):
            total += orders.paid_by(row, max(free, 0 if shop.least_setups else partial.now))
            total -= orders.paid_by(row, self.horizon)
        for job, tree in self.trees.items():
            if job not in partial.ends:
                self.guard(0)
                leasts[job] = orders.least(tree)
        if NEVER in leasts.values():
            return NEVER
        total += sum(leasts.values())
        slack = -1 if limit is None else self.scale * limit - total
        for job, least in leasts.items():
            if slack >= 0 and least + slack < LARGEST_SUM:
                orders.least(self.trees[job])
                orders.trim(self.trees[job], least + slack)
        return max(-(-total // self.scale), 0)
