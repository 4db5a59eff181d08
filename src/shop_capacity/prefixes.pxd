cimport cython
from libc.stdint cimport int64_t, uint8_t

from .model cimport Part


@cython.final
cdef class Prefixes(Part):
    cdef ShopCapacity capacity
    cdef int* jobs       # a row of n for each machine
    cdef int* counts     # by machine
    cdef int64_t* costs  # by machine: the least that its jobs cost, or `unlimited`
    cdef uint8_t* placed  # by job

    cdef bint open(self) noexcept nogil
    cdef void clear(self) noexcept nogil
    cdef void push(self, int machine, int job) noexcept nogil
    cdef void pop(self, int machine) noexcept nogil
    cdef void retime(self, int machine) noexcept nogil
    cdef int64_t focus(self) noexcept nogil

    cdef inline int* jobs_on(self, int machine) noexcept nogil:
        return self.jobs + <int64_t>machine * self.shop.n

    cdef inline int last_on(self, int machine) noexcept nogil:
        return self.jobs_on(machine)[self.counts[machine] - 1] if self.counts[machine] else -1
