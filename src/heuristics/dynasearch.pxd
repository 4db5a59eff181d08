cimport cython
from libc.stdint cimport int64_t

from .kernels cimport Moves, Places


cdef enum Move:
    STAY, SWAP, TO_FRONT, TO_BACK

cdef struct Choice:
    int64_t change  # in all, by moves whose spans do not overlap
    int source      # where the last of them begins
    Move move


@cython.final
cdef class Dynasearch(LocalSearch):
    cdef Places places
    cdef Choice* choices  # by place: the best for the places before it
    cdef Moves* moves     # scratch

    cdef void lay_out(self, const int* sequence) noexcept nogil
    cdef void try_moves(self, const int* sequence, int b, int first) noexcept nogil
