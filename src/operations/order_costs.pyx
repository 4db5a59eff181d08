"""What each order pays at given prices, if it takes its cheapest timing.

Each job keeps one successor, so orders are trees, and a dynamic programme over the ticks of each job's end is exact.
The other precedences count only in the windows. All values are exact 64-bit integers.
"""

cimport cython
from libc.stdint cimport int64_t

from .kernels cimport Ends, PriceRow
from .model cimport (
    Breaks, Job, Link, MachineKind, Part, breaks_before, elapsed, is_free, job_cost, latest_within, time_on, unlimited,
    worked
)
from .runtime cimport sort_by


cdef inline int64_t wanted_by(const Job* job) noexcept nogil:
    return job.latest if is_free(job) else min(job.due, job.latest)


cdef inline int64_t until_break(const Breaks* breaks, int64_t time) noexcept nogil:
    return breaks.begins[breaks_before(breaks, time)] - time


@cython.final
cdef class OrderCosts(Part):
    def __cinit__(self, Part _other):
        self.partial, self.rows = PartialList(self), self.shop.kind_count + self.shop.links.tool_count

    cdef bint open(self, int64_t scale, int64_t tick, int64_t ticks) noexcept nogil:
        self.scale, self.tick, self.ticks = scale, tick, ticks
        self.most_cost = max(unlimited() // (4 * scale * self.n), self.shop.ceiling)
        if not (
            self.partial.open() and self.run.reserve(&self.operations, self.n, sizeof(Operation))
            and self.run.reserve(&self.sequence, self.n, sizeof(int))
            and self.run.reserve(&self.stack, self.n, sizeof(int))
            and self.run.reserve(&self.zeros, ticks + 1, 8) and self.run.reserve(&self.values, ticks + 1, 8)
            and self.run.reserve(&self.sums, max(ticks + 1, 2 * self.n), 8)
            and self.run.reserve(&self.paid, 2 * self.rows * (ticks + 4), 8)
        ):
            return False
        self.table_size = self.form_orders() * (ticks + 1)
        return self.run.reserve_raw(&self.table, 2 * self.table_size, 8)

    cdef int form_orders(self) noexcept nogil:
        """Each job keeps the successor that must start first to be on time. Returns the most jobs of an order."""
        cdef int64_t* keys = self.sums
        cdef int64_t* starts = self.sums + self.n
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

    cdef int64_t price_orders(self) noexcept nogil:
        """Their sum, or `unlimited` if one has no timing. It also makes their choices. Void if the run stops."""
        cdef int64_t total = 0
        cdef int first = 0, index, job, successor
        for job in range(self.n):
            self.operations[job].root = -1
        for index in range(self.n):
            job, successor = self.sequence[index], self.operations[self.sequence[index]].successor
            if not self.partial.placed[job] and (successor < 0 or self.partial.placed[successor]):
                if not self.price_order(self.sequence + first, index + 1 - first):
                    return unlimited()
                total += self.operations[job].least
                self.choose(job)
                if self.run.spend(0):
                    break
            first = index + 1 if successor < 0 else first
        return total

    cdef void trim_windows(self, int64_t slack) noexcept nogil:
        """To the ends at which each order, as priced last, pays at most so much more than its least."""
        cdef Operation* root
        cdef int first = 0, index
        for index in range(self.n):
            root = &self.operations[self.sequence[index]]
            if root.successor < 0:
                if not self.partial.placed[self.sequence[index]]:
                    root.most = (root.least + slack) // self.scale
                    self.price_order(self.sequence + first, index + 1 - first)
                    self.trim_order(self.sequence + first, index + 1 - first, root.least + slack)
                first = index + 1

    cdef bint price_order(self, const int* jobs, int count) noexcept nogil:
        """Fill the costs of the last job, and of those that are left before it. False if they have no timing."""
        cdef const Job* data = &self.shop.jobs[jobs[count - 1]]
        cdef Operation* root = &self.operations[jobs[count - 1]]
        cdef Operation* own
        cdef int64_t* costs
        cdef int64_t last, tick, final = min(self.partial.lasts[jobs[count - 1]] // self.tick, self.ticks)
        cdef int index, job, kind
        root.most = max(root.most, job_cost(data, self.partial.ends[jobs[count - 1]]))
        while True:  # a later end than is tried costs more than `most` by itself
            costs = self.table
            for index in range(count - 1, -1, -1):
                job, own = jobs[index], &self.operations[jobs[index]]
                if own == root:
                    last = min(latest_within(data, root.most) // self.tick, final) if root.most < unlimited() else final
                elif self.partial.placed[job] or self.operations[own.successor].root != jobs[count - 1]:
                    own.size, own.root = 0, -1
                    continue
                elif self.operations[own.successor].last < self.ticks:
                    last = self.operations[own.successor].last - (
                        own.lag + self.shop.jobs[own.successor].length
                    ) // self.tick
                else:
                    last = self.ticks
                own.root, own.first = jobs[count - 1], min(self.partial.ends[job] // self.tick, self.ticks)
                own.size = max(last - own.first, 0) + 1
                own.last = min(own.first + own.size - 1, self.partial.lasts[job] // self.tick)
                own.costs, costs = costs - own.first, costs + own.size
            for index in range(count):
                job, own = jobs[index], &self.operations[jobs[index]]
                if not own.size:
                    continue
                costs = own.costs + own.first
                for tick in range(own.size):
                    costs[tick] = unlimited()
                for kind in range(self.shop.kind_count):
                    tick = self.first_on(job, kind)
                    if tick <= own.last:
                        self.price_ends(job, kind, tick, own.last)
                        self.kernels.least_so_far(own.costs + tick, self.values + tick, own.last + 1 - tick,
                                                  own.first + own.size - tick)
            root.least = root.costs[root.last]
            if root.last == final or root.least // self.scale <= root.most and root.least < unlimited():
                break
            root.most = root.least // self.scale if root.least < unlimited() else unlimited()
        root.most = root.least // self.scale + root.least // self.scale // 4 if root.least < unlimited() else 0
        return root.least < unlimited()

    cdef void trim_order(self, const int* jobs, int count, int64_t most) noexcept nogil:
        """From its last job back, to the ends at which the whole order can pay at most so much."""
        cdef const Link* link
        cdef const Operation* own
        cdef const Operation* before
        cdef int64_t* rest
        cdef int64_t first, last, tick, least, begin, end, back, offset
        cdef int index, job, kind
        for index in range(count):
            own = &self.operations[jobs[index]]
            for tick in range(own.first, own.first + own.size):
                own.costs[self.table_size + tick] = unlimited() if index < count - 1 else 0
        for index in range(count - 1, -1, -1):
            job, own = jobs[index], &self.operations[jobs[index]]
            if self.partial.placed[job]:
                continue
            rest, least, first, last = own.costs + self.table_size, unlimited(), self.ticks + 1, -1
            for tick in range(own.first + own.size - 1, own.first - 1, -1):
                least = rest[tick] = min(least, rest[tick])
            for kind in range(self.shop.kind_count):
                begin, end = self.first_on(job, kind), own.last + 1
                self.price_ends(job, kind, begin, own.last)
                while begin < end and self.values[begin] > most - rest[begin]:
                    begin += 1
                while begin < end and self.values[end - 1] > most - rest[end - 1]:
                    end -= 1
                link = self.shop.links.into(job)
                if begin < end:
                    first, last = min(first, begin), max(last, end - 1)
                while begin < end and link < self.shop.links.into(job + 1):
                    before = &self.operations[link.job]
                    offset = (link.lag + time_on(&self.shop.kinds[kind], job)) // self.tick
                    for tick in range(begin, end if self.follows(link.job, job) else 0):
                        if self.values[tick] <= most - rest[tick]:
                            back = tick - offset if tick < own.last and not self.shop.has_breaks else (
                                self.last_before(link, job, kind, tick)
                            )
                            least = self.values[tick] + rest[tick] - before.costs[back]
                            before.costs[self.table_size + back] = min(before.costs[self.table_size + back], least)
                    link += 1
            self.partial.ends[job] = max(self.partial.ends[job], first * self.tick)
            self.partial.lasts[job] = min(self.partial.lasts[job], self.end_of(last))
            self.run.work += 3 * own.size

    cdef inline int64_t first_on(self, int job, int kind) noexcept nogil:
        """The first tick in which it can end there."""
        if not self.shop.kinds[kind].eligible[job]:
            return self.ticks + 1
        return max(min(self.partial.soonest_on(kind, job) // self.tick, self.ticks), self.operations[job].first)

    cdef void price_ends(self, int job, int kind, int64_t tick, int64_t last) noexcept nogil:
        """Fill the values, from that tick to the last."""
        cdef const MachineKind* own = &self.shop.kinds[kind]
        cdef int64_t first = self.first_on(job, kind) if tick <= last else 0, end
        while tick <= last:
            end = tick
            if own.breaks.count and time_on(own, job) and tick:  # it ends in no break
                end = elapsed(&own.breaks, worked(&own.breaks, tick * self.tick - 1) + 1) // self.tick
                end = min(end, last + 1, self.ticks)
            while tick < end:
                self.values[tick], tick = unlimited(), tick + 1
            end = min(tick + self.even_ticks(job, kind, tick), last + 1, self.ticks) if tick > first else tick
            if tick < end:
                self.price_evenly(job, kind, tick, end)
            elif tick <= last:
                self.values[tick], end = self.cost_at(job, kind, tick), tick + 1
            tick, self.run.work = end, self.run.work + 80

    cdef inline int64_t even_ticks(self, int job, int kind, int64_t tick) noexcept nogil:
        """For how many, from that one on, the job and its least setup span the same breaks."""
        cdef const MachineKind* own = &self.shop.kinds[kind]
        cdef const Breaks* breaks = &own.breaks
        if not breaks.count:
            return self.ticks
        cdef int64_t end = worked(breaks, tick * self.tick)
        if elapsed(breaks, end) < tick * self.tick:
            return 0
        return (1 + min(until_break(breaks, end), until_break(breaks, end + 1 - own.jobs[job].length),
                        until_break(breaks, end + 1 - time_on(own, job)))) // self.tick

    cdef void price_evenly(self, int job, int kind, int64_t first, int64_t end) noexcept nogil:
        """The values of such ticks."""
        cdef const Job* data = &self.shop.jobs[job]
        cdef const MachineKind* own = &self.shop.kinds[kind]
        cdef const Link* link = self.shop.links.into(job)
        cdef int64_t late = end if is_free(data) else min(max(data.due // self.tick + 1, first), end), tick
        cdef int64_t moment = first * self.tick, time = moment - latest_start(own, moment, time_on(own, job))
        cdef int tool = self.shop.kind_count + self.shop.links.tools[job], count = 0
        cdef const int64_t* before[2]
        cdef Ends ends
        before[0] = before[1] = self.zeros
        while link < self.shop.links.into(job + 1):
            if self.follows(link.job, job):
                if count == 2:
                    for tick in range(first, end):
                        self.sums[tick] = min(before[0][tick] + before[1][tick], unlimited())
                    before[0], count = self.sums, 1
                before[count], count = self.operations[link.job].costs - (link.lag + time) // self.tick, count + 1
            link += 1
        ends.length, ends.tick = moment - latest_start(own, moment, own.jobs[job].length), self.tick
        self.run.work += (end - first) * (1 + (self.tick > 1) + (tool >= self.shop.kind_count))
        while first < end:
            tick = late if first < late else end
            ends.cost = self.scale * (own.charges[job] + job_cost(data, first * self.tick))
            ends.slope = self.scale * data.lines[1].slope * self.tick * (first >= late)
            ends.before[0], ends.before[1] = before[0] + first, before[1] + first
            ends.machine, ends.tool = PriceRow(self.row(kind) + first, self.rates(kind) + first), PriceRow(NULL, NULL)
            if tool >= self.shop.kind_count:
                ends.tool = PriceRow(self.row(tool) + first, self.rates(tool) + first)
            self.kernels.price_ends(self.values + first, &ends, tick - first)
            first = tick

    cdef int64_t cost_at(self, int job, int kind, int64_t tick) noexcept nogil:
        """The value of any tick. The job pays only for the time that it takes wherever it ends in that."""
        cdef const MachineKind* own = &self.shop.kinds[kind]
        cdef const Link* link = self.shop.links.into(job)
        cdef int tool = self.shop.kind_count + self.shop.links.tools[job]
        cdef int64_t end = max(tick * self.tick, self.partial.ends[job]), last
        cdef int64_t start = latest_start(own, self.end_of(tick), own.jobs[job].length)
        cdef int64_t cost = self.scale * min(job_cost(&self.shop.jobs[job], end) + own.charges[job], self.most_cost)
        if start < tick * self.tick:
            cost += self.row(kind)[tick] - self.paid_by(kind, start)
            cost += self.row(tool)[tick] - self.paid_by(tool, start) if tool >= self.shop.kind_count else 0
        while link < self.shop.links.into(job + 1):
            if self.follows(link.job, job):
                last = self.last_before(link, job, kind, tick)
                if last < self.operations[link.job].first:
                    return unlimited()
                cost = min(cost + self.operations[link.job].costs[last], unlimited())
            link += 1
        return cost

    cdef inline int64_t last_before(self, const Link* link, int job, int kind, int64_t tick) noexcept nogil:
        """The last tick of a predecessor's costs that an end in this one allows."""
        cdef const MachineKind* own = &self.shop.kinds[kind]
        cdef const Operation* before = &self.operations[link.job]
        cdef int64_t last = latest_start(own, self.end_of(tick), time_on(own, job)) - link.lag
        return min(last // self.tick, before.first + before.size - 1) if last >= 0 else -1

    cdef void choose(self, int job) noexcept nogil:
        """The cheapest end of an order's last job, and then those of the jobs before it.

        Of equals, a job ends just in time if it can. Were all to end soonest, the subgradient would blame time that is
        not scarce.
        """
        cdef Operation* own = &self.operations[job]
        cdef const Link* link
        cdef int64_t least, low, middle
        cdef int count = 1
        self.stack[0], own.end = job, own.last
        while count:
            count, job = count - 1, self.stack[count - 1]
            own = &self.operations[job]
            low, least = own.first, own.costs[max(own.end, own.first)]
            middle = min(own.end, own.last, wanted_by(&self.shop.jobs[job]) // self.tick)
            if low < middle < self.ticks and self.choose_kind(job, middle) == least:
                own.end = middle
            else:
                while low < own.end:
                    middle = (low + own.end) // 2
                    low, own.end = (low, middle) if own.costs[middle] == least else (middle + 1, own.end)
                own.end = low
                self.choose_kind(job, low)
            link = self.shop.links.into(job)
            while link < self.shop.links.into(job + 1):
                if self.follows(link.job, job):
                    self.operations[link.job].end = self.last_before(link, job, own.kind, own.end)
                    self.stack[count], count = link.job, count + 1
                link += 1
            self.run.work += 100

    cdef inline int64_t choose_kind(self, int job, int64_t tick) noexcept nogil:
        """Returns its value there."""
        cdef int64_t least = 3 * unlimited()
        cdef int kind
        for kind in range(self.shop.kind_count):
            if self.first_on(job, kind) <= tick:
                self.price_ends(job, kind, tick, tick)
                if self.values[tick] < least:
                    least, self.operations[job].kind = self.values[tick], kind
        return least

    cdef inline int64_t start_of(self, int job) noexcept nogil:
        """Of its choice, with its least setup."""
        cdef const Operation* own = &self.operations[job]
        cdef const MachineKind* kind = &self.shop.kinds[own.kind]
        if own.end == self.ticks:
            return max(self.ticks * self.tick, self.partial.readies[job])
        return max(latest_start(kind, self.end_of(own.end), kind.jobs[job].length), 0)
