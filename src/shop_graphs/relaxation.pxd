cimport cython
from libc.stdint cimport int64_t

from .ascent cimport MultiplierAscent
from .shop_capacity cimport ShopCapacity


@cython.final
cdef class Relaxation(MultiplierAscent):
    cdef Diagram graph
    cdef Builder builder
    cdef double* caps  # by job: what it would cost past the graph's horizon, scaled
    cdef bint quiet    # it leaves no trail
    cdef bint inherits  # its clock, from the run whose trail this one's goes on

    cdef bint open(self, ShopCapacity capacity) noexcept nogil
    cdef bint build(self, int64_t horizon) noexcept nogil
    cdef void end_at(self, int64_t horizon) noexcept nogil
    cdef int64_t needed_horizon(self) noexcept nogil
    cdef bint begins_dilation(self) noexcept nogil
    cdef bint evaluate(self, double* point) noexcept nogil
    cdef void iterate(self) noexcept nogil
    cdef void follow(self) noexcept nogil
    cdef bint reduce(self) noexcept nogil
