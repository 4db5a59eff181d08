cimport cython
from libc.stdint cimport int64_t

from .kernels cimport StoredTrellis
from .model cimport Part


cdef struct Node:
    int job, tick

cdef struct Path:
    # A kind's cheapest.
    double cost
    int length
    Node* nodes


@cython.final
cdef class Trellis(Part):
    cdef TrellisLayout layout
    cdef TrellisCore core
    cdef Buckets clock
    cdef int workers      # threads, each with room for one kind's labels
    cdef double* memory
    cdef int64_t room     # of each,
    cdef int64_t stride   # and of a row in it
    cdef Path* paths      # by kind
    # Of the pass in hand.
    cdef bint on_core
    cdef bint follows     # the clock's rates are to follow the tails

    cdef bint build(self, int64_t horizon, int64_t scale) noexcept nogil
    cdef void close(self) noexcept nogil
    cdef bint label(self, const double* values, bint on_core, bint follows) noexcept nogil
    cdef void label_share(self, int worker) noexcept nogil
    cdef void lay_out(self, StoredTrellis* stored, int kind, double* memory) noexcept nogil
    cdef void price_jobs(self, int kind, const double* values) noexcept nogil
    cdef void trace(self, const StoredTrellis* stored, int kind) noexcept nogil
    cdef double cheapest(self) noexcept nogil
