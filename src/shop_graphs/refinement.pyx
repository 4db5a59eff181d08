"""The first ascent where jobs are long: on ever finer clocks, and mostly on each graph's core.

A tick that is longer than some job only guides the multipliers. Nothing is removed, so a checker needs only the last.
"""

cimport cython
from libc.math cimport INFINITY, floor
from libc.stdint cimport int64_t
from libc.string cimport memcpy, memmove, memset

from .heuristics cimport Sequence, Annealer, place_at
from .model cimport MachineKind, Part, Problem, job_cost
from .runtime cimport BUILD, PAIRS, RUNNING, sort_by

cdef int64_t LONG_JOBS = 256       # mean length from which the clock is coarse
cdef double FIRST_TICKS = 1.4      # of a mean job, at least, on the first clock,
cdef double LAST_TICKS = 64        # and on the last
cdef int REPEATS = 2               # of the first clock, each with better rates
cdef double SMALL_GRAPH = 3e4      # nodes, below which a coarser clock saves nothing
cdef double LARGE_GRAPH = 4e6      # and above which a finer one is not worth it
cdef double FIRST_BOUND_WORK = 1400  # until a clock gives a bound, for each node of its graph
cdef double OPENING = 0.1          # share of that effort that the annealer gets first
cdef double IN_REACH = 0.5         # share of a time limit that it may be expected to take,
cdef double LAST_CHANCE = 0.6      # and that it may take

cdef double FIRST_GAMMA = 0.3, LEAST_GAMMA = 0.01  # the ascent's step scale, on the first clock and on a later one
cdef double CORE_GAMMA = 0.1       # below which steps are short enough for a core
cdef double CORE_SHARE = 0.01      # of the vertices, at least,
cdef int64_t CORE_A_JOB = 300      # and so many for each job
cdef double CORE_PASSES = 10       # effort on one core, in passes over the whole
cdef int MOST_ITERATIONS = 200     # on one core
cdef double DRIFT = 0.1            # share of the gap by which a core may flatter the bound; at thrice that, it ends
cdef int PATIENCE = 100            # iterations in which the gap must shrink
cdef double STALL = 0.1, LAST_STALL = 0.01  # by this share; and on the last clock


