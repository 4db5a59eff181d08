"""The family graph as it is stored, and its labels.

A node is a unit, which is a job or a vertex, at a tick. An arc takes as long at one tick as at the next, so the
kernels work across time: a chunk is 16 ticks, and a cell is a unit's nodes in a chunk, one in each lane. Within a
chunk, a cell comes after those that it reaches in no time. Short jobs reach into their own chunk, which is then
labelled in several rounds.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t

from .clock cimport Buckets
from .kernels cimport CELL, Cell, Chunk, StoredCells, count_bits, highest_bit, lowest_bit
from .model cimport Part, Precedence, step_of
from .paths cimport Multipliers
from .runtime cimport RUNNING, Task

cdef int CHUNKS_A_LOOK = 64  # keeps a long pass interruptible


@cython.final
cdef class Cells(Part):
    def __cinit__(self, Multipliers multipliers, Precedence precedence):
        self.multipliers, self.precedence, self.clock = multipliers, precedence, Buckets(multipliers, CELL)
        self.stored.jobs, self.stored.waiting, self.stored.tick = self.problem.n, self.vertex(WAIT, 0), self.clock.tick

    cdef void close(self) noexcept nogil:
        self.run.release(&self.stored.chunks)
        self.run.release(&self.stored.cells)
        self.run.release(&self.stored.arcs)
        self.run.release(&self.stored.charges)
        self.run.release(&self.stored.tails)
        self.run.release(&self.stored.heads)

    cdef bint label(self, bint both_ways) noexcept nogil:
        """Find the tails, and perhaps the heads. False, and the labels void, if the run stops."""
        cdef double value
        cdef int job
        for job in range(self.problem.n):
            value = self.multipliers.values[job]
            if self.multipliers.ordering.count:  # a slope that falls is least at the end of a tick
                value -= min(self.multipliers.ordering.slopes[job], 0) * (self.clock.tick - 1)
            self.steps[job] = step_of(&self.multipliers.jobs[job], value, 0, True)
            self.steps[job].length = self.units[job].step
        return self.run.stop == RUNNING and not self.run.divide(
            <Task>Cells.label_side, <void*>self, 1 + both_ways, self.effort * (1 + 2 * both_ways)
        )

    cdef void label_side(self, int forward) noexcept nogil:
        cdef int done = 0, upto, index, lane
        for index in range(self.cells if forward else 0):
            for lane in range(CELL):
                self.stored.heads[self.stored.cells[index].place + lane] = INFINITY
        if forward:
            self.stored.heads[self.units[self.vertex(SOURCE, 0)].origin] = 0
        while done < self.chunks and not (done and self.run.cancelled()):
            upto = min(done + CHUNKS_A_LOOK, self.chunks)
            if forward:
                self.kernels.push(&self.stored, done, upto)
            else:
                self.kernels.pull(&self.stored, self.chunks - upto, self.chunks - done)
            done = upto

    cdef const Cell* find(self, int unit, int tick) noexcept nogil:
        """The cell of a node that has a path."""
        cdef const Cell* cell = self.stored.cells + self.stored.chunks[tick // CELL].first
        while cell.unit != unit:
            cell += 1
        return cell

    cdef void trace(self) noexcept nogil:
        """Follow the tails from the source, and list the jobs with their ends."""
        cdef int unit = self.vertex(SOURCE, 0), tick = 0, length = 0, arc, lane
        cdef double onward
        while unit != self.vertex(SINK, 0):
            if unit < self.problem.n:
                self.multipliers.path[length], self.multipliers.path_ends[length] = unit, tick * self.clock.tick
                length += 1
            while unit >= self.stored.waiting and self.tail(unit, tick + 1) == self.tail(unit, tick):
                tick += 1
            arc, lane, onward = self.find(unit, tick).arc, tick % CELL, self.tail(unit, tick) - self.own(unit, tick)
            while not (self.stored.arcs[arc].lanes >> lane & 1 and self.onward(arc, lane) == onward):
                arc += 1
            unit = self.stored.arcs[arc].unit
            tick = self.stored.arcs[arc].place + lane - self.units[unit].origin
        self.multipliers.path_length = length
        self.run.work += length * (100 + self.cells // self.chunks)

    cdef void keep_windows(self) noexcept nogil:
        """Remove the nodes outside their jobs' windows."""
        cdef Cell* cell
        cdef int64_t first
        cdef int index
        for index in range(self.cells):
            cell = &self.stored.cells[index]
            if cell.unit < self.problem.n:
                first = cell.place - self.units[cell.unit].origin
                cell.lanes &= lanes_between(self.clock.tick_of(self.precedence.earliest[cell.unit]) - first,
                                            self.clock.tick_of(self.precedence.latest[cell.unit]) - first)

    cdef void remove(self, double cutoff) noexcept nogil:
        """Remove the nodes and arcs that lie on no path within the cutoff. Both kinds of label must be fresh."""
        cdef int chunk
        for chunk in range(self.chunks):
            self.kernels.thin(&self.stored, chunk, cutoff)
        self.compact()
        self.run.spend(4 * self.effort)

    cdef void compact(self) noexcept nogil:
        """Close up the cells and arcs that have a lane left, and count what a labelling takes."""
        cdef StoredCells stored = self.stored
        cdef Chunk* chunk
        cdef Cell cell
        cdef int cells = 0, arcs = 0, number, index, arc, lane, first, last, shortest
        self.nodes = self.effort = 0
        for number in range(self.chunks - 1, -1, -1):
            chunk = &stored.chunks[number]
            first, last, shortest = chunk.first, chunk.last, CELL
            chunk.first = chunk.inner = cells
            for index in range(first, last):
                cell = stored.cells[index]
                if not cell.lanes:
                    for lane in range(CELL):
                        stored.tails[cell.place + lane] = INFINITY
                    continue
                stored.cells[cells], stored.cells[cells].arc = cell, arcs
                cells += 1
                for arc in range(cell.arc, stored.cells[index + 1].arc):
                    stored.arcs[arcs] = stored.arcs[arc]
                    if stored.charges:
                        stored.charges[arcs] = stored.charges[arc]
                    arcs += stored.arcs[arcs].lanes & cell.lanes != 0
                if cell.unit < self.problem.n and self.units[cell.unit].step < CELL:
                    chunk.inner, shortest = cells, min(shortest, self.units[cell.unit].step)
                self.nodes += count_bits(cell.lanes)
            chunk.last, chunk.rounds = cells, (CELL + shortest - 1) // shortest
            self.effort += (chunk.rounds - 1) * 25 * (chunk.inner - chunk.first)
        stored.cells[cells].arc, self.cells, self.arcs = arcs, cells, arcs
        self.effort += 5 * self.chunks + 12 * <int64_t>cells + 3 * <int64_t>arcs

    cdef void tighten_windows(self) noexcept nogil:
        """To the nodes that are left."""
        cdef int n = self.problem.n, index, job
        cdef const Cell* cell
        cdef int64_t first
        for job in range(n):
            self.ends[job], self.ends[n + job] = self.problem.horizon + 1, -1
        for index in range(self.cells):
            cell, job = &self.stored.cells[index], self.stored.cells[index].unit
            if job < n:
                first = cell.place - self.units[job].origin
                self.ends[job] = (first + lowest_bit(cell.lanes)) * self.clock.tick
                first += highest_bit(cell.lanes) + 1
                self.ends[n + job] = max(self.ends[n + job], first * self.clock.tick - 1)
        for job in range(n if self.rules.windows else 0):
            self.precedence.earliest[job] = max(self.precedence.earliest[job], self.ends[job])
            self.precedence.latest[job] = min(self.precedence.latest[job], self.ends[n + job])
        self.precedence.check_windows(self.ends, self.ends + n)
        self.precedence.check_windows(self.precedence.earliest, self.precedence.latest)
