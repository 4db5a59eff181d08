cimport cython
from libc.stdint cimport int64_t

from .clock cimport Buckets
from .model cimport Part, Precedence


@cython.final
cdef class Layout(Part):
    cdef Cells graph
    cdef Buckets clock
    cdef Precedence precedence
    cdef Neighbours neighbours
    cdef int* order              # the jobs, shortest first
    cdef int chunk               # the one in hand,
    cdef int64_t rate            # and the rate at which the arcs of its cell in hand begin
    cdef bint fits

    cdef bint build(self) noexcept nogil
    cdef bint place_units(self) noexcept nogil
    cdef void add_chunk(self) noexcept nogil
    cdef void add_starts(self, int family, Vertex kind) noexcept nogil
    cdef void add_changeovers(self, int family, Vertex kind) noexcept nogil
    cdef void add_shared(self, int family) noexcept nogil
    cdef void add_job(self, int job) noexcept nogil
    cdef void add_source(self) noexcept nogil
    cdef void add_first_ends(self, int job, int64_t first, int64_t last) noexcept nogil
    cdef bint add_cell(self, int unit) noexcept nogil
    cdef void add_arcs(self, int target, int64_t length, unsigned lanes, bint charged=*) noexcept nogil
    cdef int64_t rate_at(self, int unit, int64_t tick) noexcept nogil
