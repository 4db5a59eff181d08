"""Lemma 20: a graph for each kind of machine, all in one list of arcs."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from .._compiled import Costs, kept_arcs, label_nodes, list_arcs
from ..data import Array, Guard, need
from ..model import NEVER
from .model import Kind, Shop

JOB, END, COST, KEY, BACK_KEY, TIE = range(6)  # the columns of `Graph.vertices`; TIE is for each unit of time
MOST_TIME = 2**24
LONGEST_LAG = 2**29  # time in breaks that a key can hold
MOST_VERTICES = 2**30  # they are numbered in 32 bits


class Terms(NamedTuple):
    multipliers: Array  # with a 0 for the vertices that are no node
    scale: int
    cutoff: int


@dataclass(frozen=True)
class Graph:
    """Arcs lead to later vertices, and are sorted by where they begin. A vertex that is no node has the job n."""

    vertices: Array
    arcs: Array  # rows of two vertices, and the setup time between them
    ends: Array  # by kind: its source and its sink

    def __post_init__(self) -> None:
        object.__setattr__(self, "arcs", np.ascontiguousarray(self.arcs, np.int32))  # the compiled loops read it so

    def within(self, windows: Array) -> "Graph":
        """With only the nodes in these windows, and no vertex that has no arc."""
        jobs, ends = self.vertices[:, JOB], self.vertices[:, END]
        live = (windows[jobs, 0] <= ends) & (ends <= windows[jobs, 1])
        arcs = self.arcs[live[self.arcs[:, 0]] & live[self.arcs[:, 1]]]
        used = np.zeros(len(self.vertices), dtype=bool)
        used[arcs[:, :2]], used[self.ends] = True, True
        moved = (np.cumsum(used, dtype=np.int64) - 1).astype(np.int32)
        arcs[:, :2] = moved[arcs[:, :2]]
        return Graph(self.vertices[used], arcs, moved[self.ends])

    def reversed(self) -> "Graph":
        last = np.int32(len(self.vertices) - 1)
        arcs, vertices = np.c_[last - self.arcs[:, 1::-1], self.arcs[:, 2]], self.vertices[::-1].copy()
        vertices[:, KEY] = vertices[:, BACK_KEY]
        return Graph(vertices, arcs[np.argsort(arcs[:, 0], kind="stable")], last - self.ends[:, ::-1])

    def own_costs(self, terms: Terms) -> Array:
        return self.vertices[:, COST] * terms.scale - terms.multipliers[self.vertices[:, JOB]]  # type: ignore[no-any-return]

    def reduced(self, own: Array, rate: int, counts: Array, cutoff: int) -> "Graph | None":
        """Without the arcs on which the machines' paths must pass the cutoff. None if they always do."""
        arcs = kept_arcs(self.arcs, own, rate, self.ends, counts, cutoff)
        return None if arcs is None else replace(self, arcs=arcs)

    def with_first_nodes(self, n: int, backward: bool) -> "Graph":
        """Each source becomes a chain of vertices. Each leads to one first node, by its end, and to the next."""
        offsets, chains = np.searchsorted(self.arcs[:, 0], np.arange(len(self.vertices) + 1, dtype=np.int32)), []
        for source, sink in self.ends.tolist():
            found, stack = dict[int, int](), [source]
            while stack:
                vertex = stack.pop()
                _, following, setups = self.arcs[offsets[vertex] : offsets[vertex + 1]].T
                leaves = (self.vertices[following, JOB] < n) | (following == sink)
                found.update(zip(following[leaves].tolist(), setups[leaves].tolist(), strict=True))
                stack += following[self.vertices[following, JOB] == n].tolist()
            order = sorted(
                found.keys() - {sink}, key=lambda node: int(self.vertices[node, END]) * (-1 if backward else 1)
            )
            chains.append([(node, found[node]) for node in order + [sink] * (sink in found)])
        count = sum(len(chain) + 1 for chain in chains)
        arcs, ends, link = [], self.ends + np.int32(count), 0
        for kind, chain in enumerate(chains):
            ends[kind, 0] = link
            for at, (node, setup) in enumerate(chain, link):
                arcs += [(at, count + node, setup), (at, at + 1, 0)]
            link += len(chain) + 1
        links = np.zeros((count, 6), np.int64)
        links[:, JOB], links[:, KEY] = n, np.arange(-count, 0, dtype=np.int64)
        arcs = np.concatenate([np.array(arcs, np.int32).reshape(-1, 3), _moved(self.arcs, count)])  # type: ignore[assignment]
        return Graph(np.concatenate([links, self.vertices]), arcs, ends)  # type: ignore[arg-type]


def key_time(kind: Kind, times: Array) -> Array:
    """It rises with them by no less than they do. A search that goes by it keeps the machines abreast."""
    return np.minimum(kind.calendar.each_elapsed(times), times + LONGEST_LAG)  # type: ignore[no-any-return]


def _moved(arcs: Array, places: int) -> Array:
    return arcs + np.array([places, places, 0], np.int32)


