cimport cython
from libc.stdint cimport int64_t, uint64_t

from .clock cimport Clock
from .model cimport Part


cdef struct Change:
    int first, second  # the pair whose bit flips
    int following      # the next change at the same time, or 0


@cython.final
cdef class AllowedPairs(Part):
    cdef Clock clock
    cdef uint64_t* closing  # for each job, those that may come just before it, as late as the two can meet
    cdef uint64_t* opening  # and those that may come just after it, as early as they can
    cdef int* changes_at    # by tick: the first change between it and the next, or 0
    cdef Change* changes
    cdef int count

    cdef bint open(self) noexcept nogil
    cdef void close(self) noexcept nogil
    cdef bint chart(self, int first, int second) noexcept nogil
    cdef void rewind(self, uint64_t* allowed, int64_t time, int64_t target) noexcept nogil
