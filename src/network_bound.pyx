"""The pair network as the search's bound. A prefix's credit is the sum of the other jobs' multipliers."""

cimport cython
from libc.stdint cimport int64_t, uint8_t

from .kernels cimport Graph, Stage, has, lowest_bit, prefetch
from .network cimport bit_of, column_of, stride_of
from .run cimport BY_BOUND, BY_PENALTY
from .search cimport Child, Prefix


@cython.final
cdef class NetworkBound(Bound):
    def __cinit__(self, Penalties penalties):
        self.run = penalties.run
        self.network = penalties.network
        self.penalties = penalties

    cdef bint begin(self, Prefix* prefix) noexcept nogil:
        prefix.node = self.network.nodes - 1
        prefix.credit = <int64_t>self.network.multipliers.total
        return True

    cdef int branch(self, const Prefix* prefix, Child* children) noexcept nogil:
        cdef const Graph* graph = &self.network.graph
        cdef const Stage* stage = &graph.stages[self.network.home[prefix.node]]
        cdef const uint8_t* column = column_of(graph, stage, prefix.node)
        cdef uint8_t bit = bit_of(stage, prefix.node)
        cdef int64_t scale = self.network.multipliers.scale, known = prefix.cost * scale + prefix.credit
        cdef double cutoff = (self.run.upper - 1) * scale - known, onward
        cdef int stride = stride_of(stage), arcs = 0, unused = 0, count = 0, index, node, job, offset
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
        self.run.count_prunes(BY_BOUND, unused - count)
        if self.penalties.table:
            for index in range(count):
                prefetch(&graph.stages[self.network.home[children[index].node]])
                for offset in range(0, self.penalties.width, 64):
                    prefetch(self.penalties.of(children[index].node) + offset)
            self.penalties.focus(prefix)
        unused, count = count, 0
        for index in range(unused):
            node = children[index].node
            onward = graph.tail[node]
            if self.penalties.table:
                # It also meets every tracked job's condition,
                # so it pays at least the largest of their penalties.
                onward += self.penalties.unit * self.run.kernels.largest(
                    self.penalties.of(node), self.penalties.mask, self.penalties.width
                )
                self.run.work += 40 + self.penalties.width // 8
                if onward > cutoff:
                    self.run.count_prune(BY_PENALTY)
                    continue
            job = graph.job[node]
            children[count] = Child(
                (known + <int64_t>onward + scale - 1) >> lowest_bit(scale),
                prefix.credit - <int64_t>self.network.multipliers.values[job], node, job
            )
            count += 1
        self.run.work += 6 * (stage[1].row - stage.row)
        return count
