"""Pictures of schedules and bounds. Each function returns a Matplotlib figure, and needs the plot extra."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from .errors import require
from .output.tables import printable, shown
from .result import Result

if TYPE_CHECKING:
    from .dual import Bound

ON_TIME, TARDY, INK = "#4878a8", "#d9541e", "#222222"
NAMED_JOBS = 60  # beyond these, rows are too thin for names


def gantt(result: Result) -> Any:
    """A row for each job in running order, with its due date. Tardy jobs stand out."""
    figure = _figure(10, _gantt_height(result))
    _draw_gantt(figure.subplots(), result)
    return figure


def progress(result: Result) -> Any:
    """The best schedule's cost and the lower bound, against time."""
    figure = _figure(10, 3.5)
    _draw_progress(figure.subplots(), result)
    return figure


def overview(result: Result) -> Any:
    """Both of those, as ``--plot`` draws them."""
    heights = [_gantt_height(result), 2.2]
    figure = _figure(10, sum(heights))
    upper, lower = figure.subplots(2, height_ratios=heights)
    _draw_gantt(upper, result)
    _draw_progress(lower, result)
    return figure


def comparison(bounds: "Mapping[str, Bound]") -> Any:
    """The paper's figures for several methods: bounds against iteration, step lengths and cooling."""
    figure = _figure(11, 7.5)
    (lower, upper), (steps, cooling) = figure.subplots(2, 2, sharex=True)
    best = min(bound.upper_bound for bound in bounds.values())
    for index, (name, bound) in enumerate(bounds.items()):
        history = bound.history
        iterations = np.arange(1, len(history) + 1)
        style = {"color": f"C{index % 10}", "linewidth": 1.2, "label": printable(name)}
        lower.plot(iterations, history.best_bound, **style)
        upper.plot(iterations, history.upper_bound, **style)
        for axes, values in ((steps, history.step), (cooling, history.temperature)):
            if (values > 0).any():
                axes.plot(iterations, values, **style)
                axes.set_yscale("log")
    lower.axhline(best, color=INK, linestyle=":", label="best schedule")
    lower.set(title="Best lower bound", ylim=(0, 1.05 * best or 1))
    upper.set(title="Best upper bound", ylim=(0.99 * best, 1.25 * best or 1))
    steps.set(title="Step length (m-SA: A)", xlabel="iteration")
    cooling.set(title="Temperature", xlabel="iteration")
    for axes in (steps, cooling):
        bottom, top = axes.get_ylim()
        axes.set_ylim(max(bottom, min(top, 1e4) * 1e-9), min(top, max(1e4, 1e9 * bottom)))
    figure.legend(*lower.get_legend_handles_labels(), loc="outside upper center", ncols=5, frameon=False)
    return figure


def _figure(width: float, height: float) -> Any:
    return require("matplotlib.figure", "plot", "Plotting").Figure((width, height), 110, layout="constrained")


def _gantt_height(result: Result) -> float:
    return min(1.6 + 0.24 * len(result.instance), 10)


def _draw_gantt(axes: Any, result: Result) -> None:
    jobs, order = result.instance, np.array(result.sequence, dtype=np.intp)
    starts, ends, dues = result.start_times[order], result.completion_times[order], jobs.due_dates[order]
    rows, tardy, few = np.arange(1, len(order) + 1), result.tardiness[order] > 0, len(order) <= NAMED_JOBS
    horizon = jobs.horizon or 1
    marks = np.clip(dues, -0.02 * horizon, 1.15 * horizon)  # far-off due dates stand at the edge
    axes.hlines(rows[tardy], marks[tardy], ends[tardy], TARDY, linewidth=1 if few else 0.5, alpha=0.6, zorder=1)
    polygons = require("matplotlib.collections", "plot", "Plotting").PolyCollection
    for chosen, colour, label in ((~tardy, ON_TIME, "on time"), (tardy, TARDY, "tardy")):
        x, y = (
            np.array([starts, ends, ends, starts]).T[chosen],
            rows[chosen, None] + [-0.35, -0.35, 0.35, 0.35],
        )
        bars = polygons(np.stack([x, y], axis=2), color=colour, linewidth=0.5 if few else 1.6, zorder=2)
        bars.set_label(f"{label} ({chosen.sum()})")
        axes.add_collection(bars)
    axes.scatter(marks, rows, 30 if few else 4, INK, marker="D", linewidths=0, label="due date", zorder=3)
    if few:
        labels = [printable(jobs.names[job]) for job in order]
        labels = [label if len(label) <= 30 else label[:29] + "…" for label in labels]
        axes.set_yticks(rows, labels, fontsize=9, parse_math=False, usetex=False)
    title = f"{printable(result.name)[:50]}: " * bool(result.name)
    title += f"total weighted tardiness {shown(result.exact_objective)} ({result.status})"
    axes.set_title(title, loc="left", parse_math=False, usetex=False)
    axes.set(
        xlabel="time",
        ylabel="" if few else "position",
        ylim=(len(order) * 1.005 + 0.7, 0.3 - len(order) * 0.005),
    )
    axes.grid(axis="x", alpha=0.25)
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, 1), ncols=3, fontsize=9, borderaxespad=-4, frameon=False)


def _draw_progress(axes: Any, result: Result) -> None:
    seconds, upper, lower = np.array(result.trace, dtype=float).T
    axes.step(seconds, upper, where="post", color=TARDY, marker=".", label="best schedule")
    axes.step(seconds, lower, where="post", color=ON_TIME, marker=".", label="lower bound")
    # The first figures are far off, and would flatten the rest.
    reach = max(1.5 * float(np.median(upper - lower)), 2 * (upper[-1] - lower[-1]), 0.002 * upper[-1]) or 1
    axes.set(xlabel="seconds", ylabel="cost", ylim=(max(upper[-1] - 2 * reach, -0.05 * reach), upper[-1] + reach))
    axes.ticklabel_format(axis="y", useOffset=False, style="plain")
    axes.grid(alpha=0.25)
    axes.legend(loc="lower right", fontsize=9)
