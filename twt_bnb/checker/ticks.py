"""The network's clock. Where its tick is not 1, a tick stands for a span of times."""

from collections.abc import Sequence

import numpy as np

from .data import need
from .model import NEVER
from .windows import Windows

FITS = 3  # each narrows the windows in ticks, and so the marks
LARGEST_TIME = 2**57


class Ticks:
    """Lemma 14: lengths are rounded. The compiled network reads these arrays, so they change in place."""

    rounds = True

    def __init__(self, windows: Windows, tick: int = 1, rates: Sequence[int] = ()) -> None:
        model = windows.model
        self.windows, self.tick, self.lengths, self.horizon = windows, tick, model.jobs[:, 0], model.horizon
        self.ends = windows.ends  # in ticks
        self.charges = 0  # the most that they can come to, in size, along a path
        if tick == 1:
            return
        need(model.horizon == model.total and rates, "a coarse clock needs rates, and no idle time or setups")
        need(model.horizon + tick * model.n < LARGEST_TIME, "its numbers are too large")
        self.lengths = np.maximum((self.lengths + tick // 2) // tick, 1)
        self.horizon, self.errors = int(self.lengths[:-1].sum()), (model.jobs[:, 0] - tick * self.lengths)[:-1]
        variation = sum(abs(one - other) for one, other in zip(rates, [*rates[1:], 0], strict=True))
        self.charges = tick * (variation * model.n + max(map(abs, rates)) * self.horizon)
        need(self.horizon * max(model.n, len(rates)) < 2**31 * 64, "its numbers are too large")
        windows.guard(windows.used + 64 * self.horizon)
        self.ends = np.c_[self.lengths[:-1], np.full(model.n, self.horizon, np.int64)]
        self.true_ends = windows.ends.copy()  # as of the last fit
        self.marks = np.zeros((self.horizon + 1, 3), np.int64)  # by tick: its soonest and latest time, and its rate
        self.ticks = np.arange(self.horizon + 1, dtype=np.int64)
        self.marks[:-1, 2] = np.array(rates, np.int64)[self.ticks[:-1] * len(rates) // self.horizon]
        self.fit()

    def fit(self) -> None:
        """Bring the marks, and the windows in ticks, up to date with the true windows."""
        for _ in range(0 if self.tick == 1 or self.windows.closed else FITS):
            (first, last), short = self.ends.T, self.errors < 0
            drifts = np.zeros((2, self.horizon + 1), np.int64)
            np.add.at(drifts[0], np.where(short, first, last), self.errors)
            np.add.at(drifts[1], np.where(short, last, first), self.errors)
            low, high = np.clip(drifts.cumsum(axis=1) + self.tick * self.ticks, 0, self.windows.model.horizon)
            low, high = np.minimum.accumulate(low[::-1])[::-1], np.maximum.accumulate(high)
            self.marks[:, 0], self.marks[:, 1], self.true_ends[:] = low, high, self.windows.ends
            first[:] = np.maximum(first, high.searchsorted(self.true_ends[:, 0]))
            last[:] = np.minimum(last, low.searchsorted(self.true_ends[:, 1], "right") - 1)
            if (first > last).any():
                self.windows.close()
                break
        if self.windows.closed:
            self.close()

    def close(self) -> None:
        self.ends[:] = NEVER, -1

    def hand_back(self) -> None:
        """Trim the true windows by those in ticks."""
        (first, last), ends = self.ends.T, self.windows.ends
        if (first > last).any():
            self.windows.close()
        elif self.tick > 1:
            ends[:, 0] = np.maximum(ends[:, 0], self.marks[first, 0])
            ends[:, 1] = np.minimum(ends[:, 1], self.marks[last, 1])


class Buckets(Ticks):
    """Lemma 15: a tick stands for a fixed span of times, and an arc leads to each tick that it can end in."""

    rounds = False

    def __init__(self, windows: Windows, tick: int, span: int, rates: Sequence[int]) -> None:
        super().__init__(windows)
        model = windows.model
        need(tick > 1 and rates and tick <= model.jobs[:-1, 0].min(), "buckets need rates, and no job that is shorter")
        need(min(rates) >= 0 or not model.waits, "a rate is negative, though the machine may wait")
        self.tick, self.lengths, self.horizon = tick, model.jobs[:, 0] // tick, model.horizon // tick
        self.charges = 4 * max(map(abs, rates)) * tick * (self.horizon + 2)
        need(self.charges < LARGEST_TIME and self.horizon < 2**31, "its numbers are too large")
        windows.guard(windows.used + 64 * self.horizon)
        ticks = np.arange(self.horizon + 1, dtype=np.int64)
        by_tick = np.array(rates, dtype=np.int64)[np.minimum(ticks // span, len(rates) - 1)]
        self.marks = np.ascontiguousarray(
            np.c_[ticks * tick, np.minimum((ticks + 1) * tick - 1, model.horizon), by_tick]
        )
        self.ends, self.true_ends = windows.ends // tick, windows.ends.copy()

    def fit(self) -> None:
        self.true_ends[:] = self.windows.ends
        self.ends[:, 0] = np.maximum(self.ends[:, 0], self.true_ends[:, 0] // self.tick)
        self.ends[:, 1] = np.minimum(self.ends[:, 1], self.true_ends[:, 1] // self.tick)
        if self.windows.closed:
            self.close()
