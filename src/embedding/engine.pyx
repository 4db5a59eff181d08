"""The network bound for other people's searches. A call looks it up, so it has no use for iterations or a state."""

cimport cython
from libc.math cimport INFINITY, ceil
from libc.stdint cimport INT64_MAX, int64_t

from .capacity cimport BAD_JOB, Service, State
from .model cimport MachineKind, Part, Problem, Span, Timing, cheapest_of, copy_of, least_cost_of, unlimited
from .runtime cimport INTERRUPTED, RUNNING
from .shop_capacity cimport ShopEngine


@cython.final
cdef class NetworkEngine(Service):
    def __init__(self, Part first, Service priced):
        cdef ShopEngine root = ShopEngine(first, 0)
        self.priced, self.prefixes, self.capacity = priced, root.prefixes, root.capacity
        self.take_prices(priced.pricing)
        self.tails, self.run.uninterruptible = Tails(self.capacity), False
        self.onward = <double*>copy_of(self.run, NULL, self.m, sizeof(double))
        self.elsewhere = <int64_t*>copy_of(self.run, NULL, self.n, sizeof(int64_t))
        with nogil:
            self.has_network = self.tails.find(self.capacity)
        self.run.outcome()
        if self.run.stop == INTERRUPTED:
            raise KeyboardInterrupt
        self.run.stop, self.run.uninterruptible = RUNNING, True
        if self.has_network and self.tails.clock.tick > 1:
            self.has_network = self.bound_prefix(NULL, 0, 0, 0, NULL) >= priced.bound_prefix(NULL, 0, 0, 0, NULL)

    cdef double path_after(self, int machine) noexcept nogil:
        """With what its prefix costs, at the end from which that goes on, beyond the least."""
        cdef int kind = self.shop.kind_of[machine], last = self.prefixes.last_on(machine), index
        cdef double least = INFINITY
        cdef Span span
        if not slides(&self.shop.kinds[kind]):
            return self.tails.after(kind, last, self.capacity.free[machine], self.capacity.members, self.capacity.count)
        self.prefixes.retime(machine)
        cdef const Span* spans = (<Timing>self.best.timings[kind]).spans
        cdef int count = (<Timing>self.best.timings[kind]).count
        for index in range(count):
            span = spans[index]
            span.cost -= cheapest_of(&spans[count - 1])
            least = self.tails.after_span(kind, last, span, self.capacity.members, self.capacity.count, least)
        return least

    cdef double credit(self) noexcept nogil:
        cdef double credit = 0
        cdef int index
        for index in range(self.capacity.count):
            credit += self.tails.relaxation.values[self.capacity.members[index]]
        return credit

    cdef inline int64_t least_on(self, int machine, int job) noexcept nogil:
        """What a remaining job costs there at least, or `unlimited`."""
        cdef const MachineKind* kind = &self.shop.kinds[self.shop.kind_of[machine]]
        cdef int64_t soonest = max(self.capacity.free[machine] + kind.jobs[job].length, kind.jobs[job].earliest)
        if soonest > kind.jobs[job].latest or not kind.eligible[job]:
            return unlimited()
        return least_cost_of(kind, job, soonest, kind.jobs[job].latest) + kind.charges[job]

    cdef void turn_to(self, int machine) noexcept nogil:
        cdef int index, job, other
        for index in range(self.capacity.count):
            job = self.capacity.members[index]
            self.elsewhere[job] = unlimited()
            for other in range(self.m):
                if other != machine:
                    self.elsewhere[job] = min(self.elsewhere[job], self.least_on(other, job))

    cdef int64_t total(self, int64_t cost, double value, int machine) noexcept nogil:
        """The root's multipliers do not see that a poor prefix leaves jobs overdue, but their own least costs do."""
        cdef int64_t own = 0
        cdef int index, job
        for index in range(self.capacity.count):
            job = self.capacity.members[index]
            own = min(own + min(self.least_on(machine, job), self.elsewhere[job]), unlimited())
        if own == unlimited():
            return INT64_MAX
        return cost + max(<int64_t>ceil(value / self.tails.relaxation.scale), own)

    cdef int64_t bound_prefix(self, const int* prefix, int length, int64_t cutoff, int iterations,
                              State* state) noexcept nogil:
        cdef int64_t cost = self.prefixes.load(prefix, length)
        cdef int machine
        if cost < 0 or cost == unlimited():
            return cost if cost < 0 else INT64_MAX
        cdef double value = self.credit()
        for machine in range(self.m):
            self.onward[machine] = self.path_after(machine)
            value += self.onward[machine]
        self.turn_to(0)
        return self.total(cost, value, 0)

    cdef int64_t bound_remaining(self, const int* jobs, int count, const int64_t* starts, const int* lasts,
                                 int64_t cutoff, int iterations, State* state) noexcept nogil:
        cdef int64_t error = self.check_starts(starts, lasts)
        cdef int machine, last
        cdef bint exact = not self.shop.has_precedences  # the graph has no job before its predecessors could end
        if error or not self.prefixes.leave_only(jobs, count):
            return error or BAD_JOB
        self.prefixes.focus()
        cdef double value = self.credit()
        for machine in range(self.m):
            last = lasts[machine] if lasts and lasts[machine] >= 0 else <int>ANY_JOB
            exact &= last != ANY_JOB or not self.shop.has_setups or (
                (<Problem>self.shop.kinds[self.shop.kind_of[machine]].problem).sooner_is_better
            )
            self.prefixes.start_at(machine, starts[machine], 0)
            value += self.tails.after(self.shop.kind_of[machine], last, self.capacity.free[machine], jobs, count)
        self.turn_to(0)
        return self.total(0, value, 0) if exact else self.priced.bound_remaining(jobs, count, starts, lasts, 0, 0, NULL)

    cdef int64_t bound_children(self, const int* prefix, int length, int64_t cutoff, int iterations,
                                State* state, int64_t* bounds) noexcept nogil:
        """The other machines keep the parent's paths, which may begin with the child's job."""
        cdef int64_t own = self.bound_prefix(prefix, length, cutoff, iterations, state), cost, bound
        cdef double others
        cdef int machine, other, job
        for machine in range(self.m if own >= 0 else 0):
            others = 0
            if own < cutoff:
                self.prefixes.focus()
                self.turn_to(machine)
            for other in range(self.m):
                others += self.onward[other] if other != machine else 0
            for job in range(self.n):
                bound = -1 if self.prefixes.placed[job] else own
                if 0 <= bound < cutoff:
                    cost, bound = self.prefixes.extend(machine, job), INT64_MAX
                    if cost < unlimited():
                        bound = max(self.total(cost, self.credit() + others + self.path_after(machine), machine), own)
                    self.prefixes.pop(machine)
                bounds[machine * self.n + job] = bound
            self.prefixes.retime(machine)
        return own

    cdef int64_t lower_level(self, const int* prefix, int length, const double* prices, double* value,
                             int64_t* starts, double* subgradient) noexcept nogil:
        return self.priced.lower_level(prefix, length, prices, value, starts, subgradient)

    cdef int get_prices(self, const State* state, double* prices) noexcept nogil:
        return self.priced.get_prices(state, prices)

    cdef int set_prices(self, State* state, const double* prices) noexcept nogil:
        return self.priced.set_prices(state, prices)
