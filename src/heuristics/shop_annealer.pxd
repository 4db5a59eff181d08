cimport cython
from libc.stdint cimport int64_t

from .model cimport Part, Problem


cdef struct Sequence:
    # One machine's jobs.
    int* jobs
    int64_t* ends   # after none of them, one, two...: the soonest,
    double* costs   # and what those cost so, with what they overrun
    int count
    double cost     # at their best timing

cdef struct Block:
    int machine, first, count


@cython.final
cdef class ShopAnnealer(Part):
    cdef bint enabled
    cdef Sequence* lines       # by machine, and then two for trials
    cdef int* schedule     # scratch
    cdef int* order
    cdef int64_t* keys     # by job, for `dispatch`
    cdef double total, least  # what the lines cost, and the least so far
    cdef double overrun    # the cost of each unit of time outside a window
    cdef double heat       # what it typically costs to put a job one place wrong
    cdef double pressure   # what a move pays for each unit of time that it adds to a machine's load
    cdef int64_t jobs      # how many the moves are counted for
    cdef int64_t moves     # of the next run
    cdef int runs
    cdef int64_t spent     # effort
    cdef int64_t until     # the effort at which any run ends

    cdef bint open(self) noexcept nogil
    cdef void construct(self) noexcept nogil
    cdef void bridge_releases(self, int bridge) noexcept nogil
    cdef void dispatch(self, const int* machines) noexcept nogil
    cdef void sort(self) noexcept nogil
    cdef void deal(self, const int* machines, int bridge) noexcept nogil
    cdef void load(self, const int* schedule) noexcept nogil
    cdef void keep(self) noexcept nogil
    cdef void catch_up(self) noexcept nogil
    cdef void explore(self) noexcept nogil
    cdef void anneal(self, int64_t moves, double hottest, double coldest) noexcept nogil
    cdef void polish(self, bint lines) noexcept nogil
    cdef void descend(self, int64_t moves=*) noexcept nogil
    cdef void tidy(self) noexcept nogil
    cdef void try_move(self, double allowed) noexcept nogil
    cdef Block block_at(self, int machine, int first, int count) noexcept nogil
    cdef bint exchange(self, Block one, Block other, double allowed) noexcept nogil
    cdef double time_line(self, Problem problem, int machine, Sequence* line, int first, double most) noexcept nogil
    cdef void adopt(self, int machine, Sequence* trial, int first) noexcept nogil
