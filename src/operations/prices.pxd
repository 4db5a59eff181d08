cimport cython
from libc.stdint cimport int64_t

from .capacity cimport PriceAscent, State
from .heuristics cimport Annealer


cdef struct Operation:
    int successor        # the one that the bound keeps, or -1: then it is the last of its order
    int64_t lag          # before that one
    int64_t first, last  # the ticks in which it may end
    int64_t* costs       # by tick: the least that it and all before it pay, if it has ended by then
    int64_t most         # for the last of an order: at an end that costs more by itself, it is not tried
    # Its cheapest choice.
    int kind
    int64_t end          # a tick
    double mean_start    # of the last few


@cython.final
cdef class OrderCapacity(PriceAscent):
    # It has a row of prices for each kind of machine, and then for each tool.
    cdef PartialList partial
    cdef Operation* operations  # by job
    cdef int* sequence          # the jobs, order by order, and each after its predecessors
    cdef readonly int64_t tick
    cdef int64_t ticks          # before the horizon. The next stands for all later times, which are free
    cdef int64_t margin         # of each row of the next table, before time 0
    cdef int64_t* paid          # by row and tick: the prices of all the time before it. Then its own price
    cdef int64_t* table         # the costs of one order's jobs
    cdef int64_t* scratch       # a row
    cdef int64_t* zeros         # another
    cdef bint has_least_setups

    cdef bint open(self, int64_t makespan, double work) noexcept nogil
    cdef int form_orders(self) noexcept nogil
    cdef int64_t usual_stretches(self, int64_t makespan) noexcept nogil
    cdef int64_t available_from(self, int slot) noexcept nogil
    cdef int64_t price_order(self, const int* jobs, int count) noexcept nogil
    cdef void price_job(self, int job) noexcept nogil
    cdef int64_t sweep(self, int job, int kind, int64_t first, int64_t end, int64_t least) noexcept nogil
    cdef void add_charges(self, const int64_t* sums, int row, int64_t length, int64_t first,
                          int64_t end) noexcept nogil
    cdef int64_t cost_at(self, int job, int kind, int64_t tick) noexcept nogil
    cdef int64_t latest_start(self, int job, int kind, int64_t tick, int64_t time) noexcept nogil
    cdef int64_t charge(self, int row, int job, int kind, int64_t tick) noexcept nogil
    cdef void choose(self, int job, int64_t last) noexcept nogil
    cdef int64_t start_of(self, int job) noexcept nogil
    cdef void average(self) noexcept nogil
    cdef void suggest(self, Annealer annealer) noexcept nogil

    cdef inline int64_t* row(self, int row) noexcept nogil:
        return self.paid + row * (self.margin + self.ticks + 2) + self.margin

    cdef inline int64_t* rates(self, int row) noexcept nogil:
        return self.row(self.rows + row)

    cdef inline int64_t paid_by(self, int row, int64_t time) noexcept nogil:
        cdef int64_t tick = min(max(time, 0), self.horizon) // self.tick
        return self.row(row)[tick] + self.rates(row)[tick] * (max(time, 0) - tick * self.tick)

    cdef inline bint follows(self, int before, int job) noexcept nogil:
        """Whether the bound keeps that precedence."""
        return self.operations[before].successor == job and not self.partial.placed[before]
