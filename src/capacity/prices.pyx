"""The capacity bound W(u): jobs may overlap, and pay for the time they use.

Prices are constant on stretches of equal width, so the work does not grow with the horizon. At width 1
this is the paper's relaxation. All values are exact 64-bit integers.
"""

cimport cython
from libc.stdint cimport INT64_MAX, int64_t, uint64_t
from libc.string cimport memcpy, memset

from .model cimport (
    Job, Pair, Part, Problem, Span, cheapest_of, cost_slope, earliness_of, fee_of, move_job, scale_cost, start_at,
    unlimited, weight_of
)
from .runtime cimport Task, divide_up, scramble

cdef double SCALED_COSTS = 2.0 ** 58  # most that scale * total weight * horizon may be, unless the scale is 1
cdef int64_t PRICED_TIME = 1LL << 60  # most that one price times the horizon may be
cdef double SMOOTHING_WEIGHT = 4
cdef int64_t MOST_CELLS = 16_000_000  # jobs times stretches: the cost of one iteration
cdef int64_t FEWER_CELLS = 3_000_000  # with idle time or setups, where an ascent needs many more iterations
cdef int64_t FEWEST_STRETCHES = 256
cdef double MOST_SPREAD = 4           # how many times as many stretches idle time may call for
cdef int LEAP = 16                    # stretches that a window is trimmed by at once, with a vector scan
cdef Span AT_ZERO = Span(0, 0, 0, 0)


