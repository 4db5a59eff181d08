"""The graph as a search sees it: forward or backward in time, and with penalties.

A penalty is what a path loses if it must lack a job, or take it exactly once. They are bytes, rounded down.
"""

cimport cython
from libc.stdint cimport INT64_MAX, int64_t, uint64_t, uint8_t
from libc.string cimport memset

from .kernels cimport steps_of
from .model cimport MachineKind, Part, elapsed
from .runtime cimport PENALTIES, Task, sort_by

cdef int ROWS_A_LOOK = 1 << 15  # keeps a long pass interruptible
cdef int64_t LONGEST_LAG = 1 << 29  # time in breaks that a key can hold


@cython.final
cdef class SearchGraph(Part):
    def __cinit__(self, Part _other):
        cdef int bits, bit
        self.graph = Diagram(self)
        for bits in range(256):
            for bit in range(8):
                (<uint8_t*>&self.bytes_of[bits])[bit] = -(bits >> bit & 1)

    cdef bint open(self, Relaxation relaxation, bint backward) noexcept nogil:
        """At the relaxation's present multipliers. False if memory runs out or the run stops."""
        cdef int* moved = <int*>self.run.allocate(relaxation.graph.count, sizeof(int))
        cdef int kind, source, strip
        self.run.enter(PENALTIES)
        self.backward, self.scale, self.coarse = backward, relaxation.scale, relaxation.builder.clock.tick > 1
        cdef bint fits = moved and self.graph.clear()
        for kind in range(self.shop.kind_count if fits else 0):
            self.graph.firsts[kind] = self.graph.count
            if backward:
                source = self.reverse_kind(relaxation.graph, kind, moved)
            else:
                source = self.copy_kind(relaxation.graph, kind, moved)
            self.graph.sources[kind] = NOWHERE if self.graph.full else self.list_first_nodes(kind, source)
        self.run.release(&moved)
        if not (fits and self.graph.finish() and self.find_keys() and self.graph.label(relaxation.values)):
            return False
        cdef int64_t count = self.graph.count, room = (self.run.memory_limit - self.run.memory) // 2 // count
        self.unit = 1 + <int64_t>((relaxation.cutoff() - self.graph.cheapest()) / 254)
        self.width = min(2 * self.shop.n + STRIP - 1, room) // STRIP * STRIP
        if not self.run.reserve_raw(&self.memory, count * self.width + STRIP, 1):
            return False
        self.rows = self.memory + (-<size_t>self.memory & (STRIP - 1))
        memset(self.rows, 0, 2 * self.width)
        for strip in range(self.width // STRIP):  # the sink's path lacks every job
            memset(self.rows + self.width + strip * STRIP + HALF, 255, HALF)
        return not self.run.divide(<Task>SearchGraph.find_penalties, <void*>self, self.shop.kind_count,
                                   count * (30 + self.width // 8))

    cdef void close(self) noexcept nogil:
        self.graph.close()
        self.run.release(&self.keys)
        self.run.release(&self.memory)

    cdef int copy_kind(self, Diagram source, int kind, int* moved) noexcept nogil:
        """Returns its source."""
        cdef const Vertex* vertex
        cdef int at
        moved[<int>SINK] = SINK
        for at in range(source.firsts[kind], source.firsts[kind + 1]):
            vertex = &source.vertices[at]
            moved[at] = self.graph.add(moved[vertex.one], moved[vertex.other], vertex.job, vertex.end, vertex.cost)
            if self.graph.full or source.stops_at(at):
                self.graph.full = True
                break
        return moved[source.sources[kind]]

    cdef int reverse_kind(self, Diagram source, int kind, int* moved) noexcept nogil:
        """The same with every arc turned round. `moved` gathers the ways back from each vertex."""
        cdef const Vertex* vertex
        cdef int at, back
        moved[<int>SINK] = NOWHERE
        moved[source.sources[kind]] = SINK
        for at in range(source.firsts[kind + 1] - 1, source.firsts[kind] - 1, -1):
            vertex, back = &source.vertices[at], moved[at]
            if vertex.job < self.shop.n and back != NOWHERE:
                back = self.graph.add(back, NOWHERE, vertex.job, vertex.end, vertex.cost)
            if vertex.one != NOWHERE:
                moved[vertex.one] = self.graph.fork(back, moved[vertex.one])
            if vertex.other != NOWHERE:
                moved[vertex.other] = self.graph.fork(back, moved[vertex.other])
        return moved[<int>SINK]

    cdef int list_first_nodes(self, int kind, int source) noexcept nogil:
        """A chain of forks to the nodes that a machine can begin with, in the order of their ends, and to the sink."""
        cdef int* found = <int*>self.run.allocate(self.graph.count + 1, sizeof(int), False)
        cdef int64_t* ends = <int64_t*>self.run.allocate(self.graph.count, sizeof(int64_t), False)
        cdef int count = 0, top = self.graph.count, chain = NOWHERE, at
        cdef double setup_cost
        self.graph.full |= not (found and ends)
        if not self.graph.full:
            found[top] = source  # the far end is a stack
        while top <= self.graph.count and not self.graph.full:
            at, top = found[top], top + 1
            if at <= SINK:
                chain |= at
            elif self.graph.vertices[at].job < self.shop.n:
                found[count], ends[at] = at, self.graph.vertices[at].end * (1 if self.backward else -1)
                count += 1
            else:
                top -= 2
                found[top], found[top + 1] = self.graph.vertices[at].one, self.graph.vertices[at].other
        sort_by(found, count, ends)
        for at in range(count):
            setup_cost = 0 if self.coarse else self.scale * changeover_cost(
                self.shop, &self.shop.kinds[kind], -1, self.graph.vertices[found[at]].job
            )
            chain = self.graph.add(self.graph.setup_vertex(found[at], setup_cost), chain, self.shop.n, 0, 0)
        self.run.release(&found)
        self.run.release(&ends)
        return chain

    cdef bint find_keys(self) noexcept nogil:
        """A node's key is its time, its class and its kind. A machine that has not begun is known by its fork."""
        cdef int* fans = <int*>self.run.allocate(self.graph.count, sizeof(int))  # how many nodes a vertex leads to
        cdef const Vertex* vertex
        cdef const MachineKind* kind
        cdef int64_t time, most = 0
        cdef int index, at
        cdef bint fits = fans and self.run.reserve(&self.keys, self.graph.count, sizeof(int64_t))
        self.fan = 0
        for index in range(self.shop.kind_count if fits else 0):
            kind, self.keys[<int>SINK] = &self.shop.kinds[index], INT64_MAX
            for at in range(self.graph.firsts[index], self.graph.firsts[index + 1]):
                vertex = &self.graph.vertices[at]
                fans[at], self.keys[at] = fans[vertex.one] + fans[vertex.other], -256LL * at + index
                if vertex.job < self.shop.n:
                    time = vertex.end - self.backward * kind.jobs[vertex.job].length
                    time = min(elapsed(&kind.breaks, time), time + LONGEST_LAG)  # so that the machines advance together
                    time = (1 << 30) - time if self.backward else time
                    self.keys[at] = time << 32 | kind.classes[vertex.job] << 8 | index
                    most, fans[at] = max(most, fans[at]), 1
            self.fan += fans[self.graph.sources[index]]
        self.fan += self.shop.m * most + 2
        self.run.release(&fans)
        return fits

    cdef void find_penalties(self, int kind) noexcept nogil:
        cdef const Vertex* vertex
        cdef const double* tails = self.graph.tails
        cdef double per_unit = 1 / self.unit
        cdef int at, near, far, steps, offset
        cdef uint8_t* row
        for at in range(self.graph.firsts[kind], self.graph.firsts[kind + 1] if self.width else 0):
            vertex, row = &self.graph.vertices[at], self.rows + <int64_t>at * self.width
            near, far = vertex.one, vertex.other
            if tails[far] < tails[near]:
                near, far = far, near
            memset(row, 255, self.width)
            self.kernels.merge(row, self.row(near), 0, self.width)
            steps = steps_of(tails[far] - tails[near], per_unit) if far != NOWHERE else 255
            if steps < 255:
                self.kernels.merge(row, self.row(far), steps, self.width)
            if vertex.job < self.shop.n:
                offset = offset_of(vertex.job)
                if offset < self.width:
                    # The paths that lacked the node's own job now have it once, and none lacks it.
                    row[offset + HALF], row[offset] = row[offset], 255
                # A machine takes each job once or not at all, so it pays the lesser of any one job's two penalties.
                self.kernels.lift(row, self.row(NOWHERE), self.row(NOWHERE), self.width)
            if at % ROWS_A_LOOK == 0 and self.run.cancelled():
                return

    cdef void begin_row(self, uint8_t* row, const uint64_t* members) noexcept nogil:
        """For `join`: no machine may take a member, and one must take each other job."""
        cdef uint64_t* words = <uint64_t*>row
        cdef uint64_t done
        cdef int strip, part, left
        for strip in range(self.width // STRIP):
            left = self.shop.n - HALF * strip
            done = members[strip // 2] >> HALF * (strip % 2) | (~0ULL << left if left < HALF else 0)
            for part in range(4):
                words[8 * strip + 4 + part] = self.bytes_of[done >> 8 * part & 255]
                words[8 * strip + part] = ~words[8 * strip + 4 + part]
