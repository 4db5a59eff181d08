"""What a path of the pair network loses when it must take one given job exactly once, or not at all.

Penalties are bytes, rounded down, so they stay lower bounds and one vector holds many jobs.
"""

cimport cython
from libc.math cimport INFINITY
from libc.string cimport memcpy, memset

from .kernels cimport Graph, Stage, lowest_bit
from .network cimport SINK, stride_of, word_of
from .run cimport RUNNING, sort_by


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
            and self.run.reserve(&self.table, self.network.nodes, self.width)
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
        cdef const double* values = self.network.multipliers.values
        cdef const Stage* stage
        cdef int index, row, node, following, offset, arcs
        cdef uint64_t lanes
        cdef double onward
        self.close()
        if self.run.stop != RUNNING or not self.track(jobs):
            return
        self.unit = 1 + <int64_t>(self.network.multipliers.cutoff() - graph.tail[self.network.nodes - 1]) // 254
        memcpy(self.of(SINK), self.untouched, self.width)
        for index in range(self.network.stages):
            stage = &graph.stages[index]
            memset(self.of(stage.lane), 255, <int64_t>(stage[1].lane - stage.lane) * self.width)
            arcs = 0
            for row in range(stage[1].row - stage.row):
                following = graph.row_node[stage.row + row]
                for offset in range(0, stage[1].lane - stage.lane if graph.tail[following] < INFINITY else 0, 64):
                    lanes = word_of(graph, stage, row, offset)
                    while lanes:
                        node = stage.lane + offset + lowest_bit(lanes)
                        lanes &= lanes - 1
                        onward = graph.tail[node] - (graph.cost[node] - values[graph.job[node]])
                        self.run.kernels.merge(self.of(node), self.of(following),
                                               self.steps(graph.tail[following] - onward), self.width)
                        arcs += 1
            for node in range(stage.lane, stage[1].lane):
                self.pass_through(self.of(node), graph.job[node])
            if self.run.spend((arcs + 4 * (stage[1].lane - stage.lane)) * (10 + self.width // 32)):
                return

    cdef void sift(self) noexcept nogil:
        """Remove the arcs that some job rules out. Uses up the survey, and leaves heads for `compact`."""
        # A schedule through an arc has each job either once before it and never after, or the
        # reverse. If both ways exceed the cutoff, no schedule that we seek uses the arc.
        cdef Graph* graph = &self.network.graph
        cdef const Stage* stage
        cdef uint8_t* before = self.mask
        cdef double cutoff = self.network.multipliers.cutoff(), slack, least
        cdef int index, row, node, following, offset, arcs, lane, job
        cdef uint64_t lanes
        # Going forward, a node's penalties over its tail give way to those over its head.
        self.network.clear_heads()
        memcpy(self.of(self.network.nodes - 1), self.untouched, self.width)
        for index in range(self.network.stages - 1, -1, -1):
            stage = &graph.stages[index]
            arcs = 0
            for row in range(stage[1].row - stage.row):
                following = graph.row_node[stage.row + row]
                least = INFINITY
                for offset in range(0, stage[1].lane - stage.lane, 64):
                    lanes = word_of(graph, stage, row, offset)
                    while lanes:
                        lane = offset + lowest_bit(lanes)
                        lanes &= lanes - 1
                        node = stage.lane + lane
                        slack = cutoff - graph.head[node] - graph.tail[following]
                        arcs += 1
                        if slack >= 0 and self.run.kernels.joined(
                            self.of(node), self.of(following), self.width
                        ) <= self.steps(slack):
                            least = min(least, graph.head[node])
                        else:
                            graph.bits[stage.bits + row * stride_of(stage) + (lane >> 3)] ^= 1 << (lane & 7)
                if least == INFINITY:
                    continue
                memset(before, 255, self.width)
                for offset in range(0, stage[1].lane - stage.lane, 64):
                    lanes = word_of(graph, stage, row, offset)
                    while lanes:
                        node = stage.lane + offset + lowest_bit(lanes)
                        lanes &= lanes - 1
                        self.run.kernels.merge(before, self.of(node), self.steps(graph.head[node] - least),
                                               self.width)
                job = graph.job[following]
                self.pass_through(before, job)
                memcpy(self.of(following), before, self.width)
                graph.head[following] = least + (graph.cost[following] - self.network.multipliers.values[job])
            if self.run.spend((2 * arcs + 2 * (stage[1].row - stage.row)) * (10 + self.width // 32)):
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
