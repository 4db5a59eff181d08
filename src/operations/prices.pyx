"""The capacity bound for orders of several operations: each order takes its cheapest timing at the prices.

Each job keeps one successor, so orders are trees, and a dynamic programme over the ticks of each job's end is exact.
The other precedences count only in the heads. Prices are never negative. All values are exact 64-bit integers.
"""

cimport cython
from libc.stdint cimport int64_t

from .capacity cimport PriceAscent, State
from .heuristics cimport Annealer
from .model cimport (
    Job, Link, MachineKind, Part, elapsed, is_free, job_cost, latest_within, time_on, unlimited, worked
)
from .runtime cimport divide_up, sort_by

cdef double SCALED_SUMS = 2.0 ** 58  # most that scaled costs, or payments, may add up to
cdef double SLACK = 1.1              # of the horizon, against a good schedule's last end
cdef double MOST_CELLS = 3e7         # jobs times kinds times ticks: the cost of one iteration
cdef double LEAST_ITERATIONS = 200   # that the clock leaves time for
cdef double SLOW_CELL = 40           # what a cell counts for with breaks
cdef int64_t MOST_TICKS = 200        # of a mean job
cdef double PRICES_A_JOB = 128       # on a row, in the time of a mean job
cdef double FRESH_SHARE = 0.05  # of the last choice in a mean start
cdef double MOST_SLACK = 0.3  # share of its slack that an order gives up in a schedule
cdef double SMOOTHING_WEIGHT = 0.5


cdef inline int64_t wanted_by(const Job* job) noexcept nogil:
    return job.latest if is_free(job) else min(job.due, job.latest)


cdef inline int64_t least_charge(const int64_t* paid, const int64_t* rates, int64_t tick, int64_t ticks, int64_t rest,
                                 int64_t width) noexcept nogil:
    """For work that ends in that tick, and is `rest` short of so many.

    A later end pays more at its own tick's price, and less at that of one of the two in which it can begin.
    """
    cdef int64_t first = tick - ticks, rise = min(rates[tick] - max(rates[first], rates[first + 1]), 0)
    return max(paid[tick] - paid[first] - rates[first] * rest + rise * (width - 1), 0)


