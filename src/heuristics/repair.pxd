cimport cython
from libc.stdint cimport int64_t, uint8_t

from .model cimport Part


cdef struct Score:
    int64_t cost  # or `unlimited`
    int moved


@cython.final
cdef class Repair(Part):
    # A schedule is a list of the jobs, about by start, and then each job's machine.
    cdef const int* homes  # by job: its machine in the earlier plan, or -1; and then its place there
    cdef int* schedule
    cdef int* trial
    cdef int* best_trial
    cdef int* positions    # by job: in the list
    cdef Score* scores     # by machine. Where machines wait for each other, the first has all the cost
    cdef int* loose        # the jobs that are new, or have moved
    cdef int loose_count
    cdef uint8_t* marks    # by job: whether the move in hand carries it
    cdef int* jobs         # scratch

    cdef void descend(self, int64_t budget, int most_moved) noexcept nogil
    cdef Score adopt(self, const int* schedule) noexcept nogil
    cdef Score score_on(self, const int* schedule, int machine, bint notes_loose) noexcept nogil
    cdef Score try_move(self, bint any_job) noexcept nogil
    cdef void relocate(self, int job, int size, int target, int machine) noexcept nogil
