cimport cython
from libc.stdint cimport int64_t

from .model cimport Part


cdef enum:
    POOL = 8


@cython.final
cdef class Annealer(Part):
    cdef RandomMoves moves
    cdef int* pool         # schedules that coolings start from and improve, each on its own
    cdef double[<int>POOL] costs  # of those; infinite for an empty place
    cdef int[<int>POOL] failures  # coolings since each last improved
    cdef int member        # the one that this cooling started from, or -1 for the incumbent
    cdef double cold, heat  # the last temperature of this cooling, and how many times that its first is
    cdef int64_t done, length  # of this cooling, in hundreds of moves
    cdef int64_t spent
    cdef int64_t last_turn     # the run's effort at its last turn

    cdef bint open(self) noexcept nogil
    cdef void advance(self, int64_t work) noexcept nogil
    cdef void catch_up(self) noexcept nogil
    cdef void suggest(self, const int* sequence, double cost) noexcept nogil
    cdef void keep(self, int member, const int* sequence, double cost) noexcept nogil
    cdef void reheat(self) noexcept nogil
