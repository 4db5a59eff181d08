"""The family graph's nodes and arcs.

Within a family, a job leads straight to the next, where the pair rule allows it. Any other way on leads through
vertices, so a tick has arcs for the pairs within each family and the pairs of families, not for all pairs of jobs:

    job -> END of its family   -> changeover -> START of another family -> job
    job -> PAUSE of its family -> changeover -> WAIT in any family, for as long as it likes -> job
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport INT32_MAX, int64_t, uint16_t

from .kernels cimport CELL, Arc, Cell, Chunk, Step, StoredCells
from .model cimport Part, cost_slope
from .runtime cimport RUNNING, sort_by


@cython.final
cdef class Layout(Part):
    def __cinit__(self, Cells graph):
        self.graph, self.clock, self.precedence = graph, graph.clock, graph.precedence
        self.neighbours = Neighbours(self.clock, self.precedence)

    cdef bint build(self) noexcept nogil:
        """For the windows as they stand. False if memory runs out or the run stops."""
        cdef int chunk
        self.graph.cells = self.graph.arcs = 0
        self.fits = self.place_units() and self.neighbours.open(self.graph.chunks)
        for chunk in range(self.graph.chunks - 1, -1, -1):
            if not self.fits:
                break
            self.chunk = chunk
            self.add_chunk()
        self.neighbours.close()
        if self.fits:
            self.graph.stored.cells[self.graph.cells].arc = self.graph.arcs
            self.graph.compact()
        return self.fits and self.run.stop == RUNNING

    cdef bint place_units(self) noexcept nogil:
        """Give each unit its ticks, and room for their labels with a margin of a cell."""
        cdef StoredCells* stored = &self.graph.stored
        cdef int n = self.problem.n, count = self.graph.vertex(WAIT, self.problem.families), job, family, unit
        cdef int64_t places = 0, step, first, last, place
        if not (
            self.run.reserve(&self.graph.units, count, sizeof(Unit))
            and self.run.reserve(&self.graph.steps, n, sizeof(Step))
            and self.run.reserve(&self.graph.ends, 2 * n, sizeof(int64_t))
            and self.run.reserve(&self.order, n, sizeof(int))
        ):
            return False
        cdef Unit* units = self.graph.units
        for unit in range(count):
            units[unit] = Unit(0, INT32_MAX, -1, 0)
        self.graph.chunks = 1
        for job in range(n):
            family, step = self.problem.family[job], self.problem.time_in_batch(job)
            first, last = self.precedence.earliest[job], self.precedence.latest[job]
            self.order[job], self.graph.ends[job] = job, step
            units[job].step = self.clock.tick_of(step)
            cover(&units[job], self.clock, first, last)
            cover(&units[self.graph.vertex(END, family)], self.clock, first, last)
            cover(&units[self.graph.vertex(START, family)], self.clock, first - step, last - step)
            if self.problem.waits:
                cover(&units[self.graph.vertex(PAUSE, family)], self.clock, first, last)
                cover(&units[self.graph.vertex(WAIT, family)], self.clock, 0, last - step)
            self.graph.chunks = max(self.graph.chunks, units[job].last // CELL + 1)
        for family in range(self.problem.families):
            for unit in range(self.neighbours.group_count(family)):
                units[self.graph.shared_vertex(family, unit)] = units[self.graph.vertex(END, family)]
        sort_by(self.order, n, self.graph.ends)
        cover(&units[self.graph.vertex(SOURCE, 0)], self.clock, 0, 0)
        cover(&units[self.graph.vertex(SINK, 0)], self.clock, self.problem.total_length, self.problem.horizon)
        for unit in range(count):
            if units[unit].first <= units[unit].last:
                units[unit].origin = places + CELL - units[unit].first // CELL * CELL
                places += CELL * (units[unit].last // CELL - units[unit].first // CELL + 3)
        self.graph.places = places
        stored.steps = self.graph.steps
        if not (
            self.run.reserve(&stored.chunks, self.graph.chunks, sizeof(Chunk))
            and self.run.reserve_raw(&stored.tails, places, sizeof(double))
            and self.run.reserve_raw(&stored.heads, places, sizeof(double))
        ):
            return False
        for place in range(places):
            stored.tails[place] = stored.heads[place] = INFINITY
        unit = self.graph.vertex(SINK, 0)
        for place in range(units[unit].first, units[unit].last + 1):
            stored.tails[units[unit].origin + place] = 0
        return not self.run.spend(4 * places)

    cdef void add_chunk(self) noexcept nogil:
        cdef Chunk* chunk = &self.graph.stored.chunks[self.chunk]
        cdef int arcs = self.graph.arcs, family, index
        chunk.first = self.graph.cells
        for family in range(self.problem.families):
            self.neighbours.turn_to(self.chunk, family)
            self.add_shared(family)
            self.add_starts(family, START)
            self.add_starts(family, WAIT)
        for family in range(self.problem.families):
            self.add_changeovers(family, END)
            self.add_changeovers(family, PAUSE)
        for index in range(self.problem.n):
            self.add_job(self.order[index])
        self.add_source()
        chunk.last = self.graph.cells
        self.fits &= not self.run.spend(20 * (self.graph.arcs - arcs + self.problem.n))

    cdef void add_starts(self, int family, Vertex kind) noexcept nogil:
        cdef int count, index, job
        cdef const int* members = self.problem.members_of(family, &count)
        cdef unsigned lanes
        for index in range(count if self.add_cell(self.graph.vertex(kind, family)) else 0):
            job = members[index]
            lanes = self.neighbours.lanes[self.neighbours.rows[job] + count + 1] if kind == WAIT else ALL_LANES
            self.add_arcs(job, self.problem.time_in_batch(job), lanes)

    cdef void add_shared(self, int family) noexcept nogil:
        cdef int count, group, index
        cdef const int* members = self.problem.members_of(family, &count)
        for group in range(self.neighbours.group_count(family)):
            if not self.add_cell(self.graph.shared_vertex(family, group)):
                return
            if group:
                self.add_arcs(self.graph.shared_vertex(family, group - 1), 0, ALL_LANES)
            for index in range(count):
                if self.neighbours.entries[members[index]] == group:
                    self.add_arcs(members[index], self.problem.time_in_batch(members[index]), ALL_LANES)

    cdef void add_changeovers(self, int family, Vertex kind) noexcept nogil:
        cdef int64_t time
        cdef int other
        if not self.add_cell(self.graph.vertex(kind, family)):
            return
        for other in range(self.problem.families):
            time = self.problem.changeover(family, other)
            if time > self.problem.horizon:
                continue
            if kind == PAUSE:
                self.add_arcs(self.graph.vertex(WAIT, other), time + self.clock.least_wait(), ALL_LANES)
                if self.clock.tick > 1:
                    self.add_arcs(self.graph.vertex(WAIT, other), time + self.clock.tick, ALL_LANES, False)
            elif other != family:
                self.add_arcs(self.graph.vertex(START, other), time, ALL_LANES)
        if kind == END:
            self.add_arcs(self.graph.vertex(SINK, 0), 0, ALL_LANES)

    cdef void add_job(self, int job) noexcept nogil:
        cdef int family = self.problem.family[job], group = self.neighbours.groups[job], count, index
        cdef const int* members = self.problem.members_of(family, &count)
        cdef const uint16_t* lanes = self.neighbours.lanes + self.neighbours.rows[job]
        if not self.add_cell(job):
            return
        if group >= 0:
            self.add_arcs(self.graph.shared_vertex(family, group), 0, ALL_LANES)
        for index in range(count):
            if lanes[index] and self.neighbours.entries[members[index]] > group:
                self.add_arcs(members[index], self.problem.time_in_batch(members[index]), lanes[index])
        self.add_arcs(self.graph.vertex(END, family), 0, ALL_LANES)
        if self.problem.waits:
            self.add_arcs(self.graph.vertex(PAUSE, family), 0, lanes[count])

    cdef void add_source(self) noexcept nogil:
        cdef int64_t length, ready
        cdef int job
        for job in range(self.problem.n if self.add_cell(self.graph.vertex(SOURCE, 0)) else 0):
            if self.problem.forbids(-1, job):
                continue
            length = self.problem.setup(-1, job) + self.problem.jobs[job].length
            self.add_arcs(job, length, 1)
            if self.problem.waits:
                ready = length - self.problem.time_in_batch(job) + self.clock.least_wait()
                self.add_arcs(self.graph.vertex(WAIT, self.problem.family[job]), max(ready, 0), 1, False)
                self.add_first_ends(job, length + 1, self.problem.time_in_batch(job) - 1)

    cdef void add_first_ends(self, int job, int64_t first, int64_t last) noexcept nogil:
        """A job whose first setup is shorter than its others can wait, and still end before any way through WAIT."""
        cdef StoredCells* stored = &self.graph.stored
        cdef int64_t tick, room
        first, last = max(first, self.precedence.earliest[job]), min(last, self.precedence.latest[job])
        for tick in range(self.clock.tick_of(first), self.clock.tick_of(last) + 1 if first <= last else 0):
            room = self.graph.arcs + 4 * <int64_t>(self.problem.n + 2)
            self.fits = self.fits and self.run.reserve(&stored.arcs, room, sizeof(Arc)) and (
                self.clock.tick == 1 or self.run.reserve(&stored.charges, room, sizeof(double))
            )
            if self.fits:  # a charge is least at one end of the tick
                self.add_arcs(job, max(first, tick * self.clock.tick), 1)
                self.add_arcs(job, min(last, (tick + 1) * self.clock.tick - 1), self.clock.tick > 1)

    cdef bint add_cell(self, int unit) noexcept nogil:
        """False if the unit has no node in the chunk in hand, or memory has run out."""
        cdef StoredCells* stored = &self.graph.stored
        cdef const Unit* data = &self.graph.units[unit]
        cdef int first = self.chunk * CELL
        cdef int64_t most = self.graph.arcs + 4 * <int64_t>(self.problem.n + 2)
        cdef unsigned lanes = lanes_between(<int64_t>data.first - first, <int64_t>data.last - first)
        if not (lanes and self.fits):
            return False
        self.fits = (
            most < INT32_MAX and self.run.reserve(&stored.cells, self.graph.cells + 2, sizeof(Cell))
            and self.run.reserve(&stored.arcs, most, sizeof(Arc))
            and (self.clock.tick == 1 or self.run.reserve(&stored.charges, most, sizeof(double)))
        )
        if self.fits:
            stored.cells[self.graph.cells] = Cell(data.origin + first, self.graph.arcs, lanes, unit)
            self.graph.cells += 1
            self.rate = self.rate_at(unit, first) if stored.charges else 0
        return self.fits

    cdef inline int64_t rate_at(self, int unit, int64_t tick) noexcept nogil:
        return 0 if self.graph.vertex(SOURCE, 0) <= unit <= self.graph.vertex(SINK, 0) else self.clock.rate(tick)

    cdef inline void add_arcs(self, int target, int64_t length, unsigned lanes, bint charged=True) noexcept nogil:
        """From the last cell. On a coarse clock, the time that an arc takes can end in either of two ticks.

        All nodes of a wait carry the charge of its end. One that leaves its first tick is not `charged`: that may be 0.
        """
        cdef StoredCells* stored = &self.graph.stored
        cdef const Cell* cell = &stored.cells[self.graph.cells - 1]
        cdef const Unit* data = &self.graph.units[target]
        cdef int64_t width = 1 if cell.unit == self.graph.vertex(SOURCE, 0) else self.clock.tick
        cdef int64_t ticks, first, rate, slope
        cdef unsigned kept
        for ticks in range(self.clock.tick_of(length), self.clock.tick_of(length + width - 1) + 1):
            first = <int64_t>self.chunk * CELL + ticks
            kept = lanes & cell.lanes & lanes_between(data.first - first, data.last - first)
            if not kept:
                continue
            stored.arcs[self.graph.arcs] = Arc(data.origin + first, kept, target)
            if stored.charges:
                # A node costs what its job does at the start of its tick. From there on, its slope is at least this.
                rate = min(self.rate_at(target, first), self.rate_at(target, first + CELL - 1)) * charged
                if target < self.problem.n:
                    slope = cost_slope(&self.problem.jobs[target], first * self.clock.tick)
                    rate += self.graph.multipliers.scale * slope
                stored.charges[self.graph.arcs] = self.clock.least_charge(self.rate, width, length, ticks, rate)
            self.graph.arcs += 1


cdef void cover(Unit* unit, Buckets clock, int64_t first, int64_t last) noexcept nogil:
    """Extend a unit's ticks to some times."""
    if last >= 0:
        unit.first, unit.last = min(unit.first, clock.tick_of(max(first, 0))), max(unit.last, clock.tick_of(last))
