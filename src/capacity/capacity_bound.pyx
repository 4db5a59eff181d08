"""The capacity bound as the search's bound: a short ascent at each node, from the parent's prices."""

cimport cython
from libc.stdint cimport INT64_MAX, int64_t
from libc.string cimport memcmp, memcpy

from .heuristics cimport Polisher
from .model cimport MOST_PARTS, Precedence, Span, cheapest_of, follow, unlimited
from .runtime cimport (
    BY_BOUND, BY_PRECEDENCE, CAPACITY, CHANGED_OVER, PRICED, REPRICED, RUNNING, VISITED, Phase, Task, has
)
from .search cimport Bound, Child, Prefix, last_job, latest_start

cdef int NODE_ITERATIONS = 4      # more give fewer nodes, each slower
cdef int IDLE_ASCENTS = 30        # in a row at one depth, after which only
cdef int SAMPLED = 16             # one node in this many has one
cdef double NODE_STEP_SCALE = 0.5   # the parent's prices are near, so steps start short
cdef double ROOT_STEP_SCALE = 0.3
cdef int ROUND_ITERATIONS = 10    # at the root, between looks at progress
cdef int CHANGEOVER_ITERATIONS = 150
cdef int STALLS = 2               # rounds in a row that must fail to pay before the ascent ends
cdef double STALL_SHARE = 0.01    # and more of them, for up to this share of the prize
cdef int MOST_STALLS = 12
cdef double NODE_SHARE = 0.25     # of the network's effort for a job and a tick: what a node costs by itself,
cdef double CROWD = 50            # and the jobs beside it whose arcs cost all of it
cdef double HEURISTIC_SHARE = 1   # effort on schedules, against that on prices
cdef double NARROWING_GAP = 0.6    # windows are trimmed each time that the gap shrinks by this factor


