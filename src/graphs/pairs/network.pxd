cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t, uint8_t

from .clock cimport Clock
from .kernels cimport Stage, StoredNetwork, load_bits
from .model cimport Part
from .paths cimport Multipliers


cdef enum:
    SINK = 0  # the node that starts at the horizon. The source, which ends at time 0, is the last node.
    STAGES_A_LOOK = 256  # keeps a long pass interruptible
    # Offsets within a stage, of up to jobs squared over 8 bytes, are 32-bit. So are times.
    MOST_NETWORK_JOBS = 100_000
    LONGEST_HORIZON = 1 << 30


@cython.final
cdef class Network(Part):
    cdef Multipliers multipliers
    cdef Clock clock
    cdef StoredNetwork graph
    cdef int stages, nodes
    cdef int32_t* home         # by node: its stage. A compaction borrows the array, and `index` fills it again
    cdef int tails_until       # a labelling finds the tails of the stages before this one,
    cdef int heads_from        # and the heads of the rows from this one on
    cdef int meeting           # the node at which the cheapest path passes from the one kind to the other
    cdef int[2] traced         # how many jobs that path has after it, and before
    cdef int64_t longest       # job

    cdef bint open(self, int stages, int nodes) noexcept nogil
    cdef void close(self) noexcept nogil
    cdef void index(self) noexcept nogil
    cdef void index_stage(self, int index) noexcept nogil
    cdef void price(self) noexcept nogil
    cdef void price_stage(self, int index) noexcept nogil
    cdef int64_t effort(self, int first, int last) noexcept nogil
    cdef int border(self, int piece, int pieces) noexcept nogil
    cdef bint label(self, int tails_until, int heads_from) noexcept nogil
    cdef void label_side(self, int forward) noexcept nogil
    cdef double meet(self) noexcept nogil
    cdef void trace(self, int backward) noexcept nogil
    cdef void trace_on(self) noexcept nogil
    cdef void trace_back(self) noexcept nogil
    cdef void iterate(self) noexcept nogil

    cdef inline double own(self, int node) noexcept nogil:
        return self.graph.cost[node] - self.multipliers.values[self.graph.job[node]]


cdef inline int stride_of(const Stage* stage) noexcept nogil:
    return (stage[1].lane - stage.lane + 7) >> 3


cdef inline const uint8_t* column_of(const StoredNetwork* graph, const Stage* stage, int node) noexcept nogil:
    """The byte of the stage's first row that holds the arc from `node`; `bit_of` picks the arc out."""
    return graph.bits + stage.bits + ((node - stage.lane) >> 3)


cdef inline uint8_t bit_of(const Stage* stage, int node) noexcept nogil:
    return 1 << ((node - stage.lane) & 7)


cdef inline uint64_t word_of(const StoredNetwork* graph, const Stage* stage, int row, int offset) noexcept nogil:
    """The arcs into one of the stage's rows, from the 64 lanes that begin at `offset`."""
    cdef int left = stage[1].lane - stage.lane - offset
    cdef uint64_t arcs = load_bits(graph.bits + stage.bits + row * stride_of(stage) + (offset >> 3))
    return arcs if left >= 64 else arcs & (((<uint64_t>1) << left) - 1)
