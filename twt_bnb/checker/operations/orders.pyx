"""Lemma 32: what an order pays at given prices, and the ends at which it pays too much."""

from libc.stdint cimport int64_t

import numpy as np

cdef int64_t DEAREST = 1LL << 60  # a cost that is cut short to this is still a bound


cdef class Orders:
    """An order is a tree of jobs, given by their places in the windows' order. Its last job comes last."""

    cdef ListWindows windows
    cdef const int64_t[::1] successors
    cdef const int64_t[:, ::1] paid, rates  # by row and tick
    cdef int64_t tick, ticks, scale, setup_weight
    cdef int64_t[::1] rows  # by job: its row of the next two
    cdef int64_t[:, ::1] costs  # by tick: the least that it and all before it pay, if it has ended by then
    cdef int64_t[:, ::1] rests  # and what the others of its order pay, if it ends then

    def __init__(self, ListWindows windows, successors, int largest, int64_t tick, int64_t ticks, int64_t scale,
                 int64_t setup_weight):
        self.windows, self.successors, self.rows = windows, successors, np.zeros(windows.n, np.int64)
        self.tick, self.ticks, self.scale, self.setup_weight = tick, ticks, scale, setup_weight
        self.costs, self.rests = np.zeros((2, largest, ticks + 1), np.int64)

    def set_prices(self, paid, rates):
        self.paid, self.rates = paid, rates

    cpdef int64_t paid_by(self, int row, int64_t time) noexcept:
        if time <= 0:
            return 0
        cdef int64_t tick = min(time // self.tick if self.tick > 1 else time, self.ticks)
        return self.paid[row, tick] + (time - tick * self.tick) * self.rates[row, tick]

    cdef inline int64_t tick_of(self, int64_t time) noexcept:
        return min(time // self.tick if self.tick > 1 else time, self.ticks) if time >= 0 else -1

    cdef inline bint keeps(self, int arc) noexcept:
        cdef int first = self.windows.arcs[arc, 0]
        return self.successors[first] == self.windows.arcs[arc, 1] and not self.windows.placed[first]

    cdef inline int64_t last_before(self, Costs clock, int arc, int64_t time, int64_t tick) noexcept:
        """The last tick in which the arc's first job can end, if its second takes that time and ends in this one."""
        cdef int64_t last = self.tick_of(self.windows.lasts[self.windows.arcs[arc, 0]])
        if tick == self.ticks:
            return last
        return min(self.tick_of(clock.start_of((tick + 1) * self.tick - 1, time) - self.windows.arcs[arc, 2]), last)

    cdef int64_t charge(self, Costs clock, int row, int64_t length, int64_t first) noexcept:
        """The least for so much work, in the tick that begins then. If it meets no break's edge, that turns once."""
        cdef int64_t last = first + self.tick - 1, start = clock.start_of(last, length), span = last - start
        if self.tick == 1:
            return self.paid_by(row, last) - self.paid_by(row, start)
        if first - clock.start_of(first, length) != span or clock.worked(last) - clock.worked(first) != last - first:
            return max(self.paid_by(row, first) - self.paid_by(row, start), 0)
        cdef int64_t turn = first + span % self.tick
        return min(self.paid_by(row, first) - self.paid_by(row, first - span),
                   self.paid_by(row, turn) - self.paid_by(row, turn - span),
                   self.paid_by(row, last) - self.paid_by(row, start))

    cdef int64_t value(self, Costs clock, int kind, int place, int64_t tick) noexcept:
        """What a job and all before it pay, if it ends in that tick. The last stands for all times past the horizon."""
        cdef int job = self.windows.order[place], tool = self.windows.tools[job], arc
        cdef const Job* data = &clock.dated[job]
        cdef int64_t time = self.windows.times[kind, job], length = self.windows.lengths[kind, job]
        cdef int64_t first = tick * self.tick, late = max(first, self.windows.firsts[job]) - data.d, last
        cdef wide cost = <wide>self.setup_weight * (length - time) + (<wide>data.w * late + data.fee if late > 0 else 0)
        cost = min(cost, <wide>DEAREST) * self.scale
        if tick < self.ticks:
            if clock.breaks and time and clock.worked(first + self.tick - 1) == clock.worked(first - 1):
                return NEVER
            cost += self.charge(clock, kind, length, first)
            cost += self.charge(clock, self.windows.kinds + tool, length, first) if tool >= 0 else 0
        for arc in range(self.windows.arcs_from[place], self.windows.arcs_from[place + 1]):
            if self.keeps(arc):
                last = self.last_before(clock, arc, time, tick)
                if last < self.tick_of(self.windows.firsts[self.windows.arcs[arc, 0]]):
                    return NEVER
                last = self.costs[self.rows[self.windows.arcs[arc, 0]], last]
                if last == NEVER:
                    return NEVER
                cost += last
        return <int64_t>min(cost, <wide>DEAREST)

    cdef inline int64_t first_on(self, int kind, int job):
        if not self.windows.eligible[kind, job]:
            return self.ticks + 1
        return self.tick_of(max(self.windows.soonest_on(kind, job), self.windows.firsts[job]))

    def least(self, const int64_t[::1] places):
        """For those of its jobs that are left. NEVER if they have no timing."""
        cdef int64_t least = 0, first, last, tick
        cdef int row, job, kind
        cdef Costs clock
        for row in range(len(places)):
            job = self.windows.order[places[row]]
            if self.windows.placed[job]:
                continue
            first, last = self.tick_of(self.windows.firsts[job]), self.tick_of(self.windows.lasts[job])
            self.rows[job], least = row, NEVER
            for tick in range(first, last + 1):
                self.costs[row, tick] = self.rests[row, tick] = NEVER
            for kind in range(self.windows.kinds):
                clock = self.windows.clocks[kind]
                for tick in range(self.first_on(kind, job), last + 1):
                    self.costs[row, tick] = min(self.costs[row, tick], self.value(clock, kind, places[row], tick))
            for tick in range(first, last + 1):
                least = self.costs[row, tick] = min(least, self.costs[row, tick])
        return least

    def trim(self, const int64_t[::1] places, int64_t most):
        """After `least`: its windows keep only the ends at which it can pay at most so much."""
        cdef int64_t rest, first, last, tick, value, back
        cdef int row, job, kind, arc, before
        cdef Costs clock
        for row in range(len(places) - 1, -1, -1):
            job, rest = self.windows.order[places[row]], 0 if row == len(places) - 1 else NEVER
            if self.windows.placed[job]:
                continue
            first, last = self.ticks + 1, -1
            for tick in range(self.tick_of(self.windows.lasts[job]), self.tick_of(self.windows.firsts[job]) - 1, -1):
                rest = self.rests[row, tick] = min(rest, self.rests[row, tick])
            for kind in range(self.windows.kinds):
                clock = self.windows.clocks[kind]
                for tick in range(self.first_on(kind, job), self.tick_of(self.windows.lasts[job]) + 1):
                    if self.rests[row, tick] > most:
                        break
                    value = self.value(clock, kind, places[row], tick) + self.rests[row, tick]
                    if value > most:
                        continue
                    first, last = min(first, tick), max(last, tick)
                    for arc in range(self.windows.arcs_from[places[row]], self.windows.arcs_from[places[row] + 1]):
                        if self.keeps(arc):
                            before = self.rows[self.windows.arcs[arc, 0]]
                            back = self.last_before(clock, arc, self.windows.times[kind, job], tick)
                            self.rests[before, back] = min(self.rests[before, back], value - self.costs[before, back])
            self.windows.firsts[job] = max(self.windows.firsts[job], first * self.tick)
            if last < self.ticks:
                self.windows.lasts[job] = min(self.windows.lasts[job], (last + 1) * self.tick - 1)
