"""The best schedule so far."""

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy

from .runtime cimport Run


@cython.final
cdef class Incumbent(Bounds):
    def __cinit__(self, Run run, Problem problem):
        cdef int job
        self.problem, self.timing, self.job_count = problem, Timing(problem), problem.n
        if not (
            run.reserve(&self.sequence, problem.n, sizeof(int))
            and run.reserve(&self.ends, problem.n, sizeof(int64_t))
            and run.reserve(&self.scratch, problem.words, sizeof(uint64_t))
        ):
            raise MemoryError
        for job in range(problem.n):
            self.sequence[job] = job
            self.ends[job] = min(problem.jobs[job].latest, problem.horizon)
        if not problem.simple:
            sort_in_order(problem, self.sequence, self.ends)
        self.cost = self.timing.schedule(self.sequence, self.ends)
        self.upper = min(self.cost, problem.ceiling)

    cdef bint offer(self, const int* sequence) noexcept nogil:
        """Keep an order if it is feasible and better."""
        cdef int64_t cost = self.timing.score(sequence, self.problem.n)
        self.run.work += self.timing.work
        if cost >= self.cost or not keeps_order(self.problem, sequence, self.problem.n, self.scratch):
            return False
        memcpy(self.sequence, sequence, self.problem.n * sizeof(int))
        if not self.problem.simple:
            self.timing.schedule(self.sequence, self.ends)
        self.improve(cost)
        return True

    cdef dict outcome(self):
        return self.figures(self.sequence, self.problem.n)
