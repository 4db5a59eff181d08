"""An ascent on one multiplier a job, for any relaxation in which each machine takes a path and jobs may repeat."""

from libc.math cimport INFINITY, sqrt
from libc.stdint cimport int64_t
from libc.string cimport memmove, memset

from .model cimport Part
from .runtime cimport LABELLED, divide_up

cdef double POOLING_SPAN = 3    # jobs of each machine over which errors in the subgradient are pooled
cdef double POOLING_WEIGHT = 2  # how much the pooled error counts against a job's own


cdef class MultiplierAscent(Part):
    def __cinit__(self, Part _other, rule, *_arguments, **_options):
        self.ascent, self.dilation, self.ceiling = Ascent(self.run, rule), Dilation(self.run), INFINITY

    cdef void settle(self, double* point) noexcept nogil:
        pass

    cdef int64_t value_of(self, int index) noexcept nogil:
        return <int64_t>self.values[index]

    cdef bint reserve(self, int size) noexcept nogil:
        self.size = size
        return (
            self.ascent.open(size)
            and self.run.reserve(&self.values, self.n + 1, sizeof(double))
            and self.run.reserve(&self.moments, self.n, sizeof(Moments))
            and self.run.reserve(&self.lengths, self.n, sizeof(int64_t))
            and self.run.reserve(&self.best_point, size, sizeof(double))
            and self.run.reserve(&self.scratch, 2 * size, sizeof(double))
        )

    cdef void resume(self, const double* point, double step_scale) noexcept nogil:
        """Begin an ascent from a point, forgetting the best value."""
        memmove(self.ascent.point, point, self.size * sizeof(double))
        memmove(self.best_point, point, self.size * sizeof(double))
        memset(self.moments, 0, self.n * sizeof(Moments))
        self.best_value = -INFINITY
        self.ascent.restart(0, self.n, step_scale)

    cdef void dilate(self, bint far_off) noexcept nogil:
        """Go on by the r-algorithm. The scratch must hold the metric of any coordinates that are no job's."""
        cdef int job
        for job in range(self.n):
            self.scratch[job] = self.lengths[job]
        self.dilation.open(self.size, self.scratch, far_off)

    cdef void record(self, double cheapest) noexcept nogil:
        """Take the bound from the cheapest paths at the present values."""
        # Every schedule is a path for each machine, and pays each multiplier once.
        # So none costs less than the cheapest paths plus their total.
        if cheapest > self.cutoff():
            self.best.exhaust()
        else:
            self.best.prove(divide_up(<int64_t>(cheapest + self.total), self.scale))
        self.left_core |= cheapest + self.total > self.ceiling
        if cheapest + self.total > self.best_value and not self.left_core:
            self.best_value = cheapest + self.total
            memmove(self.best_point, self.point, self.size * sizeof(double))

    cdef void note(self) noexcept nogil:
        """Put the present values in the trail."""
        cdef int64_t* room = self.trail.add(LABELLED, self.size)
        cdef int index
        for index in range(self.size if room else 0):
            room[index] = self.value_of(index)

    cdef void begin_paths(self) noexcept nogil:
        """Before the nodes of the latest cheapest paths are visited."""
        cdef double fading = self.fading
        cdef Moments* old
        cdef int job
        for job in range(self.n):
            self.ascent.subgradient[job], old = 1, &self.moments[job]
            old[0] = Moments(fading * old.visits, fading * old.ends, fading * old.end_squares, fading * old.figures,
                             fading * old.figure_squares)

    cdef void move(self, double cheapest) noexcept nogil:
        """Raise the multipliers of the jobs that those paths miss, and lower those of the jobs that they repeat."""
        if self.dilation.metric:
            self.dilation.step(self.ascent.point, self.ascent.subgradient,
                               self.best.aim() - self.best_value / self.scale)
            self.ascent.length = self.dilation.length
        else:
            if self.ascent.rule.kind == AVERAGED:
                self.shape()
            self.ascent.step((cheapest + self.total) / self.scale, self.best.aim())

    cdef void shape(self) noexcept nogil:
        """An error in the price of a whole period barely shows in any one job's count. Pooling brings it out."""
        cdef int n = self.n, index, job
        cdef const double* subgradient = self.ascent.subgradient
        cdef double* pooled = self.scratch + n
        cdef double per_mean = <double>n / self.total_length, length
        for index in range(n):
            job = self.order[index]
            self.scratch[index] = per_mean * self.lengths[job] * subgradient[job]
        memset(pooled, 0, n * sizeof(double))
        smooth(self.scratch, pooled, n, POOLING_SPAN * self.m, POOLING_WEIGHT, self.packed)
        for index in range(n):
            job = self.order[index]
            length = per_mean * self.lengths[job]
            self.ascent.shaped[job] = sqrt(length) * subgradient[job] + length * pooled[index]
