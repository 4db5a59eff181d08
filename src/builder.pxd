cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t

from .adjacency cimport Adjacency
from .network cimport Network
from .pairs cimport PairDual
from .run cimport Run


@cython.final
cdef class Builder:
    cdef Run run
    cdef Network network
    cdef Adjacency adjacency
    cdef PairDual dual
    cdef int32_t* cursors   # by time: a count of nodes, and then where the next of them goes
    cdef uint64_t* scratch  # for each thread: a matrix of arcs, the same packed, a mask, and the rows' jobs
    cdef int64_t scratch_words

    cdef bint build(self) noexcept nogil
    cdef bint place_nodes(self) noexcept nogil
    cdef void visit(self, int64_t first, int64_t last, bint fill) noexcept nogil
    cdef bint place_rows(self) noexcept nogil
    cdef bint place_arcs(self) noexcept nogil
    cdef void link(self, int piece) noexcept nogil
