cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t

from .clock cimport Clock
from .model cimport Part


@cython.final
cdef class Assembly(Part):
    cdef Network network
    cdef Clock clock
    cdef AllowedPairs pairs
    cdef FirstLabels labels
    cdef int32_t* cursors   # by time: a count of nodes, and then where the next of them goes
    cdef uint64_t* scratch  # for each thread: a matrix of arcs, the same packed, a mask, and the rows' jobs
    cdef int64_t scratch_words
    cdef bint filling       # whether a visit fills the nodes in, or counts them

    cdef bint build(self, int64_t large, double share) noexcept nogil
    cdef bint place_nodes(self) noexcept nogil
    cdef void visit(self, int block) noexcept nogil
    cdef bint place_rows(self) noexcept nogil
    cdef bint place_arcs(self) noexcept nogil
    cdef void link(self, int piece) noexcept nogil
