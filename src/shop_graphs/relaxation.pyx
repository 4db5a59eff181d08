"""The path bound: each machine takes its cheapest path, and one multiplier a job stands for "exactly once".

Labels are whole numbers held in doubles. They are exact, as no cost or multiplier passes a range that leaves room
for the longest path on every machine, which a coarse clock can double.
"""

cimport cython
from libc.math cimport INFINITY, floor
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from .ascent cimport MultiplierAscent
from .model cimport MachineKind, cost_of, last_end_within, least_cost_of
from .runtime cimport RUNNING, sort_by
from .shop_capacity cimport Choice, ShopCapacity

cdef double LABEL_RANGE = 2.0 ** 50
cdef int64_t FINEST_SCALE = 1 << 12
cdef double FADING = 1 - 1.0 / 64  # weight of the past in a job's moments


@cython.final
cdef class Relaxation(MultiplierAscent):
    def __cinit__(self, ShopCapacity capacity, _rule):
        self.graph, self.fading, self.total_length = Diagram(self), FADING, self.shop.total_length
        self.builder, self.best_value = Builder(self.graph, capacity), -INFINITY

    cdef bint open(self, ShopCapacity capacity) noexcept nogil:
        """Begin at each job's least priced cost. False where there can be no graph."""
        cdef int n = self.shop.n, job
        cdef const Choice* least
        cdef int* order = <int*>self.run.allocate(n, sizeof(int)) if self.shop.shortest else NULL
        if not (order and self.builder.open() and self.reserve(n) and self.run.reserve(&self.caps, n, sizeof(double))):
            return False
        self.range = floor(LABEL_RANGE / (self.shop.m * (<double>self.shop.horizon / self.shop.shortest + 1) + n))
        self.scale = FINEST_SCALE
        while self.scale * (self.best.upper + 2.0 * self.shop.setup_weight * self.shop.horizon) > self.range:
            self.scale //= 2
        self.builder.scale = self.scale
        for job in range(n):
            least, order[job], self.lengths[job] = &capacity.choices[job], job, self.shop.lengths[job]
            self.best_point[job] = least.overdue + <double>least.cost / capacity.scale
            self.builder.keys[job] = least.start
        sort_by(order, n, self.builder.keys)
        self.order = order
        return self.scale > 0

    cdef bint build(self, int64_t horizon) noexcept nogil:
        """False if memory runs out or the run stops."""
        self.end_at(horizon)
        if self.builder.clock.tick > 1 and not (self.quiet or self.inherits):
            self.builder.clock.note(horizon)
        return self.builder.build(horizon)

    cdef void end_at(self, int64_t horizon) noexcept nogil:
        """Go on with a graph that has no later nodes."""
        # A node past the horizon is of no use to a path while its multiplier is below its cost.
        # So with the multipliers capped, the bound holds for the whole graph.
        cdef const MachineKind* kind
        cdef int job, index
        for job in range(self.shop.n):
            self.caps[job] = self.range
            for index in range(self.shop.kind_count):
                kind = &self.shop.kinds[index]
                if kind.eligible[job] and min(self.builder.latest[job], kind.jobs[job].latest) > horizon:
                    self.caps[job] = min(self.caps[job], self.scale * <double>(
                        kind.charges[job] + least_cost_of(kind, job, horizon + 1, self.builder.latest[job])
                    ))
        self.best_value = self.ascent.best_value = -INFINITY
        self.builder.horizon = horizon

    cdef int64_t needed_horizon(self) noexcept nogil:
        """Trim the windows past the graph's horizon, where a job's own cost passes its multiplier by the whole gap.

        The best multipliers must be those in use.
        """
        cdef int64_t* latest = self.builder.latest
        cdef int64_t horizon = self.builder.horizon, most, last
        cdef const MachineKind* kind
        cdef int job, index
        for job in range(self.shop.n):
            most = max(<int64_t>(self.best.upper - 1 + (self.values[job] - self.best_value) / self.scale), 0)
            last = 0
            for index in range(self.shop.kind_count):
                kind = &self.shop.kinds[index]
                if kind.eligible[job]:
                    last = max(last, min(max(last_end_within(kind, job, most), self.builder.horizon),
                                         kind.jobs[job].latest))
            latest[job] = min(latest[job], last)
            horizon = max(horizon, latest[job])
        return (horizon // self.builder.clock.tick + 1) * self.builder.clock.tick - 1

    cdef void resume(self, const double* point, double step_scale) noexcept nogil:
        self.dilation.close()
        MultiplierAscent.resume(self, point, step_scale)

    cdef bint begins_dilation(self) noexcept nogil:
        """Go on by the r-algorithm from the best point, and say whether that is new."""
        if self.dilation.metric or not self.may_dilate():
            return False
        memcpy(self.ascent.point, self.best_point, self.n * sizeof(double))
        self.dilate(True)
        return self.dilation.metric != NULL

    cdef void settle(self, double* point) noexcept nogil:
        cdef double value
        cdef int job
        self.point, self.total = point, 0
        for job in range(self.n):
            value = point[job] * self.scale
            if not -self.range <= value <= self.caps[job]:
                value = self.caps[job] if value > 0 else -self.range
                point[job] = value / self.scale
            self.values[job] = floor(value)
            self.total += self.values[job]

    cdef bint evaluate(self, double* point) noexcept nogil:
        """Label the graph at a point, and take its bound. False if the run stops."""
        self.settle(point)
        if self.run.stop != RUNNING or not self.graph.label(self.values):
            return False
        self.record(self.graph.cheapest())
        return self.run.stop == RUNNING

    cdef void iterate(self) noexcept nogil:
        if self.evaluate(self.ascent.point):
            self.follow()

    cdef void follow(self) noexcept nogil:
        """Take a step, by the cheapest paths."""
        cdef const Vertex* vertex
        cdef int kind, at
        cdef double cost
        self.begin_paths()
        for kind in range(self.shop.kind_count):
            at = self.graph.sources[kind]
            while at != SINK:
                vertex = &self.graph.vertices[at]
                at = vertex.one if self.graph.tails[vertex.one] <= self.graph.tails[vertex.other] else vertex.other
                self.run.work += 5
                if vertex.job < self.n:
                    cost = vertex.cost if self.builder.clock.tick == 1 else (
                        <double>self.scale * cost_of(&self.shop.kinds[kind], vertex.job, vertex.end)
                    )
                    self.visit(vertex.job, vertex.end, cost, self.shop.kinds[kind].count)
        self.move(self.graph.cheapest())
        self.run.spend(40 * self.n)

    cdef bint reduce(self) noexcept nogil:
        """Remove what the windows or the best multipliers rule out. False if memory runs out or the run stops."""
        if not self.evaluate(self.best_point):
            return False
        self.note()
        return self.graph.remove(self.cutoff() - self.graph.cheapest(), self.builder.earliest, self.builder.latest)

    cdef void note(self) noexcept nogil:
        """Of the best multipliers, if they have been used on this graph."""
        if not self.quiet and self.best_value > -INFINITY:
            self.recall()
            MultiplierAscent.note(self)
