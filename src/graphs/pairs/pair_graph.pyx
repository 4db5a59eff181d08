"""The pair network as the engine sees it, and as the search's bound."""

cimport cython
from libc.stdint cimport int64_t, uint8_t

from .capacity cimport Capacity, State
from .clock cimport Clock
from .kernels cimport Stage, StoredNetwork
from .model cimport Precedence
from .paths cimport AFTER_A_SEARCH, AT_ONCE, FAIR_TRY, NEVER, Graph, Multipliers, Traits
from .runtime cimport BY_BOUND, BY_PENALTY, BY_PRECEDENCE, Tally, has
from .search cimport Child, Prefix, latest_start

cdef int64_t BYTES_A_TIME = 64  # memory that the network needs before it has any nodes
cdef double LONG_TRY = 1e10     # effort of a beam, before which a flood is no cause to branch in a simple problem


@cython.final
cdef class PairGraph(Graph):
    def __cinit__(self, Multipliers multipliers, Precedence precedence):
        self.path = PathDual(multipliers, precedence)
        self.clock = Clock(multipliers, precedence)
        self.network = Network(self.clock)
        self.assembly = Assembly(self.network)
        self.compaction = Compaction(self.network)
        self.penalties = NetworkPenalties(self.network)
        self.traits = Traits(
            dilation=AT_ONCE if self.problem.before else AFTER_A_SEARCH if self.problem.simple else NEVER,
            has_core=self.problem.simple, crawls=False,
            timed=self.problem.before != NULL and multipliers.may_dilate(),
            prefix_effort=1000, slow=0.93, warm_up=0 if self.problem.before else 2
        )
        self.programme = TimeIndexed(self.clock) if self.traits.timed else None

    cdef bint may_fit(self) noexcept nogil:
        return (
            self.multipliers.scale > 0 and self.problem.n <= MOST_NETWORK_JOBS
            and self.clock.horizon < min(self.run.memory_limit // (2 * BYTES_A_TIME), <int64_t>LONGEST_HORIZON)
        )

    cdef int64_t ticks(self) noexcept nogil:
        return self.clock.horizon

    cdef bint take_prices(self, Capacity capacity, const State* state) noexcept nogil:
        return (self.programme.open() if self.traits.timed else Graph.take_prices(self, capacity, state)) and (
            self.clock.take_rates(capacity.prices(state), capacity.stretches, capacity.scale)
        )

    cdef bint build(self, int64_t large, double share) noexcept nogil:
        self.multipliers.recall()
        if self.traits.timed:
            if not (self.clock.open() and self.programme.solve()):
                return False
        elif not (self.clock.coarse() or self.partial):
            if not self.path.open():
                return False
            self.path.narrow_windows()
            self.multipliers.note()
            self.path.close()
        elif self.partial:
            self.precedence.derive()
        self.multipliers.note()
        if not (self.compaction.open() and self.clock.open() and self.assembly.build(large, share)):
            return False
        self.clock.hand_back()
        self.partial = self.assembly.labels.partial
        return True

    cdef void iterate(self) noexcept nogil:
        self.network.iterate()

    cdef void reduce(self) noexcept nogil:
        self.multipliers.note()
        if self.clock.coarse():
            self.clock.fit()
            self.network.price()
        self.compaction.reduce()
        self.clock.hand_back()

    cdef void narrow(self) noexcept nogil:
        if self.traits.timed:
            self.clock.fit()
            if not self.programme.solve():
                return
            self.network.price()
        self.reduce()

    cdef void find_penalties(self, int jobs) noexcept nogil:
        cdef const double* cheapest = &self.network.graph.tail[self.network.nodes - 1]
        if self.network.label(self.network.stages, self.network.stages):
            self.multipliers.record(cheapest[0])
        if self.penalties.tracking.open(
            self.clock.earliest, self.clock.latest, self.clock.horizon, self.network.longest, jobs
        ):
            self.penalties.find(jobs, self.network.nodes, cheapest[0], self.network.effort(0, self.network.stages))

    cdef bint prefers_branches(self, int64_t effort, double left) noexcept nogil:
        """Multipliers keep precedences only on average, which a split window mends."""
        return self.problem.before != NULL and Graph.prefers_branches(self, effort, left)

    cdef bint may_branch(self, int64_t effort) noexcept nogil:
        """Precedences leave few sets of jobs, and so do the rules of a simple problem. A flood may fit in a beam."""
        return effort > (LONG_TRY if self.problem.simple else FAIR_TRY if self.problem.before else -1)

    cdef int64_t size(self) noexcept nogil:
        return self.network.nodes

    cdef int64_t effort(self) noexcept nogil:
        return self.network.effort(0, self.network.stages)

    cdef void close(self) noexcept nogil:
        self.path.close()
        self.network.close()
        self.clock.close()

    cdef bint begin(self, Prefix* prefix) noexcept nogil:
        prefix.node = self.network.nodes - 1
        prefix.credit = <int64_t>self.multipliers.total
        return True

    cdef int list_children(self, Prefix* prefix, Child* children, int piece, Tally* tally) noexcept nogil:
        cdef const StoredNetwork* graph = &self.network.graph
        cdef const Stage* stage = &graph.stages[self.network.home[prefix.node]]
        cdef const uint8_t* column = column_of(graph, stage, prefix.node)
        cdef uint8_t bit = bit_of(stage, prefix.node)
        cdef bint coarse = self.clock.coarse()
        cdef int64_t time = prefix.span.first if coarse else stage.time, end
        cdef double known = self.known(prefix, time) + (self.clock.charge(stage.time, time) if coarse else 0), onward
        known += self.multipliers.timed.crossing(prefix.members, stage.time)
        cdef double cutoff = (self.best.upper - 1) * self.multipliers.scale - known
        cdef int stride = stride_of(stage), arcs = 0, unused = 0, count = 0, index, node, job
        # Most of the cost is in waiting for memory. Short loops without branches let those waits overlap.
        for index in range(stage[1].row - stage.row):
            children[arcs].node = graph.row_node[stage.row + index]
            arcs += (column[index * stride] & bit != 0)
        for index in range(arcs):
            node = children[unused].node = children[index].node
            unused += 1 - has(prefix.members, graph.job[node])
        for index in range(unused):
            node = children[count].node = children[index].node
            count += graph.tail[node] <= cutoff
        tally.prunes[<int>BY_BOUND] += unused - count
        unused, count = count, 0
        for index in range(unused):
            node = children[count].node = children[index].node
            count += self.precedence.allows(prefix.members, graph.job[node])
        tally.prunes[<int>BY_PRECEDENCE] += unused - count
        if self.penalties.band_count and count:
            for index in range(count):
                self.penalties.fetch(children[index].node)
            self.penalties.focus(&self.penalties.focuses[piece], prefix.members, stage.time)
            tally.work += count * (30 + self.penalties.width // 16)
        unused, count = count, 0
        for index in range(unused):
            # A completion meets every tracked job's condition,
            # so it pays at least the largest of their penalties.
            node = children[index].node
            onward = graph.tail[node] + self.penalties.largest(node, self.penalties.focuses + piece)
            if onward > cutoff:
                tally.prunes[<int>BY_PENALTY] += 1
                continue
            job = graph.job[node]
            end = time + self.problem.jobs[job].length
            if job == self.problem.n:
                self.wait(prefix, node, end)
            elif not coarse or self.precedence.earliest[job] <= end <= self.precedence.latest[job]:
                children[count] = self.child_of(prefix, job, end, node, known + onward)
                count += 1
        tally.work += 4 * (stage[1].row - stage.row)
        return count

    cdef void wait(self, Prefix* prefix, int node, int64_t end) noexcept nogil:
        """Go on from a unit of idle time, if the prefix may wait that long."""
        if not prefix.waited and end <= prefix.idle_until:
            prefix.idle_until = min(prefix.idle_until, latest_start(self, prefix))
        if end <= prefix.idle_until:
            prefix.node, prefix.waited = node, prefix.waited + 1
