cimport cython
from libc.stdint cimport int64_t

from .model cimport Job, Part, Precedence, Problem, job_cost
from .paths cimport Multipliers


cdef struct Mark:
    int64_t soonest, latest  # the true times that a tick can stand for. Neither falls from one tick to the next
    int64_t rate             # scaled: what a unit of drift is charged there


@cython.final
cdef class Clock(Part):
    cdef Multipliers multipliers
    cdef Precedence precedence
    cdef int64_t tick        # in units of time. At 1 the clock is exact, and has no marks
    cdef int64_t horizon     # these four are in ticks
    cdef int64_t* lengths
    cdef int64_t* earliest   # on an exact clock, the windows themselves
    cdef int64_t* latest
    cdef int64_t* windows    # the memory of those on a coarse one
    cdef Mark* marks         # by tick
    cdef int64_t* rates      # for equal stretches of the horizon
    cdef int stretches

    cdef bint take_rates(self, const int64_t* prices, int stretches, int64_t scale) noexcept nogil
    cdef bint open(self) noexcept nogil
    cdef void close(self) noexcept nogil
    cdef void fit(self) noexcept nogil
    cdef void find_marks(self) noexcept nogil
    cdef void hand_back(self) noexcept nogil
    cdef int64_t ticks_before(self, int64_t time, bint wholly) noexcept nogil

    cdef inline int64_t first_from(self, int64_t time) noexcept nogil:
        """The first tick that can stand for `time`, or a later one."""
        return self.ticks_before(time, True)

    cdef inline int64_t last_until(self, int64_t time) noexcept nogil:
        return self.ticks_before(time + 1, False) - 1

    cdef inline bint coarse(self) noexcept nogil:
        return self.tick > 1

    cdef inline int64_t charge(self, int64_t tick, int64_t time) noexcept nogil:
        """For the drift of a schedule that is at `time` when the clock shows `tick`."""
        return self.marks[tick].rate * (time - tick * self.tick)

    cdef inline int64_t charged(self, int job, int64_t tick, int64_t end) noexcept nogil:
        cdef const Job* data = &self.multipliers.jobs[job]
        return job_cost(data, end) + self.charge(tick, end) - self.charge(tick - self.lengths[job], end - data.length)

    cdef inline int64_t cost(self, int job, int64_t tick) noexcept nogil:
        """Of a node, scaled."""
        cdef int64_t timed = self.multipliers.timed.cost(job, tick - self.lengths[job], tick)
        if not self.coarse():
            return timed + job_cost(&self.multipliers.jobs[job], tick)
        # The charges cancel along a schedule. With them a job's cost is still a line on
        # each side of its due date, where it can only jump up, so it is least at one of three ends.
        cdef const Mark* mark = &self.marks[tick]
        cdef int64_t first = min(max(mark.soonest, self.precedence.earliest[job]), mark.latest)
        cdef int64_t last = max(min(mark.latest, self.precedence.latest[job]), first)
        cdef int64_t due = min(max(self.multipliers.jobs[job].due, first), last)
        return timed + min(
            self.charged(job, tick, first), self.charged(job, tick, due), self.charged(job, tick, last)
        )


cdef int64_t tick_for(Problem problem) noexcept
