"""The search under the network's bound. A penalty counts whole grains, rounded down, over a node's cheapest tail."""

from libc.stdint cimport int16_t, int64_t, uint64_t, uint8_t
from libc.string cimport memset

import numpy as np


cdef inline void merge(uint8_t* row, const uint8_t* source, int16_t shift, int16_t least, int width) noexcept:
    cdef int16_t value
    cdef int place
    for place in range(width):
        value = source[place] + shift
        row[place] = min(<int16_t>row[place], max(value, least))


cdef class Paths(Network):
    cdef int tracked
    cdef int64_t grain, span, last_epoch
    cdef const int64_t* chosen  # by epoch: the jobs that are tracked for the nodes that start in it
    cdef uint8_t* penalties     # by row: without each of those, then with each once. Row 0 is scratch, and 1 no path's
    cdef const Prefix* prefix   # the one in hand,
    cdef int64_t slack          # the limit less the other jobs' credits,
    cdef int64_t crossing       # its jobs' slopes,
    cdef const int64_t* masked  # and the tracked jobs for which row 0 says what it asks

    cdef inline int16_t grains(self, int64_t cost) noexcept:
        return max(min(cost // self.grain - (cost % self.grain < 0), 255), -255)

    cdef inline int64_t epoch_at(self, int64_t time) noexcept:
        return min(time // self.span, self.last_epoch)

    def find_penalties(self, chosen, int64_t span):
        """Lemma 10, at the multipliers of the last removal. False if no path is left."""
        cdef int64_t count = self.label_tails(), row = 2, time, node = self.node_at(self.n, 0), onward, rest
        if not self.rows[node] or self.tails[node].best > self.cutoff:
            return False
        cdef int tracked = chosen.shape[1], width = 2 * tracked, place, unit, index
        self.guard(self.used + (count + 2) * width)
        need_32_bits(count + 2)
        self.tracked, self.grain = tracked, 1 + (self.cutoff - self.tails[node].best) // 254
        self.chosen, self.span, self.last_epoch = <int64_t*>self.keep(chosen), span, len(chosen) - 1
        self.penalties = <uint8_t*>self.keep(np.full((count + 2) * width + 1, 255, np.uint8))
        memset(self.penalties + width, 0, tracked)
        before = np.pad(self.windows.before, (0, 1))
        cdef int64_t epoch = -1
        cdef const uint8_t* barred = NULL
        cdef const Label* tail
        cdef uint8_t* own
        for time in range(self.ticks, 0, -1):
            if epoch != self.epoch_at(time):
                epoch = self.epoch_at(time)
                bars = np.ascontiguousarray(np.c_[before[:, chosen[epoch]], before[chosen[epoch]].T] * np.uint8(255))
                barred = <uint8_t*>address(bars)
            for place in range(self.list_units(time) - 1, -1, -1):
                unit = self.present[place]
                node = self.visit(unit, time, -AHEAD)
                if node < 0:
                    continue
                own, onward = self.penalties + row * width, self.tails[node].best - self.own(unit, time)
                self.rows[node], row = row, row + 1
                if self.finish(unit, time) < NEVER:
                    merge(own, self.penalties + width, self.grains(self.finish(unit, time) - onward), 0, width)
                for index in range(self.follow(unit, time)):
                    tail, rest = &self.tails[self.targets[index]], onward - self.costs[index]
                    merge(own, self.penalties + <int64_t>self.rows[self.targets[index]] * width,
                          self.grains(tail.best - rest), self.grains(avoiding(tail, self.real(unit)) - rest), width)
                self.take(own, barred + min(unit, self.n) * width, unit, time)
                self.carry(own, unit, time)
        return True

    cdef void take(self, uint8_t* row, const uint8_t* barred, int unit, int64_t end) noexcept:
        """Turn the penalties of the paths after a node into those of the paths from it."""
        cdef int tracked = self.tracked, place
        cdef const int64_t* chosen = self.chosen + self.epoch_at(end) * tracked
        cdef uint8_t most = 0
        for place in range(tracked):
            if chosen[place] == unit:
                row[place], row[tracked + place] = 255, row[place]
            elif self.tick_ends[2 * chosen[place]] > end:
                row[place] = 255
        cdef int64_t soonest = self.marks[end].soonest if self.marks else end
        for place in range(tracked if self.changes and unit < self.n else 0):
            if self.after[unit * self.n + chosen[place]] <= soonest:
                row[tracked + place] = 255
        for place in range(2 * tracked):
            row[place] |= barred[place]
        for place in range(tracked):
            most = max(most, min(row[place], row[tracked + place]))
        for place in range(2 * tracked):
            row[place] = max(row[place], most)

    cdef void carry(self, uint8_t* row, int unit, int64_t end) noexcept:
        """From the jobs tracked at a node's end to those at its start. Any completion pays the lesser of two."""
        cdef int64_t start = end - self.ticks_of(min(unit, self.n))
        cdef const int64_t* leaving = self.chosen + self.epoch_at(end) * self.tracked
        cdef const int64_t* chosen = self.chosen + self.epoch_at(max(start, 0)) * self.tracked
        cdef int place
        cdef uint8_t least
        for place in range(self.tracked if chosen != leaving else 0):
            if chosen[place] != leaving[place]:
                least = min(row[place], row[self.tracked + place])
                row[place] = 255 if chosen[place] == unit else least
                row[self.tracked + place] = least if self.tick_ends[2 * chosen[place] + 1] >= end else 255

    cdef int expand(self, Prefix* prefix) except -1:
        cdef int64_t tick = 0 if self.rounded else prefix.first, until
        cdef int job
        self.prefix, self.slack, self.crossing, self.masked = prefix, self.scale * self.limit, 0, NULL
        for job in range(self.n):
            self.crossing += self.terms[3 * job + 1] * has(members_of(prefix), job)
            self.slack -= self.terms[3 * job + 2] * (not has(members_of(prefix), job))
            tick += self.rounded[job] if self.rounded and has(members_of(prefix), job) else 0
        if not self.buckets:
            return self.follow_arcs(prefix, tick)
        until = min(prefix.idle_until, self.latest_start(prefix))
        if not self.stays(prefix.recent[0], prefix.last, self.n, prefix.last + 1):
            until = prefix.last
        for job in range(self.n):
            if not has(members_of(prefix), job):
                self.add_job(prefix, job, until)
        return 0

    cdef int follow_arcs(self, Prefix* prefix, int64_t tick) except -1:
        """From the prefix's node, and from those of the idle time after it."""
        cdef int64_t time = prefix.first, room, end
        cdef int unit = prefix.recent[0], job, index
        cdef bint waits
        while True:
            room, waits = self.slack - self.scale * prefix.cost - self.crossing * time, False
            room -= self.charge(tick, time) if self.rounded else 0
            for job in range(self.n if self.periods else 0):
                room -= self.timed(job, tick, tick) * has(members_of(prefix), job)
            for index in range(self.follow(unit, tick)):
                job = self.following[index]
                end = time + self.length(unit, job)
                if not has(members_of(prefix), job) and self.fits(self.targets[index], tick, room):
                    waits |= job == self.n
                    if job < self.n and self.ends[2 * job] <= end <= self.ends[2 * job + 1]:
                        self.add(prefix, job, end, end, prefix.cost + cost_of(&self.jobs[job], end), 0)
            if waits and time == prefix.first:
                prefix.idle_until = min(prefix.idle_until, self.latest_start(prefix))
            if not waits or time >= prefix.idle_until:
                return 0
            unit, time, tick = self.idle_after(unit), time + 1, tick + 1

    cdef int trim(self, int job, int64_t* window, int64_t least, int64_t fall) except -1:
        """Lemma 15, bucket by bucket. What a child pays within one is linear, so it is least at one of its ends."""
        cdef int64_t first = window[0], last = window[1], tick, node, low, high, paid
        cdef int64_t room = self.slack - self.scale * least - self.crossing * self.prefix.first + self.terms[3 * job]
        window[0], window[1] = NEVER, -1
        for tick in range(first // self.tick, last // self.tick + 1):
            node, low, high = self.node_at(job, tick), max(first, tick * self.tick), min(last, self.marks[tick].latest)
            if node < 0 or not self.rows[node]:
                continue
            paid = min(self.scale * fall * (last - low) + self.terms[3 * job + 1] * low + self.charge(tick, low),
                       self.scale * fall * (last - high) + self.terms[3 * job + 1] * high + self.charge(tick, high))
            if self.fits(node, 0, room - paid):
                window[0], window[1] = min(window[0], low), high
        return 0

    cdef inline bint fits(self, int64_t node, int64_t start, int64_t room) noexcept:
        """Whether the prefix can go on through a node that starts at some tick, for no more than `room`."""
        cdef const Label* tail = &self.tails[node]
        cdef const uint64_t* members = members_of(self.prefix)
        cdef const uint8_t* row = self.penalties + <int64_t>self.rows[node] * 2 * self.tracked
        cdef uint8_t* mask = self.penalties
        cdef uint8_t most = 0
        cdef int place
        if (tail.second if tail.tag >= 0 and has(members, tail.tag) else tail.best) > room:
            return False
        if self.masked != self.chosen + self.epoch_at(start) * self.tracked:
            self.masked = self.chosen + self.epoch_at(start) * self.tracked
            for place in range(self.tracked):
                mask[place] = -has(members, self.masked[place])
                mask[self.tracked + place] = ~mask[place]
        for place in range(2 * self.tracked):
            most = max(most, <uint8_t>(row[place] & mask[place]))
        return tail.best + most * self.grain <= room
