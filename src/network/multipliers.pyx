"""One multiplier a job, for the relaxations in which a schedule is a path and jobs may repeat.

Labels are whole numbers held in doubles, which every vector unit can minimise. They are exact because
no scaled cost or multiplier exceeds LABEL_RANGE times its job's share of the horizon, so no sum along a
path comes near 2^53.
"""

cimport cython
from libc.math cimport INFINITY, floor, sqrt
from libc.stdint cimport int64_t
from libc.string cimport memcpy, memset

from .ascent cimport AVERAGED, Ascent, Dilation, smooth
from .kernels cimport TAGS, int64_t
from .model cimport Job, Part, fee_of, steepness_of
from .runtime cimport divide_up

cdef double LABEL_RANGE = 2.0 ** 50
cdef int64_t FINEST_SCALE = 1 << 12
cdef double SMOOTHING_SPAN = 3    # jobs over which errors in the subgradient are pooled
cdef double SMOOTHING_WEIGHT = 2  # how much the pooled error counts against a job's own


@cython.final
cdef class Multipliers(Part):
    def __cinit__(self, Part _other, rule):
        cdef const Job* jobs = self.problem.jobs
        cdef double steepest = 0, dearest
        cdef int job
        self.ascent = Ascent(self.run, rule)
        self.dilation = Dilation(self.run, self.problem)
        for job in range(self.problem.n):
            dearest = <double>steepness_of(&jobs[job]) * self.problem.horizon + fee_of(&jobs[job])
            steepest = max(steepest, dearest / jobs[job].length if jobs[job].length else INFINITY)
        self.scale = FINEST_SCALE if steepest < INFINITY else 0  # a job that takes no time is no step of a path
        self.range = LABEL_RANGE / (TAGS if self.problem.changes else 1)
        while self.scale * (steepest + 2.0 * self.problem.total_weight) * self.problem.horizon > self.range:
            self.scale //= 2

    cdef bint open(self) noexcept nogil:
        cdef int n = self.problem.n
        return (
            self.ascent.open(n)
            and self.run.reserve(&self.values, n + 1, sizeof(double))
            and self.run.reserve(&self.best_values, n, sizeof(double))
            and self.run.reserve(&self.standing, n, sizeof(int64_t))
            and self.run.reserve(&self.ends, n, sizeof(int64_t))
            and self.run.reserve(&self.scratch, 2 * n, sizeof(double))
            and self.run.reserve(&self.path, self.problem.horizon + 1, sizeof(int))
        )

    cdef void start(self, const int64_t* values, int64_t scale, double boldness) noexcept nogil:
        """Begin an ascent from each job's least priced cost in the capacity bound."""
        cdef int job
        for job in range(self.problem.n):
            self.ascent.point[job] = <double>values[job] / scale
        self.settle()
        memcpy(self.best_values, self.values, self.problem.n * sizeof(double))
        self.best_value = -INFINITY
        self.ascent.restart(0, self.problem.n, boldness)

    cdef void settle(self) noexcept nogil:
        """Round the ascent's point to the values that labels use."""
        cdef double share = floor(self.range / self.problem.horizon), limit, value
        cdef int job
        self.total = 0
        for job in range(self.problem.n):
            limit = share * self.problem.jobs[job].length
            value = self.ascent.point[job] * self.scale
            if not -limit <= value <= limit:
                value = limit if value > 0 else -limit
                self.ascent.point[job] = value / self.scale
            self.values[job] = <double><int64_t>value
            self.total += self.values[job]

    cdef void record(self, double cheapest) noexcept nogil:
        """Take the bound from the cheapest path at the present values."""
        # Every schedule is a path that pays each multiplier once,
        # so none costs less than the cheapest path plus their total.
        if cheapest > self.cutoff():
            self.best.exhaust()
        else:
            self.best.prove(divide_up(<int64_t>(cheapest + self.total), self.scale))
        if cheapest + self.total > self.best_value:
            self.best_value = cheapest + self.total
            memcpy(self.best_values, self.values, self.problem.n * sizeof(double))

    cdef void step(self, double cheapest) noexcept nogil:
        """Raise the multipliers of the jobs that `path` misses, and lower those of the jobs it repeats."""
        cdef int n = self.problem.n, length = 0, index, job
        cdef double* subgradient = self.ascent.subgradient
        cdef int64_t time = 0
        for job in range(n):
            subgradient[job], self.ends[job] = 1, -1
        for index in range(self.path_length):
            job = self.path[index]
            time += self.problem.jobs[job].length
            if job < n:
                time += self.problem.setup(self.path[length - 1] if length else -1, job)
                subgradient[job] -= 1
                self.path[length], self.ends[job] = job, time
                length += 1
        self.path_length = length
        cdef bint is_schedule = length == n
        for job in range(n):
            is_schedule &= subgradient[job] == 0
            self.standing[job] -= ((subgradient[job] != 0) << 20) + self.standing[job] // 32
        if is_schedule:
            self.best.offer(self.path)

        cdef double value = (cheapest + self.total) / self.scale
        if self.dilation.metric:
            self.dilation.step(self.ascent.point, subgradient, self.best.aim() - self.best_value / self.scale)
            self.ascent.length = self.dilation.length
        else:
            if self.ascent.rule.kind == AVERAGED:
                self.shape()
            self.ascent.step(value, self.best.aim())
        self.settle()
        self.run.spend(40 * n)

    cdef void shape(self) noexcept nogil:
        cdef int n = self.problem.n, index, job
        cdef const double* subgradient = self.ascent.subgradient
        cdef double* pooled = self.scratch + n
        cdef double per_mean = <double>n / self.problem.total_length, length
        # An error in the price of a whole period barely shows in any one
        # job's count. Pooling along the incumbent's order brings it out.
        for index in range(n):
            job = self.best.sequence[index]
            self.scratch[index] = per_mean * self.problem.jobs[job].length * subgradient[job]
        memset(pooled, 0, n * sizeof(double))
        smooth(self.scratch, pooled, n, SMOOTHING_SPAN, SMOOTHING_WEIGHT)
        for index in range(n):
            job = self.best.sequence[index]
            length = per_mean * self.problem.jobs[job].length
            self.ascent.shaped[job] = sqrt(length) * subgradient[job] + length * pooled[index]

    cdef void recall(self) noexcept nogil:
        """Use the best values so far, until `settle` returns to the ascent's point."""
        cdef int job
        self.total = 0
        for job in range(self.problem.n):
            self.values[job] = self.best_values[job]
            self.total += self.best_values[job]