@cython.final
cdef class Refinement(Part):
    def __cinit__(self, Annealer annealer, Relaxation relaxation, int64_t forced):
        self.annealer, self.relaxation, self.clock = annealer, relaxation, relaxation.builder.clock
        self.core, self.forced, self.finest = Diagram(self), forced, 1

    cdef bint plan(self, int64_t horizon) noexcept nogil:
        """Choose the last tick, and say whether it is coarse."""
        cdef double mean = <double>self.shop.total_length / self.n, longest = self.shop.horizon
        cdef int kind
        # A search's keys hold times, and its tie costs their squares.
        cdef bint possible = longest < 1 << 29 and longest * longest * self.n * self.m < 2.0 ** 62
        for kind in range(self.shop.kind_count):
            possible &= not (<Problem>self.shop.kinds[kind].problem).waits
        if possible and (self.forced or (mean >= LONG_JOBS and self.best.found())):
            self.finest = self.forced or <int64_t>max(
                mean / LAST_TICKS, 2 * self.relaxation.builder.size(horizon, 2) / LARGE_GRAPH
            )
            self.horizon, self.finest = horizon, max(min(self.finest, self.shop.shortest), 1)
        self.clock.tick = self.finest
        if self.relaxation.builder.effort(horizon) == INFINITY:
            self.clock.tick = self.finest = 1
        return self.finest > 1

    cdef double first_nodes(self) noexcept nogil:
        """Of the coarsest graph that gives a bound."""
        return self.relaxation.builder.size(self.horizon, max(self.shop.shortest, self.finest))

    cdef bint is_in_reach(self) noexcept nogil:
        """Whether a time limit leaves room for that bound, and for a good schedule too."""
        return 1e-9 * FIRST_BOUND_WORK * self.first_nodes() <= IN_REACH * (self.run.deadline - self.run.time())

    cdef bint ascend(self) noexcept nogil:
        """False if memory runs out or the run stops."""
        cdef double mean = <double>self.shop.total_length / self.n
        cdef int64_t tick = self.finest
        while 2 * tick * FIRST_TICKS <= mean and self.relaxation.builder.size(self.horizon, tick) > SMALL_GRAPH:
            tick *= 2
        self.last_chance = self.run.time() + LAST_CHANCE * (self.run.deadline - self.run.time())
        self.annealer.anticipate(OPENING * FIRST_BOUND_WORK * self.first_nodes())
        cdef bint fits = self.run.stop == RUNNING and self.begin(tick)
        cdef int repeats = REPEATS
        while fits and tick >= self.finest:
            self.run.enter(BUILD)
            self.clock.tick, self.relaxation.best_value = tick, -INFINITY
            fits = self.relaxation.build(self.horizon) and self.converge() and (
                self.evaluate(self.relaxation.best_point)
            )
            self.relaxation.note()
            self.bounded = tick <= self.shop.shortest
            if fits and tick > self.finest:
                fits = self.clock.follow_tails(self.relaxation.graph)
            if self.bounded:
                self.annealer.catch_up()
            tick, repeats = tick if repeats > 0 and tick > self.finest else tick // 2, repeats - 1
            while tick > self.shop.shortest and self.relaxation.builder.size(self.horizon, tick) > LARGE_GRAPH:
                tick //= 2
        self.core.close()
        return fits

    cdef bint begin(self, int64_t tick) noexcept nogil:
        """With rates that are what a delay costs in the incumbent, and each job's least cost at those."""
        cdef const Sequence* line
        cdef const MachineKind* kind
        cdef int64_t width = tick * (1 + self.shop.total_length // self.n // tick), end, span
        cdef double setups = 0, cost, scale = self.relaxation.scale
        cdef int machine, stretch, job
        if not (self.clock.open(width, self.horizon) and self.run.reserve(&self.caps, self.n, sizeof(double))):
            return False
        self.horizon, self.share = width * self.clock.stretches - 1, 1
        self.clock.most_rate = <int64_t>(self.relaxation.range / (self.horizon + 1))
        cdef double* levels = self.clock.levels
        self.annealer.plan.load(self.best.sequence)
        memset(levels, 0, self.clock.stretches * sizeof(double))
        for machine in range(self.m):
            line = &self.annealer.plan.lines[machine]
            setups += <double>line.after[line.count].setups / self.n
            for stretch in range(self.clock.stretches):
                cost = line.after[line.count].slope - line.after[place_at(line, stretch * width + width // 2)].slope
                levels[stretch] += cost * scale / self.m
        for machine in range(self.shop.kind_count):
            self.clock.set_rates(machine, levels)
        for job in range(self.n):
            self.relaxation.best_point[job] = INFINITY
            for machine in range(self.shop.kind_count):
                kind = &self.shop.kinds[machine]
                span = kind.jobs[job].length + <int64_t>setups
                for stretch in range(self.clock.stretches + 1 if kind.eligible[job] else 0):
                    end = max(min(kind.jobs[job].due, self.horizon) if stretch == 0 else stretch * width, span)
                    cost = job_cost(&kind.jobs[job], end) + self.shop.setup_weight * setups
                    cost += self.clock.charge(machine, end - span, span) / scale
                    if cost < self.relaxation.best_point[job]:
                        self.relaxation.best_point[job], self.relaxation.builder.keys[job] = cost, end
        sort_by(<int*>self.relaxation.order, self.n, self.relaxation.builder.keys)
        self.relaxation.resume(self.relaxation.best_point, FIRST_GAMMA)
        return not self.run.spend(20LL * self.n * self.shop.kind_count * self.clock.stretches)

    cdef bint evaluate(self, double* point) noexcept nogil:
        """On the whole graph."""
        if self.clock.tick <= self.shop.shortest:
            return self.relaxation.evaluate(point)
        self.relaxation.settle(point)
        if not self.relaxation.graph.label(self.relaxation.values):
            return False
        if self.relaxation.graph.cheapest() + self.relaxation.total > self.relaxation.best_value:
            self.relaxation.best_value = self.relaxation.graph.cheapest() + self.relaxation.total
            memmove(self.relaxation.best_point, point, self.n * sizeof(double))
        return True

    cdef bint converge(self) noexcept nogil:
        """Until the gap hardly shrinks. False if memory runs out or the run stops."""
        cdef double* point = self.relaxation.ascent.point
        cdef double stall = STALL if self.clock.tick > self.finest else LAST_STALL, before = -INFINITY, gap
        cdef int64_t size, since = self.run.iterations - PATIENCE
        self.run.enter(PAIRS)
        memcpy(point, self.relaxation.best_point, self.n * sizeof(double))
        self.relaxation.ascent.size, self.claimed = max(self.relaxation.ascent.size, LEAST_GAMMA), -INFINITY
        while self.evaluate(point):
            gap = self.relaxation.gap() * self.relaxation.scale
            if gap <= 0:
                return True
            if self.run.iterations >= since + PATIENCE:
                if self.relaxation.best_value - before < stall * gap:
                    return True
                before, since = self.relaxation.best_value, self.run.iterations
            size = self.size_core(gap)
            self.relaxation.follow(self.relaxation.graph)
            if 3 * size < self.relaxation.graph.count and not self.ascend_on_core(size, gap):
                return False
            self.annealer.hope = max(self.annealer.hope, self.best.upper - self.relaxation.gap())
            if self.bounded:
                self.annealer.catch_up()
            elif self.run.time() > self.last_chance:
                self.annealer.go_on_alone()
        return False

    cdef int64_t size_core(self, double gap) noexcept nogil:
        """The next is larger if the last flattered the bound, and otherwise smaller."""
        cdef double drift = (self.claimed - self.relaxation.graph.cheapest() - self.relaxation.total) / (DRIFT * gap)
        if self.claimed > -INFINITY:
            self.share *= 2 if drift > 1 else 0.7
            self.relaxation.ascent.best_value = self.relaxation.best_value / self.relaxation.scale
            self.relaxation.ascent.size *= 0.5 if drift > 3 else 1
        elif self.relaxation.ascent.size < CORE_GAMMA:
            self.share *= 0.95
        self.share, self.claimed = min(max(self.share, CORE_SHARE), 1), -INFINITY
        return max(<int64_t>(self.share * self.relaxation.graph.count), CORE_A_JOB * self.n)

    cdef bint ascend_on_core(self, int64_t size, double gap) noexcept nogil:
        """The whole must have fresh tails. False if memory runs out or the run stops."""
        cdef int left = min(<int>(CORE_PASSES * self.relaxation.graph.count / size), MOST_ITERATIONS), job
        if not self.core.extract(self.relaxation.graph, size):
            return False
        # A multiplier that rose further would draw paths to the nodes that the core lacks.
        memcpy(self.caps, self.relaxation.caps, self.n * sizeof(double))
        for job in range(self.n):
            self.relaxation.caps[job] = min(self.caps[job], self.relaxation.values[job] + floor(self.core.slack))
        self.relaxation.settle(self.relaxation.ascent.point)
        while self.core.label(self.relaxation.values):
            self.claimed, left = self.core.cheapest() + self.relaxation.total, left - 1
            if left < 0 or self.claimed - self.relaxation.best_value > 3 * DRIFT * gap:
                break
            self.relaxation.follow(self.core)
            self.relaxation.settle(self.relaxation.ascent.point)
        memcpy(self.relaxation.caps, self.caps, self.n * sizeof(double))
        return self.run.stop == RUNNING
