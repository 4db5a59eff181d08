"""A graph for each kind of machine, stored as a decision diagram: each vertex has two ways on.

A node's successors are the leaves of a tree of forks. Nodes share most of those trees, so the diagram has two or
three vertices for each node, however many arcs there are.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport INT32_MAX, int64_t
from libc.string cimport memcpy

from .model cimport Part
from .runtime cimport Task


@cython.final
cdef class Diagram(Part):
    cdef bint clear(self) noexcept nogil:
        self.count, self.full = 0, not (
            self.run.reserve(&self.firsts, self.shop.kind_count + 1, sizeof(int))
            and self.run.reserve(&self.sources, self.shop.kind_count, sizeof(int))
        )
        self.add(NOWHERE, NOWHERE, self.shop.n, 0, 0)
        self.add(NOWHERE, NOWHERE, self.shop.n, 0, 0)
        return not self.full

    cdef bint grow(self, int64_t room) noexcept nogil:
        if room > self.room:
            self.full |= room > INT32_MAX // 2 or not self.run.reserve(&self.vertices, room, sizeof(Vertex))
            self.room = self.room if self.full else room
        return not self.full

    cdef bint finish(self) noexcept nogil:
        """Once every vertex is added. False if memory ran out."""
        self.full |= not self.run.reserve(&self.tails, self.count, sizeof(double))
        if not self.full:
            self.firsts[self.shop.kind_count], self.tails[<int>NOWHERE], self.tails[<int>SINK] = self.count, INFINITY, 0
        return not self.full

    cdef void close(self) noexcept nogil:
        self.run.release(&self.vertices)
        self.run.release(&self.tails)
        self.count = self.room = 0

    cdef bint copy(self, Diagram source) noexcept nogil:
        if not (self.clear() and self.grow(source.count)):
            return False
        self.count = source.count
        memcpy(self.vertices, source.vertices, source.count * sizeof(Vertex))
        memcpy(self.firsts, source.firsts, self.shop.kind_count * sizeof(int))
        memcpy(self.sources, source.sources, self.shop.kind_count * sizeof(int))
        self.run.work += 2 * <int64_t>self.count
        return self.finish()

    cdef bint label(self, const double* values) noexcept nogil:
        """Find the tails. False, and they are void, if the run stops."""
        self.values = values
        return not self.run.divide(<Task>Diagram.label_kind, <void*>self, self.shop.kind_count, 2 * <int64_t>self.count)

    cdef void label_kind(self, int kind) noexcept nogil:
        cdef const Vertex* vertices = self.vertices
        cdef const double* values = self.values
        cdef double* tails = self.tails
        cdef int first = self.firsts[kind], last, at
        while first < self.firsts[kind + 1] and not (first > self.firsts[kind] and self.run.cancelled()):
            last = min(first + <int>VERTICES_A_LOOK, self.firsts[kind + 1])
            for at in range(first, last):
                tails[at] = (vertices[at].cost - values[vertices[at].job]) + min(
                    tails[vertices[at].one], tails[vertices[at].other]
                )
            first = last

    cdef double cheapest(self) noexcept nogil:
        """The sum of each machine's cheapest path."""
        cdef double total = 0
        cdef int kind
        for kind in range(self.shop.kind_count):
            total += self.shop.kinds[kind].count * self.tails[self.sources[kind]]
        return total

    cdef bint remove(self, double slack, const int64_t* earliest, const int64_t* latest) noexcept nogil:
        """Remove the nodes outside the windows, and what lies on no path within `slack` of its kind's cheapest.

        The tails must be fresh, and are spoilt. False, and the graph is void, if memory runs out or the run stops.
        """
        cdef double* budgets = <double*>self.run.allocate(self.count, sizeof(double), False)
        cdef int* moved = <int*>self.tails
        cdef Vertex* vertex
        cdef double budget
        cdef int kind, at, one, other, first = SINK + 1, last
        if not budgets:
            return False
        # A vertex's budget is the most that a path from it may cost, after the cheapest way there.
        for at in range(self.count):
            budgets[at] = -INFINITY
        for kind in range(self.shop.kind_count):
            budgets[self.sources[kind]] = self.tails[self.sources[kind]] + slack
        for at in range(self.count - 1, SINK, -1):
            vertex, budget = &self.vertices[at], budgets[at] - self.own(at)
            if vertex.job < self.shop.n and not earliest[vertex.job] <= vertex.end <= latest[vertex.job]:
                budget = -INFINITY
            vertex.one *= self.tails[vertex.one] <= budget
            vertex.other *= self.tails[vertex.other] <= budget
            budgets[vertex.one] = max(budgets[vertex.one], budget)
            budgets[vertex.other] = max(budgets[vertex.other], budget)
            if self.stops_at(at):
                self.run.release(&budgets)
                return False
        self.run.release(&budgets)
        self.run.work += 12 * <int64_t>self.count
        moved[<int>NOWHERE], moved[<int>SINK], self.count = NOWHERE, SINK, first
        for kind in range(self.shop.kind_count):
            last, self.firsts[kind] = self.firsts[kind + 1], self.count
            for at in range(first, last):
                if self.stops_at(at):
                    return False
                vertex = &self.vertices[at]
                one, other = moved[vertex.one], moved[vertex.other]
                if (vertex.job == self.shop.n and not vertex.cost) or one + other == NOWHERE:
                    moved[at] = self.fork(one, other)
                else:
                    moved[at] = self.add(one, other, vertex.job, vertex.end, vertex.cost)
            first, self.sources[kind] = last, moved[self.sources[kind]]
        return self.finish()
