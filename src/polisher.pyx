"""Makes a schedule of a relaxation's starts, on another thread while the ascent goes on.

The schedule counts only once it is collected, so one thread gives the same result as many.
"""

cimport cython
from libc.string cimport memcpy

from .run cimport HEURISTIC, RUNNING, Phase, run_for, sort_by


cdef void polish(void* polisher, int _first, int _last) noexcept nogil:
    sort_by((<Polisher>polisher).heuristic.sequence, (<Polisher>polisher).run.n, (<Polisher>polisher).heuristic.keys)
    (<Polisher>polisher).heuristic.descend()


@cython.final
cdef class Polisher:
    def __cinit__(self, Run run, bytes table, bint enabled):
        self.run = run
        self.aside = run_for(table)
        self.aside.parent = run
        self.heuristic = Heuristic(self.aside, enabled)

    cdef bint open(self) noexcept nogil:
        self.aside.memory_limit = self.run.memory_limit - self.run.memory
        return self.heuristic.open() and self.run.charge(self.aside.memory)

    cdef void begin(self, const int64_t* starts) noexcept nogil:
        """The one before must have been collected."""
        self.busy = self.heuristic.enabled and self.run.stop == RUNNING
        if not self.busy:
            return
        memcpy(self.heuristic.sequence, self.run.incumbent, self.run.n * sizeof(int))
        memcpy(self.heuristic.keys, starts, self.run.n * sizeof(int64_t))
        self.aside.work = self.aside.next_poll = 0
        if self.run.team is not None:
            self.run.team.post(&self.run.team.background, polish, <void*>self, 0, 1, 1)

    cdef int64_t collect(self) noexcept nogil:
        """Offer the schedule, if one is under way, and return the effort that it took."""
        if not self.busy:
            return 0
        cdef Phase outer = self.run.enter(HEURISTIC)
        self.busy = False
        if self.run.team is not None:
            self.run.finish(&self.run.team.background)
        elif self.run.stop == RUNNING:
            polish(<void*>self, 0, 1)
        self.run.enter(outer)
        if self.run.stop != RUNNING:
            return 0  # how far it got depends on the threads
        self.run.offer(self.heuristic.sequence)
        self.run.spend(self.aside.work)
        return self.aside.work
