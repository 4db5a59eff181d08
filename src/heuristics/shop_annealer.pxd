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
cdef class ShopAnnealer(Part):
    cdef bint enabled
    cdef Sequences plan
    cdef Dispatcher dispatcher
    cdef list kept_groups   # of machines, each with its own moves
    cdef void* groups[<int>MOST_GROUPS]  # the same, for use without the GIL
    cdef int group_count
    cdef int* schedule      # scratch
    cdef int* relatives     # the jobs, by family and rank
    cdef int* shuffled      # the machines
    cdef int64_t turn       # the effort of a group between two shuffles
    cdef double least       # what the best plan so far costs, with its overruns
    cdef double heat        # what it typically costs to put a job one place wrong
    cdef Energy rates       # unless it tidies
    cdef double changeover  # a mean one's time
    cdef double hope        # a lower bound that is expected, but not yet proved
    cdef bint alone         # no other work is left
    cdef double work        # of the next cooling
    cdef int coolings
    cdef int failures       # coolings since the last that found a better schedule
    cdef int64_t spent      # effort,
    cdef double seconds     # and the time that it took
    cdef double owed        # effort
    cdef int64_t last_turn  # the run's effort when that was reckoned

    cdef bint open(self) noexcept nogil
    cdef void construct(self) noexcept nogil
    cdef void keep(self) noexcept nogil
    cdef double share(self) noexcept nogil
    cdef void catch_up(self) noexcept nogil
    cdef void anticipate(self, double work) noexcept nogil
    cdef void explore(self) noexcept nogil
    cdef double melting_point(self) noexcept nogil
    cdef void go_on_alone(self) noexcept nogil
    cdef void polish(self, bint lines) noexcept nogil
    cdef void descend(self) noexcept nogil
    cdef void tidy(self) noexcept nogil
    cdef bint tidy_by(self, Energy rates, double heat, double most) noexcept nogil
    cdef void anneal(self, Cooling cooling, Energy rates) noexcept nogil
    cdef void regroup(self, double temperature) noexcept nogil
    cdef void wander(self, int group) noexcept nogil
