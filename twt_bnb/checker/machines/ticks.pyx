"""The loops of lemma 27: one kind's graph on a clock of buckets. Its arcs are listed only where they are cheap."""

from libc.stdint cimport int32_t, int64_t, uint8_t

import numpy as np


cdef class Buckets:
    # The vertices of a tick are, in turn: each job as a first one; each job; the end of each family; a changeover from
    # each family to each group; the start of each group; and a stop. Those of a last tick stand for the sink.
    # If a job may wait for its release, these follow: a wait after each family, with a changeover to each group;
    # each group's idleness until the tick; and its idleness through the tick.
    cdef list arrays
    cdef Costs costs
    cdef const Job* jobs
    cdef const int64_t* steps    # from each job, and last from the start, to each job
    cdef const int64_t* times
    cdef const int64_t* spans    # by job: its step from one of its own family
    cdef const int64_t* family
    cdef const int64_t* group    # by job. Those of a group are of one family, and have the same changeovers,
    cdef const int64_t* changes  # from each family: what a step takes beyond the span. Below 0 for none
    cdef const int64_t* members  # the jobs that the kind can run, by group,
    cdef const int64_t* borders  # and where each group begins
    cdef const uint8_t* rules
    cdef Prices prices
    cdef readonly int64_t n, units, ticks
    cdef int64_t families, groups, stop, tick, priced_until, scale, rate, least_load
    cdef bint waits
    cdef int64_t* own
    cdef int64_t* tails
    cdef readonly object own_row
    # Of the vertex whose arcs are being scanned.
    cdef int64_t most, least, count
    cdef int64_t* found

    def __init__(self, kind, family, group, spans, changes, rates, int64_t tick, int64_t width, int64_t scale,
                 int64_t setup_weight, int64_t least_load):
        members = np.flatnonzero(kind.eligible).astype(np.int64)
        members = members[np.argsort(group[members], kind="stable")]
        self.arrays, self.n, (self.families, self.groups) = [], len(kind.jobs), changes.shape
        self.costs, self.steps = Costs(kind), <int64_t*>self.keep(kind.steps)
        self.jobs = self.costs.jobs
        self.times, self.spans = <int64_t*>self.keep(kind.times), <int64_t*>self.keep(spans)
        self.family, self.group = <int64_t*>self.keep(family), <int64_t*>self.keep(group)
        self.changes, self.members = <int64_t*>self.keep(changes), <int64_t*>self.keep(members)
        groups = np.arange(self.groups + 1, dtype=np.int64)
        self.borders = <int64_t*>self.keep(np.searchsorted(group[members], groups).astype(np.int64))
        self.rules = <uint8_t*>self.keep((kind.alike + 2 * kind.before.T).astype(np.uint8))
        self.prices, self.priced_until = Prices(np.array([*rates, 0], np.int64), width, 1), width * len(rates)
        self.tick, self.scale, self.rate, self.least_load = tick, scale, scale * setup_weight, least_load
        self.stop = 2 * self.n + (self.families + 1) * (self.groups + 1) - 1
        self.units, self.waits = self.stop + 1 + kind.waits * (self.families + 2) * self.groups, kind.waits

    cdef void* keep(self, array) except? NULL:
        self.arrays.append(np.ascontiguousarray(array))
        return address(self.arrays[len(self.arrays) - 1])

    cdef inline int64_t paid(self, int64_t time) noexcept:
        return <int64_t>self.prices.paid(min(time, self.priced_until))

    cdef inline int64_t true_cost(self, int job, int64_t step, int64_t start, int64_t end) noexcept:
        """Of a step, with its setup and the charge for all its time, idle or not."""
        cdef wide cost = <wide>self.scale * self.costs.at(job, end) + <wide>self.rate * (step - self.times[job])
        return <int64_t>min(cost + self.paid(end) - self.paid(start), NEVER)

    cdef inline int64_t step_after(self, int previous, int job) noexcept:
        """`previous` is n for none."""
        return self.steps[previous * self.n + job]

    cdef inline int64_t true_end(self, int previous, int job, int64_t time) noexcept:
        """Or -1, where a canonical optimum has no such step."""
        cdef int64_t end = max(time + self.step_after(previous, job), self.jobs[job].first * self.waits)
        if not self.jobs[job].first <= end <= self.jobs[job].last or (
            previous < self.n and self.rules[previous * self.n + job] == 1
            and not self.costs.is_canonical(previous, job, time)
        ):
            return -1
        return end

    cdef bint may_follow(self, int first, int second, int64_t tick) noexcept:
        """At some end in the tick."""
        if self.rules[first * self.n + second] != 1:
            return not self.rules[first * self.n + second]
        return self.costs.is_ever_canonical(first, second, tick * self.tick, (tick + 1) * self.tick - 1)

    cdef int64_t node_cost(self, int job, int64_t tick, int64_t first, int64_t last, int64_t limit) noexcept:
        """The least at its ends in the tick, between two times. NEVER if each alone passes the limit."""
        cdef const Job* data = &self.jobs[job]
        cdef int64_t span = self.spans[job], least = NEVER, end
        first, last = max(first, tick * self.tick, span), min(last, (tick + 1) * self.tick - 1)
        if first > last or self.costs.at(job, max(min(data.d, last), first)) > limit:
            return NEVER
        cdef int64_t[4] ends = [first, last, data.d, (last - span) // self.tick * self.tick + span]
        cdef int index
        for index in range(4):
            end = max(min(ends[index], last), first)
            least = min(least, self.true_cost(job, span, end - span, end))
        for index in range(self.costs.passed(first), self.costs.passed(last)):
            end = self.costs.begins[index]
            least = min(least, self.true_cost(job, span, end - span, end))
        return least

    cdef int64_t change_cost(self, int64_t change, int64_t tick) noexcept:
        cdef int64_t first = tick * self.tick, last = first + self.tick - 1, least = NEVER, start
        cdef int64_t[3] starts = [first, last, max((last + change) // self.tick * self.tick - change, first)]
        cdef int index
        for index in range(3):
            start = starts[index]
            least = min(least, self.paid(start + change) - self.paid(start))
        return least + self.rate * change

    cdef inline void reach(self, int64_t vertex) noexcept:
        """List it, or else take its tail as the one to beat."""
        if self.tails[vertex] <= self.most:
            self.least = min(self.least, self.tails[vertex])
            if self.found:
                self.found[self.count] = vertex
                self.count += 1
            else:
                self.most = self.least - 1

    cdef inline void step(self, int64_t tick, int64_t time, int64_t unit, int before) noexcept:
        """To a vertex at each tick in which so much time can end; after the job `before`, unless that is -1."""
        cdef int64_t soonest = tick + time // self.tick, vertex
        for vertex in range(soonest, min(soonest + 1 + (time % self.tick > 0), self.ticks)):
            if self.tails[vertex * self.units + unit] <= self.most and (
                before < 0 or self.may_follow(before, unit - self.n, tick)
            ):
                self.reach(vertex * self.units + unit)

    cdef int64_t scan(self, int64_t tick, int64_t unit, int64_t most) noexcept:
        """Reach a vertex's successors whose tails are at most that. Returns the least of those, or NEVER."""
        cdef int64_t here = tick * self.units, ends = 2 * self.n, changes = ends + self.families
        cdef int64_t starts = changes + self.families * self.groups, job, index, group
        self.most, self.least, self.count = most, NEVER, 0
        if unit < ends:
            job = unit % self.n
            self.reach(here + ends + self.family[job])
            for group in range(self.groups):
                if self.borders[group] < self.borders[group + 1] and (
                    self.family[self.members[self.borders[group]]] == self.family[job]
                ):
                    for index in range(self.borders[group], self.borders[group + 1]):
                        if self.members[index] != job:
                            self.step(tick, self.spans[self.members[index]], self.n + self.members[index], job)
        elif unit < changes:
            self.reach(here + self.stop)
            for index in range((unit - ends) * self.groups, (unit - ends + 1) * self.groups):
                self.reach(here + changes + index)
                if self.waits:
                    self.reach(here + self.stop + 1 + index)
        elif unit < starts:
            self.step(tick, self.changes[unit - changes], starts + (unit - changes) % self.groups, -1)
        elif unit < self.stop:
            for index in range(self.borders[unit - starts], self.borders[unit - starts + 1]):
                self.step(tick, self.spans[self.members[index]], self.n + self.members[index], -1)
        elif unit == self.stop:
            self.reach(self.ticks * self.units)
        else:
            self.scan_idle(tick, unit - self.stop - 1)
        return self.least

    cdef void scan_idle(self, int64_t tick, int64_t index) noexcept:
        cdef int64_t row = index // self.groups, group = index % self.groups, job
        cdef int64_t until = self.stop + 1 + self.families * self.groups + group
        if row != self.families:
            tick += 1 + (self.wait_change(index) // self.tick if row < self.families else 0)
            if tick < self.ticks:
                self.reach(tick * self.units + until)
            return
        self.reach(tick * self.units + until + self.groups)
        for index in range(self.borders[group], self.borders[group + 1]):
            job = self.members[index]
            if (self.jobs[job].first - self.spans[job]) // self.tick == tick:
                self.step(tick, self.spans[job], self.n + job, -1)

    cdef inline int64_t wait_change(self, int64_t index) noexcept:
        """As `changes`, but 0 within a family."""
        cdef int64_t first = self.borders[index % self.groups]
        return 0 if self.family[self.members[first]] == index // self.groups else self.changes[index]

    cdef int64_t idle_cost(self, int64_t tick, int64_t index) noexcept:
        """A wait pays from the last time of its tick, to the end of the first in which its changeover can end."""
        cdef int64_t row = index // self.groups, first = tick * self.tick
        if row >= self.families:
            return self.paid(first + self.tick) - self.paid(first) if row > self.families else 0
        cdef int64_t change = self.wait_change(index), idle = first + (change // self.tick + 1) * self.tick
        return NEVER if change < 0 else self.rate * change + self.paid(idle) - self.paid(first + self.tick - 1)

    def label(self, int64_t ticks, multipliers, firsts, lasts, int64_t limit, guard):
        """For so many ticks, and with jobs that end between those times. Returns the cheapest path's cost, or NEVER."""
        cdef int64_t changes = 2 * self.n + self.families, tick, unit, vertex, end, cheapest = NEVER
        cdef const int64_t* values = <int64_t*>self.keep(multipliers)
        cdef const int64_t* first = <int64_t*>self.keep(firsts)
        cdef const int64_t* last = <int64_t*>self.keep(lasts)
        cdef int job
        self.ticks, self.found, self.own_row = ticks, NULL, np.zeros(ticks * self.units + 1, np.int64)
        self.own, self.tails = <int64_t*>address(self.own_row), <int64_t*>self.keep(np.zeros_like(self.own_row))
        for tick in range(ticks - 1, -1, -1):
            for unit in range(self.units - 1, -1, -1):
                vertex, job = tick * self.units + unit, unit % self.n
                if unit < self.n:
                    end = self.true_end(self.n, job, 0)
                    self.own[vertex] = NEVER
                    if end // self.tick == tick and first[job] <= end <= last[job] and (
                        self.costs.at(job, end) <= limit
                    ):
                        self.own[vertex] = self.true_cost(job, self.step_after(self.n, job), 0, end)
                elif unit < 2 * self.n:
                    self.own[vertex] = self.node_cost(job, tick, first[job], last[job], limit)
                elif changes <= unit < changes + self.families * self.groups:
                    end = self.changes[unit - changes]
                    self.own[vertex] = NEVER if end < 0 else self.change_cost(end, tick)
                elif unit > self.stop:
                    self.own[vertex] = self.idle_cost(tick, unit - self.stop - 1)
                elif unit == self.stop:
                    end = (tick + 1) * self.tick - 1
                    self.own[vertex] = -self.paid(end) if end >= self.least_load else NEVER
                self.tails[vertex] = NEVER
                if self.own[vertex] < NEVER:
                    self.tails[vertex] = plus(
                        self.scan(tick, unit, NEVER - 1), self.own[vertex] - (values[job] if unit < 2 * self.n else 0)
                    )
                if unit < self.n:
                    cheapest = min(cheapest, self.tails[vertex])
            guard(0)
        return min(cheapest, 0) if self.least_load <= 0 else cheapest

    def arcs(self, int64_t most, guard):
        """Those of the paths that cost at most that, as pairs of vertices. The source is -1."""
        budget_row, scratch = np.full(len(self.own_row), -NEVER, np.int64), np.empty(2 * self.units + 2, np.int64)
        rows, found = np.empty((1 << 20, 2), np.int32), []
        cdef int64_t* budgets = <int64_t*>address(budget_row)
        cdef int32_t* pairs = <int32_t*>address(rows)
        cdef int64_t sink = self.ticks * self.units, used = 0, vertex, index, budget
        self.found = <int64_t*>address(scratch)
        firsts = [sink] * (self.least_load <= 0 <= most)
        for vertex in range(sink):
            if vertex % self.units < self.n and self.tails[vertex] <= most:
                budgets[vertex] = most
                firsts.append(vertex)
            if budgets[vertex] == -NEVER:
                continue
            budget = self.scan(vertex // self.units, vertex % self.units, NEVER - 1) + budgets[vertex]
            budget -= self.tails[vertex]
            for index in range(self.count):
                if self.tails[self.found[index]] <= budget:
                    budgets[self.found[index]] = max(budgets[self.found[index]], budget)
                    pairs[2 * used], pairs[2 * used + 1], used = vertex, self.found[index], used + 1
                    if used == 1 << 20:
                        found.append(rows.copy())
                        used = 0
                        guard(60 * len(found) << 20)
        self.found = NULL
        from_source = np.array([(-1, first) for first in firsts], np.int32).reshape(-1, 2)
        return np.concatenate([from_source, *found, rows[:used]])
