cimport cython

from .capacity cimport Capacity, State
from .model cimport Part


@cython.final
cdef class Estimate(Part):
    cdef Capacity capacity  # of the instance without setups
    cdef State* state

    cdef bint make(self) noexcept
