"""The pair network: nodes are (job, end time), and arcs are adjacent pairs that a swap would not beat."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.string cimport memmove

from .clock cimport Clock
from .kernels cimport LANES, Stage, StoredNetwork
from .model cimport Part
from .runtime cimport RUNNING, Task, reverse

cdef int STAGES_A_CALL = 512  # keeps a long pass interruptible
cdef int LATE_EIGHTHS = 5     # share of the work that gets tails, which are quicker to find than heads


@cython.final
cdef class Network(Part):
    def __cinit__(self, Clock clock):
        self.multipliers, self.clock = clock.multipliers, clock
        self.longest = max([clock.lengths[job] for job in range(self.problem.n)])

    cdef bint open(self, int stages, int nodes) noexcept nogil:
        """Allocate all but the arcs."""
        cdef StoredNetwork* graph = &self.graph
        cdef int n = self.problem.n, node
        if not (
            self.run.reserve(&graph.stages, stages + 1, sizeof(Stage))
            and self.run.reserve_raw(&graph.job, nodes + LANES, sizeof(int32_t))
            and self.run.reserve_raw(&graph.cost, nodes + LANES, sizeof(double))
            and self.run.reserve_raw(&graph.head, nodes + LANES, sizeof(double))
            and self.run.reserve_raw(&graph.tail, nodes + LANES, sizeof(double))
            and self.run.reserve_raw(&graph.row_node, nodes, sizeof(int32_t))
            and self.run.reserve_raw(&self.home, nodes, sizeof(int32_t))
        ):
            return False
        self.stages, self.nodes = stages, nodes
        # The kernels work in whole vectors, and a stray NaN would get through a masked minimum.
        for node in range(nodes, nodes + LANES):
            graph.job[node], graph.cost[node], graph.head[node] = n, 0, INFINITY
        return True

    cdef void close(self) noexcept nogil:
        self.run.release(&self.graph.stages)
        self.run.release(&self.graph.job)
        self.run.release(&self.graph.row_node)
        self.run.release(&self.graph.bits)
        self.run.release(&self.graph.cost)
        self.run.release(&self.graph.head)
        self.run.release(&self.graph.tail)
        self.run.release(&self.home)
        self.nodes = self.stages = 0

    cdef void index(self) noexcept nogil:
        """Make ready for use, after the nodes have changed. Those that are in no row keep an infinite head."""
        self.run.share(<Task>Network.index_stage, <void*>self, self.stages, 10 + self.nodes // self.stages)
        self.home[SINK], self.graph.head[self.nodes - 1] = 0, 0

    cdef void index_stage(self, int index) noexcept nogil:
        cdef int32_t* home = self.home
        cdef double* head = self.graph.head
        cdef int node
        for node in range(self.graph.stages[index].lane, self.graph.stages[index + 1].lane):
            home[node], head[node] = index, INFINITY

    cdef void price(self) noexcept nogil:
        """Find each node's cost anew. The last stage is the source's."""
        self.run.share(<Task>Network.price_stage, <void*>self, self.stages - 1, 10 + 2 * self.nodes // self.stages)

    cdef void price_stage(self, int index) noexcept nogil:
        cdef StoredNetwork graph = self.graph
        cdef int time = graph.stages[index].time, node
        for node in range(graph.stages[index].lane, graph.stages[index + 1].lane):
            graph.cost[node] = self.clock.cost(graph.job[node], time)

    cdef int64_t effort(self, int first, int last) noexcept nogil:
        cdef const Stage* stages = self.graph.stages
        return (
            15 * <int64_t>(last - first) + 2 * <int64_t>(stages[last].lane - stages[first].lane)
            + (stages[last].bits - stages[first].bits) // 2
        )

    cdef int border(self, int piece, int pieces) noexcept nogil:
        """The first stage of a piece, when the network is cut into pieces of equal effort."""
        cdef int64_t before = self.effort(0, self.stages) * piece // pieces
        cdef int low = 0, high = self.stages, middle
        while low < high:
            middle = low + (high - low) // 2
            if self.effort(0, middle) < before:
                low = middle + 1
            else:
                high = middle
        return low

    cdef bint label(self, int tails_until, int heads_from) noexcept nogil:
        """Label from both ends at once. False, and the labels void, if the run stops."""
        self.tails_until, self.heads_from = tails_until, heads_from
        return self.run.stop == RUNNING and not self.run.divide(
            <Task>Network.label_side, <void*>self, 2,
            self.effort(0, tails_until) + self.effort(heads_from, self.stages)
        )

    cdef void label_side(self, int forward) noexcept nogil:
        cdef const double* values = self.multipliers.values
        cdef int count = self.stages - self.heads_from if forward else self.tails_until, done = 0, upto
        while done < count and not (done and self.run.cancelled()):
            upto = min(done + STAGES_A_CALL, count)
            if forward:
                self.kernels.heads(&self.graph, values, self.stages - upto, self.stages - done)
            else:
                self.kernels.tails(&self.graph, values, done, upto)
            done = upto

    cdef double meet(self) noexcept nogil:
        """The cheapest path's cost, once the two labellings have reached the same stage."""
        # Every path has one node that starts on the one side and ends on the other.
        cdef const StoredNetwork* graph = &self.graph
        cdef const Stage* stage = &graph.stages[self.heads_from]
        cdef int first_early = stage.lane, row, node
        cdef int64_t soonest = max(stage.time - self.longest + 1, 0)
        cdef double cheapest = INFINITY
        while stage.time >= soonest:
            for row in range(stage.row, stage[1].row):
                node = graph.row_node[row]
                if node < first_early and graph.head[node] + graph.tail[node] < cheapest:
                    cheapest, self.meeting = graph.head[node] + graph.tail[node], node
            stage += 1
        return cheapest

    cdef void trace(self, int backward) noexcept nogil:
        if backward:
            self.trace_back()
        else:
            self.trace_on()

    cdef void trace_on(self) noexcept nogil:
        """Follow the tails from the meeting node, and list the jobs backward from the end of `path`."""
        cdef const StoredNetwork* graph = &self.graph
        cdef const Stage* stage
        cdef const uint8_t* column
        cdef int* path = self.multipliers.path + self.clock.horizon
        cdef int node = self.meeting, length = 0, row, stride
        cdef uint8_t bit
        cdef double onward
        while node != SINK:
            path[-length] = graph.job[node]
            length += 1
            stage = &graph.stages[self.home[node]]
            column, bit, stride = column_of(graph, stage, node), bit_of(stage, node), stride_of(stage)
            onward = graph.tail[node] - self.own(node)
            row = stage.row
            while not (column[0] & bit and graph.tail[graph.row_node[row]] == onward):
                row += 1
                column += stride
            node = graph.row_node[row]
        self.traced[0] = length

    cdef void trace_back(self) noexcept nogil:
        """Follow the heads from the meeting node, and list the jobs before it, last first."""
        cdef const StoredNetwork* graph = &self.graph
        cdef const Stage* stage
        cdef int node = self.meeting, length = 0, low = self.home[node], high, middle, row, before
        cdef int64_t time = graph.stages[low].time - self.clock.lengths[graph.job[node]]
        while time > 0:
            high = min(low + self.clock.lengths[graph.job[node]], self.stages - 1)
            while graph.stages[high].time != time:
                middle = low + (high - low) // 2
                if graph.stages[middle].time > time:
                    low = middle
                else:
                    high = middle
            low, stage, row = high, &graph.stages[high], 0
            while graph.row_node[stage.row + row] != node:
                row += 1
            before = stage.lane
            while not (
                column_of(graph, stage, before)[row * stride_of(stage)] & bit_of(stage, before)
                and graph.head[before] + self.own(before) == graph.head[node]
            ):
                before += 1
            node = before
            self.multipliers.path[length] = graph.job[node]
            length += 1
            time -= self.clock.lengths[graph.job[node]]
        self.traced[1] = length

    cdef void iterate(self) noexcept nogil:
        cdef int* path = self.multipliers.path
        cdef int middle = min(self.border(LATE_EIGHTHS, 8), self.stages - 1)
        if not self.label(middle, middle):
            return
        cdef double cheapest = self.meet()
        self.multipliers.record(cheapest)
        if self.run.stop != RUNNING:
            return
        self.run.divide(<Task>Network.trace, <void*>self, 2, 150 * self.problem.n)
        cdef int after = self.traced[0], before = self.traced[1]
        memmove(path + before, path + self.clock.horizon + 1 - after, after * sizeof(int))
        reverse(path, before)
        reverse(path + before, after)
        self.multipliers.path_length = before + after
        self.multipliers.step(cheapest)
