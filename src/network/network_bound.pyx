"""The pair network as the search's bound. A prefix's credit is the sum of the other jobs' multipliers."""

cimport cython
from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memset

from .kernels cimport Graph, Stage, int64_t, lowest_bit, uint8_t
from .runtime cimport BY_BOUND, BY_PENALTY, BY_PRECEDENCE, Tally, has
from .search cimport Bound, Child, Prefix


@cython.final
cdef class NetworkBound(Bound):
    def __cinit__(self, Penalties penalties):
        self.network = penalties.network
        self.penalties = penalties

    cdef bint begin(self, Prefix* prefix) noexcept nogil:
        prefix.node = self.network.nodes - 1
        prefix.credit = <int64_t>self.network.multipliers.total
        return True

    cdef int branch(self, const Prefix* prefix, Child* children) noexcept nogil:
        cdef Tally tally
        memset(&tally, 0, sizeof(Tally))
        cdef int count = self.list_children(prefix, children, 0, &tally)
        self.run.absorb(&tally)
        return count

    cdef int list_children(self, const Prefix* prefix, Child* children, int piece, Tally* tally) noexcept nogil:
        cdef const Graph* graph = &self.network.graph
        cdef const Stage* stage = &graph.stages[self.network.home[prefix.node]]
        cdef const uint8_t* column = column_of(graph, stage, prefix.node)
        cdef uint8_t bit = bit_of(stage, prefix.node)
        cdef int64_t scale = self.network.multipliers.scale, known = prefix.cost * scale + prefix.credit
        cdef double cutoff = (self.best.upper - 1) * scale - known, onward
        cdef int stride = stride_of(stage), arcs = 0, unused = 0, count = 0, index, node, job
        # Most of the cost is in waiting for memory. Short loops without branches let those waits overlap.
        for index in range(stage[1].row - stage.row):
            children[arcs].node = graph.row_node[stage.row + index]
            arcs += (column[index * stride] & bit != 0)
        for index in range(arcs):
            node = children[unused].node = children[index].node
            unused += 1 - has(prefix.members, graph.job[node])
        for index in range(unused):
            # A completion is a path from the child that pays
            # each remaining multiplier once, so it costs at least this.
            node = children[count].node = children[index].node
            count += graph.tail[node] <= cutoff
        tally.prunes[<int>BY_BOUND] += unused - count
        unused, count = count, 0
        for index in range(unused):
            node = children[count].node = children[index].node
            count += self.network.precedence.allows(prefix.members, graph.job[node])
        tally.prunes[<int>BY_PRECEDENCE] += unused - count
        if self.penalties.band_count and count:
            for index in range(count):
                self.penalties.fetch(children[index].node)
            self.penalties.focus(&self.penalties.focuses[piece], prefix.members)
            tally.work += count * (30 + self.penalties.width // 16)
        unused, count = count, 0
        for index in range(unused):
            # It also meets every tracked job's condition,
            # so it pays at least the largest of their penalties.
            node = children[index].node
            onward = graph.tail[node] + self.penalties.largest(node, self.penalties.focuses + piece)
            if onward > cutoff:
                tally.prunes[<int>BY_PENALTY] += 1
                continue
            job = graph.job[node]
            children[count] = Child(
                (known + <int64_t>onward + scale - 1) >> lowest_bit(scale),
                prefix.credit - <int64_t>self.network.multipliers.values[job], node, job
            )
            count += 1
        tally.work += 4 * (stage[1].row - stage.row)
        return count
