"""A dynamic programme over sets of jobs. A subclass gives the bound, by listing each prefix's children."""

from libc.stdint cimport int64_t, uint64_t, uint8_t
from libc.stdlib cimport qsort
from libc.string cimport memcmp, memcpy

import numpy as np


cdef enum:
    REACH = 13  # jobs that a rearrangement may move

cdef struct Prefix:
    int64_t first, last, cost, slope  # its ends, and its cost at the first and from there on
    int64_t idle_until                  # the last time until which it may wait
    int block, hint, key_bytes        # how many of its last jobs run back to back; its prices
    int[<int>REACH + 1] recent        # its jobs, latest first, and then n
    int64_t family                    # the key: this, and the words of its set, which follow


cdef inline uint64_t* members_of(const Prefix* prefix) noexcept:
    return <uint64_t*>(prefix + 1)


cdef inline int64_t cost_at(const Prefix* prefix, int64_t end) noexcept:
    return prefix.cost + prefix.slope * (end - prefix.first)


cdef int by_key(const void* one, const void* other) noexcept nogil:
    cdef const Prefix* a = <Prefix*>one
    cdef const Prefix* b = <Prefix*>other
    return memcmp(&a.family, &b.family, a.key_bytes) or (a.first > b.first) - (a.first < b.first) or (
        (a.cost > b.cost) - (a.cost < b.cost)
    )


