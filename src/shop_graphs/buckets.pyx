"""A coarse clock. A tick stands for all the times up to the next, so a step may end in either of two ticks.

A path could gain by that choice at each step. So it pays a rate for all the time that its steps truly take, and gets
back what all the time up to its end is worth. A schedule gains nothing by that, whatever the rates. A path gains least
where the rate is what a delay would cost it.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t

from .model cimport Part
from .runtime cimport BUCKETED, divide_up

cdef double FOLLOWING = 0.7  # how far the rates move toward the tails' slopes


@cython.final
cdef class Buckets(Part):
    def __cinit__(self, Part _other):
        self.tick = 1

    cdef bint open(self, int64_t width, int64_t horizon) noexcept nogil:
        self.width, self.per_width, self.stretches = width, 1.0 / width, divide_up(horizon, width)
        return self.run.reserve(&self.grids, 2 * (self.stretches + 1) * self.shop.kind_count, sizeof(int64_t)) and (
            self.run.reserve(&self.levels, 2 * self.stretches + 2, sizeof(double))
        )

    cdef void set_rates(self, int kind, const double* rates) noexcept nogil:
        cdef int64_t* own = self.rates(kind)
        cdef int64_t* running = own + self.stretches + 1
        cdef int stretch
        for stretch in range(self.stretches):
            own[stretch] = <int64_t>min(max(rates[stretch], 0), self.most_rate)
            running[stretch + 1] = running[stretch] + own[stretch] * self.width

    cdef bint follow_tails(self, Diagram graph) noexcept nogil:
        """With the right rates, the cheapest way on costs the same from every time. The tails must be fresh."""
        cdef int64_t ticks = self.width // self.tick, tick
        cdef double* least = <double*>self.run.allocate(ticks * self.stretches, sizeof(double), False)
        cdef double* rates = self.levels + self.stretches + 1
        cdef int kind, at, stretch, count, before, after
        if not least:
            return False
        for kind in range(self.shop.kind_count):
            for tick in range(ticks * self.stretches):
                least[tick] = INFINITY
            for at in range(graph.firsts[kind], graph.firsts[kind + 1]):
                if graph.vertices[at].job < self.n and graph.vertices[at].end < self.width * self.stretches:
                    tick = graph.vertices[at].end // <int>self.tick
                    least[tick] = min(least[tick], graph.tails[at] - graph.own(at))
            for stretch in range(self.stretches):
                self.levels[stretch], count = 0, 0
                for tick in range(stretch * ticks, (stretch + 1) * ticks):
                    if least[tick] < INFINITY:
                        self.levels[stretch], count = self.levels[stretch] + least[tick], count + 1
                self.levels[stretch] = self.levels[stretch] / count if count else INFINITY
            for stretch in range(self.stretches):
                before, after, rates[stretch] = max(stretch - 1, 0), min(stretch + 1, self.stretches - 1), 0
                if after > before and max(self.levels[before], self.levels[after]) < INFINITY:
                    rates[stretch] = (self.levels[after] - self.levels[before]) / ((after - before) * self.width)
                rates[stretch] = self.rates(kind)[stretch] + FOLLOWING * rates[stretch]
            self.set_rates(kind, rates)
        self.run.release(&least)
        self.run.work += 2 * <int64_t>graph.count
        return True

    cdef int64_t least_charge(self, int kind, int64_t span, int64_t first, int64_t last) noexcept nogil:
        """For a span of time that starts between two times of one bucket."""
        return min(
            self.charge(kind, first, span), self.charge(kind, last, span),
            self.charge(kind, self.border(first, last, -span), span)
        )

    cdef void note(self, int64_t horizon) noexcept nogil:
        """For the trail: the bound so far, the tick, the ticks in a stretch and in all, and each machine's rates."""
        cdef int64_t* room = self.trail.add(BUCKETED, 4 + self.m * self.stretches)
        cdef int index
        if room:
            room[0], room[1], room[2] = self.best.lower, self.tick, self.width // self.tick
            room[3] = horizon // self.tick + 1
            for index in range(self.m * self.stretches):
                room[4 + index] = self.rates(self.shop.kind_of[index // self.stretches])[index % self.stretches]
