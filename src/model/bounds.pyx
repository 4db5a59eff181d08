"""What the best schedule so far costs, and how far from optimal that can be."""

from libc.stdint cimport INT64_MAX, int64_t

from .runtime cimport GAP, INTERRUPTED, PRUNED, RUNNING, SOLVED, Run


cdef class Bounds:
    def __cinit__(self, Run run, *_arguments):
        self.run, self.cost, self.elsewhere = run, unlimited(), INT64_MAX

    cdef void improve(self, int64_t cost) noexcept nogil:
        """Record a cheaper schedule."""
        self.cost, self.upper = cost, min(self.upper, cost)
        self.prove(self.here)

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
        return min(self.upper, 2 * self.lower + self.upper // (4 * self.job_count * self.job_count) + 1)

    cdef int limit(self, dict limits) except -1:
        if limits is not None:
            limits = dict(limits)
            self.gap, self.gap_offset = limits.pop("gap"), limits.pop("gap_offset")
            self.run.limit(**limits)
        return 0

    cdef dict figures(self, const int* sequence, int count):
        """The final ones. Raises what a callback raised."""
        if self.run.nodes == 0:
            self.run.root_bound = self.lower
        return self.run.outcome() | {
            "cost": self.cost if self.found() else None,
            "lower": self.lower,
            "sequence": [sequence[position] for position in range(count)] if self.found() else None,
        }
