cimport cython
from libc.stdint cimport int64_t, uint16_t

from .clock cimport Buckets
from .model cimport Part, Precedence


cdef struct Meeting:
    # Whether one unit may come just before another, in the chunk in hand.
    int64_t turn  # the latest time at which the answer differs, or -1
    bint stays


@cython.final
cdef class Neighbours(Part):
    cdef Buckets clock
    cdef Precedence precedence
    cdef Meeting* meetings  # a row for each job: with each of its family, with idle time after, and with it before
    cdef uint16_t* lanes    # the same rows: the lanes at which each pair may meet
    cdef int64_t* rows      # by job: where its row begins
    cdef int* groups        # by job: the shared vertex that it leads to, or -1,
    cdef int* entries       # and the first that leads to it
    cdef int* order         # scratch
    cdef int64_t* keys

    cdef bint open(self, int chunks) noexcept nogil
    cdef void close(self) noexcept nogil
    cdef Meeting begin(self, int first, int second, int64_t time, bint shares) noexcept nogil
    cdef void turn_to(self, int chunk, int family) noexcept nogil
    cdef unsigned find_lanes(self, int first, int second, Meeting* meeting, int64_t begin) noexcept nogil
    cdef void share(self, int family) noexcept nogil

    cdef inline int group_count(self, int family) noexcept nogil:
        cdef int count = (self.problem.first_member[family + 1] - self.problem.first_member[family]) // GROUP
        return count if count > 2 else 0
