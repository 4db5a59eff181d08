"""The Gantt chart, with a row for each job."""

from typing import Any

import numpy as np

from ..errors import InputError, require
from ..model.instance import date_of
from ..solving.result import Result
from .axes import (
    EARLY,
    IDLE,
    INK,
    ON_TIME,
    SETUP,
    TARDY,
    add_bars,
    set_title,
    setup_starts,
    shade_breaks,
    shortened,
    time_axis,
)
from .fonts import as_text
from .lanes import draw_lanes

NAMED_JOBS = 60  # beyond these, rows are too thin for names


def draw_gantt(axes: Any, result: Result) -> None:
    if result.sequence is None:
        raise InputError(f"there is no schedule to draw: the status is {result.status}")
    if len(result.instance.machines) > 1:
        draw_lanes(axes, result)
        return
    jobs, order = result.instance, np.array(result.sequence, dtype=np.intp)
    ticks = result._ends[order]
    ends, dues = ticks / jobs.time_scale, jobs.ticks[2, order] / jobs.time_scale
    starts = np.array(result.start_times, dtype=float)[order]
    setups = starts - setup_starts(result)[order]
    rows, few, span = np.arange(1, len(order) + 1), len(order) <= NAMED_JOBS, ends.max(initial=0) or 1
    place = time_axis(axes, result, span)

    def bars(left: Any, right: Any, low: Any, high: Any, label: str, **style: Any) -> None:
        add_bars(axes, place, left, right, low, high, label=label, **style)

    def marks(role: str, times: Any, chosen: Any, marker: str, label: str) -> Any:
        near = np.clip(times[chosen], -0.02 * span, 1.15 * span)  # far-off dates stand at the edge
        x = place(near, role != "r")
        if role in jobs._dates and not axes.get_xlabel():  # on a calendar, where a date may lie in a break
            given = [date_of(jobs, role, job) for job in order[chosen].tolist()]
            x = np.where(near == times[chosen], require("matplotlib.dates", "plot", "Plotting").date2num(given), x)
        if label == "due date" or (label and chosen.any()):
            axes.scatter(x, rows[chosen], 30 if few else 4, INK, marker=marker, linewidths=0, label=label, zorder=4)
        return x

    tardy = ticks > jobs.ticks[2, order]
    early = (ticks < jobs.ticks[2, order]) & (jobs.earliness_weights[order] > 0)
    for chosen, colour, label in (
        (~tardy & ~early, ON_TIME, "on time"),
        (early, EARLY, "early"),
        (tardy, TARDY, "tardy"),
    ):
        if chosen.any() or label != "early":
            style = {"color": colour, "linewidth": 0.5 if few else 1.6, "zorder": 2}
            bars(
                starts[chosen],
                ends[chosen],
                rows[chosen] - 0.35,
                rows[chosen] + 0.35,
                f"{label} ({chosen.sum()})",
                **style,
            )
        if label != "on time":
            axes.hlines(
                rows[chosen],
                marks("d", dues, chosen, "", ""),
                place(ends[chosen], True),
                colour,
                linewidth=1 if few else 0.5,
                alpha=0.6,
                zorder=1,
            )
    if (chosen := setups > 0).any():
        bars(
            (starts - setups)[chosen],
            starts[chosen],
            rows[chosen] - 0.2,
            rows[chosen] + 0.2,
            "setup",
            color=SETUP,
            zorder=2,
        )
    freed = np.r_[0, ends[:-1]][: len(order)]
    if (chosen := starts - setups - freed > 0.5 / jobs.time_scale).any():
        edges = np.zeros(chosen.sum()), np.full(chosen.sum(), len(order) * 1.01 + 1)
        bars(
            freed[chosen],
            (starts - setups)[chosen],
            edges[0] - len(order) * 0.01,
            edges[1],
            "idle",
            color=IDLE,
            linewidth=0,
            zorder=0,
        )
    shade_breaks(axes, place, result, [(-len(order) * 0.01, len(order) * 1.01 + 1)])
    deadlines = np.array(jobs.deadlines, dtype=float)[order]
    marks("d", dues, rows > 0, "D", "due date")
    marks("r", jobs.release_dates[order], jobs.release_dates[order] > 0, ">", "release")
    marks("deadline", deadlines, ~np.isnan(deadlines), "X", "deadline")
    axes.autoscale_view()

    labels = [shortened(jobs.names[job]) for job in order] if few else []
    style = as_text([result.name, *labels])
    if few:
        axes.set_yticks(rows, labels, fontsize=9, **style)
    set_title(axes, result, style, pad=24)
    axes.set(ylabel="" if few else "position", ylim=(len(order) * 1.005 + 0.7, 0.3 - len(order) * 0.005))
    axes.grid(axis="x", alpha=0.25)
    axes.legend(
        loc="lower left",
        bbox_to_anchor=(0, 1),
        ncols=9,
        fontsize=8,
        borderaxespad=0,
        frameon=False,
        columnspacing=1,
        handletextpad=0.4,
    )
