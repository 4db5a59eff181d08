"""What the Gantt charts share: colours, bars, the title, and an axis of time."""

from typing import Any

import numpy as np

from ..errors import printable, require
from ..model.instance import clock_of, whole_numbers
from ..model.tabulation import start_times
from ..solving.result import Result
from .summary import cost_name
from .tables import shown

ON_TIME, TARDY, EARLY, SETUP, INK = "#4878a8", "#d9541e", "#3f9b6b", "#c9a227", "#222222"
IDLE, BREAK = "#f3e9c6", "#dddddd"
MOST_BREAKS = 2000
_SHADE = {"color": BREAK, "alpha": 0.85, "linewidth": 0, "zorder": 3}  # over the bars, so that a job is seen to pause


def shortened(name: str) -> str:
    name = printable(name)
    return name if len(name) <= 30 else name[:17] + "…" + name[-12:]


def add_bars(axes: Any, place: Any, left: Any, right: Any, low: Any, high: Any, **style: Any) -> Any:
    polygons = require("matplotlib.collections", "plot", "Plotting").PolyCollection
    x, y = np.array([place(left, False), place(right, True)]).T, np.array([low, high]).T
    return axes.add_collection(polygons(np.stack([x[:, [0, 1, 1, 0]], y[:, [0, 0, 1, 1]]], axis=2), **style))


def shade_breaks(axes: Any, place: Any, result: Result, lanes: list[tuple[float, float]]) -> Any:
    """Each machine's own, between the two heights of its lane, until the last job ends. None if there are none."""
    jobs, end = result.instance, result._ends.max(initial=0)
    rows = [
        (first / jobs.time_scale, min(last, end) / jobs.time_scale, *lane)
        for breaks, lane in zip(jobs._breaks, lanes, strict=False)
        for first, last in (breaks.spans[:MOST_BREAKS].tolist() if breaks else ())
        if first < end
    ]
    return add_bars(axes, place, *np.array(rows).T, label="machine's break", **_SHADE) if rows else None


def setup_starts(result: Result) -> Any:
    jobs = result.instance
    return start_times(whole_numbers(jobs), result._schedule, result._ends, of_setups=True) / jobs.time_scale


def set_title(axes: Any, result: Result, style: dict[str, Any], pad: int) -> None:
    title = f"{printable(result.name)[:50]}: " * bool(result.name)
    title += f"{cost_name(result.instance)} {shown(result.exact_objective)} ({result.status})"
    axes.set_title(title, loc="left", pad=pad, **style)


def time_axis(axes: Any, result: Result, span: float) -> Any:
    """Label it, and shade the breaks. Returns what puts times on it, as the ends or the starts of work."""
    clock = clock_of(result.instance)
    try:
        last = clock.moment_at(1.15 * span, True) if clock else None
    except OverflowError:
        last = None
    if clock is None or last is None:
        axes.set_xlabel("time")
        return lambda times, _ending: times
    dates = require("matplotlib.dates", "plot", "Plotting")
    locator = dates.AutoDateLocator(tz=clock.origin.tzinfo)
    axes.xaxis.set(major_locator=locator, major_formatter=dates.ConciseDateFormatter(locator, tz=clock.origin.tzinfo))
    for index, pause in enumerate(clock.breaks(last)[:MOST_BREAKS]):
        axes.axvspan(*dates.date2num(pause), label="break" * (not index), **_SHADE)
    return lambda times, ending: np.array([dates.date2num(clock.moment_at(float(time), ending)) for time in times])
