"""Builds the pair network from the nodes and arcs that the first labels leave within the cutoff."""

cimport cython
from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint64_t, uint8_t
from libc.string cimport memcpy, memset

from .kernels cimport Stage, StoredNetwork, lowest_bit
from .model cimport Part
from .runtime cimport RUNNING, Task, flip


cdef enum:
    BLOCK_TIMES = 256  # times in a block, whose nodes should fit in the cache


@cython.final
cdef class Assembly(Part):
    def __cinit__(self, Network network):
        self.network, self.clock = network, network.clock
        self.pairs = AllowedPairs(network.clock)
        self.labels = FirstLabels(self.pairs)

    cdef bint build(self, int64_t large, double share) noexcept nogil:
        """False if memory runs out or the run stops."""
        cdef bint built = self.run.stop == RUNNING and self.pairs.open() and self.labels.label(large, share)
        built = built and self.place_nodes()
        self.labels.close()
        built = built and self.place_rows() and self.place_arcs()
        self.pairs.close()
        self.run.release(&self.cursors)
        self.run.release(&self.scratch)
        if built:
            self.network.index()
        return built and self.run.stop == RUNNING

    cdef bint place_nodes(self) noexcept nogil:
        cdef int n = self.problem.n, blocks = 1 + self.clock.horizon // BLOCK_TIMES, stages = 1, count
        cdef int64_t work = 1 + 2 * self.labels.nodes_until(self.clock.horizon) // blocks, nodes = 2, time
        if not self.run.reserve(&self.cursors, self.clock.horizon + 1, sizeof(int32_t)):
            return False
        self.filling = False
        if self.run.share(<Task>Assembly.visit, <void*>self, blocks, work):
            return False
        for time in range(1, self.clock.horizon + 1):
            stages += self.cursors[time] > 0
            nodes += self.cursors[time]
        if nodes > INT32_MAX // 2 or not self.network.open(stages, nodes):
            return False
        cdef StoredNetwork* graph = &self.network.graph
        cdef Stage* stage = graph.stages
        self.cursors[0] = 1  # the source
        nodes = 1
        for time in range(self.clock.horizon, -1, -1):
            count, self.cursors[time] = self.cursors[time], nodes
            stage.time, stage.lane = time, nodes
            stage += count > 0
            nodes += count
        stage.time, stage.lane = -1, nodes
        graph.job[SINK], graph.cost[SINK], graph.tail[SINK] = n, 0, 0
        graph.job[nodes - 1], graph.cost[nodes - 1], graph.head[nodes - 1] = n, 0, 0
        if self.rules.windows:
            memcpy(self.clock.earliest, self.labels.earliest, n * sizeof(int64_t))
            memcpy(self.clock.latest, self.labels.latest, n * sizeof(int64_t))
        self.filling = True
        return not self.run.share(<Task>Assembly.visit, <void*>self, blocks, 2 * work)

    cdef void visit(self, int block) noexcept nogil:
        """Count the nodes that end in a block of time, or fill them in."""
        cdef StoredNetwork graph = self.network.graph
        cdef const double* tails = self.labels.sides[0].labels
        cdef const double* heads = self.labels.sides[1].labels
        cdef int32_t* cursors = self.cursors
        cdef int64_t first, last, time, place
        cdef uint64_t ends
        cdef int job, node
        cdef bint filling = self.filling
        for job in range(self.problem.units):
            last = min((block + 1) * BLOCK_TIMES, self.labels.latest[job])
            for first in range(max(block * BLOCK_TIMES + 1, self.labels.earliest[job]), last + 1, 64):
                ends = self.labels.within(job, first, last)
                while ends:
                    time = first + lowest_bit(ends)
                    ends &= ends - 1
                    node, place = cursors[time], self.labels.origin[job] + time
                    cursors[time] = node + 1
                    if filling:
                        graph.job[node], graph.cost[node] = job, self.clock.cost(job, time)
                        graph.head[node], graph.tail[node] = heads[place], tails[place]

    cdef bint place_rows(self) noexcept nogil:
        """List each node at the stage where it starts. There is one: its cheapest path was kept whole."""
        cdef const int64_t* lengths = self.clock.lengths
        cdef StoredNetwork* graph = &self.network.graph
        cdef Stage* stages = graph.stages
        cdef int32_t* cursors = self.cursors
        cdef int count = self.network.stages, index, node, rows
        cdef int64_t start
        memset(cursors, 0, (self.clock.horizon + 1) * sizeof(int32_t))
        cursors[self.clock.horizon], graph.row_node[0] = 1, SINK
        for index in range(count - 1):
            for node in range(stages[index].lane, stages[index + 1].lane):
                cursors[stages[index].time - lengths[graph.job[node]]] += 1
            if self.run.spend(2 * (stages[index + 1].lane - stages[index].lane)):
                return False
        for index in range(count):
            rows = cursors[stages[index].time]
            stages[index + 1].row = cursors[stages[index].time] = stages[index].row + rows
            stages[index + 1].bits = stages[index].bits + rows * stride_of(stages + index)
        for index in range(count - 1):
            for node in range(stages[index].lane, stages[index + 1].lane):
                start = stages[index].time - lengths[graph.job[node]]
                cursors[start] -= 1
                graph.row_node[cursors[start]] = node
            if self.run.spend(2 * (stages[index + 1].lane - stages[index].lane)):
                return False
        return True

    cdef bint place_arcs(self) noexcept nogil:
        cdef int64_t n = self.problem.units, size = self.network.graph.stages[self.network.stages].bits
        self.scratch_words = (2 * n + 3) * self.problem.words + n
        return (
            self.run.reserve_raw(&self.network.graph.bits, size + 16, 1)
            and self.run.reserve_raw(&self.scratch, self.run.threads, 8 * self.scratch_words)
            and not self.run.divide(<Task>Assembly.link, <void*>self, self.run.threads,
                                    4 * self.network.effort(0, self.network.stages))
        )

    cdef void link(self, int piece) noexcept nogil:
        """Set the arcs of one thread's share of the stages."""
        cdef const StoredNetwork* graph = &self.network.graph
        cdef const Stage* stage
        cdef int words = self.problem.words, index, node, rows, row, stride
        cdef int64_t size = <int64_t>self.problem.units * words, time = self.clock.horizon
        cdef uint64_t* allowed = self.scratch + piece * self.scratch_words
        cdef uint8_t* packed = <uint8_t*>(allowed + size)
        cdef uint64_t* mask = allowed + 2 * size + 2 * words
        cdef int32_t* chosen = <int32_t*>(mask + words)
        memcpy(allowed, self.pairs.closing, 8 * size)
        for index in range(self.network.border(piece, self.run.threads),
                           self.network.border(piece + 1, self.run.threads)):
            stage = &graph.stages[index]
            rows, stride = stage[1].row - stage.row, stride_of(stage)
            if stage.time == 0:
                memset(packed, 1, rows)
            elif index == 0:
                memset(packed, 255, stride)
                packed[stride - 1] >>= 8 * stride - (stage[1].lane - stage.lane)
            else:
                self.pairs.rewind(allowed, time, stage.time)
                time = stage.time
                memset(mask, 0, 8 * words)
                for node in range(stage.lane, stage[1].lane):
                    flip(mask, graph.job[node])
                for row in range(rows):
                    chosen[row] = graph.job[graph.row_node[stage.row + row]]
                self.kernels.extract(packed, stride, <uint8_t*>allowed, chosen, rows, 8 * words, mask, words)
            memcpy(graph.bits + stage.bits, packed, rows * stride)
            self.kernels.cut(graph, self.network.multipliers.values, index, index + 1, self.labels.cutoff)
            if index % STAGES_A_LOOK == 0 and self.run.cancelled():
                return
