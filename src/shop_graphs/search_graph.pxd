cimport cython
from libc.stdint cimport int64_t, uint64_t, uint8_t

from .model cimport Part


cdef enum:
    STRIP = 64  # bytes: the penalties without each of 32 jobs, and then with each of them once
    HALF = STRIP // 2


@cython.final
cdef class SearchGraph(Part):
    cdef Diagram graph   # a copy, whose source for each kind is a plain list of its first nodes
    cdef bint backward   # never with a setup weight or precedences
    cdef double scale
    cdef bint coarse     # a first node then has the cost of its setup
    cdef int64_t* keys   # by vertex. Machines at equal keys can exchange their futures; the least key goes first
    cdef int64_t fan     # the most nodes that one state can go on to
    cdef uint8_t* memory
    cdef uint8_t* rows   # by vertex: the penalties of the paths from it. NOWHERE has zeros
    cdef int width       # of a row; 0 without penalties
    cdef double unit     # scaled cost of one step of a penalty; 255 steps exceed the gap
    cdef uint64_t[256] bytes_of  # 255 for each bit that is set

    cdef bint open(self, Relaxation relaxation, bint backward) noexcept nogil
    cdef void close(self) noexcept nogil
    cdef int copy_kind(self, Diagram source, int kind, int* moved) noexcept nogil
    cdef int reverse_kind(self, Diagram source, int kind, int* moved) noexcept nogil
    cdef int list_first_nodes(self, int kind, int source) noexcept nogil
    cdef bint find_keys(self) noexcept nogil
    cdef void find_penalties(self, int kind) noexcept nogil
    cdef void begin_row(self, uint8_t* row, const uint64_t* members) noexcept nogil

    cdef inline const uint8_t* row(self, int vertex) noexcept nogil:
        return self.rows + <int64_t>vertex * self.width

    cdef inline int kind_of(self, int vertex) noexcept nogil:
        return self.keys[vertex] & 255


cdef inline int offset_of(int job) noexcept nogil:
    """Where in a row its first penalty is."""
    return job // HALF * STRIP + job % HALF
