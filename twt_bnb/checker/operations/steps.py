"""Checks a schedule, and follows the steps of a proof, where machines wait for each other."""

from collections.abc import Callable
from functools import lru_cache
from itertools import pairwise

from ...errors import quoted
from ...model.whole_numbers import WholeNumbers
from ..data import Document, Guard, entry, integers, listed, need
from ..machines.calendar import Calendar
from .model import Workshop
from .prices import OrderPrices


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
    shop = Workshop(jobs, 1)
    return OrderPrices(shop, document.get("prices"), document, document.get("scale"), guard).bound(shop.root)


def check_steps(
    jobs: WholeNumbers, document: Document, cost: int | None, guard: Guard, tell: Callable[[float], None]
) -> None:
    """Raises unless no schedule costs less than `cost` or, with None, no schedule exists."""
    (unit,) = integers([document.get("unit")], "unit", 1)
    shop = Workshop(jobs, unit)
    limit = shop.ceiling() if cost is None else min((cost - 1) // unit, shop.ceiling())
    steps, closed = listed(document, "steps"), limit < 0

    @lru_cache(64)
    def prices_at(index: int) -> OrderPrices:
        return OrderPrices(shop, entry(document, "price_lists", index), document, document.get("price_scale"), guard)

    for done, step in enumerate(steps):
        tell(done / len(steps))
        match step:
            case [str(), *_] if closed:
                continue
            case ["prices", int(index)]:
                closed = prices_at(index).bound(shop.root) > limit
            case ["tree", list(nodes)] if nodes:
                rows = [integers(node, "tree", 0) for node in nodes]
                need(all(len(row) == 3 for row in rows), "a node of its tree is malformed")
                hints = {(parent, child): number for number, (parent, child, _) in enumerate(rows[1:], 2)}
                stack = [(1, rows[0][2], shop.root)]
                while stack:
                    number, index, partial = stack.pop()
                    guard(0)
                    need(len(partial.ends) < shop.n, f"a {'cheaper ' * (cost is not None)}schedule exists")
                    children = [child for child in shop.children(partial) if child[1].cost <= limit]
                    if children and partial.cost + prices_at(index).bound(partial) <= limit:
                        for child, longer in children:
                            own = hints.get((number, child), 0)
                            stack.append((own, rows[own - 1][2] if own else index, longer))
                closed = True
            case _:
                need(False, f"its step {quoted(step)} is unknown, or out of place")
    need(closed, "its steps leave a branch open")
