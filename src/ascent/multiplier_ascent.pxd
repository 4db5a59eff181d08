from libc.stdint cimport int64_t

from .model cimport Part


cdef struct Moments:
    # Sums over a job's nodes on recent paths: of 1, of the end, and of a figure that its graph chooses, with squares.
    double visits, ends, end_squares, figures, figure_squares


cdef class MultiplierAscent(Part):
    cdef Ascent ascent
    cdef Dilation dilation   # once opened, it takes the steps in place of the ascent's rule
    cdef int size            # of the ascent's point: a coordinate for each job, and then any others
    cdef int64_t scale       # labels count 1/scale of a unit of cost: a power of two, or 0 if they cannot be exact
    cdef double range        # that keeps them exact
    cdef double* values      # the multipliers in use: whole numbers, one a job, then a 0 for steps that are no job
    cdef double total        # what a schedule gets back for them
    cdef double* point       # what they were rounded from: the ascent's point, or
    cdef double* best_point  # the one that gave `best_value`, in units of cost
    cdef double best_value
    cdef double ceiling      # a value above this comes of paths that a core lacks,
    cdef bint left_core      # and one has been met
    cdef Moments* moments    # by job
    cdef double fading       # weight of the past in those
    cdef int64_t* lengths    # by job. The subclass fills these,
    cdef int64_t total_length
    cdef const int* order    # and points this at the jobs in the order of their likely ends
    cdef double* scratch

    # Round a point to the values that labels use.
    cdef void settle(self, double* point) noexcept nogil
    # A coordinate of the point in use, as a proof has it.
    cdef int64_t value_of(self, int index) noexcept nogil

    cdef bint reserve(self, int size) noexcept nogil
    cdef void resume(self, const double* point, double step_scale) noexcept nogil
    cdef void dilate(self, bint far_off) noexcept nogil
    cdef void record(self, double cheapest) noexcept nogil
    cdef void note(self) noexcept nogil
    cdef void begin_paths(self) noexcept nogil
    cdef void move(self, double cheapest) noexcept nogil
    cdef void shape(self) noexcept nogil

    cdef inline void visit(self, int job, int64_t end, double figure, int paths) noexcept nogil:
        """Count a node that lies on so many of the cheapest paths."""
        cdef Moments* moments = &self.moments[job]
        cdef double weight = (1 - self.fading) * paths
        cdef double* subgradient = self.ascent.subgradient
        subgradient[job] -= paths
        moments.visits += weight
        moments.ends += weight * end
        moments.end_squares += weight * end * end
        moments.figures += weight * figure
        moments.figure_squares += weight * figure * figure

    cdef inline bint may_dilate(self) noexcept nogil:
        """The paper's methods are used as they are."""
        return self.ascent.rule.kind == AVERAGED

    cdef inline void recall(self) noexcept nogil:
        """Use the best point so far, until `settle` returns to the ascent's."""
        self.settle(self.best_point)

    cdef inline double cutoff(self) noexcept nogil:
        """The most that the machines' paths can cost, and still be a schedule cheaper than the upper bound."""
        return <double>(self.best.upper - 1) * self.scale - self.total

    cdef inline double gap(self) noexcept nogil:
        return self.best.upper - self.best_value / self.scale
