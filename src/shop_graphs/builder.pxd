cimport cython
from libc.stdint cimport int64_t, uint64_t

from .model cimport MachineKind, Part, Problem, Shop
from .shop_capacity cimport ShopCapacity


@cython.final
cdef class Builder(Part):
    cdef Diagram graph
    cdef ShopCapacity capacity  # at the prices that gave the first multipliers
    cdef int64_t priced_value   # and their bound, scaled
    cdef int64_t scale          # of the graph's costs
    cdef int64_t horizon
    cdef int64_t* earliest      # the windows, by job
    cdef int64_t* latest

    # Of the kind in hand. Tables by time are rings, as no arc reaches further than a step.
    cdef const MachineKind* kind
    cdef int row                # of its prices
    cdef int ring               # a mask for times
    cdef int families
    cdef int* members           # its jobs, by family,
    cdef int* first_member      # and where each family begins
    cdef int64_t* keys          # scratch
    cdef int* nodes             # by time and job
    cdef int* starts            # by time and family: the ways on for a machine that is set up for it,
    cdef int* waits             # and for one that has also been idle
    # Of the family and time in hand.
    cdef int* ending            # the jobs that end then,
    cdef int* next_nodes        # and the nodes that can start then
    cdef uint64_t* sets         # for each of the first, which of the second may follow it,
    cdef int* trees             # and their tree
    cdef int* order

    cdef bint open(self) noexcept nogil
    cdef double effort(self, int64_t horizon) noexcept nogil
    cdef bint build(self, int64_t horizon) noexcept nogil
    cdef bint build_kind(self, Problem problem, int kind) noexcept nogil
    cdef bint has_node(self, int job, int64_t end) noexcept nogil
    cdef int list_starts(self, Problem problem, int family, int64_t time, bint waited) noexcept nogil
    cdef int tree_of(self, int count) noexcept nogil
    cdef void add_nodes(self, Problem problem, int family, int64_t time) noexcept nogil
    cdef void share_trees(self, int count, int successors) noexcept nogil
    cdef int ways_out(self, Problem problem, int family, int64_t time, bint waits) noexcept nogil

    cdef inline int* node(self, int job, int64_t end) noexcept nogil:
        return self.nodes + (end & self.ring) * self.shop.n + job

    cdef inline int slot(self, int family, int64_t time) noexcept nogil:
        return (time & self.ring) * self.families + family


cdef inline int64_t changeover_cost(Shop shop, const MachineKind* kind, int previous, int job) noexcept nogil:
    """What a setup costs beyond the part that is in the job's node, which is the cost of one within its family."""
    return shop.setup_cost(kind, previous, job) - shop.setup_cost(kind, job, job)
