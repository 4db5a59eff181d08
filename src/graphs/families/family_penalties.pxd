cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t

from .kernels cimport Cell
from .paths cimport Band, Penalties


@cython.final
cdef class FamilyPenalties(Penalties):
    cdef Cells graph
    cdef int32_t* rows  # by place: the row of its node. Row 0 is the sink's

    cdef int64_t number(self) noexcept nogil
    cdef void fill_row(self, Band* band, const Cell* cell, int lane) noexcept nogil
    cdef void bar_predecessors(self, Band* band, uint8_t* row, int job, int64_t end) noexcept nogil
