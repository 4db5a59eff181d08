"""What a path of the pair network loses when it must take one given job exactly once, or not at all.

Penalties are bytes, rounded down, so they stay lower bounds and one vector holds many jobs.
"""

cimport cython
from libc.math cimport INFINITY
from libc.string cimport memcpy, memset

from .kernels cimport Graph, Kernels, Stage, lowest_bit, prefetch
from .network cimport SINK, stride_of, word_of
from .run cimport RUNNING, sort_by

cdef int64_t LARGEST_UNIT = 1LL << 40


cdef inline uint8_t steps(double cost, double per_unit) noexcept nogil:
    """A whole cost that is not negative, in whole steps, rounded down."""
    # The half keeps the quotient 2^-41 or more from a whole number, and the product is within 2^-44 of it.
    cost = (cost + 0.5) * per_unit
    return <int>(cost if cost < 255 else 255)


@cython.final
cdef class Penalties:
    def __cinit__(self, Network network):
        self.run = network.run
        self.network = network

    cdef void close(self) noexcept nogil:
        self.run.release(&self.table)

    cdef bint track(self, int jobs) noexcept nogil:
        """Choose the jobs that the ascent's paths have most often missed or repeated, as memory allows."""
        cdef int n = self.run.n, index
        cdef int64_t room = (self.run.memory_limit - self.run.memory) // 2 // self.network.nodes
        self.width = min(2 * min(jobs, n) + 63, room) & -64
        if not (
            self.width
            and self.run.reserve(&self.slot, n + 1, sizeof(int))
            and self.run.reserve(&self.order, n, sizeof(int))
            and self.run.reserve(&self.focused, self.run.words, sizeof(uint64_t))
            and self.run.reserve(&self.mask, self.width, 1)
            and self.run.reserve(&self.untouched, self.width, 1)
            and self.run.reserve(&self.labels, n, sizeof(double))
            and self.run.reserve_raw(&self.table, self.network.nodes, self.width)
        ):
            return False
        for index in range(n):
            self.order[index] = index
        sort_by(self.order, n, self.network.multipliers.standing)
        self.slot[n] = -1
        memset(self.untouched, 0, self.width)
        for index in range(n):
            self.slot[self.order[index]] = index if index < self.width // 2 else -1
        memset(self.untouched + self.width // 2, 255, min(self.width // 2, n))
        memcpy(self.mask, self.untouched, self.width)
        memset(self.focused, 0, 8 * self.run.words)
        return True

    cdef void survey(self, int jobs) noexcept nogil:
        """Find each node's penalties over its tail, which must be fresh. Without the memory, finds none."""
        cdef const Graph* graph = &self.network.graph
        cdef const Kernels* kernels = self.run.kernels
        cdef const Stage* stage
        cdef int index, row, lane, count, following, offset, arcs
        cdef uint64_t lanes
        self.close()
        if self.run.stop != RUNNING:
            return
        self.unit = 1 + <int64_t>(self.network.multipliers.cutoff() - graph.tail[self.network.nodes - 1]) // 254
        if self.unit > LARGEST_UNIT or not self.track(jobs):
            return
        cdef double* onward = self.labels
        cdef double per_unit = 1.0 / self.unit, tail
        cdef int64_t width = self.width
        cdef uint8_t* first
        cdef const uint8_t* source
        memcpy(self.of(SINK), self.untouched, width)
        for index in range(self.network.stages):
            stage = &graph.stages[index]
            first, count, arcs = self.of(stage.lane), stage[1].lane - stage.lane, 0
            memset(first, 255, count * width)
            for lane in range(count):
                onward[lane] = graph.tail[stage.lane + lane] - self.network.own(stage.lane + lane)
            for row in range(stage[1].row - stage.row):
                following = graph.row_node[stage.row + row]
                tail, source = graph.tail[following], self.of(following)
                for offset in range(0, count if tail < INFINITY else 0, 64):
                    lanes = word_of(graph, stage, row, offset)
                    while lanes:
                        lane = offset + lowest_bit(lanes)
                        lanes &= lanes - 1
                        kernels.merge(first + lane * width, source, steps(tail - onward[lane], per_unit), width)
                        arcs += 1
            for lane in range(count):
                self.pass_through(first + lane * width, graph.job[stage.lane + lane])
            if self.run.spend((arcs + 4 * count) * (10 + width // 32)):
                return

    cdef void sift(self) noexcept nogil:
        """Remove the arcs that some job rules out. Uses up the survey, and leaves heads for `compact`."""
        # A schedule through an arc has each job either once before it and never after, or the
        # reverse. If both ways exceed the cutoff, no schedule that we seek uses the arc.
        cdef Graph* graph = &self.network.graph
        cdef const Kernels* kernels = self.run.kernels
        cdef const Stage* stage
        cdef double* ends = self.labels
        cdef double cutoff = self.network.multipliers.cutoff(), per_unit = 1.0 / self.unit, limit, least
        cdef int index, row, lane, count, following, offset, arcs
        cdef int64_t width = self.width
        cdef uint64_t lanes
        cdef const uint8_t* first
        cdef uint8_t* target
        # Going forward, a node's penalties over its tail give way to those over its head.
        self.network.clear_heads()
        memcpy(self.of(self.network.nodes - 1), self.untouched, width)
        for index in range(self.network.stages - 1, -1, -1):
            stage = &graph.stages[index]
            first, count, arcs = self.of(stage.lane), stage[1].lane - stage.lane, 0
            for lane in range(count):
                ends[lane] = graph.head[stage.lane + lane] + self.network.own(stage.lane + lane)
            for row in range(stage.row, stage[1].row):
                prefetch(self.of(graph.row_node[row]))
                prefetch(self.of(graph.row_node[row]) + 64)
            for row in range(stage[1].row - stage.row):
                following = graph.row_node[stage.row + row]
                target, limit, least = self.of(following), cutoff - graph.tail[following], INFINITY
                for offset in range(0, count, 64):
                    lanes = word_of(graph, stage, row, offset)
                    while lanes:
                        lane = offset + lowest_bit(lanes)
                        lanes &= lanes - 1
                        arcs += 1
                        if ends[lane] <= limit and kernels.joined(first + lane * width, target, width) <= steps(
                            limit - ends[lane], per_unit
                        ):
                            least = min(least, ends[lane])
                        else:
                            graph.bits[stage.bits + row * stride_of(stage) + (lane >> 3)] ^= 1 << (lane & 7)
                if least == INFINITY:
                    continue
                memset(target, 255, width)
                for offset in range(0, count, 64):
                    lanes = word_of(graph, stage, row, offset)
                    while lanes:
                        lane = offset + lowest_bit(lanes)
                        lanes &= lanes - 1
                        kernels.merge(target, first + lane * width, steps(ends[lane] - least, per_unit), width)
                self.pass_through(target, graph.job[following])
                graph.head[following] = least
            if self.run.spend((2 * arcs + 2 * (stage[1].row - stage.row)) * (10 + width // 32)):
                break
        self.close()

    cdef void focus(self, const Prefix* prefix) noexcept nogil:
        """Set the mask: a completion lacks the prefix's jobs, and has each other job once."""
        cdef uint8_t* mask = self.mask
        cdef int half = self.width // 2, slot, word
        cdef uint64_t changed
        for word in range(self.run.words):
            changed = prefix.members[word] ^ self.focused[word]
            self.focused[word] = prefix.members[word]
            while changed:
                slot = self.slot[64 * word + lowest_bit(changed)]
                changed &= changed - 1
                if slot >= 0:
                    mask[slot], mask[half + slot] = mask[half + slot], mask[slot]
