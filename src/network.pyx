"""The pair network: nodes are (job, end time), and arcs are adjacent pairs that a swap would not beat."""

cimport cython
from libc.math cimport INFINITY
from libc.string cimport memcpy, memmove, memset

from .kernels cimport LANES
from .run cimport MEMORY_LIMIT, RUNNING, reverse

cdef int STAGES_A_CALL = 512  # keeps a long pass interruptible


cdef void label_each(void* network, int first, int last) noexcept nogil:
    cdef int side
    for side in range(first, last):
        (<Network>network).label_side(side)


cdef void trace_each(void* network, int first, int last) noexcept nogil:
    if first == 0:
        (<Network>network).trace_on()
    if last == 2:
        (<Network>network).trace_back()


cdef void cut_each(void* context, int first, int last) noexcept nogil:
    (<Network>context).run.kernels.cut(&(<Network>context).graph, (<Network>context).multipliers.values, first, last,
                                       (<Network>context).multipliers.cutoff())


@cython.final
cdef class Network:
    def __cinit__(self, Multipliers multipliers, Precedence precedence):
        self.run = multipliers.run
        self.multipliers = multipliers
        self.precedence = precedence
        self.longest = max([self.run.jobs[job].length for job in range(self.run.n)])

    cdef bint open(self, int stages, int nodes) noexcept nogil:
        """Allocate all but the arcs."""
        cdef Graph* graph = &self.graph
        cdef int n = self.run.n, node
        if not (
            self.run.reserve(&graph.stages, stages + 1, sizeof(Stage))
            and self.run.reserve_raw(&graph.job, nodes + LANES, sizeof(int32_t))
            and self.run.reserve_raw(&graph.cost, nodes + LANES, sizeof(double))
            and self.run.reserve_raw(&graph.head, nodes + LANES, sizeof(double))
            and self.run.reserve_raw(&graph.tail, nodes + LANES, sizeof(double))
            and self.run.reserve_raw(&graph.row_node, nodes, sizeof(int32_t))
            and self.run.reserve_raw(&self.home, nodes, sizeof(int32_t))
            and self.run.reserve(&self.chosen, n + 1, sizeof(int32_t))
            and self.run.reserve(&self.mask, self.run.words, sizeof(uint64_t))
            and self.run.reserve(&self.packed, n + 2, 8 * self.run.words)
            and self.run.reserve(&self.seen, 2 * (n + 1), sizeof(int64_t))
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
        """Make ready for use, after the nodes have changed."""
        cdef int index, node
        for index in range(self.stages):
            for node in range(self.graph.stages[index].lane, self.graph.stages[index + 1].lane):
                self.home[node] = index
        self.clear_heads()

    cdef int64_t effort(self, int first, int last) noexcept nogil:
        cdef const Stage* stages = self.graph.stages
        return (
            15 * (last - first) + 2 * (stages[last].lane - stages[first].lane)
            + (stages[last].bits - stages[first].bits) // 2
        )

    cdef int border(self, int piece, int pieces) noexcept nogil:
        """The first stage of a piece, when the network is cut into pieces of equal effort."""
        cdef int64_t before = self.effort(0, self.stages) * piece // pieces
        cdef int low = 0, high = self.stages, middle
        while low < high:
            middle = (low + high) // 2
            if self.effort(0, middle) < before:
                low = middle + 1
            else:
                high = middle
        return low

    cdef bint label(self, int tails_until, int heads_from) noexcept nogil:
        """Label from both ends at once. False, and the labels void, if the run stops."""
        self.tails_until, self.heads_from = tails_until, heads_from
        return self.run.stop == RUNNING and not self.run.divide(
            label_each, <void*>self, 2, self.effort(0, tails_until) + self.effort(heads_from, self.stages)
        )

    cdef void label_side(self, bint forward) noexcept nogil:
        cdef const double* values = self.multipliers.values
        cdef int count = self.stages - self.heads_from if forward else self.tails_until, done = 0, upto
        while done < count and not (done and self.run.cancelled()):
            upto = min(done + STAGES_A_CALL, count)
            if forward:
                self.run.kernels.heads(&self.graph, values, self.stages - upto, self.stages - done)
            else:
                self.run.kernels.tails(&self.graph, values, done, upto)
            done = upto

    cdef double meet(self) noexcept nogil:
        """The cheapest path's cost, once the two labellings have reached the same stage."""
        # Every path has one node that starts on the one side and ends on the other.
        cdef const Graph* graph = &self.graph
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

    cdef void trace_on(self) noexcept nogil:
        """Follow the tails from the meeting node, and list the jobs backward from the end of `path`."""
        cdef const Graph* graph = &self.graph
        cdef const Stage* stage
        cdef const uint8_t* column
        cdef int* path = self.multipliers.path + self.run.horizon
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
        cdef const Graph* graph = &self.graph
        cdef const Stage* stage
        cdef int node = self.meeting, length = 0, low = self.home[node], high, middle, row, before
        cdef int64_t time = graph.stages[low].time - self.run.jobs[graph.job[node]].length
        while time > 0:
            high = min(low + self.run.jobs[graph.job[node]].length, self.stages - 1)
            while graph.stages[high].time != time:
                middle = (low + high) // 2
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
            time -= self.run.jobs[graph.job[node]].length
        self.traced[1] = length

    cdef void iterate(self) noexcept nogil:
        cdef int* path = self.multipliers.path
        cdef int middle = min(self.border(1, 2), self.stages - 1)
        if not self.label(middle, middle):
            return
        cdef double cheapest = self.meet()
        self.multipliers.record(cheapest)
        if self.run.stop != RUNNING:
            return
        self.run.divide(trace_each, <void*>self, 2, 150 * self.run.n)
        cdef int after = self.traced[0], before = self.traced[1]
        memmove(path + before, path + self.run.horizon + 1 - after, after * sizeof(int))
        reverse(path, before)
        reverse(path + before, after)
        self.multipliers.path_length = before + after
        self.multipliers.step(cheapest)

    cdef void reduce(self) noexcept nogil:
        """Remove the nodes and arcs that lie on no path within the cutoff."""
        # A schedule cheaper than the upper bound is such a path,
        # so every one that was in the network still is.
        if self.label(self.stages, 0):
            self.multipliers.record(self.graph.tail[self.nodes - 1])
        if self.run.stop == RUNNING and not self.run.share(
            cut_each, <void*>self, self.stages, self.effort(0, self.stages) // self.stages
        ):
            self.compact()

    cdef void keep_hint(self) noexcept nogil:
        cdef int64_t n = self.run.n
        if self.precedence.enabled:
            return
        if self.run.reserve(&self.hints, self.hint_count + 1, n * sizeof(double)):
            memcpy(self.hints + self.hint_count * n, self.multipliers.values, n * sizeof(double))
            self.hint_count += 1
        else:
            self.run.halt(MEMORY_LIMIT)

    cdef void clear_heads(self) noexcept nogil:
        """Nodes that are in no row keep this head for good."""
        cdef int node
        for node in range(self.nodes):
            self.graph.head[node] = INFINITY
        self.graph.head[self.nodes - 1] = 0

    cdef void compact(self) noexcept nogil:
        """Close the gaps in place, dropping nodes outside their windows too, and tighten the windows."""
        cdef Graph graph = self.graph
        cdef Stage* out = graph.stages
        cdef Stage stage, following = graph.stages[0]
        cdef int32_t* renumbered = self.home
        cdef int64_t* earliest = self.precedence.earliest
        cdef int64_t* latest = self.precedence.latest
        cdef int n = self.run.n, index, node, row, rows, job, last, stride, words
        cdef int64_t* first_end = self.seen
        cdef int64_t* last_end = self.seen + n + 1
        cdef double cutoff = self.multipliers.cutoff()
        cdef bint kept
        memset(self.seen, 0, 2 * (n + 1) * sizeof(int64_t))
        renumbered[SINK] = SINK
        for index in range(self.stages):
            stage, following = following, graph.stages[index + 1]
            rows = 0
            for row in range(stage.row, following.row):
                node = renumbered[graph.row_node[row]]
                graph.row_node[out.row + rows] = node
                self.chosen[rows] = row - stage.row
                rows += node >= 0
            words = (following.lane - stage.lane + 63) >> 6
            memset(self.mask, 0, 8 * words)
            last = out.lane
            for node in range(stage.lane, following.lane):
                job = graph.job[node]
                kept = (graph.head[node] + graph.tail[node] <= cutoff) & (rows > 0)
                if job < n:
                    kept &= (earliest[job] <= stage.time) & (stage.time <= latest[job])
                renumbered[node] = last if kept else -1
                graph.job[last], graph.cost[last] = job, graph.cost[node]
                self.mask[(node - stage.lane) >> 6] |= <uint64_t>kept << ((node - stage.lane) & 63)
                last += kept
            if last == out.lane:
                continue
            for node in range(out.lane, last):
                job = graph.job[node]
                first_end[job] = stage.time
                last_end[job] = max(last_end[job], stage.time)
            stride = (last - out.lane + 7) >> 3
            self.run.kernels.extract(self.packed, stride, graph.bits + stage.bits, self.chosen, rows,
                                     (following.lane - stage.lane + 7) >> 3, self.mask, words)
            memcpy(graph.bits + out.bits, self.packed, rows * stride)
            out.time = stage.time
            out[1] = Stage(-1, last, out.row + rows, out.bits + rows * stride)
            out += 1
            if self.run.spend(60 + 8 * (following.lane - stage.lane)):
                return
        self.stages, self.nodes = out - graph.stages, out.lane
        self.index()
        for job in range(n):
            if last_end[job] == 0 or (out - 1).time != 0:
                self.run.prove(self.run.upper)  # a job has no node left, or no path is whole
            elif self.precedence.enabled:
                earliest[job], latest[job] = first_end[job], last_end[job]
