"""The capacity bound for orders of several operations. Prices are never negative."""

cimport cython
from libc.stdint cimport int64_t
from libc.string cimport memset

from .capacity cimport State
from .heuristics cimport Annealer
from .model cimport fee_of, unlimited, weight_of
from .runtime cimport divide_up
from .shop_capacity cimport ShopPricing

cdef double SCALED_SUMS = 2.0 ** 58  # most that scaled costs, or payments, may add up to
cdef double PRECISION = 1000         # of a price, against the least weight. Certificates grow with it
cdef double MOST_CELLS = 3e7         # jobs times kinds times ticks: the cost of one iteration
cdef double LEAST_ITERATIONS = 200   # that the clock leaves time for
cdef int64_t MOST_TICKS = 200        # of a mean job
cdef double PRICES_A_JOB = 128       # on a row, in the time of a mean job
cdef double FRESH_SHARE = 0.05       # of the last choice in a mean start
cdef int ROUND = 10                  # iterations between schedules made of those
cdef double SMOOTHING_WEIGHT = 0.5


@cython.final
cdef class OrderCapacity(ShopPricing):
    def __cinit__(self, Annealer annealer, _rule):
        self.costs, self.smoothing, self.effort = OrderCosts(self), SMOOTHING_WEIGHT, annealer.ramp
        self.partial, self.rows = self.costs.partial, self.costs.rows

    @property
    def layout(self):
        successors = [self.costs.operations[job].successor for job in range(self.n)]
        return {"width": self.width, "horizon": self.horizon, "tick": self.costs.tick, "successors": successors}

    cdef int64_t usual_stretches(self) noexcept nogil:
        return <int64_t>min(PRICES_A_JOB * self.usual_horizon() * self.n / (self.shop.total_length + 1.0) + 1, 1e5)

    cdef bint open(self, int64_t horizon, int64_t most_stretches) noexcept nogil:
        cdef double cells = 0
        cdef int job, kind
        horizon = max(horizon, 1)
        for kind in range(self.shop.kind_count):
            for job in range(self.n):
                cells += self.shop.kinds[kind].eligible[job]
        cells *= horizon / min(MOST_CELLS, self.effort / LEAST_ITERATIONS)
        cells *= 3.0 if self.shop.links.tool_count else 2.0 if cells > 1 else 1.0
        cdef int64_t tick = <int64_t>max(cells + 1, self.shop.total_length // (MOST_TICKS * self.n))
        cdef int64_t width = tick * divide_up(horizon, most_stretches * tick)
        self.lay_out(width * divide_up(horizon, width), divide_up(horizon, width))
        self.state_bytes = sizeof(State) + 8 * self.size()
        self.choose_scale()
        return self.reserve() and self.costs.open(self.scale, tick, self.horizon // tick)

    cdef void choose_scale(self) noexcept nogil:
        cdef double spans = 4.0 * self.horizon * (self.n + self.m), least = 1, rate
        cdef int job
        for job in range(self.n):
            rate = weight_of(&self.shop.jobs[job]) + fee_of(&self.shop.jobs[job]) / <double>self.horizon
            least = rate if 0 < rate < least else least
        self.scale, self.price_limit = <int64_t>min(PRECISION / least, 1 << 26), <int64_t>(SCALED_SUMS / spans)
        while self.scale > 1 and self.scale * (spans * (self.shop.total_weight + 1) + self.shop.ceiling) > SCALED_SUMS:
            self.scale //= 2

    cdef void coarsen(self, State* state, int factor) noexcept nogil:
        """From now on, so many stretches have one price. Any that are left over become free."""
        cdef int64_t* prices = self.prices(state)
        cdef int64_t total
        cdef int before = self.stretches, row, stretch, index
        factor = max(min(factor, before), 1)
        self.lay_out(before // factor * factor * self.width, before // factor)
        self.state_bytes, self.costs.ticks = sizeof(State) + 8 * self.size(), self.horizon // self.costs.tick
        memset(self.costs.paid, 0, 16 * self.rows * (self.costs.ticks + 4))
        for row in range(self.rows):
            for stretch in range(self.stretches):
                total = 0
                for index in range(factor):
                    total += prices[row * before + stretch * factor + index]
                prices[row * self.stretches + stretch] = total // factor

    cdef inline int64_t available_from(self, int slot) noexcept nogil:
        """A job that is left starts no sooner than now, but its setup may."""
        cdef int64_t now = 0 if self.partial.has_least_setups else self.partial.now
        return min(max(self.partial.slots[slot].free, now), self.horizon)

    cdef void forget_the_past(self, State* state) noexcept nogil:
        """No job that is left pays for it."""
        cdef int64_t first
        cdef int row, slot
        for row in range(self.rows):
            first = self.horizon
            for slot in range(self.m + self.shop.links.tool_count):
                first = min(first, self.available_from(slot) if self.row_of(slot) == row else first)
            memset(self.prices(state) + row * self.stretches, 0, 8 * (first // self.width))

    cdef int64_t evaluate(self, State* state) noexcept nogil:
        # A machine or a tool has one job at a time, so the jobs pay at most for all the time that each one has left.
        cdef int64_t total = 0, step = self.costs.tick, ticks = self.width // step, tick, price, running
        cdef int64_t* paid
        cdef int64_t* rates
        cdef int row, stretch, index
        self.overdue = 0 if self.partial.find_heads() else unlimited()
        if self.overdue:
            return 0
        for row in range(self.rows):
            paid, rates, running = self.costs.row(row), self.costs.rates(row), 0
            for stretch in range(self.stretches):
                price = self.prices(state)[row * self.stretches + stretch]
                for tick in range(stretch * ticks, (stretch + 1) * ticks):
                    running += step * price
                    rates[tick], paid[tick + 1] = price, running
        self.run.work += self.rows * self.costs.ticks
        total = self.costs.price_orders()
        if total == unlimited():
            self.overdue = total
            return 0
        for index in range(self.m + self.shop.links.tool_count):
            row = self.row_of(index)
            total -= self.costs.row(row)[self.costs.ticks] - self.costs.paid_by(row, self.available_from(index))
        return total

    cdef int64_t to_bound(self, int64_t value) noexcept nogil:
        return self.overdue or max(divide_up(value, self.scale), 0)

    cdef void find_subgradient(self, const State* state) noexcept nogil:
        cdef const Operation* own
        cdef int64_t start, end
        cdef int index, job
        for index in range(self.m + self.shop.links.tool_count):
            self.add_load(self.row_of(index), self.available_from(index), self.horizon, -1)
        for job in range(self.n):
            own = &self.costs.operations[job]
            if not (self.partial.placed[job] or self.overdue) and own.end < self.costs.ticks:
                start, end = self.costs.start_of(job), self.costs.end_of(own.end)
                self.add_load(own.kind, start, end, 1)
                if self.shop.links.tools[job] >= 0:
                    self.add_load(self.shop.kind_count + self.shop.links.tools[job], start, end, 1)
        self.sum_loads()

    cdef int64_t start_of(self, int job) noexcept nogil:
        return self.costs.start_of(job)

    cdef bint advise(self, Annealer annealer, int64_t iteration) noexcept nogil:
        """Choices leap about with the prices, but their mean follows the linear programme's solution."""
        cdef Operation* own
        cdef int job
        if self.overdue or not annealer.enabled:
            return False
        for job in range(self.n):
            own = &self.costs.operations[job]
            own.mean_start += FRESH_SHARE * (self.costs.start_of(job) - own.mean_start)
        if iteration % ROUND == 0:
            self.suggest(annealer)
        return iteration % ROUND == 0

    cdef double job_span(self) noexcept nogil:
        return max(self.shop.total_length / <double>(self.width * self.n), 1)

    cdef void suggest(self, Annealer annealer) noexcept nogil:
        """Make a schedule in the order of the mean starts."""
        cdef int job
        for job in range(self.n):
            annealer.dispatcher.keys[job] = <int64_t>self.costs.operations[job].mean_start
        annealer.dispatcher.dispatch(NULL)
        annealer.cooler.keep()
