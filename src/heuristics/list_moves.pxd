cimport cython
from libc.stdint cimport int64_t, uint64_t, uint8_t

from .model cimport Part


@cython.final
cdef class ListMoves(Part):
    cdef JobList plan
    cdef int first, last  # the places whose jobs are drawn
    cdef int* saved       # the places that the move in hand has changed, as they were
    cdef int* moving      # the jobs that it carries,
    cdef uint8_t* marks   # and by job: whether it does
    cdef int* schedule    # scratch
    cdef double temperature

    cdef bint open(self) noexcept nogil
    cdef void take_turn(self, int64_t work, double temperature) noexcept nogil
    cdef int drawn(self) noexcept nogil
    cdef bint are_rivals(self, int job, int other) noexcept nogil
    cdef bint can_replace(self, int job, int other) noexcept nogil
    cdef void pass_rivals(self, uint64_t bits) noexcept nogil
    cdef void swap_critical(self, uint64_t bits) noexcept nogil
    cdef void shift_order(self, uint64_t bits) noexcept nogil
    cdef int gather(self, int job) noexcept nogil
    cdef void drag(self, int job, int target, int machine) noexcept nogil
    cdef void attempt(self, int first, int last, int job, int machine) noexcept nogil
