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
                node = self.node_at(unit, time)
                if node < 0 or not self.rows[node]:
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
        cdef const uint64_t* members = members_of(prefix)
        cdef const uint8_t* row
        cdef const Label* tail
        cdef uint8_t* mask = self.penalties
        cdef int64_t time = prefix.first, slack = self.scale * (self.limit - prefix.cost), crossing = 0, onward, end
        cdef int64_t tick = 0 if self.rounded else time // self.tick, room, paid
        cdef int unit = prefix.recent[0], width = 2 * self.tracked, job, index, place
        cdef uint8_t most
        cdef bint waits
        for job in range(self.n):
            crossing += self.terms[3 * job + 1] * has(members, job)
            slack -= self.terms[3 * job + 2] * (not has(members, job))
            tick += self.rounded[job] if self.rounded and has(members, job) else 0
        slack -= self.charge(tick, time) if self.rounded else 0
        cdef const int64_t* chosen = NULL
        while True:
            if chosen != self.chosen + self.epoch_at(tick) * self.tracked:
                chosen = self.chosen + self.epoch_at(tick) * self.tracked
                for place in range(self.tracked):
                    mask[place] = -has(members, chosen[place])
                    mask[self.tracked + place] = ~mask[place]
            paid = crossing * time
            for job in range(self.n if self.periods else 0):
                paid += self.timed(job, tick, tick) * has(members, job)
            waits = unit >= self.n and self.waits and (time + 1) // self.tick == tick
            for index in range(self.follow(unit, tick)):
                job, tail, most = self.following[index], &self.tails[self.targets[index]], 0
                onward = tail.second if tail.tag >= 0 and has(members, tail.tag) else tail.best
                end, room = time + self.length(unit, job), slack - paid
                if self.buckets:  # of the two ticks, the one that holds its end, and at that end's cost
                    if self.targets[index] != self.node_at(
                        job if job < self.n else self.idle_after(unit), end // self.tick
                    ):
                        continue
                    room -= self.priced(job, end) + self.charge(end // self.tick, end) if job < self.n else 0
                if has(members, job) or onward > room:
                    continue
                row = self.penalties + <int64_t>self.rows[self.targets[index]] * width
                for place in range(width):
                    most = max(most, <uint8_t>(row[place] & mask[place]))
                if tail.best + most * self.grain > room:
                    continue
                waits |= job == self.n
                if job < self.n and self.ends[2 * job] <= end <= self.ends[2 * job + 1] and (
                    time == prefix.first or end <= settled(&self.jobs[job])
                ):
                    self.add(prefix, job, end, end, prefix.cost + cost_of(&self.jobs[job], end), 0)
            if waits and time == prefix.first:
                prefix.patience = min(prefix.patience, self.latest_start(prefix))
            time = self.next_start(prefix, time) if waits else NEVER
            if time == NEVER or time > prefix.patience:
                return 0
            unit, tick = self.idle_after(unit), time // self.tick
