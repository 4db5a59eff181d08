"""Pictures of schedules and bounds. Each function returns a Matplotlib figure, and needs the plot extra."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from .errors import printable, require
from .output.axes import INK, ON_TIME, TARDY
from .output.gantt import draw_gantt
from .solving.result import Result

if TYPE_CHECKING:
    from .bounds.dual import Bound


def gantt(result: Result) -> Any:
    """A row for each job in running order or, on several machines, a lane for each. Tardy jobs stand out."""
    figure = _figure(10, _gantt_height(result))
    draw_gantt(figure.subplots(), result)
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
    draw_gantt(upper, result)
    _draw_progress(lower, result)
    return figure


def comparison(bounds: "Mapping[str, Bound]") -> Any:
    """The paper's figures for several methods: bounds against iteration, step lengths and cooling."""
    figure = _figure(11, 7.5)
    (lower, upper), (steps, cooling) = figure.subplots(2, 2, sharex=True)
    best = min(bound.upper_bound for bound in bounds.values())
    top = best if best < math.inf else max(bound.value for bound in bounds.values())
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
    if best < math.inf:
        lower.axhline(best, color=INK, linestyle=":", label="best schedule")
    lower.set(title="Best lower bound", ylim=(0, 1.05 * top or 1))
    upper.set(title="Best upper bound", ylim=(0.99 * top, 1.25 * top or 1))
    steps.set(title="Step length (m-SA: A)", xlabel="iteration")
    cooling.set(title="Temperature", xlabel="iteration")
    for axes in (steps, cooling):
        low, high = axes.get_ylim()
        axes.set_ylim(max(low, min(high, 1e4) * 1e-9), min(high, max(1e4, 1e9 * low)))
    lines = lower.get_lines()  # asked for by label, those that start with "_" would be left out
    legend = figure.legend(lines, ["."] * len(lines), loc="outside upper center", ncols=5, frameon=False)
    for text, line in zip(legend.get_texts(), lines, strict=True):
        text.set(text=line.get_label(), parse_math=False, usetex=False)
    return figure


def _figure(width: float, height: float) -> Any:
    return require("matplotlib.figure", "plot", "Plotting").Figure((width, height), 110, layout="constrained")


def _gantt_height(result: Result) -> float:
    lanes = len(result.instance.machines)
    return min(1.6 + (1.1 * lanes if lanes > 1 else 0.24 * len(result.instance)), 10)


def _draw_progress(axes: Any, result: Result) -> None:
    seconds, upper, lower = np.array(result.trace, dtype=float).T
    axes.step(seconds, upper, where="post", color=TARDY, marker=".", label="best schedule")
    axes.step(seconds, lower, where="post", color=ON_TIME, marker=".", label="lower bound")
    # The first figures are far off, and would flatten the rest.
    lower = np.where(np.isfinite(lower), lower, 0)
    upper = np.where(np.isnan(upper), lower, upper)
    reach = max(1.5 * float(np.median(upper - lower)), 2 * (upper[-1] - lower[-1]), 0.002 * upper[-1]) or 1
    axes.set(xlabel="seconds", ylabel="cost", ylim=(max(upper[-1] - 2 * reach, -0.05 * reach), upper[-1] + reach))
    axes.ticklabel_format(axis="y", useOffset=False, style="plain")
    axes.grid(alpha=0.25)
    axes.legend(loc="lower right", fontsize=9)
