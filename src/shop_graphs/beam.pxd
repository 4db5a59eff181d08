cimport cython
from libc.stdint cimport int64_t, uint64_t, uint8_t

from .model cimport Part
from .runtime cimport Tally


cdef enum:
    CHUNKS = 8  # into which a round of parents is cut, however many threads there are

cdef struct Link:
    int previous, vertex, node  # a machine went from the vertex to the node

cdef struct PartialPlan:
    # A prefix on each machine. The words of its set follow, and then each machine's vertex, in the order of their keys.
    # On a coarse clock, how far into its tick each has got comes last.
    double bound    # scaled, and less the multipliers' total
    double value    # the same without penalties
    double spent    # on its nodes
    int64_t tie     # their tie costs
    uint64_t jobs   # hash of its set,
    uint64_t code   # and of that and its keys
    Link link

cdef struct Move:
    double bound, value
    int parent, place  # the machines before that place stop,
    int node, rest     # and its own takes the node. Others of its kind that have not begun are left with the rest
    int offset         # of its true end in the node's tick

cdef struct Chunk:
    int first, last  # the parents still to expand
    Move* moves
    int count
    int* stack
    uint8_t* rows    # three
    double dropped
    Tally tally
    char[64] padding  # keeps threads off each other's cache lines


@cython.final
cdef class ShopBeam(Part):
    cdef Relaxation relaxation
    cdef SearchGraph ahead
    cdef Buckets clock
    cdef int64_t bytes      # of a state
    cdef char* parents
    cdef char* children
    cdef int64_t count, born  # of those two
    cdef Link* links
    cdef int64_t first_link  # of the parents
    cdef int* table         # by code: one more than a child's place
    cdef int64_t slots
    cdef double* bounds     # scratch
    cdef Chunk[<int>CHUNKS] chunks
    cdef int64_t room       # for moves, in a chunk
    cdef int64_t width
    cdef double cutoff
    cdef double threshold   # the least bound that this level drops,
    cdef double dropped     # and that any level has
    cdef int64_t widest     # level
    cdef int* schedule

    cdef bint search(self, int64_t width) noexcept nogil
    cdef bint open(self) noexcept nogil
    cdef void close(self) noexcept nogil
    cdef int source_of(self, int machine) noexcept nogil
    cdef bint advance(self) noexcept nogil
    cdef void expand(self, int index) noexcept nogil
    cdef void list_moves(self, Chunk* chunk, int parent) noexcept nogil
    cdef bint list_successors(self, Chunk* chunk, Move move, int vertex) noexcept nogil
    cdef bint time_move(self, Move* move, int start, int64_t time) noexcept nogil
    cdef bint list_first_nodes(self, Chunk* chunk, Move move, const int* places) noexcept nogil
    cdef bint may_take(self, const uint64_t* members, int node) noexcept nogil
    cdef double setup_cost(self, int vertex, int node) noexcept nogil
    cdef void penalise(self, Chunk* chunk, int first, const PartialPlan* state, int place) noexcept nogil
    cdef bint admit(self, const Move* move) noexcept nogil
    cdef int* slot_of(self, const PartialPlan* state) noexcept nogil
    cdef bint index(self, int64_t slots) noexcept nogil
    cdef bint cull(self, int64_t width) noexcept nogil
    cdef void offer(self, int64_t link) noexcept nogil

    cdef inline PartialPlan* parent(self, int64_t index) noexcept nogil:
        return <PartialPlan*>(self.parents + index * self.bytes)

    cdef inline PartialPlan* child(self, int64_t index) noexcept nogil:
        return <PartialPlan*>(self.children + index * self.bytes)

    cdef inline int* vertices_of(self, const PartialPlan* state) noexcept nogil:
        return <int*>(<uint64_t*>(state + 1) + self.shop.words)

    cdef inline int offset_in(self, const PartialPlan* state, int place) noexcept nogil:
        return self.vertices_of(state)[self.m + place] if self.ahead.coarse else 0

    cdef inline int64_t key_in(self, const PartialPlan* state, int place) noexcept nogil:
        return self.ahead.keys[self.vertices_of(state)[place]] + (<int64_t>self.offset_in(state, place) << 32)

    cdef inline int64_t time_in(self, const PartialPlan* state, int place) noexcept nogil:
        return self.ahead.graph.vertices[self.vertices_of(state)[place]].end + self.offset_in(state, place)
