"""Lemma 27: the graphs on a clock of buckets."""

from bisect import bisect_left
from typing import Any

import numpy as np

from .._compiled import Buckets
from ..data import Array, Guard, integers, need
from ..model import NEVER
from .graph import MOST_VERTICES, Graph, Terms, key_time
from .model import Kind, Shop

MOST_TIME = 2**29  # a search's keys hold times
LARGEST_SUM = 2**59
MOST_KEPT = 10**8  # vertices. Larger graphs are first labelled one at a time, as a bound needs no more
MANY_NODES = 500_000  # from which that is tried on the exact clock too, if it takes at most so many
FEW_CHANGEOVERS = 10  # for each job


class CoarseClock:
    """Its graphs first end after so many ticks. `lasts` has each job's last possible end, for all clocks in turn."""

    def __init__(self, shop: Shop, limit: int, lasts: Array, sizes: list[Any], rates: Any) -> None:
        self.shop, self.limit, self.lasts = shop, limit, lasts
        self.tick, span, self.ticks = integers(sizes, "buckets", 1)
        values, self.width = integers(rates, "buckets", 0), self.tick * span
        size = len(values) // shop.m
        need(size and len(values) == size * shop.m, "its clock needs as many rates for each machine")
        need(not shop.slides, "a machine that waits for due dates has no coarse clock")
        need(self.tick <= shop.shortest, "its tick is longer than a job")
        need(shop.horizon < MOST_TIME, "its horizon is too long for a graph")
        need(self.width * size < NEVER, "its rates reach too far")
        # A path is charged for at most thrice the ticks that it passes, and for one more step.
        need(8 * shop.m * max(values) * (self.width * size + self.tick) < LARGEST_SUM, "its rates are too large")
        self.rates = [values[kind.machines[0] * size :][:size] for kind in shop.kinds]
        self.kinds: list[Buckets] = []

    def bound(self, terms: Terms, guard: Guard) -> tuple[bool, Graph | None]:
        """Whether the terms close the root. If not, the graph, once it has every end that they leave a job."""
        shop, rows = self.shop, self.shop.kinds[0].dated.tolist()
        last, values = self._lasts(), terms.multipliers.tolist()
        horizon = min(self.ticks * self.tick - 1, max(last))
        horizon = horizon if self._may_end_at(horizon, last, terms) else max(last)
        later, ticks = [job for job in range(shop.n) if last[job] > horizon], max(horizon, 0) // self.tick + 1
        cheapest, used = self._label(ticks, terms, guard, MOST_KEPT)
        if (slack := self._slack(cheapest, terms)) < 0:
            return True, None
        need(shop.n * shop.m * shop.horizon**2 < 2**62, "its horizon is too long for a search")
        for job in later:
            _, w, d, _, fee, _, _ = rows[job]
            most = (slack + values[job]) // terms.scale - fee
            if w or most < 0:
                moment = min(d + max(most, 0) // max(w, 1), NEVER)
                end = max(kind.calendar.worked(moment) for kind in shop.kinds if kind.eligible[job])
                self.lasts[job] = min(max(end, horizon), last[job])
        if any(self.lasts[job] > horizon for job in later):
            return False, None
        if len(self.kinds) < len(shop.kinds):
            cheapest, used = self._label(ticks, terms, guard, MOST_VERTICES)
        need(len(self.kinds) == len(shop.kinds), "its graph is too large")
        return False, self._graph([least + slack for least in cheapest], lambda more: guard(used + more))

    def closes(self, terms: Terms, guard: Guard) -> bool:
        """Whether the terms close the root, on the shortest graphs that they allow."""
        last = self._lasts()
        horizon = bisect_left(range(max(last)), True, key=lambda time: self._may_end_at(time, last, terms))
        return self._slack(self._label(horizon // self.tick + 1, terms, guard, 0)[0], terms) < 0

    def _lasts(self) -> list[int]:
        return np.max([self._last_ends(kind) for kind in self.shop.kinds], axis=0).tolist()  # type: ignore[no-any-return]

    def _may_end_at(self, horizon: int, last: list[int], terms: Terms) -> bool:
        """Lemma 28."""
        values = enumerate(terms.multipliers[:-1].tolist())
        return not self.shop.list_scheduling and all(
            value <= terms.scale * self._least_after(job, horizon) for job, value in values if last[job] > horizon
        )

    def _slack(self, cheapest: list[int], terms: Terms) -> int:
        paths = sum(least * len(kind.machines) for least, kind in zip(cheapest, self.shop.kinds, strict=True))
        return -1 if max(cheapest) == NEVER else terms.cutoff - paths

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
        return np.minimum(np.minimum(self.shop.last_ends(kind), self.lasts), kind.ends_within(self.limit))

    def _least_after(self, job: int, time: int) -> int:
        """With its least setup."""
        return min(
            kind.least_cost_from(job, time + 1) + self.shop.setup_weight * int(kind.jobs[job, 0] - kind.times[job])
            for kind in self.shop.kinds
            if kind.eligible[job] and kind.jobs[job, 6] > time
        )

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
            keys = np.where(nodes, key_time(kind, times) << 32 | kind.family[jobs] << 8 | number, NEVER)
            ties = (n - jobs) * kind.jobs[jobs, 0]
            rows = np.column_stack([np.where(nodes, jobs, n), times * nodes, own.own_row[kept], keys, keys, ties])
            outer = np.array([[n, 0, 0, NEVER, NEVER, 0]], np.int64)
            vertices += [outer, rows, outer]
            places = np.cumsum(present, dtype=np.int32) + np.int32(count - 1)
            arcs.append(np.column_stack([places[pairs], np.zeros(len(pairs), np.int32)]))
            ends.append([count, (count := count + len(kept) + 2) - 1])
        return Graph(np.concatenate(vertices), np.concatenate(arcs), np.array(ends, np.int32))


def closes_in_little_memory(shop: Shop, limit: int, terms: Terms, guard: Guard) -> bool:
    """On the exact clock, which is one of buckets with a tick of 1. Small graphs are not worth the attempt."""
    changeovers = max(int(kind.family.max()) + 1 for kind in shop.kinds) ** 2
    nodes = len(shop.kinds) * shop.n * shop.total // shop.m
    if (
        shop.slides
        or shop.horizon >= MOST_TIME
        or nodes < MANY_NODES
        or not 1 < changeovers <= FEW_CHANGEOVERS * shop.n
    ):
        return False
    return CoarseClock(shop, limit, np.full(shop.n, NEVER, np.int64), [1, 1, 1], [0] * shop.m).closes(terms, guard)


def _buckets(shop: Shop, kind: Kind, rates: list[int], tick: int, width: int, scale: int) -> Buckets:
    """A step is a changeover, which may take no time, and then the job's span."""
    n, able, jobs = shop.n, np.flatnonzero(kind.eligible), np.arange(shop.n, dtype=np.int64)
    family = np.zeros(n, np.int64)
    family[able] = np.unique(kind.family[able], return_inverse=True)[1]
    steps = np.full((int(family.max()) + 1, n), NEVER, np.int64)  # from each family
    for before in able.tolist():
        np.copyto(steps[family[before]], kind.steps[before], where=jobs != before)
    least = kind.steps[:-1].min(axis=0, where=~np.eye(n, dtype=bool), initial=NEVER)  # for the only job of a family
    spans = np.where(
        steps[family, jobs] < NEVER, steps[family, jobs], np.where(least > shop.horizon, kind.jobs[:, 0], least)
    )
    changes = steps - spans
    need((changes[:, able] >= 0).all(), "a changeover that is quicker than a setup within a family has no coarse clock")
    changes[changes > shop.horizon] = -2  # forbidden
    changes[family, jobs] = -1  # which also keeps the groups of two families apart
    columns, groups = np.unique(changes[:, able], axis=1, return_inverse=True)
    group = np.zeros(n, np.int64)
    group[able] = groups.reshape(-1)
    return Buckets(kind, family, group, spans, columns, rates, tick, width, scale, shop.setup_weight, shop.least_load)
