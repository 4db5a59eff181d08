"""The pair network: nodes are (job, end time), and arcs are adjacent pairs that a swap would not beat."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport INT32_MAX
from libc.string cimport memcpy, memset

from .jobs cimport Job, job_cost
from .kernels cimport LANES
from .run cimport MEMORY_LIMIT, RUNNING

cdef int STAGES_A_CALL = 512  # keeps a long pass interruptible


cdef bint reserve_nodes(Run run, Graph* graph, int64_t nodes) noexcept nogil:
    nodes += LANES  # the kernels work in whole vectors
    return (
        run.reserve(&graph.job, nodes, sizeof(int32_t))
        and run.reserve(&graph.row_node, nodes, sizeof(int32_t))
        and run.reserve(&graph.cost, nodes, sizeof(double))
        and run.reserve(&graph.head, nodes, sizeof(double))
        and run.reserve(&graph.tail, nodes, sizeof(double))
    )


cdef void free_graph(Run run, Graph* graph) noexcept nogil:
    run.release(&graph.stages)
    run.release(&graph.job)
    run.release(&graph.row_node)
    run.release(&graph.bits)
    run.release(&graph.cost)
    run.release(&graph.head)
    run.release(&graph.tail)


@cython.final
cdef class Network:
    def __cinit__(self, Multipliers multipliers, Precedence precedence):
        self.run = multipliers.run
        self.multipliers = multipliers
        self.precedence = precedence
        self.adjacency = Adjacency(precedence)

    cdef bint build(self, PathDual path) noexcept nogil:
        """Build from the path dual's forward labels. False if memory runs out or the run stops."""
        cdef int n = self.run.n
        cdef bint built = (
            self.adjacency.open()
            and self.run.reserve(&self.graph.stages, self.run.horizon + 2, sizeof(Stage))
            and self.run.reserve(&self.starting, self.run.horizon + 1, sizeof(int32_t))
            and self.run.reserve(&self.chosen, n + 1, sizeof(int32_t))
            and self.run.reserve(&self.open_jobs, n, sizeof(int32_t))
            and self.run.reserve(&self.mask, self.run.words, sizeof(uint64_t))
            and self.run.reserve(&self.packed, n + 2, 8 * self.run.words)
            and self.run.reserve(&self.seen, 2 * (n + 1), sizeof(int64_t))
            and self.add_stages(path)
        )
        self.adjacency.close()
        self.run.release(&self.starting)
        if not built:
            self.close()
        return built

    cdef void close(self) noexcept nogil:
        free_graph(self.run, &self.graph)
        self.run.release(&self.home)
        self.node_room = self.nodes = self.stages = 0

    cdef bint make_room(self) noexcept nogil:
        """Make sure that one more stage's nodes fit."""
        if self.nodes + self.run.n < self.node_room:
            return True
        self.node_room = self.nodes + self.run.n + 4096
        return (
            self.run.reserve(&self.home, self.node_room, sizeof(int32_t))
            and reserve_nodes(self.run, &self.graph, self.node_room)
        )

    cdef bint add_stages(self, PathDual path) noexcept nogil:
        """Go back from the horizon, labelling each stage as it is made so that dear nodes never spread."""
        cdef const Job* jobs = self.run.jobs
        cdef const double* before = path.forward.labels
        cdef const double* values = self.multipliers.values
        cdef const int64_t* earliest = self.precedence.earliest
        cdef const int64_t* latest = self.precedence.latest
        cdef Graph* graph = &self.graph
        cdef Stage* stage = graph.stages
        cdef int64_t horizon = self.run.horizon, scale = self.multipliers.scale, time, start, review = horizon
        cdef double cutoff = self.multipliers.cutoff(), onward, cost
        cdef int n = self.run.n, opened = 0, rows, node, job, index, stride, last
        cdef bint kept

        self.nodes = 1
        if not self.make_room():
            return False
        graph.job[SINK], graph.cost[SINK], graph.tail[SINK] = n, 0, 0
        stage[0] = Stage(0, 1, 0, 0)
        for time in range(horizon, -1, -1):
            node = self.starting[time]
            if node == SINK and time < horizon:
                continue
            if self.nodes > INT32_MAX // 2 or not self.make_room():
                return False
            rows = 0
            onward = INFINITY
            while True:
                graph.row_node[stage.row + rows] = node
                self.chosen[rows] = graph.job[node]
                onward = min(onward, graph.tail[node])
                rows += 1
                if node == SINK or self.home[node] == SINK:
                    break
                node = self.home[node]

            if time <= review:
                opened, review = 0, -1
                for job in range(n):
                    if latest[job] < time:
                        review = max(review, latest[job])
                    elif earliest[job] <= time:
                        review = max(review, earliest[job] - 1)
                        self.open_jobs[opened] = job
                        opened += 1
            memset(self.mask, 0, 8 * self.run.words)
            last = stage.lane
            for index in range(opened):
                job = self.open_jobs[index]
                cost = job_cost(&jobs[job], time) * scale
                graph.job[last], graph.cost[last] = job, cost
                kept = before[time - jobs[job].length] + (cost - values[job]) + onward <= cutoff
                self.mask[job >> 6] |= <uint64_t>kept << (job & 63)
                last += kept
            if time == 0:
                graph.job[last], graph.cost[last] = n, 0
                last += 1
            if last == stage.lane:
                continue
            memset(graph.job + last, 0, LANES * sizeof(int32_t))

            stride = (last - stage.lane + 7) >> 3
            stage.time = time
            stage[1] = Stage(-1, last, stage.row + rows, stage.bits + rows * stride)
            if not self.run.reserve(&graph.bits, stage[1].bits + 16, 1):
                return False
            if time == 0:
                memset(graph.bits + stage.bits, 1, rows)
            elif time == horizon:
                memset(graph.bits + stage.bits, 255, stride)
                graph.bits[stride - 1] >>= 8 * stride - (last - stage.lane)
            else:
                self.adjacency.rewind(time)
                self.run.kernels.extract(graph.bits + stage.bits, stride, <uint8_t*>self.adjacency.allowed,
                                         self.chosen, rows, 8 * self.run.words, self.mask, self.run.words)
            self.run.kernels.tails(graph, values, self.stages, self.stages + 1)
            for node in range(stage.lane, last if time else 0):
                start = time - jobs[graph.job[node]].length
                self.home[node] = self.starting[start]
                self.starting[start] = node if before[start] + graph.tail[node] <= cutoff else self.home[node]
            self.nodes = last
            self.stages += 1
            stage += 1
            if self.run.spend(100 + 3 * opened + rows * (20 + stride)):
                return False

        if self.stages == 0 or (stage - 1).time != 0:
            self.run.prove(self.run.upper)  # no path within the cutoff reaches time 0
            return False
        return True

    cdef int64_t effort(self, int first, int last) noexcept nogil:
        cdef const Stage* stages = self.graph.stages
        return (
            15 * (last - first) + 2 * (stages[last].lane - stages[first].lane)
            + (stages[last].bits - stages[first].bits) // 2
        )

    cdef double label(self) noexcept nogil:
        """Compute the tails, and return the cheapest path's cost. Void if the run stops meanwhile."""
        cdef int first = 0, last
        while first < self.stages:
            last = min(first + STAGES_A_CALL, self.stages)
            self.run.kernels.tails(&self.graph, self.multipliers.values, first, last)
            if self.run.spend(self.effort(first, last)):
                break
            first = last
        return self.graph.tail[self.nodes - 1]

    cdef void trace(self) noexcept nogil:
        """Read the cheapest path off the tails."""
        cdef const Graph* graph = &self.graph
        cdef const Stage* stage
        cdef const uint8_t* column
        cdef int node = self.nodes - 1, length = 0, row, stride
        cdef int64_t time = 0
        cdef uint8_t bit
        cdef double onward
        while time < self.run.horizon:
            stage = &graph.stages[self.home[node]]
            column, bit, stride = column_of(graph, stage, node), bit_of(stage, node), stride_of(stage)
            onward = graph.tail[node] - (graph.cost[node] - self.multipliers.values[graph.job[node]])
            row = stage.row
            while not (graph.tail[graph.row_node[row]] == onward and column[0] & bit):
                row += 1
                column += stride
            node = graph.row_node[row]
            self.multipliers.path[length] = graph.job[node]
            length += 1
            time += self.run.jobs[graph.job[node]].length
        self.multipliers.path_length = length

    cdef void iterate(self) noexcept nogil:
        cdef double cheapest = self.label()
        if self.run.stop == RUNNING:
            self.multipliers.record(cheapest)
            if cheapest < INFINITY:
                self.trace()
                self.multipliers.step(cheapest)

    cdef void reduce(self) noexcept nogil:
        """Given fresh tails, remove the nodes and arcs that lie on no path within the cutoff."""
        # A schedule cheaper than the upper bound is such a path,
        # so every one that was in the network still is.
        cdef int last = self.stages, first
        cdef double cutoff = self.multipliers.cutoff()
        if self.run.stop == RUNNING:
            self.multipliers.record(self.graph.tail[self.nodes - 1])
        if self.run.stop != RUNNING:
            return
        self.clear_heads()
        while last > 0:
            first = max(last - STAGES_A_CALL, 0)
            self.run.kernels.heads(&self.graph, self.multipliers.values, first, last, cutoff)
            if self.run.spend(3 * self.effort(first, last)):
                return
            last = first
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
        """The vector past the last node too: a stray NaN there would get through a masked minimum."""
        cdef int node
        for node in range(self.nodes + LANES):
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
                kept = (graph.head[node] < INFINITY) & (rows > 0)
                if job < n:
                    kept &= (earliest[job] <= stage.time) & (stage.time <= latest[job])
                renumbered[node] = last if kept else -1
                graph.job[last], graph.cost[last], graph.tail[last] = job, graph.cost[node], graph.tail[node]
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
        for index in range(self.stages):
            for node in range(graph.stages[index].lane, graph.stages[index + 1].lane):
                self.home[node] = index
        for job in range(n):
            if last_end[job] == 0 or (out - 1).time != 0:
                self.run.prove(self.run.upper)  # a job has no node left, or no path is whole
            elif self.precedence.enabled:
                earliest[job], latest[job] = first_end[job], last_end[job]
