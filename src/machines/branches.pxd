cimport cython
from libc.stdint cimport int64_t

from .shop cimport ShopPart


@cython.final
cdef class ShopBranches(ShopPart):
    cdef Relaxation relaxation
    cdef Diagram root      # the graph before the first split
    cdef int64_t* records  # of the open branches: a bound, the windows, and the multipliers
    cdef int64_t* root_record
    cdef int64_t words     # of a record
    cdef int count
    cdef bint begun
    cdef int job           # the one chosen,
    cdef int64_t time      # and where to cut its window

    cdef bint choose(self) noexcept nogil
    cdef bint put_by(self) noexcept nogil
    cdef bint split(self) noexcept nogil
    cdef int64_t* weakest(self) noexcept nogil
    cdef void load(self, const int64_t* record) noexcept nogil
    cdef bint take_next(self) noexcept nogil
