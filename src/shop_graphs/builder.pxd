cimport cython
from libc.stdint cimport int64_t

from .model cimport MachineKind, Part, Problem, Shop
from .shop_capacity cimport ShopCapacity


cdef struct Wait:
    int vertex
    int64_t paid  # on a coarse clock: for all the time before the tick of its first start


@cython.final
cdef class Builder(Part):
    cdef Diagram graph
    cdef ShopCapacity capacity  # at the prices that gave the first multipliers
    cdef int64_t priced_value   # and their bound, scaled
    cdef int64_t scale          # of the graph's costs
    cdef int64_t horizon
    cdef int64_t* earliest      # the windows, by job. They hold the first time of the tick in which it ends
    cdef int64_t* latest
    cdef Buckets clock
    cdef PairRule pairs
    cdef Nesting nesting
    cdef bint complete          # it holds a best completion of every prefix, and not just our canonical optima
    cdef double dearest         # a node's cost is cut to this
    cdef int64_t least_load     # before which no path stops
    cdef int only_kind          # whose graph is wanted, or -1 for all

    # Of the kind in hand. Tables by tick are rings, as no arc reaches further than a step.
    cdef const MachineKind* kind
    cdef int number             # of the kind,
    cdef int row                # and of its prices
    cdef int64_t last           # tick
    cdef int ring               # a mask for ticks
    cdef int families
    cdef int* members           # its jobs, by family,
    cdef int* first_member      # and where each family begins
    cdef int64_t* keys          # scratch
    cdef int* nodes             # by tick and job
    cdef int* starts            # by tick and family: the ways on for a machine that is set up for it,
    cdef int* either            # for one that is so at this tick or the next,
    cdef Wait* waits            # and for one that has also been idle
    # Of the tick in hand, by place among the members.
    cdef int* trees             # the job's successors in its family; -1 if it has no node
    # And of the family in hand, by place in it.
    cdef int* next_nodes        # the job's node if it starts now

    cdef bint open(self) noexcept nogil
    cdef void take_every_completion(self, double dearest) noexcept nogil
    cdef double size(self, int64_t horizon, int64_t tick) noexcept nogil
    cdef double effort(self, int64_t horizon) noexcept nogil
    cdef bint build(self, int64_t horizon) noexcept nogil
    cdef bint open_kind(self, Problem problem, int kind) noexcept nogil
    cdef bint build_kind(self, Problem problem) noexcept nogil
    cdef bint has_node(self, int job, int64_t tick) noexcept nogil
    cdef double node_cost(self, Problem problem, int job, int64_t tick) noexcept nogil
    cdef double charged_cost(self, int job, int64_t end, int64_t span) noexcept nogil
    cdef void add_waits(self, Problem problem, int family, int64_t tick) noexcept nogil
    cdef void list_starts(self, Problem problem, int family, int64_t tick, bint waited) noexcept nogil
    cdef void add_trees(self, Problem problem, int family, int64_t tick) noexcept nogil
    cdef void add_nodes(self, Problem problem, int family, int64_t tick) noexcept nogil
    cdef int ways_out(self, Problem problem, int family, int64_t tick, bint waits) noexcept nogil
    cdef int ways_in(self, Problem problem, int64_t tick, int source) noexcept nogil

    cdef inline int* node(self, int job, int64_t tick) noexcept nogil:
        return self.nodes + (tick & self.ring) * self.shop.n + job

    cdef inline int slot(self, int family, int64_t tick) noexcept nogil:
        return (tick & self.ring) * self.families + family

    cdef inline int64_t last_end(self, int job) noexcept nogil:
        return min(self.last_end_on(self.kind, job), self.horizon)

    cdef inline int64_t last_end_on(self, const MachineKind* kind, int job) noexcept nogil:
        return kind.jobs[job].latest if self.complete and kind.eligible[job] else self.shop.last_end(kind, job)

    cdef inline bint is_wanted(self, int kind) noexcept nogil:
        return self.only_kind < 0 or kind == self.only_kind


cdef inline int64_t changeover_cost(Shop shop, const MachineKind* kind, int previous, int job) noexcept nogil:
    """What a setup costs beyond the part that is in the job's node, which is the cost of one within its family."""
    return shop.setup_cost(kind, previous, job) - shop.setup_cost(kind, job, job)
