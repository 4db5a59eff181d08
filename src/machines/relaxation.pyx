"""The path bound: each machine takes its cheapest path, and one multiplier a job stands for "exactly once".

Labels are whole numbers held in doubles. They are exact, as no cost or multiplier passes a range that leaves room
for the longest path on every machine.
"""

cimport cython
from libc.math cimport INFINITY, floor, sqrt
from libc.stdint cimport INT64_MAX, int64_t
from libc.string cimport memcpy, memmove, memset

from .ascent cimport AVERAGED, Ascent, Dilation, smooth
from .model cimport latest_within, least_cost
from .runtime cimport LABELLED, RUNNING, divide_up, sort_by
from .shop cimport Choice, ShopCapacity, ShopPart

cdef double LABEL_RANGE = 2.0 ** 51
cdef int64_t FINEST_SCALE = 1 << 12
cdef double SMOOTHING_SPAN = 3    # jobs of each machine over which errors in the subgradient are pooled
cdef double SMOOTHING_WEIGHT = 2  # how much the pooled error counts against a job's own
cdef double FADING = 1 - 1.0 / 64  # weight of the past in a job's spread


@cython.final
cdef class Relaxation(ShopPart):
    def __cinit__(self, ShopCapacity capacity, rule):
        self.graph, self.ascent, self.dilation = Diagram(self), Ascent(self.run, rule), Dilation(self.run)
        self.builder, self.best_value = Builder(self.graph, capacity), -INFINITY

    cdef bint open(self, ShopCapacity capacity) noexcept nogil:
        """Begin at each job's least priced cost. False where there can be no graph."""
        cdef int n = self.shop.n, job
        cdef const Choice* least
        if not (
            self.shop.shortest and self.builder.open() and self.ascent.open(n)
            and self.run.reserve(&self.values, n + 1, sizeof(double))
            and self.run.reserve(&self.caps, n, sizeof(double))
            and self.run.reserve(&self.best_point, n, sizeof(double))
            and self.run.reserve(&self.spreads, n, sizeof(Spread)) and self.run.reserve(&self.order, n, sizeof(int))
            and self.run.reserve(&self.keys, n, sizeof(int64_t))
            and self.run.reserve(&self.scratch, 2 * n, sizeof(double))
        ):
            return False
        self.range = floor(LABEL_RANGE / (self.shop.m * (<double>self.shop.horizon / self.shop.shortest + 1) + n))
        self.scale = FINEST_SCALE
        while self.scale * (self.best.upper + 2.0 * self.shop.setup_weight * self.shop.horizon) > self.range:
            self.scale //= 2
        self.builder.scale = self.scale
        for job in range(n):
            least, self.order[job] = &capacity.choices[job], job
            self.best_point[job], self.keys[job] = least.overdue + <double>least.cost / capacity.scale, least.start
        sort_by(self.order, n, self.keys)
        return self.scale > 0

    cdef bint build(self, int64_t horizon) noexcept nogil:
        """False if memory runs out or the run stops."""
        # A node past the horizon is of no use to a path while its multiplier is below its cost.
        # So with the multipliers capped, the bound holds for the whole graph.
        cdef int job
        for job in range(self.shop.n):
            self.caps[job] = self.range
            if min(self.builder.latest[job], self.shop.kinds[0].jobs[job].latest) > horizon:
                self.caps[job] = min(self.range, self.scale * <double>(self.least_charge(job) + least_cost(
                    &self.shop.kinds[0].jobs[job], horizon + 1, self.builder.latest[job]
                )))
        self.best_value = self.ascent.best_value = -INFINITY
        return self.builder.build(horizon)

    cdef int64_t least_charge(self, int job) noexcept nogil:
        cdef int64_t least = INT64_MAX
        cdef int kind
        for kind in range(self.shop.kind_count):
            if self.shop.kinds[kind].eligible[job]:
                least = min(least, self.shop.kinds[kind].charges[job])
        return least

    cdef int64_t needed_horizon(self) noexcept nogil:
        """Trim the windows past the graph's horizon, where a job's own cost passes its multiplier by the whole gap.

        The best multipliers must be those in use.
        """
        cdef int64_t* latest = self.builder.latest
        cdef int64_t horizon = self.builder.horizon, most
        cdef int job
        for job in range(self.shop.n):
            most = max(<int64_t>(self.best.upper - 1 + (self.values[job] - self.best_value) / self.scale), 0)
            latest[job] = min(latest[job], self.shop.kinds[0].jobs[job].latest,
                              max(latest_within(&self.shop.kinds[0].jobs[job], most), self.builder.horizon))
            horizon = max(horizon, latest[job])
        return horizon

    cdef void resume(self, const double* point, double step_scale) noexcept nogil:
        """Begin an ascent from a point, forgetting the best value."""
        memmove(self.best_point, point, self.shop.n * sizeof(double))
        memcpy(self.ascent.point, self.best_point, self.shop.n * sizeof(double))
        memset(self.spreads, 0, self.shop.n * sizeof(Spread))
        self.best_value = -INFINITY
        self.dilation.close()
        self.ascent.restart(0, self.shop.n, step_scale)

    cdef bint dilate(self) noexcept nogil:
        """Go on by the r-algorithm, and say whether that is new. The paper's methods are used as they are."""
        cdef int job
        if self.dilation.metric or self.ascent.rule.kind != AVERAGED:
            return False
        for job in range(self.shop.n):
            self.scratch[job] = self.shop.lengths[job]
        memcpy(self.ascent.point, self.best_point, self.shop.n * sizeof(double))
        return self.dilation.open(self.shop.n, self.scratch, True)

    cdef bint evaluate(self, double* point) noexcept nogil:
        """Label the graph at a point, and take its bound. False if the run stops."""
        cdef double value
        cdef int job
        self.total = 0
        for job in range(self.shop.n):
            value = point[job] * self.scale
            if not -self.range <= value <= self.caps[job]:
                value = self.caps[job] if value > 0 else -self.range
                point[job] = value / self.scale
            self.values[job] = floor(value)
            self.total += self.values[job]
        if self.run.stop != RUNNING or not self.graph.label(self.values):
            return False
        # A schedule is a path for each machine, and pays each multiplier once.
        value = self.graph.cheapest()
        if value + self.total > self.best_value:
            self.best_value = value + self.total
            memmove(self.best_point, point, self.shop.n * sizeof(double))
        if value > self.cutoff():
            self.best.exhaust()
        else:
            self.best.prove(divide_up(<int64_t>(value + self.total), self.scale))
        return self.run.stop == RUNNING

    cdef void iterate(self) noexcept nogil:
        if not self.evaluate(self.ascent.point):
            return
        self.read_paths()
        if self.dilation.metric:
            self.dilation.step(self.ascent.point, self.ascent.subgradient,
                               self.best.aim() - self.best_value / self.scale)
        else:
            self.shape()
            self.ascent.step((self.graph.cheapest() + self.total) / self.scale, self.best.aim())
        self.run.spend(40 * self.shop.n)

    cdef void read_paths(self) noexcept nogil:
        """Find the subgradient, and note where the jobs end."""
        cdef const Vertex* vertex
        cdef Spread* spread
        cdef double* subgradient = self.ascent.subgradient
        cdef double weight
        cdef int job, kind, at
        for job in range(self.shop.n):
            subgradient[job], spread = 1, &self.spreads[job]
            spread[0] = Spread(FADING * spread.visits, FADING * spread.ends, FADING * spread.end_squares,
                               FADING * spread.costs, FADING * spread.cost_squares)
        for kind in range(self.shop.kind_count):
            at, weight = self.graph.sources[kind], (1 - FADING) * self.shop.kinds[kind].count
            while at != SINK:
                vertex = &self.graph.vertices[at]
                at = vertex.one if self.graph.tails[vertex.one] <= self.graph.tails[vertex.other] else vertex.other
                self.run.work += 5
                if vertex.job < self.shop.n:
                    subgradient[vertex.job] -= self.shop.kinds[kind].count
                    spread = &self.spreads[vertex.job]
                    spread.visits += weight
                    spread.ends += weight * vertex.end
                    spread.end_squares += weight * vertex.end * vertex.end
                    spread.costs += weight * vertex.cost
                    spread.cost_squares += weight * vertex.cost * vertex.cost

    cdef void shape(self) noexcept nogil:
        """An error in the price of a whole period barely shows in any one job's count. Pooling brings it out."""
        cdef int n = self.shop.n, index, job
        cdef double* pooled = self.scratch + n
        cdef double per_mean = <double>n / self.shop.total_length, length
        for index in range(n):
            job = self.order[index]
            self.scratch[index] = per_mean * self.shop.lengths[job] * self.ascent.subgradient[job]
        memset(pooled, 0, n * sizeof(double))
        smooth(self.scratch, pooled, n, SMOOTHING_SPAN * self.shop.m, SMOOTHING_WEIGHT, False)
        for index in range(n):
            job = self.order[index]
            length = per_mean * self.shop.lengths[job]
            self.ascent.shaped[job] = sqrt(length) * self.ascent.subgradient[job] + length * pooled[index]

    cdef bint reduce(self) noexcept nogil:
        """Remove what the windows or the best multipliers rule out. False if memory runs out or the run stops."""
        if not self.evaluate(self.best_point):
            return False
        self.note()
        return self.graph.remove(self.cutoff() - self.graph.cheapest(), self.builder.earliest, self.builder.latest)

    cdef void note(self) noexcept nogil:
        """Put the best multipliers in the trail."""
        if self.quiet or self.best_value == -INFINITY:
            return
        cdef int64_t* room = self.trail.add(LABELLED, self.shop.n)
        cdef int job
        for job in range(self.shop.n if room else 0):
            room[job] = <int64_t>floor(self.best_point[job] * self.scale)
