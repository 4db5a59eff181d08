"""Estimates what time is worth, for the first multipliers and the clock's rates.

The capacity bound sees too few changeovers, so its prices are far too low. Here the best schedule's setup time is
shared out among each family's jobs instead. That gives no bound, but its prices are near.
"""

cimport cython

from .ascent cimport AVERAGED, Rule
from .capacity cimport Capacity, default_stretches
from .model cimport Part, Problem, first_part, move_job

cdef double SHARE = 0.5  # of the setup time. Paths dodge setups, so multipliers that count them all overshoot
cdef int ITERATIONS = 200
cdef double STEP_SCALE = 0.3


@cython.final
cdef class Estimate(Part):
    cdef bint make(self) noexcept:
        """False without setups, a schedule, or the memory."""
        cdef int n = self.problem.n, place, job, count
        cdef Problem plain
        cdef Part part
        if not (self.problem.changes and self.best.found()):
            return False
        try:
            totals = [0] * self.problem.families
            for place in range(n):
                previous, job = self.best.sequence[place - 1] if place else -1, self.best.sequence[place]
                totals[self.problem.family[job]] += self.problem.setup(previous, job)
            plain = self.problem.subset(list(range(n)))
            plain.changes, plain.families = NULL, 0
            for job in range(n):
                self.problem.members_of(self.problem.family[job], &count)
                plain.jobs[job].length += round(totals[self.problem.family[job]] * SHARE / count)
                plain.jobs[job].earliest = max(plain.jobs[job].earliest, plain.jobs[job].length)
            plain.summarise()
            for job in range(n):
                move_job(&plain.jobs[job], 0, plain.horizon)
            part = first_part(plain)
            self.capacity = Capacity(part, Rule(AVERAGED, 1, 0, 0, 0, 0, 0, 0, False), default_stretches(plain, 4))
        except MemoryError:
            return False
        self.state, part.run.parent = NULL, self.run
        with nogil:
            part.best.offer(self.best.sequence)
            if not (self.capacity.open() and part.run.reserve(&self.state, 1, self.capacity.state_bytes)):
                return False
            self.capacity.price_by_order(self.state, part.best.timed())
            self.capacity.ascend(self.state, ITERATIONS, part.best.aim(), part.best.upper, STEP_SCALE)
            return not self.run.spend(part.run.work)
