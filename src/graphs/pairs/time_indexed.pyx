"""Finds the precedences' multipliers for each period, from the time-indexed linear programme on a coarse grid.

There are too many for an ascent. The method is the primal-dual hybrid gradient, with Halpern's anchor and restarts.
Its answers are only hints, so it may round and stop early: any multipliers that are not negative are valid.
"""

cimport cython
from libc.math cimport INFINITY, fabs, sqrt
from libc.stdint cimport int64_t
from libc.string cimport memcpy, memset

from .clock cimport Clock
from .model cimport Pair, Part, cost_slope, job_cost
from .paths cimport Guess
from .runtime cimport RUNNING

cdef int PERIODS = 256      # at most: more give a better bound, and slower iterations
cdef int FIRST_EPOCH = 50   # iterations before a restart. Each epoch is half as long again
cdef int EPOCHS = 10        # at most
cdef double PAYING = 0.03   # share of the gap by which an epoch must move the bound
cdef double BALANCE = 0.05  # of the multipliers' steps, against a job's cost and a period's price


cdef inline void go(float* value, float new, Halpern move) noexcept nogil:
    value[0] = value[move.back] + move.kept * (value[0] + move.reach * (new - value[0]) - value[move.back])


cdef inline void keep_below(float* values, const float* lesser, const float* greater, int first, int last, float step,
                            Halpern move) noexcept nogil:
    """Move the multipliers of a row of inequalities."""
    cdef int index
    for index in range(first, last):
        go(values + index, max(values[index] + step * (lesser[index] - greater[index]), <float>0), move)


cdef inline void add_to(float* into, const float* values, float factor, int first, int last) noexcept nogil:
    cdef int index
    for index in range(first, last):
        into[index] += factor * values[index]


