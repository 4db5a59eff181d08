"""Which node may follow which: lemma 8."""

from libc.stdint cimport int64_t, uint64_t

import numpy as np


cdef class Arcs(Nodes):
    cdef uint64_t* arcs      # by node: the jobs that may follow, with n for idle time
    cdef int64_t* following  # what `follow` lists: jobs,
    cdef int64_t* targets    # their nodes,
    cdef int64_t* costs      # and the arcs' costs

    cdef int list_arcs(self, int64_t nodes) except -1:
        """A pair's answer changes only a few times. Mark those, and then run through each unit's ticks."""
        cdef int unit, job
        cdef int64_t word
        self.arcs = <uint64_t*>self.keep(np.zeros(nodes * self.words, np.uint64))
        self.following = <int64_t*>self.keep(np.zeros(6 * (self.n + 1), np.int64))
        self.targets, self.costs = self.following + 2 * (self.n + 1), self.following + 4 * (self.n + 1)
        adjoining = self.windows.ordering.adjoining()
        cdef const uint64_t* allowed = <uint64_t*>address(adjoining)
        for unit in range(self.units):
            self.guard(0)
            for job in range(self.n + self.waits):
                if has(allowed + min(unit, self.n) * self.words, job):
                    self.mark_pair(unit, job)
            for word in range((self.spans[3 * unit + 2] + self.spans[3 * unit] + 1) * self.words,
                              (self.spans[3 * unit + 2] + self.spans[3 * unit + 1] + 1) * self.words):
                self.arcs[word] ^= self.arcs[word - self.words]
        return 0

    cdef void mark_pair(self, int unit, int j) noexcept:
        """Among j's ends, the gain of a swap is linear between two kinks, so the answer changes at most once there."""
        cdef int i = min(unit, self.n), index
        cdef const Job* a = &self.jobs[i]
        cdef const Job* b = &self.jobs[j]
        cdef int64_t p = self.length(unit, j), first = p, last = self.horizon if self.waits else p, marked = -1
        cdef int64_t[7] kinks = [p, a.d + p, a.d, b.d, b.d + a.length, a.last, b.first + a.length - 1]
        cdef int64_t until, low, high, middle
        cdef bint stays
        if i < self.n:
            first, last = self.ends[2 * i] + p, self.ends[2 * i + 1] + p
        if j < self.n:
            first, last = max(first, self.ends[2 * j]), min(last, self.ends[2 * j + 1])
        while first <= last:
            until = last
            for index in range(7):
                until = kinks[index] if first <= kinks[index] < until else until
            stays = self.stays(i, first - p, j, first)
            low, high = until if stays == self.stays(i, until - p, j, until) else first, until
            while high - low > 1:
                middle = low + (high - low) // 2
                low, high = (middle, high) if self.stays(i, middle - p, j, middle) == stays else (low, middle)
            if stays:
                marked = self.mark(unit, j, first - p, low - p, marked)
            first = low + 1

    cdef int64_t mark(self, int unit, int job, int64_t first, int64_t last, int64_t marked) noexcept:
        """Let a job follow at each tick past `marked` that stands for any of these times. Returns the last so far."""
        if self.marks:
            first, last = self.ticks_before(first, True), self.ticks_before(last + 1, False) - 1
        first, last = max(first, marked + 1, self.spans[3 * unit]), min(last, self.spans[3 * unit + 1])
        if first > last:
            return marked
        flip(self.arcs + self.node_at(unit, first) * self.words, job)
        if last < self.spans[3 * unit + 1]:
            flip(self.arcs + self.node_at(unit, last + 1) * self.words, job)
        return last

    cdef int64_t ticks_before(self, int64_t time, bint wholly) noexcept:
        """How many ticks lie before a time, wholly or in part."""
        cdef int64_t low = 0, high = self.ticks + 1, middle
        while low < high:
            middle = (low + high) // 2
            if (self.marks[middle].latest if wholly else self.marks[middle].soonest) < time:
                low = middle + 1
            else:
                high = middle
        return low

    cdef inline bint stays(self, int i, int64_t time, int j, int64_t end) noexcept:
        cdef const Job* a = &self.jobs[i]
        cdef const Job* b = &self.jobs[j]
        if time == 0 or end > a.last or end - a.length < b.first:
            return True
        if self.changes and max(i, j) < self.n and not self.alike[i * self.n + j]:
            return True
        cdef int64_t extra = cost_of(a, end) + cost_of(b, end - a.length) - cost_of(a, time) - cost_of(b, end)
        return extra + (self.rank(i, end) <= self.rank(j, end)) > 0 or has(self.given + j * self.words, i)

    cdef int follow(self, int unit, int64_t time) noexcept:
        """List the arcs from a node to those that remain, and return their number."""
        cdef const uint64_t* arcs = self.arcs + self.node_at(unit, time) * self.words
        cdef int count = 0, word, job
        cdef int64_t target
        cdef uint64_t left
        for word in range(self.words):
            left = arcs[word]
            while left:
                job, left = 64 * word + lowest_bit(left), left & (left - 1)
                if self.buckets:
                    count = self.follow_buckets(unit, time, job, count)
                    continue
                target = self.node_at(job if job < self.n else self.idle_after(unit),
                                      time + (self.ticks_of(job) if self.fixed else self.length(unit, job)))
                self.following[count], self.targets[count] = job, target
                count += target >= 0 and self.rows[target] != 0
        return count

    cdef int follow_buckets(self, int unit, int64_t tick, int job, int count) noexcept:
        """An idle node stands for any wait within its tick, so it leads only to the next."""
        cdef int64_t first = tick + self.length(unit, job) // self.tick, next_tick, target
        for next_tick in range(first + (min(unit, job) >= self.n), first + 2):
            target = self.node_at(job if job < self.n else self.idle_after(unit), next_tick)
            if target >= 0 and self.rows[target]:
                self.following[count], self.targets[count] = job, target
                self.costs[count] = self.arc_cost(unit, tick, job, next_tick)
                count += self.costs[count] < NEVER
        return count

    cdef inline int64_t arc_cost(self, int unit, int64_t tick, int job, int64_t next_tick) noexcept:
        """Lemma 15: the least, over the ends that join two buckets; NEVER for none."""
        if job == self.n:
            return 0 if unit >= self.n or next_tick == tick else -self.charge(tick, self.marks[tick].latest)
        cdef int64_t length = self.length(unit, job), least = NEVER, end
        cdef int64_t first = max(self.marks[tick].soonest + length, self.marks[next_tick].soonest)
        cdef int64_t last = min(self.marks[tick].latest + length, self.marks[next_tick].latest)
        first, last = max(first, self.true_ends[2 * job]), min(last, self.true_ends[2 * job + 1])
        if unit == self.n and not self.waits:
            last = min(last, length)
        cdef int64_t[3] ends = [first, min(max(self.jobs[job].d, first), last), last]
        cdef int index
        for index in range(3 if first <= last else 0):
            end = ends[index]
            least = min(least, self.priced(job, end) + self.charge(next_tick, end) - self.charge(tick, end - length))
        return least
