cimport cython
from libc.stdint cimport int64_t, uint64_t, uint8_t

from .model cimport Part


@cython.final
cdef class ListMoves(Part):
    cdef JobList plan
    cdef int first, last  # the places whose jobs are drawn
    cdef int* saved       # the places that the move in hand has changed, as they were
    cdef int* moving      # the jobs that it carries,
    cdef int carried      # their count,
    cdef uint8_t* marks   # and by job: whether it does,
    cdef int64_t* starts  # and to when
    cdef int* before      # jobs whose machines it has changed, each with the one that it had,
    cdef int assigned     # and twice their count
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
    cdef void exchange(self, int job, int other) noexcept nogil
    cdef int rival_of(self, int job, int step, int count, bint related) noexcept nogil
    cdef int drawn_with_setups(self) noexcept nogil
    cdef void move_batch(self, uint64_t bits) noexcept nogil
    cdef void cross_machines(self, uint64_t bits) noexcept nogil
    cdef void carry(self, int job, int64_t shift) noexcept nogil
    cdef void land(self) noexcept nogil
    cdef void drag(self, int job, int target) noexcept nogil
    cdef void assign(self, int job, int machine) noexcept nogil
    cdef void attempt(self, int first, int last) noexcept nogil