@cython.final
cdef class TimeIndexed(Part):
    def __cinit__(self, Clock clock):
        self.clock, self.multipliers, self.timed = clock, clock.multipliers, clock.multipliers.timed

    cdef bint open(self) noexcept nogil:
        """False when out of memory."""
        cdef int64_t n = self.problem.n, bits = 0, lag = 0, job
        while self.clock.horizon >> bits >= PERIODS:
            bits += 1
        for job in range(n):
            lag = max(lag, self.clock.lengths[job] >> bits)
        if not self.timed.open((self.clock.horizon >> bits) + 1, bits):
            return False
        cdef int width = self.timed.periods + lag + 3
        self.width, self.size = width, (2 * n + self.timed.count + 2) * width
        if not (
            self.run.reserve(&self.rows, n, sizeof(Row))
            and self.run.reserve(&self.done, 2 * self.size + 3 * (n + 1) * width, sizeof(float))
        ):
            return False
        self.rising, self.ordering = self.done + n * width, self.done + 2 * n * width
        self.busy, self.backlog = self.done + self.size - 2 * width, self.done + self.size - width
        self.costs = self.done + 2 * self.size
        self.ending, self.starting = self.costs + n * width, self.costs + 2 * n * width
        self.prices = self.starting + n * width
        self.load, self.crowd = self.prices + width, self.prices + 2 * width
        self.weight = BALANCE * sqrt(
            (self.best.upper + 1.0) / n * (self.problem.total_weight + 1.0) * (self.clock.tick << bits)
        )
        self.multipliers.resume(self.multipliers.best_point, 1)
        return True

    cdef bint solve(self) noexcept nogil:
        cdef int length = FIRST_EPOCH, iteration, _epoch
        cdef double value = -INFINITY, last
        cdef Halpern move
        if self.run.stop != RUNNING:
            return False
        self.fit()
        for _epoch in range(EPOCHS):
            memcpy(self.done + self.size, self.done, self.size * sizeof(float))
            for iteration in range(1, length + 1):
                move = Halpern(2, iteration / (iteration + 1.0), self.size) if iteration < length else Halpern(1, 1, 0)
                self.find_slopes()
                self.move_shares(move)
                self.move_multipliers(move)
                if self.run.spend(self.size):
                    return False
            last, value, length = value, self.bound(), length + length // 2
            if value > self.best.upper or fabs(value - last) < PAYING * (self.best.upper - max(value, self.best.here)):
                break
        self.hand_over()
        return True

    cdef void fit(self) noexcept nogil:
        """Windows are rounded outward, so that the programme stays feasible."""
        cdef const int64_t* earliest = self.clock.precedence.earliest
        cdef const int64_t* latest = self.clock.precedence.latest
        cdef int bits = self.timed.bits, job, period, index
        cdef double span = <double>self.problem.horizon / self.clock.horizon * (1LL << bits), length
        cdef int64_t cost, later
        cdef Row row
        cdef Pair pair
        memset(self.crowd, 0, self.width * sizeof(float))
        for job in range(self.problem.n):
            row.first, row.last = max(self.clock.earliest[job] >> bits, 1), ((self.clock.latest[job] - 1) >> bits) + 1
            row.lag, length, later = self.clock.lengths[job] >> bits, self.clock.lengths[job], 0
            row.rest = length / (1LL << bits) - row.lag
            row.terms = 4 + self.timed.degrees[job] + length * self.problem.n / self.clock.horizon
            self.rows[job] = row
            for period in range(self.width - 1, -1, -1):
                index = job * self.width + period
                cost = job_cost(&self.problem.jobs[job], max(<int64_t>min(span * period, latest[job]), earliest[job]))
                self.costs[index], later = cost - later, cost
                if not row.first <= period < row.last:
                    self.done[index], self.rising[index] = period >= row.last, 0
                self.crowd[period] += (row.first <= period < row.last) + (row.first <= period + row.lag < row.last)
        for index in range(self.timed.count):
            pair = self.timed.pairs[index]
            for period in range(self.width):
                if not self.first_start(pair.second) <= period < self.rows[pair.first].last:
                    self.ordering[index * self.width + period] = 0

    cdef void find_slopes(self) noexcept nogil:
        """In `ending`: what each share of `done` costs at the present multipliers, but for those in `rising`."""
        cdef int width = self.width, job, index, period, first, last
        cdef float total = 0
        cdef float* ending
        cdef float* starting
        cdef Pair pair
        for period in range(width - 1, -1, -1):
            total += self.backlog[period]
            self.prices[period] = self.busy[period] + total
        memcpy(self.ending, self.costs, self.problem.n * width * sizeof(float))
        for job in range(self.problem.n):
            memcpy(self.starting + job * width, self.prices, width * sizeof(float))
        for index in range(self.timed.count):
            pair = self.timed.pairs[index]
            first, last = self.first_start(pair.second), self.rows[pair.first].last
            add_to(self.ending + pair.first * width, self.ordering + index * width, -1, first, last)
            add_to(self.starting + pair.second * width, self.ordering + index * width, 1, first, last)
        for job in range(self.problem.n):
            ending, starting, index = self.ending + job * width, self.starting + job * width, self.rows[job].lag
            add_to(ending, self.prices, -1, 0, width)
            add_to(ending + index, starting, 1 - self.rows[job].rest, 0, width - index)
            add_to(ending + index + 1, starting, self.rows[job].rest, 0, width - index - 1)

    cdef void move_shares(self, Halpern move) noexcept nogil:
        """Leaves in `ending` and `starting` the shares that twice the step would give, and in `load` their load."""
        cdef int width = self.width, job, period
        cdef float step, new
        cdef float* done
        cdef float* rising
        cdef float* ending
        cdef float* starting
        cdef float* load = self.load
        cdef Row row
        memset(load, 0, width * sizeof(float))
        for job in range(self.problem.n):
            row, done, rising = self.rows[job], self.done + job * width, self.rising + job * width
            ending, starting = self.ending + job * width, self.starting + job * width
            step = 1 / (self.weight * row.terms)
            for period in range(row.first, row.last):
                new = done[period] - step * (ending[period] + rising[period] - rising[period - 1])
                new = min(max(new, <float>0), <float>1)
                ending[period] = new + new - done[period]
                go(done + period, new, move)
            memset(ending, 0, row.first * sizeof(float))
            for period in range(row.last, width):
                ending[period] = 1
            for period in range(self.timed.periods):
                starting[period] = (1 - row.rest) * ending[period + row.lag] + row.rest * ending[period + row.lag + 1]
                load[period] += starting[period] - ending[period]

    cdef void move_multipliers(self, Halpern move) noexcept nogil:
        cdef int width = self.width, periods = self.timed.periods, index, period
        cdef float weight = self.weight, least = 0, excess = 0, room = 1
        cdef Pair pair
        for index in range(self.problem.n):
            keep_below(self.rising + index * width, self.ending + index * width, self.ending + index * width + 1,
                       self.rows[index].first, self.rows[index].last, weight / 2, move)
        for index in range(self.timed.count):
            pair = self.timed.pairs[index]
            keep_below(self.ordering + index * width, self.starting + pair.second * width,
                       self.ending + pair.first * width, self.first_start(pair.second), self.rows[pair.first].last,
                       weight / 2, move)
        if self.problem.packed and self.problem.early:  # time must be filled, so its price can be negative
            least = -<double>self.problem.total_weight * (self.clock.tick << self.timed.bits)
        for period in range(periods):
            if least:
                room = min(<double>self.clock.horizon / (1LL << self.timed.bits) - period, 1)
            excess += self.load[period] - 1
            go(self.busy + period,
               max(self.busy[period] + weight / (self.crowd[period] + 1) * (self.load[period] - room), least), move)
            go(self.backlog + period,
               max(self.backlog[period] + weight * self.problem.n / periods / periods * excess, 0), move)

    cdef double least_cost(self, int job) noexcept nogil:
        """Of a job at any end, by fresh slopes."""
        cdef double cost = 0, least = INFINITY
        cdef int period
        for period in range(self.width - 1, self.rows[job].first - 1, -1):
            cost += self.ending[job * self.width + period]
            least = min(least, cost) if period <= self.rows[job].last else least
        return least

    cdef double bound(self) noexcept nogil:
        cdef double total = 0
        cdef int index
        self.find_slopes()
        for index in range(self.timed.periods):
            total -= self.prices[index]
        for index in range(self.problem.n):
            total += self.least_cost(index)
        return total

    cdef void hand_over(self) noexcept nogil:
        """No job's multipliers, over the horizon, may add up to more than its share of the labels' range."""
        cdef int periods = self.timed.periods, index, period
        cdef double scale = <double>self.multipliers.scale / (1LL << self.timed.bits), most, value
        cdef Pair pair
        for index in range(self.timed.count):
            pair = self.timed.pairs[index]
            most = self.multipliers.range / self.clock.horizon / (<int64_t>periods << self.timed.bits) * min(
                <double>self.clock.lengths[pair.first] / self.timed.degrees[pair.first],
                <double>self.clock.lengths[pair.second] / self.timed.degrees[pair.second]
            )
            for period in range(periods):
                value = self.ordering[index * self.width + period] * scale
                self.timed.values[index * periods + period] = <int64_t>(min(value, most) if value > 0 else 0)
        self.timed.settle()
        for index in range(self.problem.n):
            self.timed.guesses[index] = self.guess(index)
        self.multipliers.resume(self.multipliers.best_point, 1)

    cdef Guess guess(self, int job) noexcept nogil:
        cdef int64_t span = 1LL << self.timed.bits, last = self.timed.periods * span - 1
        cdef double scale = self.multipliers.scale, mean = 0, cost_in_doubt = 0, left, pull
        cdef int period
        for period in range(self.timed.periods):
            left = 1 - self.done[job * self.width + period]
            pull = self.timed.ramps_of(job, False)[period].slope + self.timed.ramps_of(job, True)[period].slope
            pull += scale * self.clock.tick * fabs(cost_slope(&self.problem.jobs[job], period * span * self.clock.tick))
            mean, cost_in_doubt = mean + left, cost_in_doubt + min(left, 1 - left) * pull
        # The programme counts a precedence's function from the horizon back, and the graph from time 0 on.
        return Guess(
            self.least_cost(job) + self.timed.cost(job, last, last) / scale, <int64_t>(mean * span * self.clock.tick),
            cost_in_doubt if self.clock.latest[job] - self.clock.earliest[job] > span else 0
        )
