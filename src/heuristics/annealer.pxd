cimport cython
from libc.stdint cimport int64_t

from .model cimport Part


cdef enum:
    POOL = 8


@cython.final
cdef class Annealer(Part):
    cdef BlockMoves moves
    cdef int* sequence
    cdef int* pool         # schedules that coolings start from and improve, each on its own
    cdef double[<int>POOL] costs  # of those; infinite for an empty place
    cdef int[<int>POOL] failures  # coolings since each last improved
    cdef int member        # the one that this cooling started from, or -1 for the incumbent
    cdef int* places       # by job
    cdef int* neighbours   # for the start, then by job: its likeliest followers, at first those with short setups
    cdef int degree
    cdef double mean_setup
    cdef double delay      # what a unit of time lost in a typical place costs
    cdef double cold, heat  # the last temperature of this cooling, and how many times that its first is
    cdef int64_t done, length  # of this cooling, in batches of moves

    cdef bint open(self) noexcept nogil
    cdef void advance(self, int64_t work) noexcept nogil
    cdef void learn(self, const int* path, int length) noexcept nogil
    cdef void suggest(self, const int* sequence, double cost) noexcept nogil
    cdef void keep(self, int member, const int* sequence, double cost) noexcept nogil
    cdef void reheat(self) noexcept nogil
    cdef void propose(self, double most) noexcept nogil
    cdef void chain(self, double most) noexcept nogil
    cdef bint reconnect(self, const int* cuts, int count, double most) noexcept nogil
    cdef void moved(self, int first, int last) noexcept nogil

    cdef inline int before(self, int place) noexcept nogil:
        return self.sequence[place - 1] if place else -1
