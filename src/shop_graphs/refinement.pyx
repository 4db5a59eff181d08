"""The first ascent where graphs are large: on the trellis, and on ever finer clocks.

Nothing is removed, so a checker needs only the clock and the multipliers of the best bound.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t
from libc.string cimport memcpy, memset

from .ascent cimport MultiplierAscent
from .heuristics cimport Annealer, Sequence, place_at
from .kernels cimport LANES
from .model cimport MachineKind, Part, cost_of, elapsed, slowness
from .runtime cimport BUILD, PAIRS, RUNNING, sort_by

cdef int64_t LONG_JOBS = 256       # mean length from which the clock is coarse
cdef double USUAL_TICKS = 48, MOST_TICKS = 256  # of a mean job, on the last clock
cdef double FINER_GAIN = 0.1       # share of the gap that halving the tick must close, past the usual one,
cdef double NARROW_GAP = 0.015     # unless a search can close that
cdef double MOST_LOST = 0.5        # ticks a job, on average, by which a core lengthens the short ones

# Nodes.
cdef double SMALL_GRAPH = 1e5      # below which a coarser clock saves nothing,
cdef double SMALL_DIAGRAM = 5e5    # nor the trellis on an exact one
cdef double LARGE_DIAGRAM = 3e6, LARGE_TRELLIS = 4e7  # above which a finer clock is not worth it
# Effort.
cdef double SMALL_TRELLIS = 1e7    # of a pass, up to which it has no core
cdef double FIRST_BOUND_WORK = 150  # until there is a fair bound, for each node
cdef double IN_REACH = 0.5         # share of a time limit that this may be expected to take

cdef double FIRST_GAMMA = 0.3, LEAST_GAMMA = 0.01  # the ascent's step scale, on the first clock and on a later one
cdef int STEPS = 33, TURNS = 3     # on one core; and cores in a round, which has one set of rates
cdef double STALL = 0.05, LAST_STALL = 0.005  # share of the gap that a round must close; and with no diagram to follow
cdef double FIRST_MARGIN = 8
cdef double DRIFT = 0.3            # share of the gap, times the step scale, by which a core may flatter the bound
cdef double TRUSTED_GAIN = 0.3     # share of the gap beyond which a gain comes of paths that the core lacks


@cython.final
cdef class Refinement(Part):
    def __cinit__(self, Annealer annealer, Relaxation relaxation, int64_t forced, bint always_large):
        self.annealer, self.relaxation, self.clock = annealer, relaxation, relaxation.builder.clock
        self.trellis, self.forced, self.margin = Trellis(self.clock), forced, FIRST_MARGIN
        self.small = 0 if always_large else SMALL_TRELLIS

    cdef bint plan(self, int64_t horizon) noexcept nogil:
        """Choose the ticks, and say whether there is to be a trellis."""
        cdef double mean = <double>self.shop.total_length / self.n
        cdef double nodes = 2 * self.relaxation.builder.size(horizon, 2)  # on a coarse clock, times its tick
        cdef int64_t tick = 1
        if self.forced or (mean >= LONG_JOBS and self.best.found()):
            tick = self.forced or <int64_t>max(mean / MOST_TICKS, nodes / LARGE_TRELLIS)
            tick = max(min(tick, self.shop.shortest), 1)
            while tick > 1 and not (self.forced or self.suits(tick)):
                tick = tick * 7 // 8
        self.planned = tick > 1 or not self.small or (self.shop.batches and self.best.found() and nodes > SMALL_DIAGRAM)
        self.planned &= not self.annealer.plan.slides  # a trellis has no waiting for a due date
        # Times must fit a search's keys, and labels the memory. Those must be exact for a chunk past a job's last end.
        self.planned &= self.shop.horizon < 1 << 29 and 16.0 * self.n * horizon / tick < self.run.memory_limit and (
            2.0 * LANES * self.shop.shortest * self.shop.total_weight * self.relaxation.scale < LABEL_RANGE
        )
        self.horizon = horizon
        self.finest = self.first = self.stored = self.clock.tick = tick if self.planned else 1
        while self.first > 1 and self.suits(2 * self.first) and self.size(self.first) > SMALL_GRAPH:
            self.first *= 2
        while self.stored > 1 and not self.forced and self.size(self.stored) > LARGE_DIAGRAM:
            self.stored *= 2
        if self.stored > 1 and (  # a search's tie costs hold the squares of times
            self.stored > self.shop.shortest
            or <double>self.shop.horizon * self.shop.horizon * self.n * self.m >= 2.0 ** 62
        ):
            self.stored = 0
        return self.planned

    cdef bint suits(self, int64_t tick) noexcept nogil:
        """Whether it gives a bound; and a path can win back, by its choice of ticks, what short jobs lose in a core."""
        cdef int64_t lost = 0
        cdef int job
        for job in range(self.n):
            lost += max(LANES * tick - self.shop.lengths[job], 0)
        return tick <= self.shop.shortest and lost <= MOST_LOST * self.n * tick

    cdef bint is_in_reach(self) noexcept nogil:
        """Whether a time limit leaves room for a first bound, and for a good schedule too."""
        return 1e-9 * FIRST_BOUND_WORK * self.size(self.first) <= IN_REACH * (self.run.deadline - self.run.time())

    cdef bint ascend(self) noexcept nogil:
        """Leaves the clock at the diagram's tick, and the best multipliers in use. False if there is to be none."""
        cdef double gap = INFINITY
        cdef bint fits = self.run.stop == RUNNING and self.begin() and self.turn_to(self.first) and self.converge(STALL)
        while fits and self.clock.tick > self.finest and self.is_worth_halving(gap):
            gap = self.relaxation.gap()
            fits = self.turn_to(self.clock.tick // 2) and self.converge(STALL)
        if fits and (not self.stored or self.annealer.gap_is_hopeless()):  # no diagram would take it further
            fits = self.converge(LAST_STALL) and self.converge(LAST_STALL)
            self.annealer.go_on_alone(True)
            fits = fits and self.stored and self.run.node_limit
        if fits and self.stored > self.clock.tick:
            fits = self.turn_to(self.stored)
        fits = fits and self.evaluate_anew()
        if self.clock.tick == 1:  # a coarse clock has noted each gain. The run may stop before a diagram has a bound
            self.relaxation.note()
        self.trellis.close()
        return fits

    cdef bint is_worth_halving(self, double last_gap) noexcept nogil:
        """The tick. Past the usual one, only while that closes a good share of a gap that is too wide for a search."""
        cdef double gap = self.relaxation.gap()
        return self.forced or USUAL_TICKS * self.clock.tick * self.n > self.shop.total_length or (
            last_gap - gap > FINER_GAIN * gap and gap > NARROW_GAP * self.best.upper
        )

    cdef bint turn_to(self, int64_t tick) noexcept nogil:
        self.run.enter(BUILD)
        self.clock.tick = tick
        self.relaxation.end_at(self.horizon)
        return self.trellis.build(self.horizon, self.relaxation.scale)

    cdef bint begin(self) noexcept nogil:
        """With rates that are what a delay costs in the incumbent, and each job's least cost at those."""
        cdef const Sequence* line
        cdef const MachineKind* kind
        cdef int64_t tick = max(self.first, self.stored)
        cdef int64_t width = tick * (1 + self.shop.total_length // self.n // tick), end, span
        cdef double setups = 0, cost, scale = self.relaxation.scale
        cdef int machine, stretch, job
        if not (self.clock.open(width, self.horizon) and self.run.reserve(&self.candidate, self.n, sizeof(double))):
            return False
        self.horizon = width * self.clock.stretches - 1
        self.clock.most_rate = <int64_t>(LABEL_RANGE / (4.0 * self.m * (self.horizon + width + self.shop.longest)))
        self.annealer.plan.load(self.best.sequence)
        for machine in range(self.m):
            line = &self.annealer.plan.lines[machine]
            setups += <double>min(line.after[line.count].setups, line.kind.horizon) / self.n
        for machine in range(self.shop.kind_count):
            self.rate_by_plan(machine)
        for job in range(self.n):
            self.relaxation.best_point[job] = INFINITY
            for machine in range(self.shop.kind_count):
                kind = &self.shop.kinds[machine]
                span = kind.jobs[job].length + <int64_t>setups
                for stretch in range(self.clock.stretches + 1 if kind.eligible[job] else 0):
                    end = max(min(kind.jobs[job].due, self.horizon) if stretch == 0 else stretch * width, span)
                    cost = cost_of(kind, job, end) + self.shop.setup_weight * setups
                    cost += self.clock.charge(machine, end - span, span) / scale
                    if cost < self.relaxation.best_point[job]:
                        self.relaxation.best_point[job], self.relaxation.builder.keys[job] = cost, end
        sort_by(<int*>self.relaxation.order, self.n, self.relaxation.builder.keys)
        self.relaxation.resume(self.relaxation.best_point, FIRST_GAMMA)
        return not self.run.spend(20LL * self.n * self.shop.kind_count * self.clock.stretches)

    cdef void rate_by_plan(self, int kind) noexcept nogil:
        """Set its rates to what a delay then costs the machines, on average."""
        cdef const Sequence* line
        cdef double* levels = self.clock.levels
        cdef double factor
        cdef int64_t time
        cdef int machine, stretch
        memset(levels, 0, self.clock.stretches * sizeof(double))
        for machine in range(self.m):
            line = &self.annealer.plan.lines[machine]
            factor = slowness(&line.kind.breaks, line.after[line.count].end) * self.relaxation.scale / self.m
            for stretch in range(self.clock.stretches):
                time = elapsed(&self.shop.kinds[kind].breaks, stretch * self.clock.width + self.clock.width // 2)
                levels[stretch] += factor * (line.after[line.count].slope - line.after[place_at(line, time)].slope)
        self.clock.set_rates(kind, levels)

    cdef bint converge(self, double stall) noexcept nogil:
        """Until the gap hardly shrinks. False if memory runs out or the run stops."""
        cdef double before
        cdef bint stalls = False
        cdef int _turn
        self.relaxation.ascent.size = max(self.relaxation.ascent.size, LEAST_GAMMA)
        while not stalls:
            self.run.enter(PAIRS)
            if not self.evaluate_anew():
                return False
            before = self.relaxation.gap()
            self.relaxation.ascent.best_value = self.relaxation.best_value / self.relaxation.scale
            for _turn in range(TURNS):
                if not (self.ascend_on_whole() if self.trellis.layout.work < self.small else self.ascend_on_core()):
                    return False
            stalls = before - self.relaxation.gap() < stall * before
            self.relaxation.recall()
            if not self.trellis.label(self.relaxation.values, False, True):
                return False
            self.annealer.catch_up()
        return self.run.stop == RUNNING

    cdef bint ascend_on_whole(self) noexcept nogil:
        cdef int _step
        for _step in range(STEPS):
            if not self.evaluate(self.relaxation.ascent.point):
                return False
            self.step()
        return True

    cdef bint ascend_on_core(self) noexcept nogil:
        """And then take the best point's bound on the whole. If the core flattered that, the next one is larger."""
        cdef double* point = self.relaxation.ascent.point
        cdef double gap = self.relaxation.gap() * self.relaxation.scale, claimed = -INFINITY
        cdef int _step
        if not self.trellis.core.select(self.margin * gap / self.n):
            return False
        for _step in range(STEPS):
            self.relaxation.settle(point)
            if not self.trellis.label(self.relaxation.values, True, False):
                return False
            if self.trellis.cheapest() + self.relaxation.total > claimed:
                claimed = self.trellis.cheapest() + self.relaxation.total
                memcpy(self.candidate, point, self.n * sizeof(double))
            if claimed - self.relaxation.best_value > TRUSTED_GAIN * gap:
                break
            self.step()
        if not self.evaluate(self.candidate):
            return False
        claimed -= self.trellis.cheapest() + self.relaxation.total
        self.margin *= 2 if claimed > DRIFT * self.relaxation.ascent.size * gap else 0.8
        self.margin = min(max(self.margin, 0.1), 1e9)
        self.relaxation.ascent.best_value = self.relaxation.best_value / self.relaxation.scale
        return True

    cdef bint evaluate(self, double* point) noexcept nogil:
        """On the whole, and take its bound. False if the run stops."""
        self.relaxation.settle(point)
        if not self.trellis.label(self.relaxation.values, False, False):
            return False
        if self.clock.tick > 1 and self.trellis.cheapest() + self.relaxation.total > self.relaxation.best_value:
            self.clock.note(self.horizon)
            MultiplierAscent.note(self.relaxation)
        self.relaxation.record(self.trellis.cheapest())
        return self.run.stop == RUNNING

    cdef bint evaluate_anew(self) noexcept nogil:
        """The best point, at new rates. On the exact clock its value stands, and the trail has yet to get it."""
        if self.clock.tick > 1:
            self.relaxation.best_value = -INFINITY
        return self.evaluate(self.relaxation.best_point)

    cdef void step(self) noexcept nogil:
        cdef const Path* path
        cdef double* subgradient = self.relaxation.ascent.subgradient
        cdef int kind, index
        self.relaxation.begin_paths()
        for kind in range(self.shop.kind_count):
            path = &self.trellis.paths[kind]
            for index in range(path.length):
                subgradient[path.nodes[index].job] -= self.shop.kinds[kind].count
        self.relaxation.move(self.trellis.cheapest())
        self.run.spend(200 * self.n)
