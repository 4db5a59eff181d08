"""What each machine's time is worth, for the page: the prices of a short ascent on the capacity bound."""

import numpy as np

from ..bounds.dual import ascend
from ..bounds.methods import NAMED, rule_of
from ..model.instance import Instance, whole_numbers
from ..runtime.memory import default_memory
from ..runtime.options import Options
from .chart import Prices

MOST_JOBS = 5000
ITERATIONS = 600
MOST_STEPS = 150  # that are drawn for a machine


def price_steps(jobs: Instance, seconds: float) -> Prices:
    """None, if all time is free."""
    data = whole_numbers(jobs)
    if len(jobs) > MOST_JOBS:
        return []
    options = Options(rule_of(NAMED["auto"], data), default_memory(), seconds)
    bound = ascend(data, NAMED["auto"], options, ITERATIONS, 2**62)
    if bound.stop_reason == "interrupted" or not (bound.value and bound.prices.size):
        return []
    prices, borders = np.atleast_2d(bound.prices), np.rint(bound.borders * jobs.time_scale).astype(np.int64)
    if data.plain or prices.min() < 0:  # all time is used, so only differences count
        prices = prices - prices.min()
    # Single prices are spiky. A job pays their mean over its time.
    window = np.ones(min(max(round(jobs.ticks[0].mean() / max(borders[1], 1)), 1), prices.shape[1]))
    prices = np.array(
        [np.convolve(row, window, "same") / np.convolve(np.ones(len(row)), window, "same") for row in prices]
    )
    cuts = np.unique(np.linspace(0, prices.shape[1], MOST_STEPS + 1).astype(np.intp))
    means = np.add.reduceat(prices, cuts[:-1], axis=1) / np.diff(cuts)
    kinds = list(dict.fromkeys(machine[1:] for machine in data.machines))
    found = []
    for at in range(len(jobs.machines)):
        row = kinds.index(data.machines[at][1:]) if data.linked else min(at, len(means) - 1)
        breaks = data.machines[at].breaks if data.machines and not data.linked else None
        times = ((breaks.elapsed(borders[cuts]) if breaks else borders[cuts]) / jobs.time_scale).tolist()
        found.append(list(zip(times, times[1:], [float(f"{price:.3g}") for price in means[row]], strict=False)))
    return found if means.max() > 0 else []