cpdef int64_t default_stretches(Problem problem, int64_t a_job=8) noexcept:
    """Finer prices give better bounds, slower iterations and larger states."""
    cdef double spread = max(min(<double>problem.horizon / max(problem.total_length, 1), MOST_SPREAD), 1)
    cdef int64_t cells = MOST_CELLS if problem.packed else FEWER_CELLS
    return max(min(<int64_t>(a_job * problem.n * spread), cells // max(problem.n, 1)), FEWEST_STRETCHES)


cdef int64_t tag_of(Problem problem, int64_t width) noexcept:
    cdef const Job* job
    cdef uint64_t tag = scramble(width)
    cdef int index
    for index in range(problem.n):
        job = &problem.jobs[index]
        tag = scramble(scramble(scramble(tag + <uint64_t>job.length) + <uint64_t>weight_of(job)) + <uint64_t>job.due)
        if not problem.plain:
            tag = scramble(scramble(tag + <uint64_t>earliness_of(job)) + <uint64_t>fee_of(job))
            tag = scramble(scramble(scramble(tag + <uint64_t>job.earliest) + <uint64_t>job.latest) + problem.horizon)
    return <int64_t>(tag >> 1) | 1


@cython.final
cdef class Capacity(PriceAscent):
    def __cinit__(self, Part _other, _rule, int64_t most_stretches, int64_t finest_scale=1 << 26):
        cdef int64_t horizon = max(self.problem.horizon, 1)
        cdef double costs = <double>max(self.problem.total_weight, 1) * horizon + self.problem.total_fee
        self.lay_out(self.problem.horizon, most_stretches)
        self.scale, self.smoothing = finest_scale, SMOOTHING_WEIGHT
        while self.scale > 1 and self.scale * costs > SCALED_COSTS:
            self.scale //= 2
        self.price_limit = PRICED_TIME // horizon
        self.least_price = -self.price_limit if self.problem.packed else 0
        self.state_bytes = sizeof(State) + 8 * (self.stretches + 1 + 2 * self.problem.n)
        self.tag = tag_of(self.problem, self.width)
        self.changeovers = Changeovers(self) if self.problem.batched and self.stretches else None

    cdef bint open(self) noexcept nogil:
        """Allocate, and focus on the whole instance in the incumbent's order."""
        if not (
            self.reserve()
            and self.run.reserve(&self.present, self.problem.n, 1)
            and self.run.reserve(&self.stale, self.problem.n, sizeof(Minimum))
            and self.run.reserve(&self.scaled, self.problem.n, sizeof(Job))
            and self.run.reserve(&self.running, self.stretches + 2, sizeof(int64_t))
        ):
            return False
        self.count = self.problem.n
        memcpy(self.members, self.best.sequence, self.count * sizeof(int))
        self.focus(&AT_ZERO, 1)
        return True

    cdef bint pay_changeovers(self) noexcept nogil:
        """From now on, where there are families and the memory. Says whether it does."""
        self.pays_changeovers = self.changeovers is not None and self.changeovers.open(self)
        return self.pays_changeovers

    cdef void focus(self, const Span* spans, int count) noexcept nogil:
        """Turn to the jobs in `members`, after a prefix with these spans."""
        cdef Job* job
        cdef int64_t horizon = self.problem.horizon
        cdef int index
        self.spans, self.span_count, self.prefix_cost = spans, count, cheapest_of(&spans[count - 1])
        self.shift, self.overdue, self.blocked = spans[0].first - horizon, 0, False
        for index in range(self.count):
            self.shift += self.problem.most_time(self.members[index])
        if not self.problem.packed:
            self.shift = max(self.shift, 0)
        self.begin = spans[0].first - self.shift
        for index in range(self.count):
            job = &self.scaled[self.members[index]]
            job[0] = self.problem.jobs[self.members[index]]
            self.overdue += move_job(job, self.shift, horizon)
            job.earliest, job.latest = max(job.earliest, self.begin + job.length), min(job.latest, horizon)
            scale_cost(job, self.scale, 0)
        if self.problem.before:
            self.chain_windows()
        for index in range(self.count if not self.problem.simple else 0):
            job = &self.scaled[self.members[index]]
            self.blocked |= job.earliest > job.latest

    cdef void chain_windows(self) noexcept nogil:
        """Among the members, a job ends at least its own length after each predecessor."""
        cdef Job* jobs = self.scaled
        cdef Pair pair
        cdef int count = self.problem.pair_count, index
        memset(self.present, 0, self.problem.n)
        for index in range(self.count):
            self.present[self.members[index]] = True
        for index in range(count):
            pair = self.problem.pairs[index]
            if self.present[pair.first] and self.present[pair.second]:
                jobs[pair.second].earliest = max(jobs[pair.second].earliest,
                                                 jobs[pair.first].earliest + jobs[pair.second].length)
            pair = self.problem.pairs[count - 1 - index]
            if self.present[pair.first] and self.present[pair.second]:
                jobs[pair.first].latest = min(jobs[pair.first].latest,
                                              jobs[pair.second].latest - jobs[pair.second].length)
        self.run.work += 6 * count

    cdef void price_by_order(self, State* state, const int64_t* ends) noexcept nogil:
        """Price each time by what a delay then costs the members, run in their present order.

        They end at the given times or, with NULL, run back to back up to the horizon.
        """
        cdef double* prices = self.ascent.point
        cdef const Job* job
        cdef int64_t end = self.problem.horizon, own_end
        cdef int stretch = self.stretches - 1, index
        cdef double price = 0, rise, middle
        for index in range(self.count - 1, -1, -1):
            job = &self.scaled[self.members[index]]
            own_end = ends[self.members[index]] if ends else end
            if own_end < end and self.problem.waits and not self.problem.changes:
                price = 0  # idle time takes up any delay
            end = own_end
            rise = <double>cost_slope(job, end) / self.scale
            while stretch >= 0:
                middle = min((stretch + 0.5) * self.width, self.problem.horizon - 0.5)
                if middle <= end - job.length:
                    break
                prices[stretch] = price + rise * max(end - middle, 0) / max(job.length, 1)
                stretch -= 1
            price += rise
            end -= job.length
        for index in range(stretch + 1):
            prices[index] = price
        memset(state, 0, self.state_bytes)
        self.set_prices(state, prices)

    cdef int64_t evaluate(self, State* state) noexcept nogil:
        # In a schedule the jobs use each time at most once, and all of it unless no price is negative. So
        # their payments add up to at most the price of all of it. Each pays, with its cost, at least its least.
        cdef const int64_t* prices = self.prices(state)
        cdef int64_t* least = self.least(state)
        cdef int64_t* starts = self.starts(state)
        cdef int64_t first = self.stretch_of(self.begin), last = self.stretch_of(self.problem.horizon)
        cdef int64_t stretch, total = 0, cost, time
        cdef int index, job, count = 0
        for stretch in range(first, last + 1):
            self.running[stretch] = total
            total += self.width * prices[stretch]
        self.evaluated, self.entry_cost = state, INT64_MAX
        for index in range(self.span_count):
            cost = self.priced_span(&self.spans[index], &time)
            if cost < self.entry_cost:
                self.entry_cost, self.entry_time = cost, time - self.shift
        total = self.entry_cost + self.paid(self.begin) - self.paid(self.problem.horizon)
        # With precedences, other members give other windows.
        if state.shift != self.shift or state.begin > self.begin or self.problem.before:
            memset(starts, -1, self.problem.n * sizeof(int64_t))
        state.shift, state.begin = self.shift, self.begin
        for index in range(self.count):
            job = self.members[index]
            # A minimum over more starts that is still among these starts is their minimum too.
            self.stale[count].job = job
            count += starts[job] < self.begin
        if self.run.share(<Task>Capacity.minimise, <void*>self, count, 60 + last - first):
            return 0
        for index in range(count):
            job = self.stale[index].job
            least[job], starts[job] = self.stale[index].cost, self.stale[index].start
        for index in range(self.count):
            total += least[self.members[index]]
        self.run.work += last - first + 2 * self.count
        return total + self.changeovers.evaluate(self, state) if self.pays_changeovers else total

    cdef int64_t priced_span(self, const Span* span, int64_t* where) noexcept nogil:
        """The least `priced_end` in a span. That is linear between borders."""
        cdef int64_t end = span.first, least = self.priced_end(span, end), cost
        where[0] = end
        while end < span.last:
            end = min((self.stretch_of(end) + 1) * self.width, span.last)
            cost = self.priced_end(span, end)
            if cost < least:
                least, where[0] = cost, end
        return least

    cdef void trim_span(self, Span* span, int64_t most) noexcept nogil:
        """Cut whole stretches from a span's ends where `priced_end` exceeds `most`."""
        cdef int64_t border
        while span.first < span.last and self.priced_end(span, span.first) > most:
            border = min((self.stretch_of(span.first) + 1) * self.width, span.last)
            if self.priced_end(span, border) <= most:
                break
            start_at(span, border)
        while span.first < span.last and self.priced_end(span, span.last) > most:
            border = max(self.stretch_of(span.last - 1) * self.width, span.first)
            if self.priced_end(span, border) <= most:
                break
            span.last = border

    cdef int64_t priced_cost(self, int job, int64_t start) noexcept nogil:
        cdef Grid grid = self.grid()
        return priced_cost(&grid, &self.scaled[job], start)

    cdef void minimise(self, int index) noexcept nogil:
        self.minimise_within(&self.stale[index], 0, unlimited())

    cdef inline void minimise_within(self, Minimum* minimum, int64_t first_end, int64_t last_end) noexcept nogil:
        """A job's least priced cost between two ends, and the earliest start that gives it; -1 if there is none."""
        cdef int job = minimum.job
        cdef const Job* data = &self.scaled[job]
        cdef Grid grid = self.grid()
        # Where no start is left, no schedule is sought here, and any value is a bound.
        cdef int64_t soonest = data.earliest, latest = data.latest
        if self.earliest:
            soonest, latest = max(soonest, self.earliest[job]), min(latest, self.latest[job])
        soonest = min(soonest, self.problem.horizon) - data.length
        latest = max(latest - data.length, soonest)
        soonest, latest = max(soonest, first_end - data.length), min(latest, last_end - data.length)
        if soonest > latest:
            minimum.cost, minimum.start = INT64_MAX, -1
        else:
            minimum.cost = least_priced(self.kernels, &grid, data, soonest, latest, &minimum.start)

    cdef int64_t first_within(self, int job, int64_t start, int64_t end, int64_t most) noexcept nogil:
        """Move `start` toward `end`, but only past starts whose priced cost exceeds `most`."""
        cdef int64_t length = self.scaled[job].length, on_time = self.scaled[job].due - length
        cdef int64_t width = self.width, kink, _at
        cdef Grid grid = self.grid()
        if self.priced_cost(job, start) <= most:
            return start
        while max(end - start, start - end) > LEAP * width:
            kink = (self.stretch_of(start) + (LEAP if start < end else 1 - LEAP)) * width
            if least_priced(self.kernels, &grid, &self.scaled[job], min(start, kink), max(start, kink), &_at) <= most:
                break
            start = kink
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
        return self.overdue + max(divide_up(value, self.scale), 0)

    cdef void find_subgradient(self, const State* state) noexcept nogil:
        cdef const int64_t* starts = self.starts(state)
        cdef double* subgradient = self.ascent.subgradient
        cdef int index, job, stretch
        for index in range(self.count):
            job = self.members[index]
            self.add_load(0, starts[job], starts[job] + self.scaled[job].length, 1)
        self.add_load(0, self.entry_time, self.horizon, -1)
        self.sum_loads()
        for index in range(self.changeovers.periods if self.pays_changeovers else 0):
            if self.changeovers.set_up[index]:
                stretch = min(self.changeovers.cheapest[index], self.stretches - 1)
                subgradient[stretch] += self.changeovers.set_up[index] * self.per_width

    cdef double job_span(self) noexcept nogil:
        if self.packed:
            return <double>(self.stretches - self.ascent.first) / max(self.count, 1)
        return self.problem.total_length * self.per_width / self.problem.n