def graph_of(shop: Shop, limit: int, terms: Terms, guard: Guard) -> Graph:
    """Without the nodes that are too dear at these terms even where any node may follow any."""
    cheapest = [_Nodes(shop, kind, limit, terms, guard).cheapest for kind in shop.kinds]
    slack = terms.cutoff - sum(least * len(kind.machines) for least, kind in zip(cheapest, shop.kinds, strict=True))
    vertices, arcs, ends, count = [], [], [], 0
    for number, kind in enumerate(shop.kinds):
        own_vertices, own_arcs = _Nodes(shop, kind, limit, terms, guard).graph(number, slack)
        vertices.append(own_vertices)
        arcs.append(_moved(own_arcs, count))
        ends.append([count, (count := count + len(own_vertices)) - 1])
        need(count < MOST_VERTICES, "its graph is too large")
        guard(48 * count + 24 * sum(map(len, arcs)))
    return Graph(np.concatenate(vertices), np.concatenate(arcs), np.array(ends, np.int32))


class _Nodes:
    """Of one kind, by end and job."""

    def __init__(self, shop: Shop, kind: Kind, limit: int, terms: Terms, guard: Guard) -> None:
        self.shop, self.kind, self.guard = shop, kind, guard
        n, lengths, last = shop.n, kind.jobs[:, 0], np.minimum(shop.last_ends(kind), kind.ends_within(limit))
        horizon, families = max(int(last.max()), 0), int(kind.family.max()) + 2
        need(horizon <= MOST_TIME and n * shop.m * horizon**2 < 2**62, "its horizon is too long for a graph")
        guard(20 * (horizon + 1) * (n + 2 * families) + 40 * n * n)
        need((horizon + 1) * (n + 2 * families) < MOST_VERTICES, "its graph is too large")
        # From each family, or from the start, to each job. NEVER stays from a family of one job to that job.
        self.steps = np.full((families, n), NEVER, np.int64)
        self.family = np.append(kind.family, np.int64(families - 1))
        for before in range(n + 1):
            np.copyto(self.steps[self.family[before]], kind.steps[before], where=np.arange(n, dtype=np.int64) != before)
        self.through = np.full((horizon + 1, n), NEVER, np.int64)
        for job, most in enumerate((limit - shop.setup_weight * (lengths - kind.times)).tolist()):
            ends = np.arange(min(kind.firsts[job], horizon + 1), max(last[job] + 1, 0), dtype=np.int64)
            costs = self.costs(job, ends)
            self.through[ends[costs <= most], job] = costs[costs <= most] * terms.scale - terms.multipliers[job]
        rate = shop.setup_weight * terms.scale
        self.cheapest: int = label_nodes(self.through, self.steps, self.family, kind.times.copy(), rate, kind.waits)

    def costs(self, jobs: Array | int, ends: Array) -> Array:
        w, d, e, fee = (self.kind.dated[jobs, column] for column in range(1, 5))
        ends = self.kind.calendar.each_elapsed(ends)
        return np.where(ends > d, w * np.maximum(ends - d, 0) + fee, e * np.maximum(d - ends, 0))  # type: ignore[no-any-return]

    def graph(self, number: int, slack: int) -> tuple[Array, Array]:
        """At each time come the nodes, a vertex for the end of each family or for the start, and one for idle time."""
        kind, n, steps, family, families = self.kind, self.shop.n, self.steps, self.family, len(self.steps)
        lengths, kept = kind.jobs[:, 0], self.through <= self.cheapest + slack
        classes = np.unique(np.where(steps == NEVER, 0, steps - lengths), axis=1, return_inverse=True)[1].reshape(-1)
        horizon = int(np.flatnonzero(kept.any(axis=1)).max(initial=0))
        present = np.zeros((horizon + 1, n + 2 * families), dtype=bool)
        present[:, :n] = kept[: horizon + 1]
        present[1:, n : n + families - 1], present[0, n + families - 1] = families > 2, True
        present[1:, n + families :] = kind.waits
        self.guard(self.through.nbytes + 20 * present.size + 160 * int(present.sum()))
        places = np.where(present, np.cumsum(present, dtype=np.int32).reshape(present.shape) - 1, -1).astype(np.int32)
        ends, units = (each.astype(np.int64) for each in np.nonzero(present))
        jobs, nodes = np.minimum(units, n - 1), (units < n)[:, None]
        keys = [
            key_time(kind, ends) << 32 | family[jobs] << 8 | number,
            (MOST_TIME + LONGEST_LAG - key_time(kind, ends - lengths[jobs])) << 32
            | classes.astype(np.int64)[jobs] << 8
            | number,
        ]
        vertices = np.column_stack([jobs, ends, self.costs(jobs, ends), *keys, (n - jobs) * lengths[jobs]])
        vertices = np.where(nodes, vertices, np.array([n, 0, 0, NEVER, NEVER, 0], np.int64))
        vertices = np.concatenate([vertices, vertices[:1]])  # and the sink
        rules = np.ascontiguousarray(kind.alike + 2 * kind.before.T, np.uint8), kind.settled, kind.times.copy()
        sink, least_load = len(vertices) - 1, self.shop.least_load
        return vertices, list_arcs(Costs(kind), places, steps, family, *rules, sink, least_load, self.guard)
