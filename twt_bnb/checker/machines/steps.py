"""Follows the steps of a proof on several machines. As on one, they are only hints."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from ...errors import quoted
from ...model.whole_numbers import WholeNumbers
from .._compiled import Sweep
from ..data import Array, Document, Guard, entry, integers, listed, need, positions
from ..model import NEVER
from .buckets import LARGEST_SUM, CoarseClock, closes_in_little_memory
from .graph import Graph, Terms, graph_of
from .model import Shop
from .prices import ShopPrices, tree_finds_schedule


def price_bound(jobs: WholeNumbers, document: Document, guard: Guard) -> int:
    shop = Shop(jobs, range(len(jobs)))
    prices = ShopPrices(shop, document.get("prices"), document, document.get("scale"))
    return prices.bound(range(shop.n), [0] * shop.m, guard)


def check_steps(
    jobs: WholeNumbers, document: Document, cost: int | None, guard: Guard, tell: Callable[[float], None]
) -> None:
    """Raises unless no schedule costs less than `cost` or, with None, no schedule exists."""
    (unit,) = integers([document.get("unit")], "unit", 1)
    shop = Shop(jobs, positions(document.get("kept"), "kept", len(jobs)), unit)
    limit = shop.ceiling() if cost is None else min((cost - shop.offset - 1) // unit, shop.ceiling())
    exists = "a schedule exists" if cost is None else "a cheaper schedule exists"
    if limit < 0:
        return
    need(shop.n, exists)
    windows, counts = np.array([[0, NEVER]] * (shop.n + 1), np.int64), [len(kind.machines) for kind in shop.kinds]
    graph: Graph | None = None
    root = terms = clock = None
    lasts = np.full(shop.n, NEVER, np.int64)
    closed, branches, steps = False, [], listed(document, "steps")

    def prices_at(index: int) -> ShopPrices:
        return ShopPrices(shop, entry(document, "price_lists", index), document, document.get("price_scale"))

    def costs_of(graph: Graph, terms: Terms) -> tuple[Array, int]:
        """Of each vertex, and of a unit of an arc's setup time. A coarse clock has scaled them already."""
        return graph.own_costs(terms._replace(scale=1) if clock else terms), shop.setup_weight * terms.scale

    def is_last_bound(done: int) -> bool:
        """Of a run that was stopped before it had built a graph, or removed anything from one."""
        return document["kind"] == "bound" and steps[done + 1 :] in ([], [["sweep", False]])

    for done, step in enumerate(steps):
        tell(done / len(steps))
        match step:
            case ["split", job, time] if graph or closed:
                (job,), (time,) = positions([job], "split", shop.n), integers([time], "split", 0)
                root = root or (graph and graph.within(windows))
                branches.append((closed, windows.copy()))
                branches[-1][1][job, 0] = max(windows[job, 0], min(time, NEVER) + 1)
                windows[job, 1] = min(windows[job, 1], time)
                graph = None if closed or not graph else graph.within(windows)
            case ["resume", index]:
                need(closed, "it leaves a branch before that is closed")
                closed, windows = branches.pop(positions([index], "resume", len(branches))[0])
                graph = None if closed or not root else root.within(windows)
            case [str(), *_] if closed:
                continue
            case ["prices", index]:
                closed = prices_at(index).bound(range(shop.n), [0] * shop.m, guard) > limit
            case ["multipliers", index]:
                terms = _terms(shop, limit, document, index)
                if clock and not graph:
                    closed, graph = clock.bound(terms, guard)
                elif not graph and is_last_bound(done) and closes_in_little_memory(shop, limit, terms, guard):
                    closed = True
                else:
                    graph = graph or graph_of(shop, limit, terms, guard)
                    graph = graph.reduced(*costs_of(graph, terms), np.array(counts, np.int64), terms.cutoff)
                    closed = graph is None
            case ["buckets", tick, span, ticks, rates] if not root:
                need(document["version"] > 3, "a coarse clock on several machines needs version 4")
                clock, graph = CoarseClock(shop, limit, lasts, [tick, span, ticks], rates), None
            case ["sweep", bool(backward)] if graph and terms:
                need(not (backward and (shop.setup_weight or shop.ordered or clock)), "its search must run forward")
                ahead = graph.within(windows)
                ahead = (ahead.reversed() if backward else ahead).with_first_nodes(shop.n, backward)
                clocks = clock.kinds if clock else []
                sweep = Sweep(shop, ahead, *costs_of(ahead, terms), terms.cutoff, backward, guard, clocks)
                need(not sweep.finds_schedule(), exists)
                closed = True
            case ["tree", list(nodes)] if nodes:
                rows = [integers(node, "tree", 0) for node in nodes]
                need(all(len(row) == 3 for row in rows), "a node of its tree is malformed")
                hints = {(parent, job): number for number, (parent, job, _) in enumerate(rows[1:], 2)}
                prices_of = lru_cache(64)(lambda number, rows=rows: prices_at(rows[number - 1][2]))
                need(not tree_finds_schedule(shop, limit, hints, prices_of, guard), exists)
                closed = True
            case _:
                need(False, f"its step {quoted(step)} is unknown, or out of place")
    need(closed and all(closed for closed, _ in branches), "its steps leave a branch open")


def _terms(shop: Shop, limit: int, document: Document, index: int) -> Terms:
    values = integers(entry(document, "multipliers", index), "multipliers")
    (scale,) = integers([document.get("scale")], "scale", 1)
    need(shop.shortest > 0, "a job that takes no time has no place in a graph")
    need(len(values) == shop.n, "a vector of multipliers must have one for each job")
    nodes = shop.m * (
        min(shop.horizon, max(int(shop.last_ends(kind).max()) for kind in shop.kinds)) // shop.shortest + 1
    )
    need(
        (max(map(abs, values)) + scale * (limit + 1 + shop.setup_weight * shop.horizon)) * (nodes + shop.n)
        < LARGEST_SUM,
        "its multipliers are too large",
    )
    return Terms(np.array([*values, 0], np.int64), scale, scale * limit - sum(values))
