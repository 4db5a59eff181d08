cimport cython
from libc.stdint cimport int64_t

from .ascent cimport AVERAGED, Ascent, Dilation
from .model cimport Job, Part


cdef struct Spread:
    # Sums over a job's ends on recent paths, of 1, the end, its square, and how steep its cost is there.
    double visits, ends, squares, slopes


@cython.final
cdef class Multipliers(Part):
    cdef Ascent ascent
    cdef Dilation dilation  # once opened, it takes the steps in place of the ascent's rule
    cdef PrecedenceMultipliers ordering
    cdef TimedMultipliers timed  # a graph uses these or those
    cdef int size          # of the ascent's point: a coordinate for each job, then for each precedence
    cdef Job* jobs         # with their costs scaled, and the precedences' slopes added
    cdef Spread* spreads   # by job
    cdef int64_t scale     # labels count 1/scale of a unit of cost: a power of two, or 0 if they cannot be exact
    cdef int64_t tick      # no step of a path counts as shorter
    cdef double range      # that no label may pass
    cdef double* values    # whole numbers, one a job, then a 0 for steps that are no job
    cdef double total      # their sum, and the precedences' constants
    cdef double* best_point  # the one that gave `best_value`
    cdef double* point     # the one in use: that, or the ascent's
    cdef double best_value
    cdef double ceiling    # a value above this comes of paths that a core lacks,
    cdef bint left_core      # and one has been met
    cdef int* path         # the jobs of the latest cheapest path. `step` takes its idle time out,
    cdef int64_t* ends     # and notes where each job ends on it, or -1
    cdef int64_t* path_ends  # NULL, or the ends of its jobs, from a graph that lists no idle time
    cdef int path_length
    cdef int64_t* violations  # by job: the lower, the more often recent paths missed or repeated it
    cdef double* scratch

    cdef bint open(self, bint ordered) noexcept nogil
    cdef void start(self, const int64_t* values, int64_t scale, double step_scale) noexcept nogil
    cdef void resume(self, const double* point, double step_scale) noexcept nogil
    cdef void leave_core(self, double step_scale) noexcept nogil
    cdef void dilate(self, bint far_off) noexcept nogil
    cdef void settle(self, double* point) noexcept nogil
    cdef void record(self, double cheapest) noexcept nogil
    cdef void note(self) noexcept nogil
    cdef void step(self, double cheapest) noexcept nogil
    cdef void shape(self) noexcept nogil
    cdef void read_path(self) noexcept nogil

    cdef inline bint may_dilate(self) noexcept nogil:
        """The paper's methods are used as they are."""
        return self.ascent.rule.kind == AVERAGED

    cdef inline void recall(self) noexcept nogil:
        """Use the best point so far, until `settle` returns to the ascent's."""
        self.settle(self.best_point)

    cdef inline int64_t credit_of(self, int job) noexcept nogil:
        return <int64_t>self.values[job] + (self.ordering.constants[job] if self.ordering.count else 0)

    cdef inline double cutoff(self) noexcept nogil:
        """The dearest that a path can be and still be a schedule cheaper than the upper bound."""
        return <double>((self.best.upper - 1) * self.scale) - self.total

    cdef inline double gap(self) noexcept nogil:
        return self.best.upper - self.best_value / self.scale
