"""The capacity bound W(u): jobs may overlap, and pay for the time they use.

Prices are constant on stretches of equal width, so the work does not grow with the horizon. At width 1
this is the paper's relaxation. All values are exact 64-bit integers.
"""

cimport cython
from libc.stdint cimport INT64_MAX, int64_t, uint64_t
from libc.string cimport memcpy, memset

from .ascent cimport AVERAGED, Ascent, smooth
from .kernels cimport Bend, int64_t
from .model cimport Job, Part, bend_of, cost_slope, job_cost, move_job, scale_cost, weight_of
from .runtime cimport RUNNING, Task, divide_up, scramble

cdef double SCALED_COSTS = 2.0 ** 58  # most that scale * total weight * horizon may be, unless the scale is 1
cdef int64_t PRICED_TIME = 1LL << 60  # most that one price times the horizon may be
cdef double SMOOTHING_SPAN = 0.4      # of the finest smoothing, in jobs
cdef double SMOOTHING_WEIGHT = 4      # its weight against the bare subgradient
cdef int64_t MOST_CELLS = 16_000_000  # jobs times stretches: the cost of one iteration
cdef int64_t FEWEST_STRETCHES = 256


cpdef int64_t default_stretches(int64_t n, int64_t a_job=8) noexcept:
    """Finer prices give better bounds, slower iterations and larger states."""
    return max(min(a_job * n, MOST_CELLS // max(n, 1)), FEWEST_STRETCHES)


@cython.final
cdef class Capacity(Part):
    def __cinit__(self, Part _other, rule, int64_t most_stretches, int64_t finest_scale=1 << 26):
        cdef int64_t horizon = max(self.problem.horizon, 1)
        cdef int job
        self.ascent = Ascent(self.run, rule)
        self.width = divide_up(horizon, max(most_stretches, 1))
        self.stretches = divide_up(self.problem.horizon, self.width)
        self.per_width = 1.0 / self.width
        self.ascent.mass = self.width
        self.scale = finest_scale
        while self.scale > 1 and <double>self.scale * max(self.problem.total_weight, 1) * horizon > SCALED_COSTS:
            self.scale //= 2
        self.price_limit = PRICED_TIME // horizon
        self.state_bytes = sizeof(State) + 8 * (self.stretches + 1 + 2 * self.problem.n)
        cdef uint64_t tag = scramble(self.width)
        for job in range(self.problem.n):
            tag = scramble(tag + <uint64_t>self.problem.jobs[job].length)
            tag = scramble(tag + <uint64_t>weight_of(&self.problem.jobs[job]))
            tag = scramble(tag + <uint64_t>self.problem.jobs[job].due)
        self.tag = <int64_t>(tag >> 1) | 1

    cdef bint open(self) noexcept nogil:
        """Allocate, and focus on the whole instance in the incumbent's order."""
        if not (
            self.ascent.open(self.stretches)
            and self.run.reserve(&self.members, self.problem.n, sizeof(int))
            and self.run.reserve(&self.stale, self.problem.n, sizeof(Minimum))
            and self.run.reserve(&self.scaled, self.problem.n, sizeof(Job))
            and self.run.reserve(&self.running, self.stretches + 2, sizeof(int64_t))
            and self.run.reserve(&self.load, 2 * (self.stretches + 2), sizeof(int64_t))
            and self.run.reserve(&self.trial, 1, self.state_bytes)
        ):
            return False
        self.count = self.problem.n
        memcpy(self.members, self.best.sequence, self.count * sizeof(int))
        self.focus(0)
        return True

    cdef void focus(self, int64_t shift) noexcept nogil:
        """Turn to the jobs in `members`."""
        cdef Job* job
        cdef int index
        self.begin, self.shift, self.overdue = self.problem.horizon, shift, 0
        for index in range(self.count):
            job = &self.scaled[self.members[index]]
            job[0] = self.problem.jobs[self.members[index]]
            self.begin -= job.length
            self.overdue += move_job(job, shift, self.problem.horizon)
            scale_cost(job, self.scale)

    cdef void price_by_order(self, State* state) noexcept nogil:
        """Price each time by what a delay then costs the members, run in their present order."""
        cdef double* prices = self.ascent.point
        cdef const Job* job
        cdef int64_t end = self.problem.horizon
        cdef int stretch = self.stretches - 1, index
        cdef double price = 0, rise, middle
        for index in range(self.count - 1, -1, -1):
            job = &self.scaled[self.members[index]]
            rise = <double>cost_slope(job, end) / self.scale
            while stretch >= 0:
                middle = min((stretch + 0.5) * self.width, self.problem.horizon - 0.5)
                if middle <= end - job.length:
                    break
                prices[stretch] = price + rise * (end - middle) / job.length
                stretch -= 1
            price += rise
            end -= job.length
        for index in range(stretch + 1):
            prices[index] = price
        memset(state, 0, self.state_bytes)
        self.set_prices(state, prices)

    cdef void set_prices(self, State* state, const double* prices) noexcept nogil:
        """Round prices, in units of cost, into a state."""
        cdef int64_t* fixed = self.prices(state)
        cdef double limit = self.price_limit, scale = self.scale, price
        cdef int stretch
        for stretch in range(self.stretch_of(self.begin), self.stretches):
            price = prices[stretch] * scale
            price = price if price > -limit else -limit
            fixed[stretch] = <int64_t>(price if price < limit else limit)
        state.tag, state.begin = self.tag, INT64_MAX

    cdef int64_t evaluate(self, State* state) noexcept nogil:
        """The lower level: W at the state's prices, scaled. Void if the run stops meanwhile."""
        # In a schedule the jobs fill the time exactly once, so their payments add up to the
        # price of all of it. Each pays, with its cost, at least its least priced cost.
        cdef const int64_t* prices = self.prices(state)
        cdef int64_t* least = self.least(state)
        cdef int64_t* starts = self.starts(state)
        cdef int64_t first = self.stretch_of(self.begin), last = self.stretch_of(self.problem.horizon)
        cdef int64_t stretch, total = 0
        cdef int index, job, count = 0
        for stretch in range(first, last + 1):
            self.running[stretch] = total
            total += self.width * prices[stretch]
        total = (
            (self.begin - first * self.width) * prices[first]
            - self.running[last] - (self.problem.horizon - last * self.width) * prices[last]
        )
        if state.shift != self.shift or state.begin > self.begin:
            memset(starts, -1, self.problem.n * sizeof(int64_t))
        state.shift, state.begin = self.shift, self.begin
        for index in range(self.count):
            job = self.members[index]
            # A minimum over more starts that is still among these starts is their minimum too.
            self.stale[count].job = job
            count += starts[job] < self.begin
        self.evaluated = state
        if self.run.share(<Task>Capacity.minimise, <void*>self, count, 60 + last - first):
            return 0
        for index in range(count):
            job = self.stale[index].job
            least[job], starts[job] = self.stale[index].cost, self.stale[index].start
        for index in range(self.count):
            total += least[self.members[index]]
        self.run.work += last - first + 2 * self.count
        return total

    cdef int64_t priced_cost(self, int job, int64_t start) noexcept nogil:
        cdef const int64_t* prices = self.prices(self.evaluated)
        cdef int64_t end = start + self.scaled[job].length
        cdef int64_t first = self.stretch_of(start), last = self.stretch_of(end)
        return job_cost(&self.scaled[job], end) + (
            (self.running[last] + (end - last * self.width) * prices[last])
            - (self.running[first] + (start - first * self.width) * prices[first])
        )

    cdef void minimise(self, int index) noexcept nogil:
        """A stale job's least priced cost, and the earliest start that gives it."""
        # The priced cost is linear in the start, except where the job starts or ends on a border or ends
        # on its due date. So the minimum is at one of those, or at an end of the range.
        cdef Minimum* minimum = &self.stale[index]
        cdef int job = minimum.job
        cdef const Job* data = &self.scaled[job]
        cdef const int64_t* prices = self.prices(self.evaluated)
        cdef const int64_t* running = self.running
        cdef int64_t width = self.width, soonest = self.begin, latest = self.problem.horizon - data.length
        cdef int64_t whole = self.stretch_of(data.length), part = data.length - whole * width
        cdef int64_t[5] starts
        cdef int64_t[5] values
        cdef int64_t first, count, where
        cdef Bend cost
        cdef int found = 0, best = 0
        if self.earliest:
            # Where no start is left, the search seeks no schedule here, and any value is a bound.
            soonest = max(soonest, min(self.earliest[job] - data.length, latest))
            latest = max(soonest, self.latest[job] - data.length)
        if width > 1:
            starts[0], starts[1], starts[2] = soonest, latest, data.due - data.length
            found = 2 + (soonest < starts[2] < latest)
            for index in range(found):
                values[index] = self.priced_cost(job, starts[index])

        first = self.stretch_of(soonest + width - 1)
        count = self.stretch_of(latest) - first + 1
        if count > 0:
            cost = bend_of(data, first * width + data.length, width, self.stretch_of(data.due - data.length) - first)
            values[found] = self.kernels.scan(
                running + first + whole, running + first, prices + first + whole, part, &cost, count, &where
            )
            starts[found] = (first + where) * width
            found += 1
        first = self.stretch_of(soonest + data.length + width - 1)
        count = self.stretch_of(latest + data.length) - first + 1
        if part and count > 0:
            cost = bend_of(data, first * width, width, self.stretch_of(data.due) - first)
            values[found] = self.kernels.scan(
                running + first, running + first - whole - 1, prices + first - whole - 1, part - width, &cost, count,
                &where
            )
            starts[found] = (first + where) * width - data.length
            found += 1

        for index in range(1, found):
            if values[index] < values[best] or (values[index] == values[best] and starts[index] < starts[best]):
                best = index
        minimum.cost, minimum.start = values[best], starts[best]

    cdef int64_t first_within(self, int job, int64_t start, int64_t end, int64_t most) noexcept nogil:
        """Move `start` toward `end`, but only past starts whose priced cost exceeds `most`."""
        cdef int64_t length = self.scaled[job].length, on_time = self.scaled[job].due - length
        cdef int64_t width = self.width, kink
        if self.priced_cost(job, start) <= most:
            return start
        while start != end:
            if start < end:
                kink = min(end, (self.stretch_of(start) + 1) * width,
                           (self.stretch_of(start + length) + 1) * width - length)
                kink = on_time if start < on_time < kink else kink
            else:
                kink = max(end, self.stretch_of(start - 1) * width,
                           self.stretch_of(start + length - 1) * width - length)
                kink = on_time if kink < on_time < start else kink
            if self.priced_cost(job, kink) <= most:
                break
            start = kink
        return start

    cdef int64_t to_bound(self, int64_t value) noexcept nogil:
        """The cost that a value of W proves for the members. Costs are whole, so it rounds up."""
        return self.overdue + max(divide_up(value, self.scale), 0)

    cdef void find_subgradient(self, const State* state) noexcept nogil:
        """For each stretch, the time that the minimisers use less the time there is, per unit of width."""
        cdef int64_t* steps = self.load
        cdef int64_t* parts = self.load + self.stretches + 2
        cdef const int64_t* starts = self.starts(state)
        cdef int64_t width = self.width, first = self.stretch_of(self.begin), level = 0, stretch, time, sign
        cdef int index, side, job
        memset(self.load, 0, 2 * (self.stretches + 2) * sizeof(int64_t))
        for index in range(self.count + 1):
            for side in range(2):
                if index < self.count:
                    job = self.members[index]
                    time, sign = starts[job] + side * self.scaled[job].length, 1 - 2 * side
                else:
                    time, sign = self.problem.horizon if side else self.begin, 2 * side - 1
                stretch = self.stretch_of(time)
                steps[stretch] += sign
                parts[stretch] += sign * (time - stretch * width)
        for stretch in range(first, self.stretches):
            level += steps[stretch]
            self.ascent.subgradient[stretch] = level - parts[stretch] * self.per_width

    cdef void resume(self, const State* state, double boldness) noexcept nogil:
        """Start an ascent from an evaluated state."""
        cdef const int64_t* prices = self.prices(state)
        cdef int first = self.stretch_of(self.begin), stretch
        cdef double per_scale = 1.0 / self.scale
        for stretch in range(first, self.stretches):
            self.ascent.point[stretch] = prices[stretch] * per_scale
        memcpy(self.trial, state, self.state_bytes)
        self.ascent.restart(first, self.stretches, boldness)

    cdef int64_t iterate(self, State* state, int64_t* best, int64_t last, double target) noexcept nogil:
        """Step on from the trial, whose value is `last`, and return the new trial's. Keeps the best."""
        cdef int first = self.ascent.first, count = self.stretches - first
        cdef double job_span = <double>count / max(self.count, 1)
        cdef const double* subgradient = self.ascent.subgradient + first
        cdef double* shaped = self.ascent.shaped + first
        self.find_subgradient(self.trial)
        if self.ascent.rule.kind == AVERAGED:
            memcpy(shaped, subgradient, count * sizeof(double))
            smooth(subgradient, shaped, count, SMOOTHING_SPAN * job_span, SMOOTHING_WEIGHT)
        self.ascent.step(<double>last / self.scale, target - self.overdue)
        self.set_prices(self.trial, self.ascent.point)
        self.run.work += 16 * count
        cdef int64_t value = self.evaluate(self.trial)
        if value > best[0] and self.run.stop == RUNNING:
            best[0] = value
            memcpy(state, self.trial, self.state_bytes)
        return value

    cdef int64_t ascend(self, State* state, int64_t iterations, int64_t target, int64_t cutoff,
                        double boldness) noexcept nogil:
        """Improve a state until its bound reaches the cutoff. Returns its value; void if the run stops."""
        cdef int64_t best = self.evaluate(state), value = best, iteration
        for iteration in range(iterations):
            if self.run.stop != RUNNING or self.to_bound(best) >= min(cutoff, target):
                break
            if iteration == 0:
                self.resume(state, boldness)
            value = self.iterate(state, &best, value, target)
        return self.evaluate(state)  # the last evaluated must be this state, not a trial
