"""Makes a schedule of a relaxation's starts, on another thread while the ascent goes on.

The schedule counts only once it is collected, so one thread gives the same result as many.
"""

cimport cython
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from .model cimport Part, first_part
from .runtime cimport HEURISTIC, RUNNING, Phase, Task


@cython.final
cdef class Polisher(Part):
    def __cinit__(self, Part _other, bint enabled):
        self.heuristic = Heuristic(first_part(self.problem), enabled, False)
        self.heuristic.run.parent = self.run

    cdef bint open(self) noexcept nogil:
        self.heuristic.run.memory_limit = self.run.memory_limit - self.run.memory
        return self.heuristic.open() and self.run.charge(self.heuristic.run.memory)

    cdef void begin(self, const int64_t* starts) noexcept nogil:
        """The one before must have been collected."""
        self.busy = self.heuristic.enabled and self.run.stop == RUNNING
        if not self.busy:
            return
        memcpy(self.heuristic.sequence, self.best.sequence, self.problem.n * sizeof(int))
        memcpy(self.heuristic.keys, starts, self.problem.n * sizeof(int64_t))
        # Timed moves are slow. Where descents cannot finish, every other turn carries the best one further.
        self.resumes = self.heuristic.cut_short and not (self.resumes or self.problem.simple)
        self.heuristic.run.work = self.heuristic.run.next_poll = 0
        if self.run.team is not None:
            self.run.team.post(&self.run.team.background, <Task>Polisher.polish, <void*>self, 0, 1, 1)

    cdef void polish(self, int _turn) noexcept nogil:
        if not self.resumes:
            self.heuristic.arrange()
        self.heuristic.descend()

    cdef int64_t collect(self) noexcept nogil:
        """Offer the schedule, if one is under way, and return the effort that it took."""
        if not self.busy:
            return 0
        cdef Phase outer = self.run.enter(HEURISTIC)
        self.busy = False
        if self.run.team is not None:
            self.run.finish(&self.run.team.background)
        elif self.run.stop == RUNNING:
            self.polish(0)
        self.run.enter(outer)
        if self.run.stop != RUNNING:
            return 0  # how far it got depends on the threads
        self.best.offer(self.heuristic.sequence)
        self.run.spend(self.heuristic.run.work)
        return self.heuristic.run.work
