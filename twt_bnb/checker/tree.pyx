"""The search under prices on time, which the certificate gives for the sets of the solver's own tree."""

from libc.stdint cimport int64_t

import numpy as np


cdef class Tree(Search):
    cdef object hints, prices_of, scratch
    cdef Prices prices  # of the prefix in hand,
    cdef wide slack     # and what they leave for a child with its job

    def __init__(self, _windows, _guard, dict hints, prices_of):
        """By set and family, `hints` lists a first end, a last end and a number for `prices_of`."""
        self.hints, self.prices_of, self.scratch = hints, prices_of, np.zeros(2 * self.n, np.int64)

    cdef int expand(self, Prefix* prefix) except -1:
        cdef wide* least = <wide*>address(self.scratch)
        cdef int64_t[2] window
        cdef int64_t overlap = 0, first, last, until = self.latest_start(prefix)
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
                self.prices, self.slack = prices, slack + least[job]
                self.add_job(prefix, job, until)
        return 0

    cdef int trim(self, int job, int64_t* window, int64_t least, int64_t fall) except -1:
        """Lemma 4. The child is like one job that takes all the time so far, and is due at its last end."""
        cdef int64_t width = self.prices.width
        cdef Job line = Job(self.horizon // width * width + width, 0, window[1], fall, 0, 0, 0)
        self.prices.scan(&line, window, self.slack - <wide>self.prices.scale * least)
        return 0
