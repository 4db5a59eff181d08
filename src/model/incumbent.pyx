"""The best schedule so far, and how far from optimal it can be."""

cimport cython
from libc.stdint cimport INT64_MAX, int64_t, uint64_t
from libc.string cimport memcpy

from .runtime cimport GAP, INTERRUPTED, PRUNED, RUNNING, SOLVED, Run


@cython.final
cdef class Incumbent:
    def __cinit__(self, Run run, Problem problem):
        cdef int job
        self.run, self.problem, self.timing = run, problem, Timing(problem)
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
        self.upper, self.elsewhere = min(self.cost, problem.ceiling), INT64_MAX

    cdef bint offer(self, const int* sequence) noexcept nogil:
        """Keep an order if it is feasible and better."""
        cdef int64_t cost = self.timing.cost(sequence, self.problem.n, 0)
        self.run.work += self.timing.work
        if cost >= self.cost or not keeps_order(self.problem, sequence, self.problem.n, self.scratch):
            return False
        memcpy(self.sequence, sequence, self.problem.n * sizeof(int))
        if not self.problem.simple:
            self.timing.schedule(self.sequence, self.ends)
        self.cost, self.upper = cost, min(self.upper, cost)
        self.prove(self.here)
        return True

    cdef void prove(self, int64_t bound) noexcept nogil:
        """Record that the optimum is at least `bound`, or else at least `upper`, or in another branch.

        This trusts its caller even after a stop, and a closed gap then replaces the stop's reason. So work
        that a stop has cut short must never reach it: look at `run.stop` first.
        """
        self.here = min(max(self.here, bound), self.upper)
        self.lower = min(max(self.lower, min(self.here, self.elsewhere)), self.upper)
        self.run.mark(self.cost if self.found() else -1, self.lower)
        if self.lower == self.upper:
            # A proof outranks a limit, but the caller must still learn of Ctrl-C.
            if self.run.stop != INTERRUPTED:
                self.run.stop = SOLVED
        elif self.found() and self.upper - self.lower <= self.gap * (self.upper + self.gap_offset):
            self.run.halt(GAP)
        elif self.here == self.upper:
            self.run.halt(PRUNED)

    cdef void exhaust(self) noexcept nogil:
        """Record that nothing in the branch in hand is cheaper than `upper`."""
        self.prove(self.upper)

    cdef void enter(self, int64_t here, int64_t elsewhere) noexcept nogil:
        """Turn to a branch."""
        if self.run.stop == PRUNED:
            self.run.stop = RUNNING
        self.here, self.elsewhere = 0, elsewhere
        self.prove(here)

    cdef int64_t aim(self) noexcept nogil:
        """The value that an ascent steps toward. Without a schedule, `upper` is far too high for that."""
        if self.found():
            return self.upper
        return min(self.upper, 2 * self.lower + self.upper // (4 * self.problem.n * <int64_t>self.problem.n) + 1)

    cdef dict outcome(self):
        """The final figures. Raises what a callback raised."""
        if self.run.nodes == 0:
            self.run.root_bound = self.lower
        return self.run.outcome() | {
            "cost": self.cost if self.found() else None,
            "lower": self.lower,
            "sequence": [self.sequence[position] for position in range(self.problem.n)] if self.found() else None,
        }
