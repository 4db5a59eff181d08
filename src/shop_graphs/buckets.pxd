cimport cython
from libc.stdint cimport int64_t

from .capacity cimport Grid, paid_by
from .model cimport Part


@cython.final
cdef class Buckets(Part):
    cdef int64_t tick       # 1 on the exact clock
    cdef int64_t width      # of a stretch that has one rate: a multiple of every tick
    cdef double per_width
    cdef int stretches      # after which time is free
    cdef int64_t most_rate  # keeps labels exact
    cdef int64_t* grids     # by kind: the rates, scaled, and their running sums
    cdef double* levels     # scratch, by stretch

    cdef bint open(self, int64_t width, int64_t horizon) noexcept nogil
    cdef tuple state(self)
    cdef bint restore(self, tuple state) except -1
    cdef void set_rates(self, int kind, const double* rates) noexcept nogil
    cdef void follow(self, int kind, const double* tails, int rows, int64_t stride, double* scratch) noexcept nogil
    cdef void tabulate(self, int kind, double* paid, double* rates, int64_t first, int64_t last) noexcept nogil
    cdef int64_t least_charge(self, int kind, int64_t span, int64_t first, int64_t last) noexcept nogil
    cdef void note(self, int64_t horizon) noexcept nogil

    cdef inline int64_t grid_bytes(self) noexcept nogil:
        return 16LL * (self.stretches + 1) * self.shop.kind_count

    cdef inline int64_t* rates(self, int kind) noexcept nogil:
        return self.grids + 2 * (self.stretches + 1) * kind

    cdef inline int64_t paid(self, int kind, int64_t time) noexcept nogil:
        """For all the time until then."""
        cdef Grid grid = Grid(self.rates(kind), self.rates(kind) + self.stretches + 1, self.width, self.per_width)
        return paid_by(&grid, min(time, self.width * self.stretches))

    cdef inline int64_t charge(self, int kind, int64_t start, int64_t span) noexcept nogil:
        return self.paid(kind, start + span) - self.paid(kind, start)

    cdef inline int64_t border(self, int64_t first, int64_t last, int64_t span) noexcept nogil:
        """Of the ends in one bucket: the one at which a span starts on a border, or the nearest."""
        return max(min(<int>(last - span) // <int>self.tick * self.tick + span, last), first)
