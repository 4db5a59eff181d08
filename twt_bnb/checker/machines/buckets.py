"""Lemma 27: the graphs on a clock of buckets."""

from typing import Any

import numpy as np

from .._compiled import Buckets
from ..data import Array, Guard, integers, need
from ..model import NEVER
from .graph import MOST_VERTICES, Graph, Terms
from .model import Kind, Shop, cost_at

MOST_TIME = 2**29  # a search's keys hold times
LARGEST_SUM = 2**59
MOST_KEPT = 10**8  # vertices. Larger graphs are first labelled one at a time, as a bound needs no more


class CoarseClock:
    """Its graphs first end after so many ticks. `lasts` has each job's last possible end, for all clocks in turn."""

    def __init__(self, shop: Shop, limit: int, lasts: Array, sizes: list[Any], rates: Any) -> None:
        self.shop, self.limit, self.lasts = shop, limit, lasts
        self.tick, span, self.ticks = integers(sizes, "buckets", 1)
        values, self.width = integers(rates, "buckets", 0), self.tick * span
        size = len(values) // shop.m
        need(size and len(values) == size * shop.m, "its clock needs as many rates for each machine")
        need(not any(kind.waits for kind in shop.kinds), "a machine that waits has no coarse clock")
        need(self.tick <= shop.shortest, "its tick is longer than a job")
        need(shop.horizon < MOST_TIME, "its horizon is too long for a graph")
        need(self.width * size < NEVER, "its rates reach too far")
        # A path is charged for at most thrice the ticks that it passes, and for one more step.
        need(8 * shop.m * max(values) * (self.width * size + self.tick) < LARGEST_SUM, "its rates are too large")
        self.rates = [values[kind.machines[0] * size :][:size] for kind in shop.kinds]
        self.kinds: list[Buckets] = []

    def bound(self, terms: Terms, guard: Guard) -> tuple[bool, Graph | None]:
        """Whether the terms close the root. If not, the graph, once it has every end that they leave a job."""
        shop, rows = self.shop, self.shop.kinds[0].jobs.tolist()
        last = np.max([self._last_ends(kind) for kind in shop.kinds], axis=0).tolist()
        horizon, values = min(self.ticks * self.tick - 1, max(last)), terms.multipliers.tolist()
        later = [job for job in range(shop.n) if last[job] > horizon]
        if shop.list_scheduling or any(values[job] > terms.scale * self._least_after(job, horizon) for job in later):
            horizon, later = max(last), []
        ticks = max(horizon, 0) // self.tick + 1
        cheapest, used = self._label(ticks, terms, guard, MOST_KEPT)
        slack = terms.cutoff - sum(least * len(kind.machines) for least, kind in zip(cheapest, shop.kinds, strict=True))
        if slack < 0 or max(cheapest) == NEVER:
            return True, None
        need(shop.n * shop.m * shop.horizon**2 < 2**62, "its horizon is too long for a search")
        for job in later:
            _, w, d, _, fee, _, _ = rows[job]
            most = (slack + values[job]) // terms.scale - fee
            if w or most < 0:
                self.lasts[job] = min(max(d + max(most, 0) // max(w, 1), horizon), last[job])
        if any(self.lasts[job] > horizon for job in later):
            return False, None
        if len(self.kinds) < len(shop.kinds):
            cheapest, used = self._label(ticks, terms, guard, MOST_VERTICES)
        need(len(self.kinds) == len(shop.kinds), "its graph is too large")
        return False, self._graph([least + slack for least in cheapest], lambda more: guard(used + more))

    def _label(self, ticks: int, terms: Terms, guard: Guard, most_kept: int) -> tuple[list[int], int]:
        """Each kind's cheapest path, and the memory in use. Keeps the labels, unless there are more than so many."""
        shop, self.kinds, cheapest, used = self.shop, [], [], 0
        for kind, rates in zip(shop.kinds, self.rates, strict=True):
            guard(used + 40 * shop.n**2)
            own = _buckets(shop, kind, rates, self.tick, self.width, terms.scale)
            need(ticks * own.units < MOST_VERTICES, "its graph is too large")
            guard((used := used + 20 * shop.n**2) + (labels := 16 * ticks * own.units))
            cheapest.append(own.label(ticks, terms.multipliers, kind.firsts, self._last_ends(kind), self.limit, guard))
            if len(shop.kinds) * ticks * own.units < most_kept:
                self.kinds.append(own)
                used += labels
        return cheapest, used

    def _last_ends(self, kind: Kind) -> Array:
        w, d = kind.jobs[:, 1], kind.jobs[:, 2]
        last = np.minimum(self.shop.last_ends(kind), self.lasts)
        return np.where(w > 0, np.minimum(last, np.maximum(d, 0) + self.limit // np.maximum(w, 1)), last)

    def _least_after(self, job: int, time: int) -> int:
        row = self.shop.kinds[0].jobs[job].tolist()
        setup = min(int(kind.jobs[job, 0] - kind.times[job]) for kind in self.shop.kinds if kind.eligible[job])
        return cost_at(row, max(min(row[2], row[6]), time + 1)) + self.shop.setup_weight * setup

    def _graph(self, budgets: list[int], guard: Guard) -> Graph:
        """Its costs are scaled, and all lie on vertices."""
        n, vertices, arcs, ends, count = self.shop.n, [], list[Array](), [], 0
        for number, (kind, own, most) in enumerate(zip(self.shop.kinds, self.kinds, budgets, strict=True)):
            held = 60 * sum(map(len, arcs))
            pairs = own.arcs(most, lambda more, held=held: guard(held + more)) + 1  # type: ignore[misc]
            present = np.zeros(own.ticks * own.units + 2, dtype=bool)
            present[pairs], present[[0, -1]] = True, True
            kept = np.flatnonzero(present).astype(np.int64)[1:-1] - 1
            times, nodes = kept // own.units * self.tick, kept % own.units < 2 * n
            jobs = kept % own.units % n
            keys = np.where(nodes, times << 32 | kind.family[jobs] << 8 | number, NEVER)
            ties = (n - jobs) * kind.jobs[jobs, 0]
            rows = np.column_stack([np.where(nodes, jobs, n), times * nodes, own.own_row[kept], keys, keys, ties])
            outer = np.array([[n, 0, 0, NEVER, NEVER, 0]], np.int64)
            vertices += [outer, rows, outer]
            places = np.cumsum(present, dtype=np.int32) + np.int32(count - 1)
            arcs.append(np.column_stack([places[pairs], np.zeros(len(pairs), np.int32)]))
            ends.append([count, (count := count + len(kept) + 2) - 1])
        return Graph(np.concatenate(vertices), np.concatenate(arcs), np.array(ends, np.int32))


def _buckets(shop: Shop, kind: Kind, rates: list[int], tick: int, width: int, scale: int) -> Buckets:
    """A step is a changeover, which may take no time, and then the job's span."""
    n, able, jobs = shop.n, np.flatnonzero(kind.eligible), np.arange(shop.n, dtype=np.int64)
    family = np.zeros(n, np.int64)
    family[able] = np.unique(kind.family[able], return_inverse=True)[1]
    steps = np.full((int(family.max()) + 1, n), NEVER, np.int64)  # from each family
    for before in able.tolist():
        np.copyto(steps[family[before]], kind.steps[before], where=jobs != before)
    spans = np.where(steps[family, jobs] < NEVER, steps[family, jobs], kind.jobs[:, 0])
    changes = steps - spans
    need((changes[:, able] >= 0).all(), "a changeover that is quicker than a setup within a family has no coarse clock")
    changes[family, jobs] = -1
    columns, groups = np.unique(changes[:, able], axis=1, return_inverse=True)
    group = np.zeros(n, np.int64)
    group[able] = groups.reshape(-1)
    return Buckets(kind, family, group, spans, columns, rates, tick, width, scale, shop.setup_weight, shop.least_load)
