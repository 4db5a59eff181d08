"""The capacity bound on several machines, for other people's searches. A state is a header, and then its prices."""

from libc.stdint cimport INT64_MAX, int64_t, uint64_t
from libc.string cimport memcpy

from .ascent cimport AVERAGED, Rule
from .capacity cimport BAD_JOB, BAD_PRICE, BAD_STATE, Service, State, least_setup_after
from .heuristics cimport Annealer
from .model cimport Job, MachineKind, Part, Problem, Shop, unlimited
from .runtime cimport INTERRUPTED, RUNNING, Run, scramble

cdef int ROOT_ITERATIONS = 400
cdef double CALL_STEP_SCALE = 0.3


cdef int64_t tag_of(Shop shop, int64_t width, int64_t horizon) noexcept:
    cdef uint64_t tag = scramble(scramble(width) + horizon)
    cdef const MachineKind* kind
    cdef const int64_t* times
    cdef Job data
    cdef int machine, job, word
    for machine in range(shop.m):
        kind = &shop.kinds[shop.kind_of[machine]]
        times = <const int64_t*><const char*>(<Problem>kind.problem).arguments[0]
        for job in range(shop.n):
            data = kind.jobs[job]
            if not kind.eligible[job]:  # stored states count it with no time
                data.length, data.earliest = data.length - times[job], data.earliest - times[job]
            for word in range(<int>(sizeof(Job) // 8)):
                tag = scramble(tag + (<const uint64_t*>&data)[word])
        for word in range(kind.breaks.count):
            tag = scramble(scramble(tag + kind.breaks.begins[word]) + kind.breaks.lost[word + 1])
    for job in range(shop.n if shop.links is not None else 0):
        tag = scramble(scramble(tag + shop.links.tools[job]) + shop.links.first_link[job])
    return <int64_t>(tag >> 1) | 1


cdef class ShopEngine(Service):
    def __init__(self, Part first, int64_t stretches, int64_t horizon=0):
        """With 0 stretches, chooses their number itself. With a horizon, it makes no ascent of its own."""
        cdef Run run = first.run
        cdef Annealer annealer = Annealer(first, not horizon)
        self.prefixes = self.prefixes_for(annealer, Rule(AVERAGED, 1, 0, 0, 0, 0, 0, 0, False))
        cdef ShopPricing capacity = self.prefixes.pricing
        self.capacity = capacity
        if not annealer.open():
            raise MemoryError
        with nogil:
            annealer.construct()
        if not (
            capacity.open(horizon or capacity.usual_horizon(), stretches or capacity.usual_stretches())
            and self.prefixes.open()
        ):
            raise MemoryError
        self.take_prices(capacity)
        capacity.tag = tag_of(first.shop, self.width, self.horizon)
        with nogil:
            run.stop = RUNNING if run.stop != INTERRUPTED else INTERRUPTED
            capacity.price_by_schedule(self.root, first.best.sequence)
            capacity.ascend(self.root, 0 if horizon else ROOT_ITERATIONS, first.best.aim(), first.best.upper,
                            CALL_STEP_SCALE)
        run.outcome()
        if run.stop == INTERRUPTED:
            raise KeyboardInterrupt
        run.stop, run.uninterruptible = RUNNING, True

    cdef Prefixes prefixes_for(self, Annealer annealer, Rule rule):
        return UnlinkedPrefixes(ShopCapacity(annealer, rule))

    cdef int64_t total(self, int64_t cost, int64_t value) noexcept nogil:
        cost += self.capacity.to_bound(value)
        return cost if cost < unlimited() or self.capacity.overdue < unlimited() else INT64_MAX

    cdef int64_t refine(self, int64_t cost, int64_t cutoff, int iterations, State* state) noexcept nogil:
        """Bound the members, after jobs of this cost, and warm from a state that has been used before."""
        if cost < 0 or cost == unlimited():
            return cost if cost < 0 else INT64_MAX
        if not state:
            state, self.spare.tag = self.spare, 0
        if state.tag not in (0, self.capacity.tag):
            return BAD_STATE
        if state.tag == 0:
            memcpy(state, self.root, self.state_bytes)
        # Steps aim at what the best whole schedule leaves, or else a little above the bound.
        cdef int64_t value = self.capacity.evaluate(state)
        cdef double target = max(self.capacity.best.aim() - cost, 1.1 * self.capacity.to_bound(value) + 1)
        if iterations:
            value = self.capacity.ascend(state, iterations, target, max(cutoff, 0) - cost, CALL_STEP_SCALE)
        return self.total(cost, value)

    cdef int64_t bound_prefix(self, const int* prefix, int length, int64_t cutoff, int iterations,
                              State* state) noexcept nogil:
        return self.refine(self.prefixes.load(prefix, length), cutoff, iterations, state)

    cdef int64_t bound_remaining(self, const int* jobs, int count, const int64_t* starts, const int* lasts,
                                 int64_t cutoff, int iterations, State* state) noexcept nogil:
        cdef int error = self.check_starts(starts, lasts), machine
        cdef const MachineKind* kind
        if error or not self.prefixes.leave_only(jobs, count):
            return error or BAD_JOB
        for machine in range(self.m):
            kind = &self.shop.kinds[self.shop.kind_of[machine]]
            self.prefixes.start_at(machine, starts[machine], least_setup_after(
                <Problem>kind.problem, lasts[machine] if lasts else -1, jobs, count
            ))
        return self.refine(self.prefixes.focus(), cutoff, iterations, state)

    cdef int64_t bound_children(self, const int* prefix, int length, int64_t cutoff, int iterations,
                                State* state, int64_t* bounds) noexcept nogil:
        """Bound the prefix, then each child from the prices reached. Jobs of the prefix get -1."""
        cdef int64_t own = self.bound_prefix(prefix, length, cutoff, iterations, state), cost, bound
        cdef State* reached = state if state else self.spare
        cdef int machine, job
        for machine in range(self.m if own >= 0 else 0):
            for job in range(self.n):
                bound = -1 if self.prefixes.placed[job] else own
                if 0 <= bound < cutoff:
                    cost = self.prefixes.extend(machine, job)
                    bound = INT64_MAX if cost == unlimited() else self.total(cost, self.capacity.evaluate(reached))
                    bound = max(bound, own)
                    self.prefixes.pop(machine)
                bounds[machine * self.n + job] = bound
            self.prefixes.retime(machine)
        return own

    cdef int64_t lower_level(self, const int* prefix, int length, const double* prices, double* value,
                             int64_t* starts, double* subgradient) noexcept nogil:
        """W at the caller's prices, plus the prefix's cost. Jobs of the prefix get the start -1."""
        cdef int64_t cost = self.prefixes.load(prefix, length), scaled
        cdef int index
        if cost < 0 or cost == unlimited():
            return cost if cost < 0 else INT64_MAX
        if not self.are_prices(prices):
            return BAD_PRICE
        self.capacity.set_prices(self.capacity.trial, prices)
        scaled = self.capacity.evaluate(self.capacity.trial)
        self.capacity.find_subgradient(self.capacity.trial)
        value[0] = cost + self.capacity.overdue + <double>scaled / self.capacity.scale
        for index in range(self.n):
            starts[index] = -1 if self.prefixes.placed[index] else self.capacity.start_of(index)
        memcpy(subgradient, self.capacity.ascent.subgradient, self.capacity.size() * sizeof(double))
        return self.total(cost, scaled)
