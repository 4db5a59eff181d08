cimport cython
from libc.stdint cimport int64_t, uint8_t

from .model cimport Part, Resource, Timed


@cython.final
cdef class PartialList(Part):
    cdef Resource* slots      # the machines, and then the tools
    cdef uint8_t* placed  # by job
    cdef int64_t* ends    # by job: its own, or else the soonest that it can have
    cdef int64_t* readies  # by job that is left: its soonest start,
    cdef int64_t* frees   # and by kind: when its first machine is free
    cdef int64_t now      # no job that is left starts sooner

    cdef bint open(self) noexcept nogil
    cdef void clear(self) noexcept nogil
    cdef bint find_heads(self) noexcept nogil
    cdef int64_t soonest_on(self, int kind, int job) noexcept nogil
