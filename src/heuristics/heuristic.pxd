cimport cython
from libc.stdint cimport int64_t

from .model cimport Part


@cython.final
cdef class Heuristic(Part):
    cdef bint enabled     # when off, the search alone finds schedules
    cdef int* sequence    # the schedule being improved
    cdef int* walk        # the local optimum that kicks start from
    cdef double walk_cost
    cdef bint cut_short   # the last descent ran out of effort
    cdef int64_t* keys
    cdef LocalSearch moves
    cdef Annealer annealer  # None without setups
    cdef int64_t next_repair  # the run's effort from which one is due

    cdef bint open(self) noexcept nogil
    cdef void construct(self, bint thoroughly=*) noexcept nogil
    cdef void settle(self) noexcept nogil
    cdef void repair(self, const int* path, int length, const int64_t* ends) noexcept nogil
    cdef void explore(self, int64_t work) noexcept nogil
    cdef void learn(self, const int* path, int length) noexcept nogil
    cdef void catch_up(self) noexcept nogil
    cdef void polish(self, const int* sequence) noexcept nogil
    cdef double descend(self) noexcept nogil
    cdef void build_backward(self) noexcept nogil
    cdef void dispatch(self) noexcept nogil
    cdef void arrange(self) noexcept nogil
    cdef void kick(self) noexcept nogil
    cdef void insert(self, int job, int count) noexcept nogil
