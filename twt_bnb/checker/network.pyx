"""Paths of nodes, which are jobs or units of idle time with an end.

Their times are the clock's ticks. Unit n is the start, and idle time. With setups, unit n + 1 + j is idle time
after job j. `check_steps` keeps the cost of every path below 2^59 in size.
"""

from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.string cimport memset

import numpy as np

cdef extern from *:
    int lowest_bit "__builtin_ctzll" (uint64_t word)


cdef struct Label:
    int64_t best, second  # the cheapest path, and the cheapest whose neighbouring job is not
    int tag               # this one

cdef struct Mark:
    int64_t soonest, latest, rate  # a row of `Ticks.marks`

cdef Label NO_PATH = Label(NEVER, NEVER, -2)


cdef inline void offer(Label* label, int64_t cost, int tag) noexcept:
    if tag != label.tag:
        label.second = min(label.second, max(label.best, cost))
    if cost < label.best:
        label.best, label.tag = cost, tag


cdef inline int64_t avoiding(const Label* label, int job) noexcept:
    return label.second if label.tag == job else label.best


cdef inline int64_t plus(int64_t path, int64_t cost) noexcept:
    return path + cost if path < NEVER else NEVER


cdef inline void hand_on(Label* into, const Label* label, int source, int target, int64_t cost) noexcept:
    """Extend paths along an arc between two jobs, of which either may be -1 for idle time."""
    if source >= 0:
        offer(into, plus(avoiding(label, target), cost), source)
        return
    if label.tag != target:
        offer(into, plus(label.best, cost), label.tag)
    offer(into, plus(label.second, cost), -2)


