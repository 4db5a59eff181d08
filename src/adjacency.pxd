cimport cython
from libc.stdint cimport int64_t, uint64_t

from .precedence cimport Precedence
from .run cimport Run


cdef struct Change:
    int first, second  # the pair whose bit flips
    int following      # the next change at the same time, or 0


@cython.final
cdef class Adjacency:
    cdef Run run
    cdef Precedence precedence
    cdef uint64_t* allowed  # for each job, the jobs that may end just before it starts at `time`
    cdef int64_t time
    cdef int* changes_at    # by time: the first change on stepping down to it, or 0
    cdef Change* changes
    cdef int count

    cdef bint open(self) noexcept nogil
    cdef void close(self) noexcept nogil
    cdef bint chart(self, int first, int second) noexcept nogil
    cdef void rewind(self, int64_t time) noexcept nogil
