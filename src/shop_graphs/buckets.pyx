"""A coarse clock. A tick stands for all the times up to the next, so a step may end in either of two ticks.

A path could gain by that choice at each step. So it pays a rate for all the time that its steps truly take, and gets
back what all the time up to its end is worth. A schedule gains nothing by that, whatever the rates. A path gains least
where the rate is what a delay would cost it.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from .model cimport Part
from .runtime cimport BUCKETED, data_of, divide_up

cdef double FOLLOWING = 0.7  # how far the rates move toward the tails' slopes


@cython.final
cdef class Buckets(Part):
    def __cinit__(self, Part _other):
        self.tick = 1

    cdef bint open(self, int64_t width, int64_t horizon) noexcept nogil:
        self.width, self.per_width, self.stretches = width, 1.0 / width, divide_up(horizon, width)
        return self.run.reserve(&self.grids, 1, self.grid_bytes()) and (
            self.run.reserve(&self.levels, self.stretches, sizeof(double))
        )

    cdef tuple state(self):
        """For another run to go on with."""
        return self.tick, self.width, self.stretches, (<char*>self.grids)[:self.grid_bytes()] if self.grids else b""

    cdef bint restore(self, tuple state) except -1:
        """False when out of memory."""
        self.tick = state[0]
        if self.tick > 1:
            if not self.open(state[1], state[1] * state[2]):
                return False
            memcpy(self.grids, data_of(state[3], 1, self.grid_bytes()), self.grid_bytes())
        return True

    cdef void set_rates(self, int kind, const double* rates) noexcept nogil:
        """To the nearest that never rise: halfway between the least so far and the most to come."""
        cdef int64_t* own = self.rates(kind)
        cdef int64_t* running = own + self.stretches + 1
        cdef double least = self.most_rate, most = 0
        cdef int stretch
        for stretch in range(self.stretches - 1, -1, -1):
            most = min(max(most, rates[stretch]), self.most_rate)
            own[stretch] = <int64_t>most
        for stretch in range(self.stretches):
            least = max(min(least, rates[stretch]), 0)
            own[stretch] = (own[stretch] + <int64_t>least) // 2
            running[stretch + 1] = running[stretch] + own[stretch] * self.width

    cdef void follow(self, int kind, const double* tails, int rows, int64_t stride, double* scratch) noexcept nogil:
        """With the right rates, the cheapest way on costs the same from every time. The rows have such ways."""
        cdef int64_t ticks = self.width // self.tick, tick
        cdef double* levels = scratch + self.stretches
        cdef double least
        cdef int stretch, count, row, before, after
        for stretch in range(self.stretches):
            levels[stretch], count = 0, 0
            for tick in range(stretch * ticks, (stretch + 1) * ticks):
                least = INFINITY
                for row in range(rows):
                    least = min(least, tails[row * stride + tick])
                if least < INFINITY:
                    levels[stretch], count = levels[stretch] + least, count + 1
            levels[stretch] = levels[stretch] / count if count else INFINITY
        for stretch in range(self.stretches):
            before, after, scratch[stretch] = max(stretch - 1, 0), min(stretch + 1, self.stretches - 1), 0
            if after > before and max(levels[before], levels[after]) < INFINITY:
                scratch[stretch] = (levels[after] - levels[before]) / ((after - before) * self.width)
            scratch[stretch] = self.rates(kind)[stretch] + FOLLOWING * scratch[stretch]
        self.set_rates(kind, scratch)

    cdef void tabulate(self, int kind, double* paid, double* rates, int64_t first, int64_t last) noexcept nogil:
        """For each tick between those two: what is paid by then, and its rate. Before 0, that is the first rate."""
        cdef int64_t ticks = self.width // self.tick, border = ticks, tick
        cdef int stretch = 0
        cdef double total = <double>first * self.tick * self.rates(kind)[0]
        for tick in range(first, last):
            if tick == border and stretch < self.stretches:
                stretch, border = stretch + 1, border + ticks
            paid[tick], rates[tick] = total, self.rates(kind)[stretch]
            total += rates[tick] * self.tick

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
