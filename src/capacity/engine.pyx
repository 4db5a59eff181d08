"""The capacity bound on one machine, for other people's searches."""

cimport cython
from libc.stdint cimport INT64_MAX, int64_t
from libc.string cimport memcpy, memset

from .ascent cimport AVERAGED, Rule
from .heuristics cimport Heuristic
from .model cimport Part, Span, Timing, keeps_order, unlimited
from .runtime cimport INTERRUPTED, RUNNING, Run

cdef int ROOT_ITERATIONS = 400
cdef double CALL_STEP_SCALE = 0.3


@cython.final
cdef class Engine(Service):
    def __cinit__(self, Part _first, int64_t stretches, bint ascend=True):
        """With 0 stretches, chooses their number itself."""
        cdef Run run = self.run
        cdef Heuristic heuristic = Heuristic(self, ascend)
        cdef int n = self.problem.n
        if not stretches:
            stretches = default_stretches(self.problem)
        self.capacity = Capacity(self, Rule(AVERAGED, 1, 0, 0, 0, 0, 0, 0, False), stretches)
        self.take_prices(self.capacity)
        self.timing = Timing(self.problem)
        if not (
            heuristic.open()
            and self.capacity.open()
            and run.reserve(&self.child, 1, self.capacity.state_bytes)
            and run.reserve(&self.spans, self.timing.room, sizeof(Span))
            and run.reserve(&self.named, n, 1)
            and run.reserve(&self.siblings, n, sizeof(int))
        ):
            raise MemoryError
        with nogil:
            heuristic.construct()
            self.capacity.pay_changeovers()
            self.select(NULL, 0, False)
            self.capacity.focus(&AT_ZERO, 1)
            self.capacity.price_by_order(self.root, self.best.timed())
            self.capacity.ascend(self.root, ROOT_ITERATIONS if ascend else 0, self.best.aim(), self.best.upper,
                                 CALL_STEP_SCALE)
        run.outcome()
        if run.stop == INTERRUPTED:
            raise KeyboardInterrupt
        run.stop, run.uninterruptible = RUNNING, True

    cdef int64_t select(self, const int* jobs, int count, bint kept) noexcept nogil:
        """Make the members the given jobs, or all the others, in a good order."""
        cdef int n = self.problem.n, members = 0, index, job
        if not 0 <= count <= n:
            return BAD_JOB
        memset(self.named, 0, n)
        for index in range(count):
            job = jobs[index]
            if not 0 <= job < n or self.named[job]:
                return BAD_JOB
            self.named[job] = True
        for index in range(n):
            job = self.best.sequence[index]
            self.capacity.members[members] = job
            members += self.named[job] == kept
        self.capacity.count = members
        return 0

    cdef int64_t after_prefix(self, const int* prefix, int length) noexcept nogil:
        """Focus on the jobs that a prefix leaves, and return its least cost."""
        if self.select(prefix, length, False) < 0:
            return BAD_JOB
        cdef int64_t cost = self.timing.cost(prefix, length, 0)
        if cost == unlimited() or not keeps_order(self.problem, prefix, length, self.best.scratch):
            return INT64_MAX
        self.capacity.focus(self.timing.spans, self.timing.count)
        return cost

    cdef int64_t refine(self, int64_t cutoff, int iterations, State* state) noexcept nogil:
        """Bound the members: warm from a used state, or from the root's prices or those fitted to them."""
        if state.tag not in (0, self.capacity.tag):
            return BAD_STATE
        if self.capacity.blocked:
            return INT64_MAX
        if state.tag == 0:
            memcpy(state, self.root, self.capacity.state_bytes)
            self.capacity.price_by_order(self.child, NULL)
            if self.capacity.evaluate(self.child) > self.capacity.evaluate(state):
                memcpy(state, self.child, self.capacity.state_bytes)
        # Steps aim at what the members cost in their present order, or else at twice the bound.
        cdef const Span* cheapest = &self.capacity.spans[self.capacity.span_count - 1]
        cdef int64_t target = self.best.timing.cost(self.capacity.members, self.capacity.count, cheapest.last)
        if target == unlimited():
            target = 2 * self.capacity.to_bound(self.capacity.evaluate(state)) + self.problem.total_weight + 1
        return self.capacity.to_bound(self.capacity.ascend(state, iterations, target, cutoff, CALL_STEP_SCALE))

    cdef int64_t bound_prefix(self, const int* prefix, int length, int64_t cutoff, int iterations,
                              State* state) noexcept nogil:
        cdef int64_t cost = self.after_prefix(prefix, length), rest
        if cost < 0 or cost == INT64_MAX:
            return cost
        if not state:
            state, self.spare.tag = self.spare, 0
        rest = self.refine(max(cutoff, 0) - cost, iterations, state)
        return rest if rest < 0 or rest == INT64_MAX else cost + rest

    cdef int64_t bound_remaining(self, const int* jobs, int count, const int64_t* starts, const int* lasts,
                                 int64_t cutoff, int iterations, State* state) noexcept nogil:
        cdef int64_t error = self.select(jobs, count, True) or self.check_starts(starts, lasts)
        if error:
            return error
        cdef int64_t start = starts[0] + least_setup_after(self.problem, lasts[0] if lasts else -1, jobs, count)
        if not state:
            state, self.spare.tag = self.spare, 0
        self.start = Span(start, start, 0, 0)
        self.capacity.focus(&self.start, 1)
        return self.refine(cutoff, iterations, state)

    cdef int64_t bound_children(self, const int* prefix, int length, int64_t cutoff, int iterations,
                                State* state, int64_t* bounds) noexcept nogil:
        """Bound the prefix, then each child from the prices reached. Jobs of the prefix get -1."""
        cdef int64_t own = self.bound_prefix(prefix, length, cutoff, iterations, state)
        if own < 0:
            return own
        cdef int count = self.capacity.count, index, job
        memset(bounds, -1, self.problem.n * sizeof(int64_t))
        memcpy(self.siblings, self.capacity.members, count * sizeof(int))
        if not self.run.reserve(&self.spans, self.timing.room, sizeof(Span)):
            cutoff, self.timing.count = 0, 0
        memcpy(self.spans, self.timing.spans, self.timing.count * sizeof(Span))
        self.span_count, self.capacity.count = self.timing.count, count - 1
        for index in range(count):
            job = self.siblings[index]
            bounds[job] = own
            if own < cutoff:
                memcpy(self.capacity.members, self.siblings, index * sizeof(int))
                memcpy(self.capacity.members + index, self.siblings + index + 1, (count - 1 - index) * sizeof(int))
                bounds[job] = max(own, self.bound_child(prefix, length, job, state if state else self.spare))
        return own

    cdef int64_t bound_child(self, const int* prefix, int length, int job, const State* state) noexcept nogil:
        """The members must be the jobs that it leaves."""
        cdef int index
        for index in range(self.capacity.count if self.problem.before else 0):
            if self.problem.precedes(self.capacity.members[index], job):
                return INT64_MAX
        memcpy(self.timing.spans, self.spans, self.span_count * sizeof(Span))
        self.timing.count = self.span_count
        self.timing.append(prefix[length - 1] if length else -1, job)
        if not self.timing.count:
            return INT64_MAX
        self.capacity.focus(self.timing.spans, self.timing.count)
        if self.capacity.blocked:
            return INT64_MAX
        memcpy(self.child, state, self.capacity.state_bytes)
        return self.capacity.prefix_cost + self.capacity.to_bound(self.capacity.evaluate(self.child))

    cdef int64_t lower_level(self, const int* prefix, int length, const double* prices, double* value,
                             int64_t* starts, double* subgradient) noexcept nogil:
        """W at the caller's prices, plus the prefix's cost. Jobs of the prefix get the start -1."""
        cdef int64_t cost = self.after_prefix(prefix, length), scaled
        cdef int index, first
        cdef bint pays_changeovers
        if cost < 0 or cost == INT64_MAX:
            return cost
        if not self.are_prices(prices):
            return BAD_PRICE
        self.capacity.set_prices(self.spare, prices)
        pays_changeovers, self.capacity.pays_changeovers = self.capacity.pays_changeovers, False
        scaled = self.capacity.evaluate(self.spare)
        self.capacity.find_subgradient(self.spare)
        self.capacity.pays_changeovers = pays_changeovers
        value[0] = cost + self.capacity.overdue + <double>scaled / self.capacity.scale
        memcpy(starts, self.capacity.starts(self.spare), self.problem.n * sizeof(int64_t))
        first = self.capacity.stretch_of(self.capacity.begin)
        for index in range(self.capacity.stretches):
            subgradient[index] = 0 if index < first else self.capacity.ascent.subgradient[index]
        return cost + self.capacity.to_bound(scaled)
