cimport cython
from libc.stdint cimport int64_t

from .ascent cimport Ascent, Dilation
from .kernels cimport int64_t
from .model cimport Part


@cython.final
cdef class Multipliers(Part):
    cdef Ascent ascent
    cdef Dilation dilation  # once opened, it takes the steps in place of the ascent's rule
    cdef int64_t scale     # labels count 1/scale of a unit of cost: a power of two, or 0 if they cannot be exact
    cdef double range      # that no label may pass
    cdef double* values    # whole numbers, one a job, then a 0 for steps that are no job
    cdef double total      # their sum
    cdef double* best_values  # the values that gave `best_value`
    cdef double best_value
    cdef int* path         # the jobs of the latest cheapest path. `step` takes its idle time out,
    cdef int64_t* ends     # and notes where each job ends on it, or -1
    cdef int path_length
    cdef int64_t* standing  # by job: the lower, the more often recent paths missed or repeated it
    cdef double* scratch

    cdef bint open(self) noexcept nogil
    cdef void start(self, const int64_t* values, int64_t scale, double boldness) noexcept nogil
    cdef void settle(self) noexcept nogil
    cdef void record(self, double cheapest) noexcept nogil
    cdef void step(self, double cheapest) noexcept nogil
    cdef void shape(self) noexcept nogil
    cdef void recall(self) noexcept nogil

    cdef inline double cutoff(self) noexcept nogil:
        """The dearest that a path can be and still be a schedule cheaper than the upper bound."""
        return <double>((self.best.upper - 1) * self.scale) - self.total

    cdef inline double gap(self) noexcept nogil:
        return self.best.upper - self.best_value / self.scale
