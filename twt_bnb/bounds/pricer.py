"""`Pricer`: one machine's cheapest paths, for column generation."""

import math
import threading
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._core.embedding import PathPricer
from .._core.model import first_part
from ..errors import InputError, quoted
from ..model.columns import listed, optional_column
from ..model.exact import Number, in_units
from ..model.instance import Instance, whole_numbers
from ..model.limits import MAX_MAGNITUDE, whole
from ..model.machines import CANNOT, is_row
from ..model.whole_numbers import NO_DEADLINE, WholeNumbers
from ..runtime.memory import default_memory
from ..runtime.options import Options

MOST_PATHS = 10_000
BAD_VALUE = -4

Windows = list[tuple[int, int]]


@dataclass(frozen=True)
class PricedPath:
    """Jobs that a machine runs in turn. One may occur more than once, and then counts each time."""

    jobs: list[int]
    ends: list[Number]
    cost: Number  # of the jobs at those ends, and of their setups
    reduced_cost: float  # that, less the jobs' values


class Pricer:
    """The cheapest paths of one machine, given by position, when each job pays back a value.

    No sequence that the machine can have in a schedule has a lower reduced cost than the first path.
    """

    def __init__(self, jobs: Instance, machine: int = 0) -> None:
        self.instance, self._data = jobs, whole_numbers(jobs)
        self.machine = whole(machine, "machine", 0, len(jobs.machines) - 1)
        self._engine: tuple[Windows | None, PathPricer] | None = None
        self._lock = threading.Lock()

    def __reduce__(self) -> tuple[Any, ...]:
        return Pricer, (self.instance, self.machine)

    def paths(self, values: Iterable[float], windows: Iterable[Any] | None = None, count: int = 1) -> list[PricedPath]:
        """Up to `count` paths, least reduced cost first. The empty one is among those that there are.

        `windows` has, for each job, None or a pair: its first and last end, of which either may be None.
        The graph is built at the first call, and again when the windows change.
        """
        jobs, count = self.instance, whole(count, "count", 1, MOST_PATHS)
        try:
            scaled = np.array(list(values), dtype=np.float64) * jobs.cost_scale
        except (TypeError, ValueError, OverflowError):
            scaled = None
        ticks = None if windows is None else self._in_ticks(windows)
        with self._lock:
            if self._engine is None or self._engine[0] != ticks:
                self._engine = None  # so that only one graph is in memory
                self._engine = ticks, pricer_for(self._data, self.machine, ticks)
            is_list = scaled is not None and scaled.shape == (len(jobs),)
            found = self._engine[1].paths(scaled.tobytes(), count) if scaled is not None and is_list else BAD_VALUE
        if found == BAD_VALUE:
            raise InputError(f"values must be a finite number for each of the {len(jobs)} jobs")
        if isinstance(found, int):
            raise InputError(f"{count} paths do not fit in memory")
        return [
            PricedPath(
                order,
                [in_units(end, jobs.time_scale) for end in ends],
                in_units(cost, jobs.cost_scale),
                reduced / jobs.cost_scale,
            )
            for order, ends, cost, reduced in found
        ]

    def _in_ticks(self, windows: Iterable[Any]) -> Windows:
        pairs = [(None, None) if each is None else each for each in listed(windows, "windows")]
        if len(pairs) != len(self._data):
            raise InputError(f"windows has {len(pairs)} entries, but there are {len(self._data)} jobs")
        found, scale = [], self.instance.time_scale
        for job, pair in enumerate(pairs):
            ends = optional_column(pair, f"windows[{job}]") if is_row(pair) else []
            if len(ends) != 2:
                raise InputError(f"windows[{job}] = {quoted(pair)} is not a pair of ends: the first, and the last")
            first, last = ends
            found.append((math.ceil((first or 0) * scale), NO_DEADLINE if last is None else math.floor(last * scale)))
        return found


def pricer_for(jobs: WholeNumbers, machine: int, windows: Windows | None) -> PathPricer:
    """Tools, and precedences between machines, are left to the master problem."""
    jobs = jobs.unlinked().as_shop()
    if windows is not None:
        jobs = _within(jobs, machine, windows)
    if not jobs.shop.shortest:
        raise InputError("paths need jobs that all take some time")
    try:
        return PathPricer(first_part(jobs.shop, Options({}, default_memory()).limits()), machine)
    except MemoryError:
        raise InputError(
            "the graph of paths does not fit in memory: it has a node for each job and each time at which that can "
            "end. Give narrower windows, or times in larger units"
        ) from None
    except OverflowError:
        raise InputError("the cost of a path could overflow 64 bits; use larger units") from None


def _within(jobs: WholeNumbers, machine: int, windows: Windows) -> WholeNumbers:
    """With the windows as that machine's release dates and deadlines."""
    own, extra = jobs.machines[machine], jobs.extra.copy()
    weight = sum(map(max, jobs.weights.tolist(), jobs.earliness_weights.tolist())) + jobs.setup_weight + 1
    firsts = [max(first, 0) if first <= last else 0 for first, last in windows]
    if max(firsts, default=0) * weight >= MAX_MAGNITUDE:
        raise InputError("a window begins so late that costs could overflow 64 bits")
    lasts = [min(max(last, -1), NO_DEADLINE) if first <= last else -1 for first, last in windows]
    starts = np.array(firsts, np.int64)
    if own.breaks:
        starts = own.breaks.elapsed(np.maximum(own.breaks.worked(starts - 1) + 1 - own.times, 0))
    else:
        starts -= own.times
    extra[2] = np.maximum(extra[2], starts * (own.times != CANNOT))
    extra[3] = np.minimum(extra[3], np.array(lasts, np.int64))
    return replace(jobs, _extra=extra.tobytes())
