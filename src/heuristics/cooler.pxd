cimport cython
from libc.stdint cimport int64_t

from .model cimport Part


cdef enum:
    MOST_GROUPS = 4

cdef struct Cooling:
    double work          # its effort,
    double seconds       # unless it has this long instead
    double first, last   # temperatures


@cython.final
cdef class Cooler(Part):
    cdef Sequences plan
    cdef Successors successors
    cdef ListMoves moves    # in place of the groups, where machines wait for each other
    cdef list kept_groups
    cdef void* groups[<int>MOST_GROUPS]  # the same, for use without the GIL
    cdef int group_count
    cdef int* schedule      # scratch
    cdef int* relatives     # the jobs, by family and due date
    cdef int* owners        # by job: its group in this turn
    cdef int* shuffled      # the machines
    cdef int64_t turn       # the effort of a group between two shuffles
    cdef double least       # what the best plan so far costs, with its overruns
    cdef double changeover  # a mean one's time
    cdef double delay       # what a unit of time typically costs the jobs after it, in this cooling
    cdef int64_t spent      # effort,
    cdef double seconds     # and the time that it took

    cdef bint open(self) noexcept nogil
    cdef void keep(self) noexcept nogil
    cdef int focus(self, int64_t first, int64_t last) noexcept nogil
    cdef double find_delay(self) noexcept nogil
    cdef int count_on_time(self) noexcept nogil
    cdef void anneal(self, Cooling cooling, Energy rates) noexcept nogil
    cdef void regroup(self, double temperature) noexcept nogil
    cdef void wander(self, int number) noexcept nogil

    cdef inline double pace(self) noexcept nogil:
        """Seconds for a unit of effort."""
        return (self.seconds + 1e-9) / (self.spent + 1)