cdef class Search:
    cdef object model, windows, guard, level
    cdef const Job* jobs
    cdef const int64_t* steps
    cdef const int64_t* family
    cdef const int64_t* ends
    cdef const int64_t* after
    cdef const uint64_t* given
    cdef const uint8_t* alike
    cdef char* children
    cdef int n, words
    cdef bint waits, changes, sooner_is_better
    cdef int64_t horizon, total, limit, used, size, count, room

    def __cinit__(self, windows, guard, *_):
        self.windows, self.guard = windows, guard
        self.model = model = windows.model
        self.n, self.words, self.horizon, self.limit = model.n, model.n // 64 + 1, model.horizon, windows.limit
        self.waits, self.changes, self.sooner_is_better = model.waits, model.changes, model.sooner_is_better
        self.jobs, self.family = <Job*>address(model.jobs), <int64_t*>address(model.family)
        self.steps, self.given = <int64_t*>address(windows.steps), <uint64_t*>address(windows.given_bits)
        self.ends, self.after = <int64_t*>address(windows.ends), <int64_t*>address(windows.after)
        self.alike = <uint8_t*>address(windows.alike)
        self.total, self.size, self.used = model.total, sizeof(Prefix) + 8 * self.words, windows.used

    cdef inline int64_t step(self, int previous, int job) noexcept:
        return self.steps[previous * (self.n + 1) + job]

    cdef inline int rank(self, int job, int64_t end) noexcept:
        return job + (self.n + 1) * (self.jobs[job].w == 0 and end > self.jobs[job].d)

    def finds_schedule(self):
        """Whether a whole schedule within the limit survives every rule."""
        cdef int64_t count = 1, index
        parents = np.zeros(self.size, np.uint8)
        cdef Prefix* root = <Prefix*>address(parents)
        root.idle_until, root.hint, root.key_bytes, root.recent[0] = NEVER, -1, 8 + 8 * self.words, self.n
        for _depth in range(self.n):
            self.level, self.count, self.room = parents[:0], 0, 0
            root = <Prefix*>address(parents)
            for index in range(count):
                if index % 64 == 0:
                    self.guard(self.used + len(parents) + 2 * self.count * self.size)
                self.expand(<Prefix*>(<char*>root + index * self.size))
            if not self.count:
                return False
            qsort(self.children, self.count, self.size, by_key)
            count, parents = self.thin(), self.level
        return count > 0

    cdef int expand(self, Prefix* prefix) except -1:
        raise NotImplementedError

    cdef int trim(self, int job, int64_t* window, int64_t least, int64_t fall) except -1:
        """Cut from a child's ends those that the bound rules out. Its cost falls evenly, to `least` at the last."""
        raise NotImplementedError

    cdef int add_job(self, const Prefix* prefix, int job, int64_t until) except -1:
        """At once, or after waiting up to `until` from the prefix's cheapest end."""
        cdef int64_t step = self.step(prefix.recent[0], job)
        self.add_ends(prefix, job, prefix.first + step, prefix.last + step, prefix.cost, prefix.slope)
        return self.add_ends(prefix, job, prefix.last + step + 1, until + step, cost_at(prefix, prefix.last), 0)

    cdef int add_ends(self, const Prefix* prefix, int job, int64_t first, int64_t last, int64_t cost,
                      int64_t slope) except -1:
        """Lemma 11: of these ends, those that cost less than sooner ones. The prefix's cost is given at the first."""
        cdef const Job* data = &self.jobs[job]
        cdef int64_t[2] window
        cdef int64_t fall, least, end
        cdef int late
        for late in range(2):
            window[0] = max(first, self.ends[2 * job], data.d + 1 if late else 0)
            window[1] = min(last, self.ends[2 * job + 1], NEVER if late else data.d)
            if window[0] > window[1]:
                continue
            fall = max(-slope - (data.w if late else -data.e), 0)
            end = window[1] = window[1] if fall else window[0]
            least = cost + slope * (end - first) + cost_of(data, end)
            self.trim(job, window, least, fall)
            if window[0] <= window[1]:
                self.add(prefix, job, window[0], window[1], least + fall * (end - window[0]), -fall)
        return 0

    cdef int add(self, const Prefix* parent, int job, int64_t first, int64_t last, int64_t cost,
                 int64_t slope) except -1:
        """A child, less the ends at which a job that it lacks must precede its last."""
        cdef int other
        for other in range(self.n):
            if self.after[job * self.n + other] <= last and not has(members_of(parent), other):
                last = self.after[job * self.n + other] - 1
        if last < first or cost + slope * (last - first) > self.limit:
            return 0
        if self.count == self.room:
            self.room = 2 * self.room + 16
            self.guard(self.used + 3 * self.count * self.size)
            old, self.level = self.level, np.empty(self.room * self.size, np.uint8)
            self.children = <char*>memcpy(address(self.level), address(old), self.count * self.size)
        cdef Prefix* child = <Prefix*>memcpy(self.children + self.count * self.size, parent, self.size)
        child.first, child.last, child.cost, child.slope, child.idle_until = first, last, cost, slope, NEVER
        child.block = 1 + parent.block * (first - self.step(parent.recent[0], job) <= parent.last)
        memcpy(child.recent + 1, parent.recent, REACH * sizeof(int))
        child.recent[0], child.family = job, self.family[job]
        flip(members_of(child), job)
        self.count += 1
        return 0

    cdef int64_t thin(self) except -1:
        """Lemma 11, on the sorted children. Returns how many stay, which are moved to the front."""
        cdef int64_t group = 0, kept = 0, index
        cdef Prefix* child
        cdef Prefix* rival
        for index in range(self.count):
            if index % 1024 == 0:
                self.guard(0)
            child = <Prefix*>(self.children + index * self.size)
            rival = <Prefix*>(self.children + group * self.size)
            if memcmp(&child.family, &rival.family, child.key_bytes):
                group, rival = index, child
            while rival < child and child.first <= child.last:
                if rival.first <= rival.last and self.cut(child, rival) and self.cut(rival, child):
                    if self.sooner_is_better and child.first > rival.last:
                        rival.idle_until = min(rival.idle_until, child.first - 1)
                rival = <Prefix*>(<char*>rival + self.size)
        for index in range(self.count):
            child = <Prefix*>(self.children + index * self.size)
            if child.first < child.last or (child.first == child.last and not self.is_beaten(child)):
                if kept < index:
                    memcpy(self.children + kept * self.size, child, self.size)
                kept += 1
        return kept

    cdef bint beaten(self, const Prefix* prefix, int64_t end, const Prefix* rival) noexcept:
        cdef int64_t time = min(end, rival.last)
        if time < rival.first or (time < end and not self.sooner_is_better):
            return False
        cdef bint wins_ties = time < end or self.rank(rival.recent[0], end) >= self.rank(prefix.recent[0], end)
        return cost_at(rival, time) < cost_at(prefix, end) + wins_ties

    cdef bint cut(self, Prefix* prefix, const Prefix* rival) noexcept:
        """Cut from a prefix's ends those at which a rival beats it, which are one interval. False if none is left."""
        cdef int64_t low = prefix.first, high = prefix.last, middle
        cdef bint at_first = self.beaten(prefix, low, rival)
        if low == high or at_first == self.beaten(prefix, high, rival):
            prefix.last = -1 if at_first else high
            return not at_first
        while high - low > 1:
            middle = low + (high - low) // 2
            low, high = (middle, high) if self.beaten(prefix, middle, rival) == at_first else (low, middle)
        if at_first:
            prefix.cost, prefix.first = cost_at(prefix, high), high
        else:
            prefix.last = low
        return True

    cdef inline bint is_beaten(self, const Prefix* prefix) noexcept:
        """Lemma 11. With setups the last job stays, unless it swaps with one of its family just before it."""
        return self.rearranges(prefix, self.changes, REACH) or (
            self.changes and prefix.block > 1 and prefix.family == self.family[prefix.recent[1]]
            and self.rearranges(prefix, 0, 2)
        )

    cdef bint rearranges(self, const Prefix* prefix, int near, int reach) noexcept:
        """Whether one swap or insertion beats it, among its last `reach` jobs but for the last `near`."""
        cdef const int* recent = &prefix.recent[0]
        cdef int[<int>REACH + 1] order
        cdef int far, move, place, other
        cdef int64_t start = prefix.first, old = 0, time, cost
        cdef bint feasible
        for far in range(min(prefix.block, reach)):
            old += cost_of(&self.jobs[recent[far]], start)
            start -= self.step(recent[far + 1], recent[far])
            for move in range(3 if far > near + 1 else far - near):
                memcpy(order, recent, sizeof(order))
                if move:
                    memcpy(order + near + (move == 1), recent + near + (move == 2), (far - near) * sizeof(int))
                order[near] = order[near] if move == 2 else recent[far]
                order[far] = order[far] if move == 1 else recent[near]
                time, cost, feasible = start, 0, True
                for place in range(far, -1, -1):
                    time += self.step(order[place + 1], order[place])
                    feasible &= self.jobs[order[place]].first <= time <= min(self.jobs[order[place]].last, self.horizon)
                    cost += cost_of(&self.jobs[order[place]], time) if feasible else 0
                if feasible and time <= prefix.first and (time == prefix.first or self.sooner_is_better) and (
                    cost < old + (time < prefix.first or self.rank(order[0], time) > self.rank(recent[0], time))
                ):
                    for place in range(far + 1):
                        for other in range(place):
                            feasible &= not has(self.given + order[place] * self.words, order[other])
                    if feasible:
                        return True
        return False

    cdef int64_t latest_start(self, const Prefix* prefix) noexcept:
        """Lemma 12: the last time until which the machine can stay idle."""
        cdef const Job* data
        cdef int64_t latest = self.horizon if self.waits else prefix.last
        cdef int job, word
        cdef bint ready
        for job in range(self.n if self.waits and not self.changes else 0):
            data = &self.jobs[job]
            ready = data.length and not has(members_of(prefix), job)
            for word in range(self.words):
                ready &= self.given[job * self.words + word] & ~members_of(prefix)[word] == 0
            if ready:
                latest = min(latest, max(prefix.last + data.length, settled(data)) - 1)
        return latest
