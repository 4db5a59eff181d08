cimport cython
from libc.stdint cimport int64_t

from .model cimport Part


cdef struct Interval:
    # Of a job on a resource that has one at a time. Time runs forward or backward.
    int64_t release, deadline, length
    int64_t later  # a release that the others force on it
    int job


@cython.final
cdef class Propagation(Part):
    cdef PartialList partial
    cdef int* users       # of each slot in turn: the jobs that cannot do without it,
    cdef int* first_user  # and where those begin
    cdef Interval* intervals  # scratch
    cdef bint changed

    cdef bint open(self) noexcept nogil
    cdef bint narrow(self) noexcept nogil
    cdef void delay_passed_over(self) noexcept nogil
    cdef void find_tails(self) noexcept nogil
    cdef bint separate(self, int slot, bint backward) noexcept nogil
