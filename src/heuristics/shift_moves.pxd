cimport cython
from libc.stdint cimport int64_t

from .model cimport Part


cdef struct Mark:
    # A place in the sequence. The sums are over the places before it.
    int64_t start  # of its job, once it is set up
    int64_t slopes, fees, costs


@cython.final
cdef class ShiftMoves(Part):
    cdef int* sequence
    cdef int* spare
    cdef Mark* marks
    cdef float* columns  # by place: how late its job ends, its weight, its earliness weight, and its fee
    cdef int64_t stride  # from one of those columns to the next
    cdef bint irregular  # whether the last two count

    cdef bint open(self) noexcept nogil
    cdef void load(self, int* sequence) noexcept nogil
    cdef void measure(self, int first, int last) noexcept nogil
    cdef bint attempt(self, const Segment* stretches, int count, int a, int b, double most) noexcept nogil

    cdef inline double cost(self) noexcept nogil:
        return self.marks[self.problem.n].costs

    cdef inline int64_t end_of(self, int place) noexcept nogil:
        return self.marks[place].start + self.problem.jobs[self.sequence[place]].length if place >= 0 else 0
