cimport cython
from libc.stdint cimport int64_t

from .model cimport Part


cdef struct Arrival:
    # A list. Its key follows, and then its times.
    int64_t next   # where the one before it in its bucket begins, or 0
    int64_t cost, ends  # the sum of those


@cython.final
cdef class ListMemo(Part):
    cdef PartialList partial
    cdef int64_t* buckets
    cdef int64_t* words   # the arrivals, one after another
    cdef int64_t used, size
    # Of the list in hand.
    cdef int64_t* key     # its set of jobs, and for each machine the class of its last one
    cdef int key_size
    cdef int64_t* times   # when each machine and tool is free, and each job is ready as far as the list has it
    cdef int64_t* needs   # the same, or as much later as holds up no job within its window
    cdef int64_t* starts  # scratch, by job: its soonest

    cdef bint open(self) noexcept nogil
    cdef bint admit(self, int64_t cost) noexcept nogil
    cdef int describe(self) noexcept nogil
    cdef void describe_machines(self) noexcept nogil
