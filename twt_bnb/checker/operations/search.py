"""Lemmas 33 to 35: the search of lists, within windows, and past those that others beat."""

from collections.abc import Callable
from operator import le
from typing import Any

from ..data import Array, Guard
from ..model import NEVER
from .model import Partial, Place, Workshop
from .prices import OrderPrices

ROUNDS = 8  # of propagation; twice the solver's
BYTES_A_JOB = 20  # in the memo


class ListSearch:
    """A node of the hints is its parent's number, the child that it is, and its list of prices."""

    def __init__(self, shop: Workshop, prices: OrderPrices, price_list: Callable[[int], Any], guard: Guard) -> None:
        self.shop, self.prices, self.price_list, self.guard = shop, prices, price_list, guard
        self.memo: dict[object, list[tuple[tuple[int, int], list[int]]]] = {}
        self.size, self.index = 0, -1

    def finds_schedule(self, nodes: list[list[int]], limit: int, tell: Callable[[float], None]) -> bool:
        shop, hints = self.shop, {(parent, child): number for number, (parent, child, _) in enumerate(nodes[1:], 2)}
        stack: list[tuple[int, int, Partial, Array | None]] = [(1, nodes[0][2], shop.root, None)]
        while stack:
            number, index, partial, before = stack.pop()
            self.guard(self.size)
            if len(partial.ends) == shop.n:
                return True
            if number:
                tell(number / len(nodes))
            windows, places = shop.turn_to(partial, before), shop.next_places(partial)
            if not (self._narrow(partial, places, windows) and self._admit(partial, windows)):
                continue
            if index != self.index:
                self.prices.set(self.price_list(index))
                self.index = index
            room = limit - partial.cost
            if self.prices.bound(partial, room) > room or not self._narrow(partial, places, windows):
                continue
            children = [
                (hints.get((number, child), 0), longer)
                for child, longer in shop.children(partial, places, windows)
                if longer.cost <= limit
            ]
            children.sort(key=lambda child: -(child[0] or NEVER))  # in the solver's order, which its memo needs
            stack += [(own, nodes[own - 1][2] if own else index, longer, windows) for own, longer in children]
        return False

    def _narrow(self, partial: Partial, places: list[Place], windows: Array) -> bool:
        """A job comes next on some machine, and starts no sooner than now; or it waits for a rival to end."""
        shop, heads = self.shop, dict[int, int]()
        if not shop.windows.find_heads():
            return False
        for place in places:
            if place.start >= partial.now:
                heads[place.job] = min(heads.get(place.job, NEVER), place.end)
        for job in range(shop.n):
            if job not in partial.ends and all(first in partial.ends for first, _ in shop.before[job]):
                head = min(heads.get(job, NEVER), shop.windows.after_a_rival(job))
                windows[0, job] = max(windows[0, job], head)
        return shop.windows.narrow(ROUNDS)

    def _admit(self, partial: Partial, windows: Array) -> bool:
        """Record a list, unless an earlier one beats it."""
        key, times, needs = self._describe(partial, windows)
        rank, rivals = (partial.cost, sum(partial.ends.values())), self.memo.setdefault(key, [])
        if any(other < rank and all(map(le, own, needs)) for other, own in rivals):
            return False
        rivals.append((rank, times))
        self.size += BYTES_A_JOB * self.shop.n
        return True

    def _describe(self, partial: Partial, windows: Array) -> tuple[object, list[int], list[int]]:
        """What a rival must share; when things are free or ready; and how late they could be, and hold up no job."""
        shop, (heads, _, readies) = self.shop, windows.tolist()
        left, starts, times, needs = [job for job in range(shop.n) if job not in partial.ends], {}, [], []
        for job in left:
            soonest = min(kind.calendar.start_of(heads[job], int(kind.times[job])) for kind in shop.kinds_of[job])
            starts[job] = max(soonest, readies[job])
            if arcs := [partial.ends[first] + lag for first, lag in shop.before[job] if first in partial.ends]:
                times.append(max(arcs))
                needs.append(starts[job])
        has_setups, classes = shop.least_setups or any(kind.changes for kind in shop.shop.kinds), []
        for tool, free in enumerate(partial.free[shop.m :]):
            first = min((0 if has_setups else starts[job] for job in left if shop.tools[job] == tool), default=NEVER)
            times.append(free)
            needs.append(max(free, first))
        for kind in shop.shop.kinds:
            own = [job for job in left if kind in shop.kinds_of[job]]
            waits = (0 if kind.changes or kind.jobs[job, 0] > kind.times[job] else starts[job] for job in own)
            first = min(waits, default=NEVER)
            for setups, free in sorted(
                (kind.steps[partial.lasts[at], own].tobytes() if kind.changes else b"", partial.free[at])
                for at in kind.machines
            ):
                classes.append(setups)
                times.append(free)
                needs.append(max(free, first))
        return (sum(1 << job for job in left), *classes), times, needs
