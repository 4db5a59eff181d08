"""One multiplier a job, for the relaxations in which a schedule is a path and jobs may repeat.

Labels are whole numbers held in doubles, which every vector unit can minimise. They are exact because
no scaled cost, multiplier or slope exceeds LABEL_RANGE times its job's share of the horizon, so no sum along a
path comes near 2^53. A coarse clock's rounding and charges at most double that.
"""

cimport cython
from libc.math cimport INFINITY, fabs, floor
from libc.stdint cimport int64_t
from libc.string cimport memcpy, memset

from .ascent cimport MOST_DIMENSIONS, MultiplierAscent
from .model cimport Job, Part, cost_slope, fee_of, scale_cost, steepness_of

cdef double LABEL_RANGE = 2.0 ** 50
cdef int64_t FINEST_SCALE = 1 << 12
cdef double LEVER = 0.1           # of the horizon: how far a precedence's multiplier is expected to move its jobs
cdef double FADING = 1 - 1.0 / 32  # weight of the past in a job's moments


@cython.final
cdef class Multipliers(MultiplierAscent):
    def __cinit__(self, Part _other, _rule, int64_t tick=1, int headroom=1):
        """A graph that adds to its labels asks for `headroom`: a factor by which they must stay smaller."""
        cdef const Job* jobs = self.problem.jobs
        cdef double steepest = 0, dearest
        cdef int job
        self.ordering, self.tick = PrecedenceMultipliers(self), tick
        self.timed, self.fading = TimedMultipliers(self), FADING
        self.order, self.total_length = self.best.sequence, self.problem.total_length
        for job in range(self.problem.n):
            dearest = <double>steepness_of(&jobs[job]) * self.problem.horizon + fee_of(&jobs[job])
            steepest = max(steepest, dearest / max(jobs[job].length, tick) if jobs[job].length else INFINITY)
        self.scale = FINEST_SCALE if steepest < INFINITY else 0  # a job that takes no time is no step of a path
        self.range = LABEL_RANGE / headroom
        while self.scale * (steepest + 2.0 * self.problem.total_weight) * self.problem.horizon > self.range:
            self.scale //= 2

    cdef bint open(self, bint ordered) noexcept nogil:
        cdef int n = self.problem.n, job
        cdef int room = MOST_DIMENSIONS - n if ordered and self.problem.before else 0
        if room > 0 and not self.ordering.open(room, self.range):
            return False
        if not (
            self.reserve(n + self.ordering.count)
            and self.run.reserve(&self.jobs, n + 1, sizeof(Job))
            and self.run.reserve(&self.violations, n, sizeof(int64_t))
            and self.run.reserve(&self.ends, n, sizeof(int64_t))
            and self.run.reserve(&self.path, self.problem.horizon // self.tick + n + 1, sizeof(int))
        ):
            return False
        for job in range(n):
            self.lengths[job] = self.problem.jobs[job].length
        for job in range(n + 1):
            self.jobs[job] = self.problem.jobs[job]
            scale_cost(&self.jobs[job], self.scale, 0)
        return True

    cdef void start(self, const int64_t* values, int64_t scale, double step_scale) noexcept nogil:
        """Begin an ascent from each job's least priced cost in the capacity bound."""
        cdef int job
        for job in range(self.problem.n):
            self.best_point[job] = <double>values[job] / scale
        self.resume(self.best_point, step_scale)

    cdef void resume(self, const double* point, double step_scale) noexcept nogil:
        memcpy(self.ascent.point, point, self.size * sizeof(double))
        self.settle(self.ascent.point)
        MultiplierAscent.resume(self, self.ascent.point, step_scale)

    cdef void leave_core(self, double step_scale) noexcept nogil:
        """Forget the values, which were a core's. An ascent that left it begins again from its best point."""
        if self.left_core:
            self.resume(self.best_point, step_scale)
        self.ceiling, self.left_core = INFINITY, False
        self.best_value = self.ascent.best_value = -INFINITY

    cdef void dilate(self, bint far_off) noexcept nogil:
        """Only the r-algorithm moves the precedences' multipliers."""
        cdef double mean = <double>self.problem.total_length / self.problem.n
        cdef double lever = LEVER * self.problem.horizon
        cdef int index
        for index in range(self.n, self.size):
            self.scratch[index] = mean / lever / lever
        MultiplierAscent.dilate(self, far_off)

    cdef void settle(self, double* point) noexcept nogil:
        cdef double share = floor(self.range / self.problem.horizon), limit, value, shift = 0
        cdef int job
        self.point, self.total = point, 0
        if self.ordering.count:
            self.ordering.settle(point + self.problem.n, self.scale)
        for job in range(self.problem.n):
            if self.timed.count:
                shift = self.timed.guesses[job].multiplier * self.scale
            elif self.ordering.count:
                # A slope pivots on the job's likely end, or it would swamp the job's own multiplier.
                shift = self.ordering.slopes[job] * self.ordering.centres[job]
                self.jobs[job] = self.problem.jobs[job]
                scale_cost(&self.jobs[job], self.scale, self.ordering.slopes[job])
            limit = share * max(self.problem.jobs[job].length, self.tick)
            value = point[job] * self.scale + shift
            if not -limit <= value <= limit:
                value = limit if value > 0 else -limit
                point[job] = (value - shift) / self.scale
            self.values[job] = <double><int64_t>value
            self.total += self.credit_of(job)

    cdef int64_t value_of(self, int index) noexcept nogil:
        return <int64_t>self.values[index] if index < self.n else self.ordering.values[index - self.n]

    cdef void read_path(self) noexcept nogil:
        """Find the subgradient, and note where the jobs end."""
        cdef int n = self.problem.n, length = 0, index, job
        cdef int64_t time = 0
        self.begin_paths()
        memset(self.ends, -1, n * sizeof(int64_t))
        if self.ordering.count:
            memset(self.ordering.offsets, 0, n * sizeof(double))
        for index in range(self.path_length):
            job = self.path[index]
            time += self.problem.jobs[job].length
            if job == n:
                continue
            time += self.problem.setup(self.path[length - 1] if length else -1, job)
            time = self.path_ends[index] if self.path_ends else time
            self.path[length], self.ends[job] = job, time
            length += 1
            self.visit(job, time, fabs(<double>cost_slope(&self.problem.jobs[job], time)), 1)
            if self.ordering.count:
                self.ordering.visit(job, time)
        self.path_length = length
        self.ordering.find_subgradient(self.ascent.point + n, self.ascent.subgradient + n)

    cdef void step(self, double cheapest) noexcept nogil:
        """From `path`, which is offered if it is a schedule."""
        cdef int n = self.problem.n, job
        cdef double* subgradient = self.ascent.subgradient
        self.read_path()
        cdef bint is_schedule = self.path_length == n
        for job in range(n):
            is_schedule &= subgradient[job] == 0
            self.violations[job] -= ((subgradient[job] != 0) << 20) + self.violations[job] // 32
        if is_schedule:
            self.best.offer(self.path)
        self.move(cheapest)
        self.settle(self.ascent.point)
        self.run.spend(40 * n)
