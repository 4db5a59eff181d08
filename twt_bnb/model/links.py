"""Lags and tools, checked."""

import graphlib
from collections.abc import Iterable, Sequence
from typing import Any

from ..errors import InputError, quoted
from .columns import column, listed
from .exact import Exact
from .limits import MAX_PRECEDENCES, MAX_TOOLS, whole

NO_TOOL = -1


def checked_lags(
    lags: Iterable[Any], given: Sequence[tuple[int, int]], pairs: Sequence[tuple[int, int]]
) -> list[Exact]:
    """For each of the `pairs`, from one for each as it was `given`. Of a pair that is given twice, the longer holds."""
    times = column(lags, "lags", False, MAX_PRECEDENCES)
    if len(times) != len(given):
        raise InputError(f"lags has {len(times)} entries, but there are {len(given)} precedences")
    longest: dict[tuple[int, int], Exact] = {}
    for pair, time in zip(given, times, strict=True):
        longest[pair] = max(longest.get(pair, 0), time)
    return [longest[pair] for pair in pairs]


def checked_tools(tools: Iterable[Any], n: int) -> tuple[int, ...]:
    found = [
        NO_TOOL if tool is None or tool != tool else whole(tool, f"tools[{job}]", 0, MAX_TOOLS - 1)
        for job, tool in enumerate(listed(tools, "tools"))
    ]
    if len(found) != n:
        raise InputError(f"tools has {len(found)} entries, but there are {n} jobs")
    return tuple(found) if max(found, default=NO_TOOL) > NO_TOOL else ()


def in_order(pairs: Iterable[Sequence[int]], names: Sequence[str], what: str) -> list[int]:
    """The jobs of some pairs, each after those that a pair puts before it."""
    graph: graphlib.TopologicalSorter[int] = graphlib.TopologicalSorter()
    for first, second in pairs:
        graph.add(second, first)
    try:
        return list(graph.static_order())
    except graphlib.CycleError as error:
        jobs = error.args[1][:-1]
        start = jobs.index(min(jobs))
        cycle = [quoted(names[job]) for job in jobs[start:] + jobs[: start + 1]]
        shown = cycle if len(cycle) <= 20 else [*cycle[:18], "...", cycle[-1]]
        raise InputError(f"{what} form a cycle: {' before '.join(shown)}") from None
