cimport cython
from libc.stdint cimport int64_t

from .model cimport Link, Part, unlimited


cdef struct Operation:
    int successor        # the one that the bound keeps, or -1: then it is the last of its order
    int64_t lag          # before that one
    int root             # the last job that is left along those
    int64_t first, last  # the ticks in which it may end
    int64_t size         # of its costs, which go on until its successor's last start
    int64_t* costs       # by tick: the least that it and all before it pay, if it has ended by then
    # For the last of an order.
    int64_t least        # what the order pays
    int64_t most         # at an end that costs more by itself, it is not tried
    # Its cheapest choice.
    int kind
    int64_t end          # a tick
    double mean_start    # of the last few


@cython.final
cdef class OrderCosts(Part):
    cdef PartialList partial
    cdef Operation* operations  # by job
    cdef int* sequence          # the jobs, order by order, and each after its predecessors
    cdef int64_t scale, tick
    cdef int64_t ticks          # before the horizon. The next stands for all later times, which are free
    cdef int64_t most_cost      # that a job counts for, so that a far start cannot overflow a sum
    cdef int rows               # of prices: for each kind of machine, and then for each tool
    cdef int64_t* paid          # by row and tick: the prices of all the time before it. Then its own price
    cdef int64_t* table         # the costs of one order's jobs,
    cdef int64_t table_size     # and this far on, what the rest of the order pays if each ends in that tick
    cdef int64_t* values        # a row: what the job in hand, and all before it, pay if it ends in each tick
    cdef int64_t* sums          # another, for scratch
    cdef int64_t* zeros         # and another
    cdef int* stack             # scratch

    cdef bint open(self, int64_t scale, int64_t tick, int64_t ticks) noexcept nogil
    cdef int form_orders(self) noexcept nogil
    cdef int64_t price_orders(self) noexcept nogil
    cdef void trim_windows(self, int64_t slack) noexcept nogil
    cdef bint price_order(self, const int* jobs, int count) noexcept nogil
    cdef void trim_order(self, const int* jobs, int count, int64_t most) noexcept nogil
    cdef int64_t first_on(self, int job, int kind) noexcept nogil
    cdef void price_ends(self, int job, int kind, int64_t tick, int64_t last) noexcept nogil
    cdef int64_t even_ticks(self, int job, int kind, int64_t tick) noexcept nogil
    cdef void price_evenly(self, int job, int kind, int64_t first, int64_t end) noexcept nogil
    cdef int64_t cost_at(self, int job, int kind, int64_t tick) noexcept nogil
    cdef int64_t last_before(self, const Link* link, int job, int kind, int64_t tick) noexcept nogil
    cdef void choose(self, int job) noexcept nogil
    cdef int64_t choose_kind(self, int job, int64_t tick) noexcept nogil
    cdef int64_t start_of(self, int job) noexcept nogil

    cdef inline int64_t* row(self, int row) noexcept nogil:
        return self.paid + row * (self.ticks + 4) + 2

    cdef inline int64_t* rates(self, int row) noexcept nogil:
        return self.row(self.rows + row)

    cdef inline int64_t paid_by(self, int row, int64_t time) noexcept nogil:
        cdef int64_t tick = min(max(time, 0) // self.tick, self.ticks)
        return self.row(row)[tick] + self.rates(row)[tick] * (max(time, 0) - tick * self.tick)

    cdef inline int64_t end_of(self, int64_t tick) noexcept nogil:
        """Its last moment."""
        return (tick + 1) * self.tick - 1 if tick < self.ticks else unlimited()

    cdef inline bint follows(self, int before, int job) noexcept nogil:
        """Whether the bound keeps that precedence."""
        return self.operations[before].successor == job and not self.partial.placed[before]
