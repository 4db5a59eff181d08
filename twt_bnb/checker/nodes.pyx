"""The network's nodes, which are jobs or units of idle time with an end, and what they cost.

Their times are the clock's ticks. Unit n is the start, and idle time. With setups, unit n + 1 + j is idle time
after job j. `terms_of` keeps the cost of every path below 2^59 in size.
"""

from libc.stdint cimport int32_t, int64_t

import numpy as np


cdef struct Mark:
    int64_t soonest, latest, rate  # a row of `Ticks.marks`

cdef int BLOCK = 128  # ticks that share a list of units


cdef inline int64_t plus(int64_t path, int64_t cost) noexcept:
    return path + cost if path < NEVER else NEVER


cdef class Nodes(Search):
    cdef readonly object clock
    cdef int64_t tick, ticks   # its unit and its horizon,
    cdef int64_t* tick_ends    # its windows,
    cdef const Mark* marks         # and, only where it is coarse, its marks,
    cdef const int64_t* true_ends  # the windows that it was fitted to,
    cdef const int64_t* rounded    # and its lengths, if it rounds them
    cdef bint buckets              # if it does not. Arcs then have the costs, and nodes none
    cdef bint fixed                # whether a job takes as many ticks after any other
    cdef list arrays
    cdef int units
    cdef int64_t scale, cutoff
    cdef int64_t* spans        # by unit: its first and last end, and its node less its end
    cdef const int64_t* terms  # by job: its multiplier, its slope, and its credit
    cdef object ordering          # the precedences' functions, if `periods` is not 0
    cdef const int64_t* lines
    cdef int64_t periods, period
    cdef int32_t* rows         # by node: 0 once it is removed
    cdef int32_t* present      # the units that may end in one block of ticks,
    cdef int present_count
    cdef int64_t block         # which is this one

    def __init__(self, _windows, _guard, clock):
        self.clock, self.tick, self.ticks = clock, clock.tick, clock.horizon
        self.tick_ends = <int64_t*>address(clock.ends)
        if self.tick > 1:
            self.marks, self.true_ends = <Mark*>address(clock.marks), <int64_t*>address(clock.true_ends)
            self.rounded, self.buckets = <int64_t*>address(clock.lengths) if clock.rounds else NULL, not clock.rounds
        self.fixed = not (self.changes or self.buckets)
        self.arrays, self.units = [], self.n + 1 + self.n * (self.waits and self.changes)
        self.present = <int32_t*>self.keep(np.zeros(self.units, np.int32))
        self.spans = <int64_t*>self.keep(np.array([[0, self.ticks * self.waits, 0]] * self.units, np.int64))

    cdef void* keep(self, array) except? NULL:
        self.arrays.append(np.ascontiguousarray(array))
        self.used += array.nbytes
        return address(self.arrays[len(self.arrays) - 1])

    cdef int64_t list_nodes(self, int64_t node_bytes) except -1:
        """Those in the windows, less any that lemma 9 removes with no regard to arcs. Returns the room for them."""
        cdef int64_t nodes = 0, time
        cdef int unit
        self.guard(self.used + 16 * self.ticks)
        labels = np.full((2, self.ticks + 1), NEVER, np.int64)
        cdef int64_t* ahead = <int64_t*>address(labels)
        cdef int64_t* behind = ahead + self.ticks + 1
        if self.fixed and not self.windows.closed:
            self.label_times(ahead, behind)
        self.take_windows()
        for unit in range(self.units):
            self.spans[3 * unit + 2] = nodes - self.spans[3 * unit]
            nodes += max(self.spans[3 * unit + 1] - self.spans[3 * unit] + 1, 0)
        self.guard(self.used + <object>nodes * (4 + node_bytes))
        self.rows = <int32_t*>self.keep(np.ones(nodes, np.int32))
        for unit in range(self.n if self.fixed and not self.windows.closed else 0):
            for time in range(self.spans[3 * unit], self.spans[3 * unit + 1] + 1):
                self.rows[self.spans[3 * unit + 2] + time] = self.affords(ahead, behind, unit, time)
        return nodes

    cdef int label_times(self, int64_t* ahead, int64_t* behind) except -1:
        """The cheapest chains up to each time and on from it, in which any node may follow any. Trims the windows."""
        cdef int64_t time, start
        cdef int index, unit
        self.take_windows()
        ahead[0] = behind[self.ticks] = 0
        for time in range(1, self.ticks + 1):
            for index in range(self.list_units(time)):
                unit = self.present[index]
                if self.spans[3 * unit] <= time <= self.spans[3 * unit + 1]:
                    ahead[time] = min(ahead[time], plus(ahead[time - self.ticks_of(unit)], self.own(unit, time)))
        self.clock.close()
        for time in range(self.ticks, 0, -1):
            for index in range(self.list_units(time)):
                unit = self.present[index]
                if self.spans[3 * unit] <= time <= self.spans[3 * unit + 1] and self.affords(ahead, behind, unit, time):
                    start = time - self.ticks_of(unit)
                    behind[start] = min(behind[start], behind[time] + self.own(unit, time))
                    self.widen(unit, time)
        self.clock.hand_back()
        self.windows.derive()
        self.clock.fit()
        return 0

    cdef inline bint affords(self, const int64_t* ahead, const int64_t* behind, int unit, int64_t end) noexcept:
        return ahead[end - self.ticks_of(unit)] + self.own(unit, end) + behind[end] <= self.cutoff

    cdef inline void widen(self, int unit, int64_t end) noexcept:
        if unit < self.n:
            self.tick_ends[2 * unit] = min(self.tick_ends[2 * unit], end)
            self.tick_ends[2 * unit + 1] = max(self.tick_ends[2 * unit + 1], end)

    cdef void take_windows(self) noexcept:
        cdef int job
        for job in range(self.n):
            self.spans[3 * job], self.spans[3 * job + 1] = self.tick_ends[2 * job], self.tick_ends[2 * job + 1]
        self.block = -1

    cdef inline int list_units(self, int64_t time) except -1:
        """Fill `present` in rising order, and return its length."""
        cdef int unit
        if self.block != time // BLOCK:
            self.guard(0)
            self.block, self.present_count = time // BLOCK, 0
            for unit in range(self.units):
                self.present[self.present_count] = unit
                self.present_count += self.spans[3 * unit] // BLOCK <= self.block <= self.spans[3 * unit + 1] // BLOCK
        return self.present_count

    cdef inline int64_t length(self, int unit, int job) noexcept:
        return self.step(unit - self.n - 1 if unit > self.n else unit, job)

    cdef inline int64_t ticks_of(self, int job) noexcept:
        return self.rounded[job] if self.rounded else self.jobs[job].length

    cdef inline int64_t node_at(self, int unit, int64_t end) noexcept:
        return self.spans[3 * unit + 2] + end if self.spans[3 * unit] <= end <= self.spans[3 * unit + 1] else -1

    cdef inline int idle_after(self, int unit) noexcept:
        return unit if unit >= self.n else unit + self.n + 1 if self.units > self.n + 1 else self.n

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

    cdef inline int64_t function_at(self, int row, int64_t tick) noexcept:
        cdef const int64_t* line = self.lines + 2 * (row * self.periods + tick // self.period)
        return line[0] + line[1] * (tick % self.period)

    cdef inline int64_t timed(self, int job, int64_t start, int64_t end) noexcept:
        return self.function_at(2 * job, end) - self.function_at(2 * job + 1, start) if self.periods else 0

    cdef inline int64_t own(self, int unit, int64_t end) noexcept:
        if unit >= self.n or self.buckets:
            return 0
        cdef int64_t timed = self.timed(unit, end - self.ticks_of(unit), end)
        if not self.marks:
            return timed + self.priced(unit, end)
        cdef int64_t first = max(self.marks[end].soonest, self.true_ends[2 * unit])
        cdef int64_t last = min(self.marks[end].latest, self.true_ends[2 * unit + 1])
        cdef int64_t due = min(max(self.jobs[unit].d, first), last)
        return timed + min(
            self.charged(unit, end, first), self.charged(unit, end, due), self.charged(unit, end, last)
        )
