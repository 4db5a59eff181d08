cimport cython
from libc.stdint cimport int32_t, int64_t

from .model cimport Part


cdef enum:
    NOWHERE, SINK  # the first two vertices
    VERTICES_A_LOOK = 1 << 20

cdef struct Vertex:
    # A node, which is a job with an end; or a fork, which joins two ways on, and has the job n. A fork that
    # has a cost is a setup.
    int32_t one, other  # earlier vertices
    int32_t job, end
    double cost         # scaled


@cython.final
cdef class Diagram(Part):
    cdef Vertex* vertices  # kind by kind
    cdef int count, room
    cdef bint full         # memory ran out, so it is void
    cdef int* firsts       # by kind, and one more: where its vertices begin
    cdef int* sources      # by kind
    cdef double* tails     # by vertex: the cheapest path from it, included
    cdef const double* values  # the multipliers that those are for

    cdef bint clear(self) noexcept nogil
    cdef bint grow(self, int64_t room) noexcept nogil
    cdef bint finish(self) noexcept nogil
    cdef void close(self) noexcept nogil
    cdef bint copy(self, Diagram source) noexcept nogil
    cdef bint label(self, const double* values) noexcept nogil
    cdef void label_kind(self, int kind) noexcept nogil
    cdef double cheapest(self) noexcept nogil
    cdef bint remove(self, double slack, const int64_t* earliest, const int64_t* latest) noexcept nogil

    cdef inline int add(self, int one, int other, int job, int64_t end, double cost) noexcept nogil:
        if self.count == self.room and not self.grow(self.room + self.room // 4 + 1000):
            return NOWHERE
        self.vertices[self.count] = Vertex(one, other, job, end, cost)
        self.count += 1
        return self.count - 1

    cdef inline int fork(self, int one, int other) noexcept nogil:
        if one == NOWHERE or other == NOWHERE:
            return one + other
        return self.add(one, other, self.shop.n, 0, 0)

    cdef inline int setup_vertex(self, int onward, double cost) noexcept nogil:
        return self.add(onward, NOWHERE, self.shop.n, 0, cost) if cost and onward != NOWHERE else onward

    cdef inline bint stops_at(self, int vertex) noexcept nogil:
        """Keeps a long pass interruptible."""
        return vertex % <int>VERTICES_A_LOOK == VERTICES_A_LOOK - 1 and self.run.cancelled()

    cdef inline double own(self, int vertex) noexcept nogil:
        return self.vertices[vertex].cost - self.values[self.vertices[vertex].job]
