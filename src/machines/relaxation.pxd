cimport cython
from libc.stdint cimport int64_t

from .ascent cimport Ascent, Dilation
from .shop cimport ShopCapacity, ShopPart


cdef struct Spread:
    # Sums over a job's nodes on recent paths, of 1, the end and the cost, and of the squares of those.
    double visits, ends, end_squares, costs, cost_squares


@cython.final
cdef class Relaxation(ShopPart):
    cdef Diagram graph
    cdef Builder builder
    cdef Ascent ascent
    cdef Dilation dilation   # once opened, it takes the steps in place of the ascent's rule
    cdef int64_t scale       # labels count 1/scale of a unit of cost: a power of two, or 0 if they cannot be exact
    cdef double range        # that no multiplier may pass, scaled,
    cdef double* caps        # and by job, what it would cost past the graph's horizon
    cdef double* values      # the multipliers: whole numbers, one a job, and then a 0 for forks
    cdef double total        # their sum
    cdef double* best_point  # in units of cost: those that gave `best_value`
    cdef double best_value
    cdef bint quiet          # it leaves no trail
    cdef Spread* spreads
    cdef int* order          # the jobs, by when they end on recent paths
    cdef int64_t* keys       # scratch
    cdef double* scratch

    cdef bint open(self, ShopCapacity capacity) noexcept nogil
    cdef bint build(self, int64_t horizon) noexcept nogil
    cdef int64_t least_charge(self, int job) noexcept nogil
    cdef int64_t needed_horizon(self) noexcept nogil
    cdef void resume(self, const double* point, double step_scale) noexcept nogil
    cdef bint dilate(self) noexcept nogil
    cdef bint evaluate(self, double* point) noexcept nogil
    cdef void iterate(self) noexcept nogil
    cdef void read_paths(self) noexcept nogil
    cdef void shape(self) noexcept nogil
    cdef bint reduce(self) noexcept nogil
    cdef void note(self) noexcept nogil

    cdef inline double cutoff(self) noexcept nogil:
        """The most that the machines' paths can cost, and still be a schedule cheaper than the upper bound."""
        return <double>(self.best.upper - 1) * self.scale - self.total

    cdef inline double gap(self) noexcept nogil:
        return self.best.upper - self.best_value / self.scale
