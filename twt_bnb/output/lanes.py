"""The Gantt chart on several machines: a lane for each, coloured by family."""

from typing import Any

import numpy as np

from ..model.instance import family_labels, whole_numbers
from ..model.tabulation import orders_of, placed
from ..solving.result import Result
from .axes import INK, TARDY, add_bars, set_title, setup_starts, shade_breaks, shortened, time_axis
from .colours import fills
from .fonts import as_text

HATCHES = ("", "..", "\\\\", "//")
LEGEND_ROWS = 4  # beyond which its letters get smaller
LETTERS = 150  # that fit across the chart


def draw_lanes(axes: Any, result: Result) -> None:
    jobs = result.instance
    lanes, _, setups = placed(whole_numbers(jobs), result._schedule)
    ends, starts = result._ends / jobs.time_scale, result.start_times
    span, tardy = ends.max(initial=0) or 1, (result._ends > jobs.ticks[2]) & (np.arange(len(jobs)) == orders_of(jobs))
    place, labels = time_axis(axes, result, span), np.array(family_labels(jobs) or [""] * len(jobs), dtype=object)
    families, legend = list(dict.fromkeys(labels)), {}

    def bars(chosen: Any, left: Any, right: Any, low: float, high: float, **style: Any) -> Any:
        rows = lanes[chosen]
        return add_bars(axes, place, left[chosen], right[chosen], rows + low, rows + high, zorder=2, **style)

    colours = dict(zip(families, fills(families), strict=True))
    for family, (colour, hatch, _) in colours.items():
        edge = {"edgecolor": INK if colour == "#ffffff" else "white", "lw": 0.6}
        drawn = bars(labels == family, starts, ends, -0.3, 0.3, facecolor=colour, hatch=HATCHES[hatch], **edge)
        legend[drawn] = shortened(family)
    if setups.any():
        legend[bars(setups > 0, setup_starts(result), starts, -0.12, 0.12, color=INK, lw=0)] = "setup"
    legend[bars(tardy, starts, ends, 0.33, 0.42, color=TARDY, lw=0)] = f"tardy ({tardy.sum()})"
    if shade := shade_breaks(axes, place, result, [(lane - 0.45, lane + 0.45) for lane in range(len(jobs.machines))]):
        legend[shade] = "break"
    axes.autoscale_view()

    names, machines = list(map(shortened, jobs.names)), list(map(shortened, jobs.machines))
    left, right = place(starts, False), place(ends, True)
    room = (right - left) * LETTERS / np.diff(axes.get_xlim())
    named = np.flatnonzero(room > 2).tolist()
    style = as_text([result.name, *machines, *legend.values(), *(names[job] for job in named)])
    for job in named:
        turn = 0 if len(names[job]) < room[job] else 90
        text = names[job] if not turn or len(names[job]) < 15 else "…" + names[job][-13:]
        middle = (left[job] + right[job]) / 2
        ink = {"color": colours[labels[job]].ink, "fontsize": 7}
        axes.text(middle, lanes[job], text, ha="center", va="center", rotation=turn, zorder=4, **ink, **style)
    axes.set_yticks(range(len(machines)), machines, **style)
    axes.set_ylim(len(machines) - 0.4, -0.6)
    axes.grid(axis="x", alpha=0.25)
    set_title(axes, result, style, pad=8)
    legend = {drawn: label for drawn, label in legend.items() if label}
    crowding = max(len(legend) / (8 * LEGEND_ROWS), 1) ** 0.5
    shape = {"ncols": round(8 * crowding), "fontsize": 8 / crowding, "frameon": False}
    box = axes.figure.legend(legend, ["."] * len(legend), loc="outside upper right", **shape)
    for text, label in zip(box.get_texts(), legend.values(), strict=True):
        text.set(text=label, **style)