@cython.final
cdef class CapacityBound(Bound):
    def __cinit__(self, Capacity capacity, Polisher polisher, Precedence precedence):
        self.capacity = capacity
        self.polisher = polisher
        self.precedence = precedence
        self.step_scale = ROOT_STEP_SCALE
        self.narrowed_at = INT64_MAX

    cdef bint open(self) noexcept nogil:
        if not (
            self.capacity.open()
            and self.polisher.open()
            and self.run.reserve(&self.states, self.problem.n, sizeof(State*))
            and self.run.reserve(&self.idle, self.problem.n, sizeof(int64_t))
            and self.run.reserve(&self.noted, self.problem.n, sizeof(int64_t))
            and self.run.reserve(&self.states[0], 1, self.capacity.state_bytes)
        ):
            return False
        self.capacity.price_by_order(self.states[0], self.best.timed())
        return True

    cdef void improve_root(self, double whole, int64_t work) noexcept nogil:
        """Ascend on the whole instance, making schedules of the starts on the way.

        Ends when `work` is spent, or when rounds no longer pay: closing the whole gap is worth `whole` or, if the
        network follows, the share of that which the windows leave.
        """
        cdef State* root = self.states[0]
        cdef int n = self.problem.n, stalls = 0, _iteration
        cdef double open_jobs, prize, most_stalls = STALLS
        cdef int64_t best, value, gap, left, began, cost, until = self.run.work + work, owed = 0
        cdef Phase outer = self.run.enter(CAPACITY)
        if self.precedence.latest:
            self.capacity.earliest, self.capacity.latest = self.precedence.earliest, self.precedence.latest
        self.capacity.count = n
        memcpy(self.capacity.members, self.best.sequence, n * sizeof(int))
        self.capacity.focus(&AT_ZERO, 1)
        best = value = self.capacity.evaluate(root)
        self.capacity.resume(root, self.step_scale)
        while self.run.stop == RUNNING and self.run.work < until and stalls < most_stalls:
            gap, began = self.best.upper - self.capacity.to_bound(best), self.run.work
            for _iteration in range(ROUND_ITERATIONS):
                self.best.prove(self.capacity.to_bound(best))
                value = self.capacity.iterate(root, &best, value, self.best.aim())
                if self.run.stop != RUNNING:
                    break
            cost = self.run.work - began
            owed += <int64_t>(HEURISTIC_SHARE * cost)
            if owed > 0 and self.run.stop == RUNNING:
                owed -= self.polisher.collect()
                self.polisher.begin(self.capacity.starts(self.capacity.trial))
            left = self.best.upper - self.capacity.to_bound(best)
            open_jobs = self.precedence.open_jobs()
            prize = whole * (open_jobs / n * (NODE_SHARE + open_jobs / CROWD) if self.feeds_network else 1)
            most_stalls = min(STALLS + STALL_SHARE * prize / cost, MOST_STALLS)
            stalls = stalls + 1 if gap == left or prize * (gap - left) < <double>cost * gap else 0
            if self.run.stop == RUNNING and left < NARROWING_GAP * self.narrowed_at:
                self.narrowed_at = left
                self.narrow_windows()
        self.polisher.collect()
        self.trail.copy(PRICED, self.capacity.prices(root), self.capacity.stretches)
        self.step_scale = min(4 * self.capacity.ascent.size / self.capacity.ascent.rule.size, ROOT_STEP_SCALE)
        self.best.prove(self.capacity.to_bound(best) if self.run.stop == RUNNING else 0)
        self.run.enter(outer)

    cdef void bound_changeovers(self) noexcept nogil:
        """Bound the root with its changeovers. The search cannot use their prices, so this keeps the bound alone."""
        cdef State* state = <State*>self.run.allocate(1, self.capacity.state_bytes)
        cdef Phase outer = self.run.enter(CAPACITY)
        cdef int64_t value, best = -INT64_MAX
        cdef int64_t* room
        cdef int _iteration
        if state and self.run.stop == RUNNING and self.capacity.pay_changeovers():
            memcpy(state, self.states[0], self.capacity.state_bytes)
            value = self.capacity.evaluate(state)
            self.capacity.resume(state, ROOT_STEP_SCALE)
            for _iteration in range(CHANGEOVER_ITERATIONS):
                if self.run.stop != RUNNING:
                    break
                value = self.capacity.iterate(state, &best, value, self.best.aim())
                self.best.prove(self.capacity.to_bound(best))
            room = self.trail.add(CHANGED_OVER, 1 + self.capacity.stretches)
            if room:
                room[0] = self.capacity.changeovers.span * self.capacity.width
                memcpy(room + 1, self.capacity.prices(state), 8 * self.capacity.stretches)
        self.capacity.pays_changeovers = False
        self.run.release(&state)
        self.run.enter(outer)

    cdef void narrow_windows(self) noexcept nogil:
        """Trim the windows by the root's prices."""
        cdef int64_t value = self.capacity.evaluate(self.states[0])
        if not (self.precedence.latest and self.rules.windows) or self.run.stop != RUNNING:
            return
        self.trail.copy(PRICED, self.capacity.prices(self.states[0]), self.capacity.stretches)
        self.slack = (self.best.upper - 1) * self.capacity.scale - value
        cdef int64_t work = 10 * self.capacity.stretches
        if not self.run.share(<Task>CapacityBound.narrow_window, <void*>self, self.problem.n, work):
            self.precedence.derive()

    cdef void narrow_window(self, int job) noexcept nogil:
        # A job that starts elsewhere than at its cheapest start
        # raises the bound by the difference in its priced cost.
        cdef const State* root = self.states[0]
        cdef int64_t length = self.problem.jobs[job].length, most = self.capacity.least(root)[job] + self.slack
        cdef int64_t first = self.precedence.earliest[job] - length, last = self.precedence.latest[job] - length
        first = self.capacity.first_within(job, first, last, most)
        self.precedence.earliest[job] = length + first
        self.precedence.latest[job] = length + self.capacity.first_within(job, last, first, most)

    cdef bint begin(self, Prefix* prefix) noexcept nogil:
        return True

    cdef int branch(self, Prefix* prefix, Child* children) noexcept nogil:
        cdef int64_t value, bound, others, _end
        cdef int64_t cost = cheapest_of(&prefix.span), rest = self.best.upper - cost
        cdef int64_t limit = latest_start(self, prefix) if self.problem.waits else unlimited()
        cdef Span[<int>MOST_PARTS] spans
        cdef int count = 0, index, job, part
        if not self.run.reserve(&self.states[prefix.depth], 1, self.capacity.state_bytes):
            return -1
        cdef State* state = self.states[prefix.depth]
        if prefix.depth:
            memcpy(state, self.states[prefix.depth - 1], self.capacity.state_bytes)
        for job in range(self.problem.n):
            if not has(prefix.members, job):
                self.capacity.members[count] = job
                count += 1
        self.capacity.count = count
        self.capacity.focus(&prefix.span, 1)
        if self.capacity.blocked:
            self.run.count_prune(BY_BOUND)
            return 0
        # Among ties, no prices prune. So where ascents have long been idle, only a few nodes get one.
        cdef bint ascends = self.idle[prefix.depth] < IDLE_ASCENTS or self.run.nodes % SAMPLED == 0
        value = self.capacity.ascend(state, NODE_ITERATIONS * ascends, self.best.aim() - cost, rest, NODE_STEP_SCALE)
        if self.run.stop != RUNNING:
            return -1
        if self.trail.detail > 1:
            self.note(prefix)
        if ascends:
            self.idle[prefix.depth] = 0 if self.capacity.to_bound(value) >= rest else self.idle[prefix.depth] + 1
        if self.capacity.to_bound(value) >= rest:
            self.run.count_prune(BY_BOUND)
            return 0

        count = 0
        for index in range(self.capacity.count):
            job = self.capacity.members[index]
            if not self.precedence.allows(prefix.members, job):
                self.run.count_prune(BY_PRECEDENCE)
                continue
            # The child is a longer prefix, which pays for its own
            # time in place of the parent's and of the job's least priced cost.
            others = value - self.capacity.least(state)[job] - self.capacity.entry_cost
            for part in range(follow(self.problem, &prefix.span, limit, last_job(prefix), job, spans, 0)):
                bound = cost + self.capacity.to_bound(others + self.capacity.priced_span(&spans[part], &_end))
                if bound < self.best.upper:
                    self.capacity.trim_span(&spans[part], (rest - 1) * self.capacity.scale - others)
                    children[count] = Child(bound, 0, spans[part], 0, job)
                    count += 1
                else:
                    self.run.count_prune(BY_BOUND)
        self.run.work += 40 * self.capacity.count
        return count

    cdef void note(self, const Prefix* prefix) noexcept nogil:
        cdef int depth = prefix.depth, first = self.capacity.stretch_of(self.capacity.begin)
        cdef int count = self.capacity.stretches - first
        cdef const int64_t* prices = self.capacity.prices(self.states[depth]) + first
        if depth and not memcmp(prices, self.capacity.prices(self.states[depth - 1]) + first, 8 * count):
            self.noted[depth] = self.noted[depth - 1]
        else:
            self.trail.copy(REPRICED, prices, count)
            self.noted[depth], self.notes = self.notes, self.notes + 1
        cdef int64_t* room = self.trail.add(VISITED, 4 + self.problem.words)
        if room:
            room[0], room[1], room[2] = max(last_job(prefix), 0), prefix.span.first, prefix.span.last
            room[3] = self.noted[depth]
            memcpy(room + 4, prefix.members, 8 * self.problem.words)
