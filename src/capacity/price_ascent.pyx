"""An ascent on prices of time, for one machine or several. A subclass says what the jobs pay at them."""

from libc.stdint cimport INT64_MAX, int64_t
from libc.string cimport memcpy, memset

from .ascent cimport AVERAGED, Ascent, smooth
from .model cimport Part
from .runtime cimport RUNNING, divide_up

cdef double SMOOTHING_SPAN = 0.4  # of the finest smoothing, in jobs


cdef class PriceAscent(Part):
    def __cinit__(self, Part _other, rule, *_arguments, **_options):
        self.ascent, self.rows = Ascent(self.run, rule), 1

    cdef int64_t evaluate(self, State* state) noexcept nogil:
        return 0

    cdef void find_subgradient(self, const State* state) noexcept nogil:
        pass

    cdef int64_t to_bound(self, int64_t value) noexcept nogil:
        return 0

    cdef double job_span(self) noexcept nogil:
        return 1

    cdef void lay_out(self, int64_t horizon, int64_t most_stretches) noexcept nogil:
        self.horizon = horizon
        self.ascent.mass = self.width = divide_up(max(horizon, 1), max(most_stretches, 1))
        self.stretches, self.per_width = divide_up(horizon, self.width), 1.0 / self.width

    cdef bint reserve(self) noexcept nogil:
        return (
            self.ascent.open(self.size())
            and self.run.reserve(&self.members, self.n + 1, sizeof(int))
            and self.run.reserve(&self.load, 2 * self.rows * (self.stretches + 2), sizeof(int64_t))
            and self.run.reserve(&self.trial, 1, self.state_bytes)
        )

    cdef void set_prices(self, State* state, const double* prices) noexcept nogil:
        """Round prices, in units of cost, into a state."""
        cdef int64_t* fixed = self.prices(state)
        cdef double least = self.least_price, limit = self.price_limit, scale = self.scale, price
        cdef int index
        for index in range(self.stretch_of(self.begin), self.size()):
            price = prices[index] * scale
            price = price if price > least else least
            fixed[index] = <int64_t>(price if price < limit else limit)
        state.tag, state.begin = self.tag, INT64_MAX

    cdef void sum_loads(self) noexcept nogil:
        """Turn the loads that were added into the subgradient, and forget them."""
        cdef const int64_t* steps
        cdef double* subgradient
        cdef int64_t level
        cdef int row, stretch, first = self.stretch_of(self.begin)
        for row in range(self.rows):
            steps, level = self.load + 2 * row * (self.stretches + 2), 0
            subgradient = self.ascent.subgradient + row * self.stretches
            for stretch in range(first, self.stretches):
                level += steps[2 * stretch]
                subgradient[stretch] = level - steps[2 * stretch + 1] * self.per_width
        memset(self.load, 0, 2 * self.rows * (self.stretches + 2) * sizeof(int64_t))

    cdef void resume(self, const State* state, double step_scale) noexcept nogil:
        """Start an ascent from the state that was evaluated last."""
        cdef const int64_t* prices = self.prices(state)
        cdef int first = self.stretch_of(self.begin), index
        cdef double per_scale = 1.0 / self.scale
        for index in range(first, self.size()):
            self.ascent.point[index] = prices[index] * per_scale
        memcpy(self.trial, state, self.state_bytes)
        self.ascent.restart(first, self.size(), step_scale)

    cdef int64_t iterate(self, State* state, int64_t* best, int64_t last, double target) noexcept nogil:
        """Step on from the trial, whose value is `last`, and return the new trial's. Keeps the best."""
        cdef int first = self.ascent.first, count = self.size() - first, length = self.stretches - first, index
        cdef int bounded = 0 if self.packed else count
        cdef double* point = self.ascent.point + first
        cdef double* subgradient = self.ascent.subgradient + first
        cdef double* shaped = self.ascent.shaped + first
        self.find_subgradient(self.trial)
        for index in range(bounded):
            subgradient[index] = subgradient[index] if point[index] > 0 else max(subgradient[index], 0)
        if self.ascent.rule.kind == AVERAGED:
            memcpy(shaped, subgradient, count * sizeof(double))
            for index in range(self.rows):
                smooth(subgradient + index * length, shaped + index * length, length,
                       SMOOTHING_SPAN * self.job_span(), self.smoothing, self.packed)
        self.ascent.step(<double>last / self.scale, target - self.overdue)
        for index in range(bounded):
            point[index] = max(point[index], 0)
        self.set_prices(self.trial, self.ascent.point)
        self.run.work += 16 * count
        cdef int64_t value = self.evaluate(self.trial)
        if value > best[0] and self.run.stop == RUNNING:
            best[0] = value
            memcpy(state, self.trial, self.state_bytes)
        return value

    cdef int64_t ascend(self, State* state, int64_t iterations, double target, int64_t cutoff,
                        double step_scale) noexcept nogil:
        """Improve a state until its bound reaches the cutoff. Returns its value; void if the run stops."""
        cdef int64_t best = self.evaluate(state), value = best, iteration
        for iteration in range(iterations):
            if self.run.stop != RUNNING or self.to_bound(best) >= cutoff or self.to_bound(best) >= target:
                break
            if iteration == 0:
                self.resume(state, step_scale)
            value = self.iterate(state, &best, value, target)
        return self.evaluate(state) if iterations else best  # the last evaluated must be this state, not a trial
