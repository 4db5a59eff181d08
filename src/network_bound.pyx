"""The pair network as the search's bound. A prefix's credit is the sum of the other jobs' multipliers."""

cimport cython
from libc.stdint cimport int64_t, uint8_t

from .kernels cimport Graph, Stage, flip, has, load_bits, lowest_bit
from .network cimport bit_of, column_of, stride_of
from .run cimport Run, BY_BOUND, BY_REACH, divide_up
from .search cimport Child, Prefix


@cython.final
cdef class NetworkBound(Bound):
    def __cinit__(self, Network network):
        self.run = network.run
        self.network = network

    cdef void survey(self) noexcept nogil:
        """Find which jobs each node can still reach. Optional: without the memory, the search does without."""
        cdef const Graph* graph = &self.network.graph
        cdef const Stage* stage
        cdef const uint64_t* source
        cdef uint64_t* target
        cdef uint64_t arcs
        cdef int words = self.run.words, index, row, node, word, offset, lanes
        self.run.release(&self.reach)
        if not self.run.reserve(&self.reach, self.network.nodes, 8 * words):
            return
        for index in range(self.network.stages - 1):
            stage = &graph.stages[index]
            lanes = stage[1].lane - stage.lane
            for node in range(stage.lane, stage[1].lane):
                flip(self.reach + <int64_t>node * words, graph.job[node])
            for row in range(stage[1].row - stage.row):
                source = self.reach + <int64_t>graph.row_node[stage.row + row] * words
                for offset in range(0, lanes, 64):
                    arcs = load_bits(graph.bits + stage.bits + row * stride_of(stage) + offset // 8)
                    if lanes - offset < 64:
                        arcs &= ((<uint64_t>1) << (lanes - offset)) - 1
                    while arcs:
                        target = self.reach + <int64_t>(stage.lane + offset + lowest_bit(arcs)) * words
                        arcs &= arcs - 1
                        for word in range(words):
                            target[word] |= source[word]
            if self.run.spend(20 * self.network.effort(index, index + 1)):
                return

    cdef bint begin(self, Prefix* prefix) noexcept nogil:
        prefix.node = self.network.nodes - 1
        prefix.credit = <int64_t>self.network.multipliers.total
        return True

    cdef int branch(self, const Prefix* prefix, Child* children) noexcept nogil:
        cdef const Graph* graph = &self.network.graph
        cdef const Stage* stage = &graph.stages[self.network.stage_at[prefix.time]]
        cdef const uint8_t* column = column_of(graph, stage, prefix.node)
        cdef const uint64_t* reach
        cdef uint8_t bit = bit_of(stage, prefix.node)
        cdef int64_t scale = self.network.multipliers.scale, known = prefix.cost * scale + prefix.credit
        cdef double cutoff = (self.run.upper - 1) * scale - known
        cdef int stride = stride_of(stage), words = self.run.words, count = 0, row, node, job, word
        cdef uint64_t missing
        for row in range(stage[1].row - stage.row):
            node = graph.row_node[stage.row + row]
            if not column[row * stride] & bit or has(prefix.members, graph.job[node]):
                continue
            # A completion is a path from the child that pays
            # each remaining multiplier once, so it costs at least this.
            if graph.tail[node] > cutoff:
                self.run.count_prune(BY_BOUND)
                continue
            if self.reach:
                # A completion is a path from the child
                # that passes every remaining job.
                reach = self.reach + <int64_t>node * words
                missing = ~(reach[words - 1] | prefix.members[words - 1]) << (64 * words - self.run.n)
                for word in range(words - 1):
                    missing |= ~(reach[word] | prefix.members[word])
                if missing:
                    self.run.count_prune(BY_REACH)
                    continue
            job = graph.job[node]
            children[count] = Child(
                divide_up(known + <int64_t>graph.tail[node], scale),
                prefix.credit - <int64_t>self.network.multipliers.values[job], node, job
            )
            count += 1
        self.run.work += 3 * (stage[1].row - stage.row)
        return count
