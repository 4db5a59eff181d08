"""Lemma 29: a machine's working time."""

from bisect import bisect_left
from itertools import accumulate

import numpy as np

from ...model.breaks import Breaks
from ..data import Array, need
from ..model import NEVER


class Calendar:
    def __init__(self, breaks: Breaks | None, unit: int = 1) -> None:
        need(not (breaks and (breaks.spans % unit).any()), "its unit does not divide every break")
        spans = (breaks.spans // unit).tolist() if breaks else []
        self.firsts = [first for first, _ in spans]
        self.lost = [0, *accumulate(last - first for first, last in spans)]  # before each break, and after the last
        self.begins = [first - lost for first, lost in zip(self.firsts, self.lost, strict=False)]  # in working time

    def worked(self, moment: int) -> int:
        begun = bisect_left(self.firsts, moment)
        return max(moment - self.lost[begun], self.begins[begun - 1]) if begun and moment < NEVER else moment

    def elapsed(self, time: int) -> int:
        """When the machine has first worked so long."""
        return time + self.lost[bisect_left(self.begins, time)]

    def end_of(self, start: int, work: int) -> int:
        return max(self.elapsed(self.worked(start) + work), start)

    def start_of(self, end: int, work: int) -> int:
        """The latest."""
        return self.elapsed(self.worked(end) - work + 1) - 1 if work else end

    def each_worked(self, moments: Array) -> Array:
        begun, begins = np.array(self.firsts, np.int64).searchsorted(moments), np.array([0, *self.begins], np.int64)
        times = np.maximum(moments - np.array(self.lost, np.int64)[begun], begins[begun])
        return np.where((begun > 0) & (moments < NEVER), times, moments)

    def each_elapsed(self, times: Array) -> Array:
        return times + np.array(self.lost, np.int64)[np.array(self.begins, np.int64).searchsorted(times)]
