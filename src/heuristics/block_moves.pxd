cimport cython
from libc.stdint cimport int64_t

from .model cimport Job, job_cost


cdef struct Slot:
    # A place in the sequence. The sums are over the places before it.
    int64_t end
    int64_t hold    # its end, if it waits for that by choice; otherwise 0
    int64_t idle    # sum of idle time, with that just before this place
    double costs, slopes, fees
    int block_end   # the first later place that follows idle time

cdef struct Segment:
    int first, last  # places, the last excluded


@cython.final
cdef class BlockMoves(LocalSearch):
    cdef Slot* slots
    cdef int* sequence
    cdef int* spare
    cdef int64_t* ends  # scratch, by job
    cdef double fine    # for each unit of time by which a window is broken

    cdef void measure(self, int first, int last) noexcept nogil
    cdef bint try_from(self, int a, int reach) noexcept nogil
    cdef double estimate(self, Segment stretch, int* previous, int64_t* time) noexcept nogil
    cdef bint attempt(self, const Segment* stretches, int count, int a, int b, double most) noexcept nogil
    cdef double simulate(self, const Segment* stretches, int count, int a, int b, double most) noexcept nogil
    cdef bint exchange(self, int a, int m, int b, double most) noexcept nogil
    cdef bint swap(self, int a, int b, double most) noexcept nogil

    cdef inline double cost(self) noexcept nogil:
        return self.slots[self.problem.n].costs

    cdef inline double cost_of(self, const Job* job, int64_t end) noexcept nogil:
        return job_cost(job, end) + self.fine * (max(end - job.latest, 0) + max(job.earliest - end, 0))

    cdef inline int64_t end_after(self, int previous, int64_t time, int job) noexcept nogil:
        time += self.problem.setup(previous, job) + self.problem.jobs[job].length
        return max(time, self.problem.jobs[job].earliest) if self.problem.waits else time

    cdef inline int64_t start_of(self, int place) noexcept nogil:
        """When the machine turns to a place."""
        if not self.slots[place].hold:
            return self.slots[place - 1].end if place else 0
        return self.slots[place].idle + (self.slots[place - 1].end - self.slots[place - 1].idle if place else 0)
