cimport cython
from libc.stdint cimport int64_t

from .model cimport job_cost
from .paths cimport Graph
from .search cimport Child, Prefix


cdef class FamilyGraph(Graph):
    cdef Cells graph
    cdef Layout layout
    cdef Estimate estimate

    @cython.final
    cdef inline int list_ends(self, Prefix* prefix, double cutoff, Child* children) noexcept nogil

    cdef inline bint may_start(self, int family, Vertex kind, int64_t time, double cutoff) noexcept nogil:
        """Whether a path within the cutoff goes on from a vertex at that time."""
        cdef int unit = self.graph.vertex(kind, family)
        cdef int64_t tick = self.graph.clock.tick_of(time)
        return self.graph.units[unit].first <= tick <= self.graph.units[unit].last and (
            self.graph.tail(unit, tick) + (self.graph.clock.charge(time) if kind == START else 0) <= cutoff
        )

    cdef inline double tail(self, int job, int64_t end) noexcept nogil:
        """The cheapest path from a job, included, that ends at a time within its window."""
        if self.graph.clock.tick == 1:
            return self.graph.tail(job, end)
        cdef int64_t tick = self.graph.clock.tick_of(end)
        return self.graph.tail(job, tick) - self.graph.own(job, tick) + self.graph.clock.charge(end) + (
            job_cost(&self.multipliers.jobs[job], end) - self.multipliers.values[job]
        )