cdef class Network(Search):
    cdef readonly object clock
    cdef int64_t tick, ticks   # its unit and its horizon,
    cdef int64_t* tick_ends    # its windows,
    cdef const Mark* marks         # and, only where it is coarse, its marks,
    cdef const int64_t* true_ends  # the windows that it was fitted to,
    cdef const int64_t* rounded    # and its lengths, if it rounds them
    cdef bint buckets              # if it does not. Arcs then have the costs, and nodes none
    cdef list arrays
    cdef int units
    cdef int64_t scale, cutoff
    cdef int64_t* spans        # by unit: its first and last end, and its node less its end
    cdef const int64_t* terms  # by job: its multiplier, its slope, and its credit
    cdef int32_t* rows         # by node: 0 once it is removed
    cdef uint64_t* arcs        # by node: the jobs that may follow, with n for idle time
    cdef Label* heads          # by node, with its own cost
    cdef Label* tails
    cdef int64_t* following    # what `follow` lists: jobs,
    cdef int64_t* targets      # their nodes,
    cdef int64_t* costs        # and the arcs' costs

    def __init__(self, windows, _guard, clock):
        """Every node in the windows, and the arcs of lemma 8."""
        cdef int unit, job, word
        cdef int64_t time, node, nodes
        self.clock, self.tick, self.ticks = clock, clock.tick, clock.horizon
        self.tick_ends = <int64_t*>address(clock.ends)
        if self.tick > 1:
            self.marks, self.true_ends = <Mark*>address(clock.marks), <int64_t*>address(clock.true_ends)
            self.rounded, self.buckets = <int64_t*>address(clock.lengths) if clock.rounds else NULL, not clock.rounds
        idle = [[0, self.ticks if self.waits else 0]] * (1 + self.n * (self.waits and self.changes))
        ends = np.vstack([clock.ends, np.array(idle, np.int64)])
        sizes = np.maximum(ends[:, 1] - ends[:, 0] + 1, 0)
        self.arrays, self.units = [], len(ends)
        self.guard(self.used + sum(sizes.tolist()) * (4 + 8 * self.words + 2 * sizeof(Label)))
        nodes = sizes.sum()
        self.spans = <int64_t*>self.keep(np.c_[ends, sizes.cumsum() - sizes - ends[:, 0]])
        self.rows = <int32_t*>self.keep(np.ones(nodes, np.int32))
        self.arcs = <uint64_t*>self.keep(np.zeros(nodes * self.words, np.uint64))
        self.heads = <Label*>self.keep(np.empty(2 * nodes * sizeof(Label), np.uint8))
        self.tails = self.heads + nodes
        self.following = <int64_t*>self.keep(np.zeros(6 * (self.n + 1), np.int64))
        self.targets, self.costs = self.following + 2 * (self.n + 1), self.following + 4 * (self.n + 1)
        adjoining = windows.adjoining()
        cdef const uint64_t* allowed = <uint64_t*>address(adjoining)
        cdef uint64_t left
        for unit in range(self.units):
            for time in range(self.spans[3 * unit], self.spans[3 * unit + 1] + 1):
                node = self.spans[3 * unit + 2] + time
                if node % 4096 == 0:
                    self.guard(0)
                for word in range(self.words):
                    left = allowed[min(unit, self.n) * self.words + word]
                    while left:
                        job, left = 64 * word + lowest_bit(left), left & (left - 1)
                        if (self.buckets or self.target(unit, time, job) >= 0) and self.may_meet(unit, time, job):
                            self.arcs[node * self.words + word] |= <uint64_t>1 << (job & 63)

    cdef void* keep(self, array) except? NULL:
        self.arrays.append(np.ascontiguousarray(array))
        self.used += array.nbytes
        return address(self.arrays[len(self.arrays) - 1])

    cdef inline int64_t length(self, int unit, int job) noexcept:
        return self.step(unit - self.n - 1 if unit > self.n else unit, job)

    cdef inline int64_t node_at(self, int unit, int64_t end) noexcept:
        return self.spans[3 * unit + 2] + end if self.spans[3 * unit] <= end <= self.spans[3 * unit + 1] else -1

    cdef inline int idle_after(self, int unit) noexcept:
        return unit if unit >= self.n else unit + self.n + 1 if self.units > self.n + 1 else self.n

    cdef inline int64_t target(self, int unit, int64_t time, int job) noexcept:
        time += self.rounded[job] if self.rounded else self.length(unit, job)
        return self.node_at(job if job < self.n else self.idle_after(unit), time)

    cdef inline int real(self, int unit) noexcept:
        return unit if unit < self.n else -1

    cdef inline int64_t finish(self, int unit, int64_t time) noexcept:
        """What it costs a path to end at a node, where it gets back its charge; NEVER if it cannot."""
        if not self.buckets:
            return 0 if time == self.ticks or (self.changes and time >= self.total) else NEVER
        if self.marks[time].latest < self.total:
            return NEVER
        return min(-self.charge(time, self.marks[time].latest), 0) if unit < self.n else 0

    cdef inline int64_t charge(self, int64_t tick, int64_t time) noexcept:
        return self.marks[tick].rate * (time - tick * self.tick)

    cdef inline int64_t priced(self, int job, int64_t end) noexcept:
        return self.scale * cost_of(&self.jobs[job], end) + self.terms[3 * job + 1] * end - self.terms[3 * job]

    cdef inline int64_t charged(self, int job, int64_t tick, int64_t end) noexcept:
        cdef int64_t start = end - self.jobs[job].length
        return self.priced(job, end) + self.charge(tick, end) - self.charge(tick - self.rounded[job], start)

    cdef inline int64_t own(self, int unit, int64_t end) noexcept:
        if unit >= self.n or self.buckets:
            return 0
        if not self.marks:
            return self.priced(unit, end)
        cdef int64_t first = max(self.marks[end].soonest, self.true_ends[2 * unit])
        cdef int64_t last = min(self.marks[end].latest, self.true_ends[2 * unit + 1])
        cdef int64_t due = min(max(self.jobs[unit].d, first), last)
        return min(self.charged(unit, end, first), self.charged(unit, end, due), self.charged(unit, end, last))

    cdef inline int64_t arc_cost(self, int unit, int64_t tick, int job, int64_t next_tick) noexcept:
        """Lemma 15: the least, over the ends that join two buckets; NEVER for none. Idle time is charged nothing."""
        cdef int64_t length = self.length(unit, job), least = NEVER, end
        cdef int64_t first = max(self.marks[tick].soonest + length, self.marks[next_tick].soonest)
        cdef int64_t last = min(self.marks[tick].latest + length, self.marks[next_tick].latest)
        if job < self.n:
            first, last = max(first, self.true_ends[2 * job]), min(last, self.true_ends[2 * job + 1])
        if unit == self.n and not self.waits:
            last = min(last, length)
        cdef int64_t[3] ends = [first, min(max(self.jobs[job].d, first), last), last]
        cdef int index
        for index in range(3 if first <= last else 0):
            end = ends[index]
            least = min(least, (self.priced(job, end) + self.charge(next_tick, end) if job < self.n else 0)
                        - (self.charge(tick, end - length) if unit < self.n else 0))
        return least

    cdef inline bint may_meet(self, int unit, int64_t tick, int j) noexcept:
        """Whether lemma 8 lets j follow, at any time that the tick stands for."""
        cdef int i = min(unit, self.n)
        if not self.marks or (unit == self.n and tick == 0):
            return self.stays(i, tick, j, tick + self.length(unit, j))
        cdef const Job* a = &self.jobs[i]
        cdef const Job* b = &self.jobs[j]
        cdef const int64_t* ends = self.true_ends
        cdef int64_t p = self.length(unit, j), first = self.marks[tick].soonest + p, end
        cdef int64_t last = self.marks[tick].latest + p
        if i < self.n:
            first, last = max(first, ends[2 * i] + p), min(last, ends[2 * i + 1] + p)
        if j < self.n:
            first, last = max(first, ends[2 * j]), min(last, ends[2 * j + 1])
        cdef int64_t[8] kinks = [first, last, a.d + p, a.d, b.d, b.d + a.length, a.last, b.first + a.length - 1]
        cdef int index
        for index in range(16):
            end = kinks[index % 8] + index // 8
            if first <= end <= last and self.stays(i, end - p, j, end):
                return True
        return False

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
                target = self.target(unit, time, job)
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

    cdef inline void add_own(self, Label* label, int unit, int64_t end) noexcept:
        label.best += self.own(unit, end) if label.best < NEVER else 0
        label.second += self.own(unit, end) if label.second < NEVER else 0

    cdef int64_t label_tails(self) except -1:
        """Within the windows and precedences as they now stand. Returns how many nodes have a tail."""
        self.clock.fit()
        adjoining = self.windows.adjoining()
        cdef const uint64_t* allowed = <uint64_t*>address(adjoining)
        cdef int64_t time, node, count = 0
        cdef int unit, index
        cdef Label tail
        for unit in range(self.n):
            self.spans[3 * unit], self.spans[3 * unit + 1] = self.tick_ends[2 * unit], self.tick_ends[2 * unit + 1]
        for time in range(self.ticks, -1, -1):
            if time % 256 == 0:
                self.guard(0)
            for unit in range(self.units - 1, -1, -1):  # a job can lead to idle time in its own tick
                node, tail = self.node_at(unit, time), NO_PATH
                if node < 0 or not self.rows[node]:
                    continue
                for index in range(self.words):
                    self.arcs[node * self.words + index] &= allowed[min(unit, self.n) * self.words + index]
                offer(&tail, self.finish(unit, time), -2)
                for index in range(self.follow(unit, time)):
                    hand_on(&tail, &self.tails[self.targets[index]], self.real(self.following[index]), self.real(unit),
                            self.costs[index])
                self.add_own(&tail, unit, time)
                self.tails[node], self.heads[node], self.rows[node] = tail, NO_PATH, tail.best < NEVER
                count += self.rows[node]
        return count

    def remove(self, terms, int64_t scale):
        """Lemma 9: drop the nodes and arcs that lie on no path within the limit, and fit the windows to the rest."""
        cdef int64_t time, node
        cdef int unit, index, count, job
        cdef Label* head
        self.terms, self.scale = <int64_t*>self.keep(terms), scale
        self.cutoff = scale * self.limit - terms[:, 2].sum()
        self.label_tails()
        self.clock.close()
        cdef int64_t* ends = self.tick_ends
        self.heads[self.node_at(self.n, 0)].best = 0
        for time in range(self.ticks + 1):
            if time % 256 == 0:
                self.guard(0)
            for unit in range(self.units):
                node = self.node_at(unit, time)
                if node < 0 or not self.rows[node]:
                    continue
                head = &self.heads[node]
                self.add_own(head, unit, time)
                self.rows[node] = head.best + self.finish(unit, time) <= self.cutoff
                count = self.follow(unit, time) if head.best < NEVER else 0
                memset(self.arcs + node * self.words, 0, 8 * self.words)
                for index in range(count):
                    job = self.following[index]
                    if self.cutoff - self.costs[index] >= (
                        avoiding(head, self.real(job)) + avoiding(&self.tails[self.targets[index]], self.real(unit))
                    ):
                        hand_on(&self.heads[self.targets[index]], head, self.real(unit), self.real(job),
                                self.costs[index])
                        self.arcs[node * self.words + (job >> 6)] |= <uint64_t>1 << (job & 63)
                        self.rows[node] = 1
                if self.rows[node] and unit < self.n:
                    ends[2 * unit], ends[2 * unit + 1] = min(ends[2 * unit], time), time
        self.clock.hand_back()
