"""Which job may come just before which, as bit matrices for the two ends of time and the changes between.

A pair's answer changes only a few times, so this spares testing every pair at every time.
"""

cimport cython
from libc.stdint cimport int64_t, uint64_t

from .clock cimport Clock
from .model cimport Job, Part, pair_stays, pair_turn
from .runtime cimport flip


@cython.final
cdef class AllowedPairs(Part):
    def __cinit__(self, Clock clock):
        self.clock = clock

    cdef bint open(self) noexcept nogil:
        cdef int n = self.problem.units, first, second
        self.count = 0
        if not (
            self.run.reserve(&self.closing, n, 8 * self.problem.words)
            and self.run.reserve(&self.opening, n, 8 * self.problem.words)
            and self.run.reserve(&self.changes_at, self.clock.horizon + 1, sizeof(int))
        ):
            return False
        for second in range(n):
            for first in range(n):
                if not self.chart(first, second):
                    return False
            if self.run.spend(20 * n):
                return False
        return True

    cdef void close(self) noexcept nogil:
        self.run.release(&self.closing)
        self.run.release(&self.opening)
        self.run.release(&self.changes_at)
        self.run.release(&self.changes)

    cdef bint chart(self, int first, int second) noexcept nogil:
        """Set a pair's two bits, and list its changes. A tick allows it if any time that it stands for does."""
        cdef const Job* jobs = self.problem.jobs
        cdef const int64_t* earliest = self.clock.precedence.earliest
        cdef const int64_t* latest = self.clock.precedence.latest
        cdef int64_t soonest = max(earliest[first], earliest[second] - jobs[second].length)
        cdef int64_t time = min(latest[first], latest[second] - jobs[second].length)
        cdef int64_t tick = self.clock.horizon
        if soonest > time or not self.clock.precedence.may_adjoin(first, second):
            return True
        cdef bint stays = not self.rules.pairs or pair_stays(self.problem, first, second, time)
        if stays:
            flip(self.closing + <int64_t>second * self.problem.words, first)
        while self.rules.pairs:
            time = pair_turn(self.problem, first, second, time, soonest, stays)
            if time < 0:
                break
            tick = min(tick, self.clock.first_from(time + 1) - 1 if stays else self.clock.last_until(time))
            stays = not stays
            self.count += 1
            if not self.run.reserve(&self.changes, self.count + 1, sizeof(Change)):
                return False
            self.changes[self.count] = Change(first, second, self.changes_at[tick])
            self.changes_at[tick] = self.count
        if stays:
            flip(self.opening + <int64_t>first * self.problem.words, second)
        return True

    cdef void rewind(self, uint64_t* allowed, int64_t time, int64_t target) noexcept nogil:
        """Take a copy of `closing` from one time back to another."""
        cdef const Change* change
        cdef int index
        while time > target:
            time -= 1
            index = self.changes_at[time]
            while index:
                change = &self.changes[index]
                flip(allowed + <int64_t>change.second * self.problem.words, change.first)
                index = change.following
