"""Checks a schedule, and follows the steps of a proof, where machines wait for each other."""

from collections.abc import Callable
from functools import cache, partial
from itertools import pairwise
from typing import Any

from ...errors import quoted
from ...model.whole_numbers import WholeNumbers
from ..data import Document, Guard, entry, integers, listed, need
from ..machines.calendar import Calendar
from ..model import NEVER
from .model import Workshop
from .prices import OrderPrices
from .search import ListSearch


def check_links(jobs: WholeNumbers, sequences: list[list[int]], ends: list[int]) -> None:
    """A job is taken to start, and its setup to begin, as late as its end allows."""
    starts, begins = list(ends), list(ends)
    for machine, sequence in zip(jobs.machines, sequences, strict=True):
        calendar = Calendar(machine.breaks)
        setups = machine.setups.along(sequence) if machine.setups else [0] * len(sequence)
        for job, setup, time in zip(sequence, setups, machine.times[sequence].tolist(), strict=True):
            starts[job], begins[job] = (calendar.start_of(ends[job], work) for work in (time, time + setup))
    for (first, second), lag in zip(jobs.pairs, jobs.lags, strict=True):
        need(ends[first] + lag <= starts[second], "its schedule breaks a precedence")
    held = sorted((tool, begins[job], ends[job]) for job, tool in enumerate(jobs.shared_tools) if tool >= 0)
    for (tool, _, end), (other, begin, _) in pairwise(held):
        need(tool != other or end <= begin, "its schedule has a tool in two places")


def price_bound(jobs: WholeNumbers, document: Document, guard: Guard) -> int:
    prices = OrderPrices(Workshop(jobs, 1), document, document.get("scale"), guard)
    return _at_the_root(prices, document.get("prices"))


def _at_the_root(prices: OrderPrices, values: Any) -> int:
    prices.set(values)
    prices.shop.turn_to(prices.shop.root)
    return prices.bound(prices.shop.root) if prices.shop.windows.find_heads() else NEVER


def check_steps(
    jobs: WholeNumbers, document: Document, cost: int | None, guard: Guard, tell: Callable[[float], None]
) -> None:
    """Raises unless no schedule costs less than `cost` or, with None, no schedule exists."""
    (unit,) = integers([document.get("unit")], "unit", 1)
    shop = Workshop(jobs, unit)
    limit = shop.ceiling() if cost is None else min((cost - 1) // unit, shop.ceiling())
    steps, closed = listed(document, "steps"), limit < 0

    @cache
    def prices() -> OrderPrices:
        return OrderPrices(shop, document, document.get("price_scale"), guard)

    for step in steps:
        match step:
            case [str(), *_] if closed:
                continue
            case ["prices", int(index)]:
                closed = _at_the_root(prices(), entry(document, "price_lists", index)) > limit
            case ["tree", list(nodes)] if nodes:
                rows = [integers(node, "tree", 0) for node in nodes]
                need(all(len(row) == 3 for row in rows), "a node of its tree is malformed")
                search = ListSearch(shop, prices(), partial(entry, document, "price_lists"), guard)
                need(
                    not search.finds_schedule(rows, limit, tell), f"a {'cheaper ' * (cost is not None)}schedule exists"
                )
                closed = True
            case _:
                need(False, f"its step {quoted(step)} is unknown, or out of place")
    need(closed, "its steps leave a branch open")
