"""Penalties on the family graph."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.string cimport memcpy, memset

from .kernels cimport CELL, Arc, Cell, Chunk
from .paths cimport Band, Penalties, Tracking


@cython.final
cdef class FamilyPenalties(Penalties):
    def __cinit__(self, Cells graph):
        self.graph, self.multipliers, self.precedence = graph, graph.multipliers, graph.precedence
        self.tracking = Tracking(self.multipliers)

    cdef int64_t number(self) noexcept nogil:
        """Give a row to each node that has a path, and return how many there are; 0 without the memory."""
        cdef int rows = 1, index, place
        if not self.run.reserve(&self.rows, self.graph.places, sizeof(int32_t)):
            return 0
        for index in range(self.graph.cells):
            for place in range(self.graph.stored.cells[index].place, self.graph.stored.cells[index].place + CELL):
                self.rows[place] = rows
                rows += self.graph.stored.tails[place] < INFINITY
        return rows

    cdef void fill_band(self, int piece) noexcept nogil:
        cdef Band band = self.bands[piece]
        cdef const Chunk* chunk
        cdef int number, lane, index
        memcpy(band.table, self.focuses[piece].mask + band.first, band.width)
        self.begin_epoch(&band, 0)
        for number in range(self.graph.chunks - 1, -1, -1):
            chunk = &self.graph.stored.chunks[number]
            for lane in range(CELL - 1, -1, -1):
                for index in range(chunk.first, chunk.last):
                    if self.graph.stored.cells[index].lanes >> lane & 1:
                        self.fill_row(&band, &self.graph.stored.cells[index], lane)
            if self.run.cancelled():
                return

    cdef inline void fill_row(self, Band* band, const Cell* cell, int lane) noexcept nogil:
        cdef const double* tails = self.graph.stored.tails
        cdef const Arc* arcs = self.graph.stored.arcs
        cdef int place = cell.place + lane, tick = place - self.graph.units[cell.unit].origin, arc, steps
        if tails[place] == INFINITY:
            return
        cdef double onward = tails[place] - self.graph.own(cell.unit, tick)
        cdef uint8_t* row = <uint8_t*>memset(band.table + self.rows[place] * band.width, 255, band.width)
        for arc in range(cell.arc, cell[1].arc):
            steps = self.steps(self.graph.onward(arc, lane) - onward) if arcs[arc].lanes >> lane & 1 else 255
            if steps < 255:
                self.kernels.merge(row, band.table + self.rows[arcs[arc].place + lane] * band.width, steps, band.width)
        if cell.unit >= self.graph.stored.waiting and tails[place + 1] < INFINITY:
            self.kernels.merge(row, band.table + self.rows[place + 1] * band.width,
                               self.steps(tails[place + 1] - onward), band.width)
        if cell.unit < self.problem.n:
            self.bar_predecessors(band, row, cell.unit, tick * self.graph.clock.tick)
            self.take_job(band, row, cell.unit, (tick + 1) * self.graph.clock.tick - 1)

    cdef inline void bar_predecessors(self, Band* band, uint8_t* row, int job, int64_t end) noexcept nogil:
        """The later a job ends, the more of its family must precede it. No path from it has those."""
        cdef int count, index
        cdef const int* members = self.problem.members_of(self.problem.family[job], &count)
        for index in range(count if self.problem.changes else 0):
            if self.precedence.goes_first(members[index], job, end):
                self.forbid(band, row, members[index])
