"""The pair network as the search's bound. A prefix's credit is the sum of the other jobs' multipliers."""

cimport cython
from libc.stdint cimport int64_t, uint8_t

from .kernels cimport Graph, Stage, has
from .network cimport bit_of, column_of, stride_of
from .run cimport BY_BOUND, BY_PENALTY, divide_up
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
        cdef int stride = stride_of(stage), count = 0, row, node, job
        if self.penalties.table:
            self.penalties.focus(prefix)
        for row in range(stage[1].row - stage.row):
            node = graph.row_node[stage.row + row]
            if not column[row * stride] & bit or has(prefix.members, graph.job[node]):
                continue
            # A completion is a path from the child that pays
            # each remaining multiplier once, so it costs at least this.
            onward = graph.tail[node]
            if onward > cutoff:
                self.run.count_prune(BY_BOUND)
                continue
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
                divide_up(known + <int64_t>onward, scale),
                prefix.credit - <int64_t>self.network.multipliers.values[job], node, job
            )
            count += 1
        self.run.work += 6 * (stage[1].row - stage.row)
        return count