@cython.final
cdef class OrderCapacity(PriceAscent):
    def __cinit__(self, Part _other, _rule):
        self.rows, self.smoothing = self.shop.kind_count + self.shop.links.tool_count, SMOOTHING_WEIGHT
        self.partial = PartialList(self)

    @property
    def successors(self):
        return [self.operations[job].successor for job in range(self.n)]

    cdef int64_t usual_stretches(self, int64_t makespan) noexcept nogil:
        return <int64_t>min(PRICES_A_JOB * SLACK * makespan * self.n / (self.shop.total_length + 1.0) + 1, 1e5)

    cdef bint open(self, int64_t makespan, double work) noexcept nogil:
        """Allocate, for a clock on which an ascent takes about so much work."""
        cdef int64_t stretches = self.usual_stretches(makespan)
        cdef int64_t horizon = min(<int64_t>(SLACK * makespan) + self.shop.longest, self.shop.horizon) + 1, width
        cdef double cells = 0
        cdef int job, kind, largest
        for kind in range(self.shop.kind_count):
            for job in range(self.n):
                cells += self.shop.kinds[kind].eligible[job]
                self.has_least_setups |= self.shop.kinds[kind].least_setups[job] > 0
        cells *= horizon / min(MOST_CELLS, work / LEAST_ITERATIONS)
        cells *= SLOW_CELL if self.shop.has_breaks else 5.0 if self.shop.links.tool_count else 3.0 if cells > 1 else 1.0
        self.tick = <int64_t>max(cells + 1, self.shop.total_length // (MOST_TICKS * self.n))
        width = self.tick * divide_up(horizon, stretches * self.tick)
        self.lay_out(width * divide_up(horizon, width), divide_up(horizon, width))
        self.ticks, self.margin = self.horizon // self.tick, min(self.shop.longest, self.horizon) // self.tick + 2
        self.state_bytes, self.scale = sizeof(State) + 8 * self.size(), 1 << 26
        cdef double spans = 4.0 * self.horizon * (self.n + self.m)
        while self.scale > 1 and self.scale * (spans * (self.shop.total_weight + 1) + self.shop.ceiling) > SCALED_SUMS:
            self.scale //= 2
        self.price_limit = <int64_t>(SCALED_SUMS / spans)
        largest = self.form_orders() if (
            self.reserve() and self.partial.open() and self.run.reserve(&self.operations, self.n, sizeof(Operation))
            and self.run.reserve(&self.zeros, self.ticks + 1, 8)
            and self.run.reserve(&self.sequence, self.n, sizeof(int))
            and self.run.reserve(&self.scratch, max(self.ticks + 1, 2 * self.n), 8)
        ) else 0
        return largest and self.run.reserve_raw(&self.table, largest * (self.ticks + 1), 8) and (
            self.run.reserve(&self.paid, 2 * self.rows * (self.margin + self.ticks + 2), 8)
        )

    cdef int form_orders(self) noexcept nogil:
        """Each job keeps the successor that must start first to be on time. Returns the most jobs of an order."""
        cdef int64_t* keys = self.scratch
        cdef int64_t* starts = self.scratch + self.n
        cdef const Link* link
        cdef Operation* own
        cdef int64_t soonest
        cdef int index, job, size = 0, largest = 0
        for index in range(self.n - 1, -1, -1):
            job, soonest = self.shop.links.order[index], 2 * unlimited()
            own, link = &self.operations[job], self.shop.links.out_of(job)
            own.successor, own.most, self.sequence[job] = -1, unlimited(), job
            while link < self.shop.links.out_of(job + 1):
                if starts[link.job] - link.lag < soonest:
                    soonest, own.successor, own.lag = starts[link.job] - link.lag, link.job, link.lag
                link += 1
            soonest = min(soonest, wanted_by(&self.shop.jobs[job]))
            starts[job] = soonest - self.shop.lengths[job]
            keys[job] = (keys[own.successor] // self.n if own.successor >= 0 else index) * self.n + index
        sort_by(self.sequence, self.n, keys)
        for index in range(self.n):
            size, largest = (size + 1) * (self.operations[self.sequence[index]].successor >= 0), max(largest, size + 1)
        return largest

    cdef inline int64_t available_from(self, int slot) noexcept nogil:
        """A job that is left starts no sooner than now, but its setup may."""
        return min(max(self.partial.slots[slot].free, 0 if self.has_least_setups else self.partial.now), self.horizon)

    cdef int64_t evaluate(self, State* state) noexcept nogil:
        # A machine or a tool has one job at a time, so the jobs pay at most for all the time that each one has left.
        cdef int64_t total = 0, ticks = self.width // self.tick, tick
        cdef int64_t* paid
        cdef int64_t* rates
        cdef int row, stretch, index, first = 0
        self.overdue = 0 if self.partial.find_heads() else unlimited()
        if self.overdue:
            return 0
        for row in range(self.rows):
            paid, rates = self.row(row), self.rates(row)
            for stretch in range(self.stretches):
                for tick in range(stretch * ticks, (stretch + 1) * ticks):
                    rates[tick] = self.prices(state)[row * self.stretches + stretch]
                    paid[tick + 1] = paid[tick] + self.tick * rates[tick]
        self.run.work += self.rows * self.ticks
        for index in range(self.m + self.shop.links.tool_count):
            row = self.shop.kind_of[index] if index < self.m else self.shop.kind_count + index - self.m
            total -= self.row(row)[self.ticks] - self.paid_by(row, self.available_from(index))
        for index in range(self.n):
            if self.operations[self.sequence[index]].successor < 0:
                if not self.partial.placed[self.sequence[index]]:
                    total += self.price_order(self.sequence + first, index + 1 - first)
                first = index + 1
                if self.run.spend(0):
                    return 0
        return total

    cdef int64_t price_order(self, const int* jobs, int count) noexcept nogil:
        """The least priced cost of those of its jobs that are left. It also makes their choices."""
        cdef const Job* data = &self.shop.jobs[jobs[count - 1]]
        cdef Operation* root = &self.operations[jobs[count - 1]]
        cdef Operation* own
        cdef int64_t* costs
        cdef int64_t least = unlimited(), last, slack
        cdef int index, job
        root.most = max(root.most, job_cost(data, self.partial.ends[jobs[count - 1]]))
        while True:  # a later end than is tried costs more than `most` by itself
            last, costs = latest_within(data, root.most) if root.most < unlimited() else unlimited(), self.table
            for index in range(count - 1, -1, -1):
                job, own = jobs[index], &self.operations[jobs[index]]
                own.first = min(self.partial.ends[job] // self.tick, self.ticks)
                own.last = min(last // self.tick, self.ticks)
                if own.successor >= 0 and self.operations[own.successor].last < self.ticks:
                    slack = (own.lag + self.shop.jobs[own.successor].length) // self.tick
                    own.last = self.operations[own.successor].last - slack
                own.last = max(own.last, own.first)
                own.costs, costs = costs - own.first, costs + own.last + 1 - own.first
            for index in range(count):
                if not self.partial.placed[jobs[index]]:
                    self.price_job(jobs[index])
            least = root.costs[root.last]
            if root.last == self.ticks or least // self.scale <= root.most:
                break
            root.most = least // self.scale if least < unlimited() else unlimited()
        root.most = least // self.scale + least // self.scale // 4
        self.choose(jobs[count - 1], root.last)
        return least

    cdef void price_job(self, int job) noexcept nogil:
        """Fill its costs, from those of its predecessors."""
        cdef Operation* own = &self.operations[job]
        cdef int64_t* costs = own.costs
        cdef int64_t first, last, tick, least
        cdef int kind
        for tick in range(own.first, own.last + 1):
            costs[tick] = unlimited()
        for kind in range(self.shop.kind_count):
            if not self.shop.kinds[kind].eligible[job]:
                continue
            tick, least = min(self.partial.soonest_on(kind, job) // self.tick, self.ticks), unlimited()
            first, last = tick, min(own.last, self.shop.jobs[job].latest // self.tick)
            while tick <= own.last:
                if first < tick < last and not self.shop.kinds[kind].breaks.count:
                    least, tick = self.sweep(job, kind, tick, last, least), last
                if tick <= last:
                    least = min(least, self.cost_at(job, kind, tick))
                    self.run.work += <int64_t>SLOW_CELL
                costs[tick], tick = min(costs[tick], least), tick + 1

    cdef int64_t sweep(self, int job, int kind, int64_t first, int64_t end, int64_t least) noexcept nogil:
        """The same by `cost_at`, for the ticks before `end`, where no break bends the clock."""
        cdef const Job* data = &self.shop.jobs[job]
        cdef const MachineKind* own = &self.shop.kinds[kind]
        cdef const Link* link = self.shop.links.into(job)
        cdef const int64_t* paid = self.row(kind)
        cdef const int64_t* begun = paid - own.jobs[job].length // self.tick
        cdef const int64_t* before = self.zeros
        cdef const int64_t* other
        cdef int64_t* sums = self.scratch
        cdef int64_t* costs = self.operations[job].costs
        cdef int64_t late = end if is_free(data) else min(max(data.due // self.tick + 1, first), end), tick
        cdef int64_t cost = self.scale * own.charges[job], slope = self.scale * data.lines[1].slope * self.tick
        while link < self.shop.links.into(job + 1):
            if self.follows(link.job, job):
                other = self.operations[link.job].costs - (link.lag + time_on(own, job)) // self.tick
                for tick in range(first, end if before != self.zeros else 0):
                    sums[tick] = min(before[tick] + other[tick], unlimited())
                before = other if before == self.zeros else sums
            link += 1
        if self.tick > 1 or self.shop.links.tools[job] >= 0:
            self.add_charges(before, kind, own.jobs[job].length, first, end)
            before, begun = sums, paid
        if self.shop.links.tools[job] >= 0:
            self.add_charges(sums, self.shop.kind_count + self.shop.links.tools[job], own.jobs[job].length, first, end)
        for tick in range(first, late):
            least = min(least, cost + paid[tick] - begun[tick] + before[tick])
            costs[tick] = min(costs[tick], least)
        cost += self.scale * job_cost(data, late * self.tick) if late < end else 0
        for tick in range(late, end):
            least, cost = min(least, cost + paid[tick] - begun[tick] + before[tick]), cost + slope
            costs[tick] = min(costs[tick], least)
        self.run.work += end - first
        return least

    cdef void add_charges(self, const int64_t* sums, int row, int64_t length, int64_t first,
                          int64_t end) noexcept nogil:
        """Into the scratch row."""
        cdef int64_t ticks = divide_up(length, self.tick), rest = ticks * self.tick - length, tick
        for tick in range(first, end):
            self.scratch[tick] = sums[tick] + least_charge(self.row(row), self.rates(row), tick, ticks, rest, self.tick)
        self.run.work += 2 * (end - first)

    cdef inline int64_t cost_at(self, int job, int kind, int64_t tick) noexcept nogil:
        """At most what a job, and all before it, pay at any end in that tick."""
        cdef const MachineKind* own = &self.shop.kinds[kind]
        cdef const Link* link = self.shop.links.into(job)
        cdef const Operation* before
        cdef int tool = self.shop.links.tools[job]
        cdef int64_t end = max(tick * self.tick, self.partial.ends[job]), last
        cdef int64_t cost = self.scale * (job_cost(&self.shop.jobs[job], end) + own.charges[job])
        if tick < self.ticks:
            cost += self.charge(kind, job, kind, tick)
            cost += self.charge(self.shop.kind_count + tool, job, kind, tick) if tool >= 0 else 0
        while link < self.shop.links.into(job + 1):
            if self.follows(link.job, job):
                before = &self.operations[link.job]
                last = self.latest_start(job, kind, tick, time_on(own, job)) - link.lag
                last = min(last // self.tick, before.last) if last >= 0 else -1
                cost = min(cost + before.costs[last], unlimited()) if last >= before.first else unlimited()
            link += 1
        return cost

    cdef inline int64_t latest_start(self, int job, int kind, int64_t tick, int64_t time) noexcept nogil:
        """Of so much work, that ends in that tick."""
        cdef int64_t end = (tick + 1) * self.tick - 1 if tick < self.ticks else unlimited()
        if not (self.shop.kinds[kind].breaks.count and time):
            return end - time
        return elapsed(&self.shop.kinds[kind].breaks, worked(&self.shop.kinds[kind].breaks, end) - time + 1) - 1

    cdef inline int64_t charge(self, int row, int job, int kind, int64_t tick) noexcept nogil:
        """At most the prices of the job's time and its least setup, at any end in that tick."""
        cdef int64_t length = self.shop.kinds[kind].jobs[job].length, ticks = divide_up(length, self.tick)
        if self.shop.kinds[kind].breaks.count:
            return max(self.row(row)[tick] - self.paid_by(row, self.latest_start(job, kind, tick, length)), 0)
        ticks = min(ticks, tick + 2)  # all time before 0 is alike
        return least_charge(self.row(row), self.rates(row), tick, ticks, ticks * self.tick - length, self.tick)

    cdef void choose(self, int job, int64_t last) noexcept nogil:
        """Its cheapest end up to that tick, the soonest of equals; and then those of the jobs before it."""
        cdef Operation* own
        cdef const Link* link
        cdef int64_t least, cost, low, middle
        cdef int* stack = self.members
        cdef int count = 1, kind
        stack[0], self.operations[job].end = job, last
        while count:
            count, job = count - 1, stack[count - 1]
            own, least = &self.operations[job], 2 * unlimited()
            low, own.end = own.first, min(max(own.end, own.first), own.last)
            while low < own.end:
                middle = (low + own.end) // 2
                low, own.end = (low, middle) if own.costs[middle] == own.costs[own.end] else (middle + 1, own.end)
            for kind in range(self.shop.kind_count):
                if self.shop.kinds[kind].eligible[job]:
                    cost = self.cost_at(job, kind, own.end)
                    if min(self.partial.soonest_on(kind, job) // self.tick, self.ticks) > own.end:
                        cost += unlimited() // 2
                    least, own.kind = (cost, kind) if cost < least else (least, own.kind)
            link = self.shop.links.into(job)
            while link < self.shop.links.into(job + 1):
                if self.follows(link.job, job):
                    last = self.latest_start(job, own.kind, own.end, time_on(&self.shop.kinds[own.kind], job))
                    stack[count], self.operations[link.job].end = link.job, (last - link.lag) // self.tick
                    count += 1
                link += 1
            self.run.work += 100

    cdef int64_t to_bound(self, int64_t value) noexcept nogil:
        return self.overdue or max(divide_up(value, self.scale), 0)

    cdef inline int64_t start_of(self, int job) noexcept nogil:
        """Of its choice, with its least setup."""
        cdef const Operation* own = &self.operations[job]
        if own.end == self.ticks:
            return max(self.horizon, self.partial.readies[job])
        return max(self.latest_start(job, own.kind, own.end, self.shop.kinds[own.kind].jobs[job].length), 0)

    cdef void find_subgradient(self, const State* state) noexcept nogil:
        cdef const Operation* own
        cdef int64_t start, end
        cdef int index, job
        for index in range(self.m + self.shop.links.tool_count):
            self.add_load(self.shop.kind_of[index] if index < self.m else self.shop.kind_count + index - self.m,
                          self.available_from(index), self.horizon, -1)
        for job in range(self.n):
            own = &self.operations[job]
            if not self.partial.placed[job] and own.end < self.ticks:
                start, end = self.start_of(job), (own.end + 1) * self.tick - 1
                self.add_load(own.kind, start, end, 1)
                if self.shop.links.tools[job] >= 0:
                    self.add_load(self.shop.kind_count + self.shop.links.tools[job], start, end, 1)
        self.sum_loads()

    cdef void average(self) noexcept nogil:
        """Choices leap about with the prices, but their mean follows the linear programme's solution."""
        cdef int job
        for job in range(self.n):
            self.operations[job].mean_start += FRESH_SHARE * (self.start_of(job) - self.operations[job].mean_start)

    cdef double job_span(self) noexcept nogil:
        return max(self.shop.total_length / <double>(self.width * self.n), 1)

    cdef void suggest(self, Annealer annealer) noexcept nogil:
        """Make a schedule in the order of the mean starts. An order that has slack gives up some of it."""
        cdef int64_t* keys = annealer.dispatcher.keys
        cdef const Operation* own
        cdef double share = self.run.uniform() * MOST_SLACK, slack = 0
        cdef int index, job
        for index in range(self.n - 1, -1, -1):
            job, own = self.sequence[index], &self.operations[self.sequence[index]]
            if own.successor < 0:
                slack = min(wanted_by(&self.shop.jobs[job]), 2 * self.horizon) - self.shop.lengths[job]
                slack = max(slack - own.mean_start, 0)
            keys[job] = <int64_t>(own.mean_start + share * slack)
        annealer.dispatcher.dispatch(NULL)
        annealer.cooler.keep()
