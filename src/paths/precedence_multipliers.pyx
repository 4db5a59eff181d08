"""One multiplier for each precedence, as a path need not keep them. For graphs whose costs must be lines.

If i comes before j, then C_i + p_j - C_j is never above 0, so any multiple of it can be added to a schedule's cost.
That adds a slope to the costs of i and j, which pulls them into order.
"""

cimport cython
from libc.math cimport fabs, floor
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memset

from .model cimport Job, Pair, Part
from .runtime cimport has


cdef int list_unimplied(Part part, Pair* pairs, int most) noexcept nogil:
    """Up to so many of the precedences that no others imply. Returns how many."""
    cdef int n = part.problem.n, count = 0, index, job
    cdef Pair pair
    for index in range(part.problem.pair_count):
        pair, job = part.problem.pairs[index], 0
        while job < n and not (part.problem.precedes(pair.first, job) and part.problem.precedes(job, pair.second)):
            job += 1
        if job == n:
            pairs[count] = pair
            count += 1
        if count == most or part.run.spend(job):
            break
    return count


@cython.final
cdef class PrecedenceMultipliers(Part):
    cdef bint open(self, int most, double label_range) noexcept nogil:
        """For up to `most` precedences."""
        cdef const Job* jobs = self.problem.jobs
        cdef int n = self.problem.n, index, job
        cdef double horizon = self.problem.horizon
        cdef Pair pair
        if not (
            self.run.reserve(&self.pairs, most, sizeof(Pair))
            and self.run.reserve(&self.values, most, sizeof(int64_t))
            and self.run.reserve(&self.limits, most, sizeof(double))
            and self.run.reserve(&self.slopes, n, sizeof(int64_t))
            and self.run.reserve(&self.constants, n, sizeof(int64_t))
            and self.run.reserve(&self.centres, n, sizeof(int64_t))
            and self.run.reserve(&self.offsets, n, sizeof(double))
        ):
            return False
        self.count = list_unimplied(self, self.pairs, most)
        for index in range(self.count):
            self.offsets[self.pairs[index].first] += 1
            self.offsets[self.pairs[index].second] += 1
        # No job's slope times the horizon may exceed its share of the range, which goes by its length.
        for index in range(self.count):
            pair = self.pairs[index]
            self.limits[index] = floor(label_range / horizon / horizon * min(
                jobs[pair.first].length / self.offsets[pair.first], jobs[pair.second].length / self.offsets[pair.second]
            ))
        for job in range(n):
            self.centres[job] = self.best.ends[job] if self.best.found() else jobs[job].due
        return True

    cdef void settle(self, const double* point, int64_t scale) noexcept nogil:
        """A multiplier is the size of its coordinate, so that the ascent need not mind its sign."""
        cdef int64_t multiplier
        cdef int index
        cdef Pair pair
        memset(self.slopes, 0, self.problem.n * sizeof(int64_t))
        memset(self.constants, 0, self.problem.n * sizeof(int64_t))
        for index in range(self.count):
            pair = self.pairs[index]
            multiplier = self.values[index] = <int64_t>(
                fabs(point[index]) * scale if fabs(point[index]) * scale < self.limits[index] else self.limits[index]
            )
            self.slopes[pair.first] += multiplier
            self.slopes[pair.second] -= multiplier
            self.constants[pair.second] += multiplier * self.problem.jobs[pair.second].length

    cdef void find_subgradient(self, const double* point, double* subgradient) noexcept nogil:
        cdef int index
        cdef Pair pair
        for index in range(self.count):
            pair = self.pairs[index]
            subgradient[index] = (-1 if point[index] < 0 else 1) * (
                self.centres[pair.first] + self.offsets[pair.first] + self.problem.jobs[pair.second].length
                - self.centres[pair.second] - self.offsets[pair.second]
            )

    cdef double pull(self, int job) noexcept nogil:
        """The sum of the multipliers into and out of a job."""
        cdef double total = 0
        cdef int index
        for index in range(self.count):
            total += self.values[index] * (job == self.pairs[index].first or job == self.pairs[index].second)
        return total

    cdef int64_t crossing(self, const uint64_t* members) noexcept nogil:
        """The sum of the multipliers that lead from a prefix's jobs to the others."""
        cdef int64_t total = 0
        cdef int job
        for job in range(self.problem.n):
            total += self.slopes[job] * has(members, job)
        return total
