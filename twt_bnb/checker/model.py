"""Lemmas 1 and 2: the problem that a proof is about, on a clock of its own."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from .data import Array, Data, Job, need

NEVER = 2**61
TIMES = np.array([1, 0, 1, 0, 1, 1, 1], bool)  # the columns of a job that shrink with the unit of time


class Model:
    """Every schedule costs at least `offset` plus `unit` times this one's optimum. `kept` is in rank order."""

    def __init__(self, data: Data, kept: Sequence[int], origin: int = 0, unit: int = 1, mirrored: bool = False) -> None:
        ranges = data.setup_ranges()
        whole = [_lengthened(job, least) for job, (least, _) in zip(data.jobs, ranges, strict=True)]
        jobs, places = [whole[job] for job in kept], {job: place for place, job in enumerate(kept)}
        dropped = [job for index, job in enumerate(whole) if index not in places]
        self.n, self.unit, self.changes = len(jobs), unit, any(least < most for least, most in ranges)
        self.changes |= data.forbids_any()
        self.sooner_is_better = data.idle or not any(job.e or job.release for job in jobs)
        self.pairs = [(places[i], places[j]) for i, j in data.pairs if i in places and j in places]
        need(
            not dropped or (not self.changes and (self.sooner_is_better or not any(job.p for job in dropped))),
            "it leaves out jobs that the others depend on",
        )
        total, moved = sum(job.p for job in jobs), 0
        if mirrored:
            plain = all(not (job.release or job.fee) and job.deadline >= total for job in jobs)
            need(plain and not (data.idle or self.changes or self.pairs), "its jobs cannot be mirrored")
            dues = [min(max(job.d, 0), total) for job in jobs]
            moved = sum(job.cost(due) for job, due in zip(jobs, dues, strict=True))
            jobs = [job._replace(w=job.e, e=job.w, d=total + job.p - due) for job, due in zip(jobs, dues, strict=True)]
            self.sooner_is_better = False
        if origin:
            dates = (min(job.d, job.deadline) if job.w or job.e or job.fee else job.deadline for job in jobs)
            soonest = min(dates, default=0) - total
            start = max(min((job.release for job in jobs), default=0), soonest)
            need(data.idle and not self.changes and origin <= start, "its clock starts too late")
        anchor = max((max(job.release, min(job.d, job.deadline) - job.p if job.e else 0) for job in jobs), default=0)
        anchor = max(anchor - origin, 0) if data.idle else 0
        horizon = anchor + total + sum(most - least for least, most in ranges)

        self.offset = moved + sum(job.cost(max(job.d, 0)) for job in dropped)
        rows = []
        for job in jobs:
            last = job.deadline - origin if job.deadline - origin < horizon else NEVER
            free = not (job.w or job.e or job.fee)
            due = min(horizon if free else max(job.d - origin, 0), max(min(last, horizon), 0))
            self.offset += job.cost(origin + due)
            first = max(job.release - origin, 0) + job.p
            rows.append([job.p, job.w, due, job.e, job.fee * (job.d >= origin), first, last])
        self.jobs = np.array([*rows, [unit, 0, -unit, 0, 0, 0, NEVER]], dtype=np.int64)  # and a unit of idle time
        times = TIMES & (self.jobs < NEVER)
        self._data, self._kept = data, list(kept)
        need(not (self.jobs[times] % unit).any() and not horizon % unit, "its unit does not divide every time")
        self.jobs[times] //= unit
        self.horizon, self.total, self.waits = horizon // unit, total // unit, anchor > 0
        self.family = np.array(data.families() if self.changes else [0] * len(whole), np.int64)[self._kept]

    @cached_property
    def changeovers(self) -> dict[int, int]:
        """By family: the least time from the end of another's job until one of its own can begin its length."""
        assert self._data.setups
        setups, kept = self._data.setups, self._kept
        given = np.array(setups.family, np.int64)[kept]
        own = np.array([setups.lead[j] + self._data.jobs[j].p for j in kept], np.int64)
        sources, least = np.unique(np.c_[self.family, given], axis=0), {}
        for family in np.unique(self.family).tolist():
            rows, jobs = sources[sources[:, 0] != family, 1], self.family == family
            if len(rows):
                into = setups.matrix()[rows].min(axis=0)[given[jobs]] + own[jobs] - self.jobs[:-1, 0][jobs] * self.unit
            least[family] = int(into.min()) // self.unit if len(rows) else 0
        return least

    def costs(self, ends: Array | int) -> Array:
        _, w, d, e, fee, _, _ = self.jobs[:-1].T
        return np.where(ends > d, w * (ends - d) + fee, e * (d - ends))  # type: ignore[no-any-return]

    def ceiling(self) -> int:
        """No schedule within the horizon costs more."""
        return int(np.maximum(self.costs(0), self.costs(self.horizon)).sum())

    def steps(self) -> Array:
        """The time from one job's end to the next one's. Row n is for the start, and column n for idle time."""
        steps = np.tile(self.jobs[:, 0], (self.n + 1, 1))
        if (setups := self._data.setups) and self.changes:
            given, lead, first = np.array([setups.family, setups.lead, setups.first], np.int64)[:, self._kept]
            lengths = np.array([self._data.jobs[j].p for j in self._kept], np.int64)
            times = np.vstack([setups.matrix()[np.ix_(given, given)] + lead, first]) + lengths
            np.fill_diagonal(times, self.jobs[:-1, 0] * self.unit)
            need(not (times % self.unit).any(), "its unit does not divide every setup")
            steps[:, :-1] = times // self.unit
        return steps

    def alike(self, steps: Array) -> Array:
        """Whether two jobs can change places, wherever they stand, and leave every setup as it is."""
        setups = steps[:, :-1] - self.jobs[:-1, 0]
        free, first = setups[:-1] == 0, setups[-1]
        return (self.family[:, None] == self.family) & free & free.T & (first[:, None] == first)  # type: ignore[no-any-return]

    def windows(self) -> Array:
        """Each job's first and last possible end. Any order of the pairs is sound, and theirs follows every chain."""
        lengths, *_, firsts, lasts = np.minimum(self.jobs[:-1], self.horizon + 1).T.tolist()
        lasts = [min(last, self.horizon) for last in lasts]
        for before, after in self.pairs:
            firsts[after] = max(firsts[after], firsts[before] + lengths[after])
        for before, after in reversed(self.pairs):
            lasts[before] = min(lasts[before], lasts[after] - lengths[after])
        return np.array([firsts, lasts], dtype=np.int64).T.copy()


def _lengthened(job: Job, setup: int) -> Job:
    """With its least setup as part of it, which may run before its release."""
    return job._replace(p=job.p + setup, release=max(job.release - setup, 0))
