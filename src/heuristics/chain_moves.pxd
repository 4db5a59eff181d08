cimport cython


@cython.final
cdef class ChainMoves(RandomMoves):
    cdef BlockMoves moves
    cdef int* neighbours  # for the start, then by job: its likeliest followers, at first those with short setups
    cdef int degree

    cdef void propose(self, double most) noexcept nogil
    cdef void chain(self, double most) noexcept nogil
    cdef bint reconnect(self, const int* cuts, int count, double most) noexcept nogil
