cimport cython
from libc.stdint cimport int32_t, int64_t

from .clock cimport Buckets
from .kernels cimport CELL, Cell, Step, StoredCells
from .model cimport Part, Precedence, step_cost
from .paths cimport Multipliers


cdef enum:
    GROUP = 6  # jobs of a large family that share a vertex for their common successors

cdef enum Vertex:
    # The units that are not jobs. After the jobs and the shared vertices come two, and then each kind by family.
    SOURCE, SINK
    START  # the machine is set up for the family
    END    # a job of the family has ended, and a changeover follows
    PAUSE  # the same, but idle time follows, with or without a changeover
    WAIT   # the machine is set up for the family, and has been idle

cdef struct Unit:
    int32_t origin       # the place of a node's label is this plus its tick
    int32_t first, last  # the ticks that have a place
    int32_t step         # for a job: the fewest ticks from its start to its end


@cython.final
cdef class Cells(Part):
    cdef Multipliers multipliers
    cdef Precedence precedence
    cdef Buckets clock
    cdef StoredCells stored
    cdef Unit* units
    cdef Step* steps            # by job: its nodes' costs, at the multipliers of the last labelling
    cdef int64_t* ends          # scratch, by job: its first end, and then its last
    cdef int chunks, cells, arcs
    cdef int64_t places, nodes
    cdef int64_t effort         # of labelling one way

    cdef void close(self) noexcept nogil
    cdef bint label(self, bint both_ways) noexcept nogil
    cdef void label_side(self, int forward) noexcept nogil
    cdef void trace(self) noexcept nogil
    cdef const Cell* find(self, int unit, int tick) noexcept nogil
    cdef void keep_windows(self) noexcept nogil
    cdef void remove(self, double cutoff) noexcept nogil
    cdef void compact(self) noexcept nogil
    cdef void tighten_windows(self) noexcept nogil

    cdef inline int vertex(self, Vertex kind, int family) noexcept nogil:
        cdef int first = self.problem.n + self.problem.n // GROUP
        return first + (kind if kind < START else START + (kind - START) * self.problem.families + family)

    cdef inline int shared_vertex(self, int family, int group) noexcept nogil:
        return self.problem.n + self.problem.first_member[family] // GROUP + group

    cdef inline double tail(self, int unit, int64_t tick) noexcept nogil:
        """The cheapest path from a node, included. The tick must have a place."""
        return self.stored.tails[self.units[unit].origin + tick]

    cdef inline double cheapest(self) noexcept nogil:
        return self.tail(self.vertex(SOURCE, 0), 0)

    cdef inline double own(self, int unit, int64_t tick) noexcept nogil:
        return step_cost(&self.steps[unit], tick * self.clock.tick) if unit < self.problem.n else 0

    cdef inline double onward(self, int arc, int lane) noexcept nogil:
        """The cheapest path along an arc."""
        cdef double tail = self.stored.tails[self.stored.arcs[arc].place + lane]
        return tail + self.stored.charges[arc] if self.stored.charges else tail


cdef inline unsigned lanes_between(int64_t first, int64_t last) noexcept nogil:
    """Of a cell, as bits. The two may lie outside it."""
    first, last = max(first, 0), min(last, CELL - 1)
    return (2u << last) - (1u << first) if first <= last else 0
