cimport cython
from libc.stdint cimport int64_t

from .model cimport Part


cdef enum:
    BY_DUE_DATE, BY_LAST_START, BY_RATIO, DISPATCHING_RULES  # the third is Smith's


@cython.final
cdef class Dispatcher(Part):
    cdef Sequences plan  # which it fills
    cdef int* order
    cdef int64_t* keys   # by job

    cdef bint open(self) noexcept nogil
    cdef void follow(self, int rule) noexcept nogil
    cdef void look_ahead(self, int rule) noexcept nogil
    cdef void bridge_releases(self, int bridge) noexcept nogil
    cdef void form_batches(self, int width) noexcept nogil
    cdef void dispatch(self, const int* machines) noexcept nogil
    cdef void sort(self) noexcept nogil
    cdef void deal(self, const int* machines, int bridge, bint batches) noexcept nogil
