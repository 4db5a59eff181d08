"""The search under prices on time, which the certificate gives for the sets of the solver's own tree."""

from libc.stdint cimport int64_t

import numpy as np


cdef class Tree(Search):
    cdef object hints, prices_of, scratch

    def __init__(self, _windows, _guard, dict hints, prices_of):
        """By set and family, `hints` lists a first end, a last end and a number for `prices_of`."""
        self.hints, self.prices_of, self.scratch = hints, prices_of, np.zeros(2 * self.n, np.int64)

    cdef int expand(self, Prefix* prefix) except -1:
        cdef wide* least = <wide*>address(self.scratch)
        cdef int64_t[2] window
        cdef int64_t overlap = 0, first, last, until = self.latest_start(prefix), step
        cdef int job
        members = int.from_bytes((<char*>members_of(prefix))[:8 * self.words], "little")
        for first, last, hint in self.hints.get((members, prefix.family), ()):
            if min(last, prefix.last) - max(first, prefix.first) >= overlap:
                overlap, prefix.hint = min(last, prefix.last) - max(first, prefix.first), hint
        cdef Prices prices = self.prices_of(prefix.hint)
        cdef wide slack = <wide>prices.scale * self.limit + prices.paid(self.horizon)
        for job in range(self.n):
            if not has(members_of(prefix), job):
                window[0] = max(self.ends[2 * job], prefix.first + self.jobs[job].length)
                window[1] = self.ends[2 * job + 1]
                if window[0] > window[1]:
                    return 0
                least[job] = prices.scan(&self.jobs[job], window, 0)
                slack -= least[job]
        for job in range(self.n):
            if not has(members_of(prefix), job):
                step = self.step(prefix.recent[0], job)
                self.follow(prefix, job, prefix.first + step, prefix.last + step, prefix.cost, prefix.slope, prices,
                            slack + least[job])
                self.follow(prefix, job, prefix.last + step + 1, until + step, cost_at(prefix, prefix.last), 0, prices,
                            slack + least[job])
        return 0

    cdef int follow(self, const Prefix* prefix, int job, int64_t first, int64_t last, int64_t cost, int64_t slope,
                    Prices prices, wide slack) except -1:
        """Add a job with any of these ends, after a prefix whose cost at the first is given. Lemmas 4 and 11."""
        cdef const Job* data = &self.jobs[job]
        cdef int64_t[2] window
        cdef int64_t fall, least
        cdef Job line
        cdef int late
        for late in range(2):
            window[0] = max(first, self.ends[2 * job], data.d + 1 if late else 0)
            window[1] = min(last, self.ends[2 * job + 1], NEVER if late else data.d)
            if window[0] > window[1]:
                continue
            fall = max(-slope - (data.w if late else -data.e), 0)
            window[1] = window[1] if fall else window[0]
            least = cost + slope * (window[1] - first) + cost_of(data, window[1])
            # The child is like one job that takes all the time so far, and is due at its last end.
            line = Job(self.horizon // prices.width * prices.width + prices.width, 0, window[1], fall, 0, 0, 0)
            prices.scan(&line, window, slack - <wide>prices.scale * least)
            if window[0] <= window[1]:
                self.add(prefix, job, window[0], window[1], least + cost_of(&line, window[0]), -fall)
        return 0
