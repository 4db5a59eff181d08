"""One ascent on the graph of every completion, and a table of its tails.

After any prefix, some best completion keeps the pair rule and the rules of waiting among its own jobs. So on each
machine it is a path, and it pays each remaining multiplier once. Nothing is removed, and no window is derived.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t

from .ascent cimport AVERAGED, Rule
from .heuristics cimport Annealer
from .model cimport MachineKind, Part, Problem, Span, cheapest_of, cost_of, start_at, unlimited
from .runtime cimport INTERRUPTED, RUNNING
from .shop_capacity cimport ShopCapacity
from .shop_graphs cimport Refinement, Relaxation, Vertex

cdef double MOST_NODES = 1e7       # of a graph, which then takes up to 1 GB while it is in use
cdef double MOST_EFFORT = 1e10     # of the ascent on it
cdef double FIRST_STEP_SCALE = 0.3, FINE_STEP_SCALE = 0.02  # from the capacity bound, and from a trellis
cdef int ROUND = 30                # iterations, and one more for each job under the r-algorithm
cdef double SLOW = 0.9             # a gap that shrinks by less than this in a round calls the r-algorithm,
cdef double VERY_SLOW = 0.99       # and by less than this,
cdef int STALLS = 3                # in so many rounds running, ends that


@cython.final
cdef class Tails(Part):
    def __cinit__(self, ShopCapacity capacity):
        self.relaxation = Relaxation(capacity, Rule(AVERAGED, 1, 0, 0, 0, 0, 0, 0, False))
        self.annealer, self.clock = Annealer(self, False), self.relaxation.builder.clock
        self.refinement = Refinement(self.annealer, self.relaxation, 0, False)

    cdef bint find(self, ShopCapacity capacity) noexcept nogil:
        """From the prices that were last evaluated at the root. False if no graph fits, or on Ctrl-C."""
        cdef int job
        if not (self.annealer.open() and self.relaxation.open(capacity)):
            return False
        self.relaxation.builder.take_every_completion(self.relaxation.range)
        for job in range(self.n):  # so that the multipliers' caps hold for all times past the horizon
            self.relaxation.builder.latest[job] = unlimited()
        self.horizon = capacity.horizon
        cdef bint fits = self.choose_clock() and self.relaxation.builder.size(self.horizon, self.clock.tick) <= (
            MOST_NODES
        ) and self.relaxation.builder.effort(self.horizon) < INFINITY and self.relaxation.build(self.horizon)
        if fits:
            self.ascend()
            fits = self.tabulate()
        self.relaxation.graph.close()
        return fits

    cdef bint choose_clock(self) noexcept nogil:
        """A coarse one gets its rates from an ascent on the trellis. Makes ready for the next ascent."""
        cdef bint planned = self.refinement.plan(self.horizon)
        if not self.refinement.stored:
            return False
        self.relaxation.resume(self.relaxation.best_point, FIRST_STEP_SCALE)
        if planned:
            if not self.refinement.ascend() and self.run.stop in (RUNNING, INTERRUPTED):
                return False
            self.horizon, self.clock.tick, self.run.stop = self.refinement.horizon, self.refinement.stored, RUNNING
            self.relaxation.resume(self.relaxation.best_point, FINE_STEP_SCALE)
        return True

    cdef void ascend(self) noexcept nogil:
        cdef double until = self.run.work + MOST_EFFORT, gap
        cdef int stalls = 0, iteration
        cdef bint dilated
        self.relaxation.iterate()
        while self.run.stop == RUNNING and stalls < STALLS and self.run.work < until:
            gap, dilated, iteration = self.relaxation.gap(), self.relaxation.dilation.metric != NULL, 0
            while iteration < ROUND + dilated * self.n and self.run.work < until and self.run.stop == RUNNING:
                self.relaxation.iterate()
                iteration += 1
            if self.relaxation.gap() < (VERY_SLOW if dilated else SLOW) * gap or self.relaxation.begins_dilation():
                stalls = 0
            else:
                stalls += 1

    cdef bint tabulate(self) noexcept nogil:
        cdef const Vertex* vertex
        cdef const double* tails = self.relaxation.graph.tails
        cdef double* row
        cdef int64_t at
        cdef int kind, job
        if self.run.stop == INTERRUPTED:
            return False
        self.run.stop, self.ticks = RUNNING, self.horizon // self.clock.tick + 1
        self.relaxation.recall()
        if not (self.relaxation.graph.label(self.relaxation.values) and self.run.reserve(
            &self.table, self.ticks * self.shop.kind_count * self.n, sizeof(double)
        )):
            return False
        for at in range(self.ticks * self.shop.kind_count * self.n):
            self.table[at] = INFINITY
        for kind in range(self.shop.kind_count):
            for at in range(self.relaxation.graph.firsts[kind], self.relaxation.graph.firsts[kind + 1]):
                vertex = &self.relaxation.graph.vertices[at]
                if vertex.job < self.n:
                    self.row(kind, vertex.job)[vertex.end // self.clock.tick] = (
                        min(tails[vertex.one], tails[vertex.other]) - self.relaxation.values[vertex.job]
                        + (self.scaled(cost_of(&self.shop.kinds[kind], vertex.job, vertex.end))
                           if self.clock.tick == 1 else 0)
                    )
            for job in range(self.n if slides(&self.shop.kinds[kind]) else 0):
                row = self.row(kind, job)
                for at in range(self.ticks - 2, -1, -1):
                    row[at] = min(row[at], row[at + 1])
        return True

    cdef double after(self, int kind, int last, int64_t time, const int* jobs, int count) noexcept nogil:
        """The cheapest path of a machine that is free from then on, and stops or takes one of those jobs next."""
        cdef const MachineKind* own = &self.shop.kinds[kind]
        cdef const double* table = self.row(kind, 0)
        cdef bint waits = (<Problem>own.problem).may_wait
        cdef double least = 0, cost, weight = <double>self.relaxation.scale * self.shop.setup_weight
        cdef int64_t setup, end
        cdef int index, job
        for index in range(count):
            job = jobs[index]
            setup = 0 if last == ANY_JOB else (<Problem>own.problem).setup(last, job)
            end = max(time + setup + own.jobs[job].length, own.jobs[job].earliest * waits)
            if end > self.horizon:
                continue
            if self.clock.tick == 1:
                cost = table[job * self.ticks + end]
            else:
                cost = table[job * self.ticks + <int>end // <int>self.clock.tick] + self.clock.paid(kind, end)
                cost += self.scaled(cost_of(own, job, end))
            least = min(least, cost + weight * (setup + own.least_setups[job]))
        return least

    cdef double after_span(self, int kind, int last, Span span, const int* jobs, int count,
                           double least) noexcept nogil:
        """The least of that and, over a span's ends, of its cost and what comes `after`."""
        # Over a span the cost falls and the tails rise, so its two ends bound all between.
        cdef double tail = self.after(kind, last, span.first, jobs, count)
        cdef Span later = span
        least = min(least, self.scaled(span.cost) + tail)
        if self.scaled(cheapest_of(&span)) + tail < least:
            span.last = span.first + (span.last - span.first) // 2
            start_at(&later, span.last + 1)
            least = self.after_span(kind, last, later, jobs, count, least)
            least = self.after_span(kind, last, span, jobs, count, least)
        return least


cdef inline bint slides(const MachineKind* kind) noexcept nogil:
    """Whether a job may gain by ending later than it can."""
    return (<Problem>kind.problem).waits and (<Problem>kind.problem).early
