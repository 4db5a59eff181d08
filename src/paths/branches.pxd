cimport cython
from libc.stdint cimport int64_t

from .model cimport Part, Precedence


@cython.final
cdef class Branches(Part):
    cdef Multipliers multipliers
    cdef Precedence precedence
    cdef int64_t* records  # the root's, then the open branches': a bound, the windows, and the multipliers' point
    cdef int64_t words     # of a record
    cdef int count         # of open branches
    cdef int job           # the one chosen,
    cdef int64_t time      # and where to cut its window

    cdef bint open(self) noexcept nogil
    cdef bint split(self) noexcept nogil
    cdef bint choose(self) noexcept nogil
    cdef bint choose_by_stake(self) noexcept nogil
    cdef void save(self, int64_t* record) noexcept nogil
    cdef void load(self, const int64_t* record) noexcept nogil
    cdef int64_t* weakest(self) noexcept nogil
    cdef void take_next(self) noexcept nogil
    cdef void hand_over(self) noexcept nogil
    cdef void give_up(self) noexcept nogil

    cdef inline bint begun(self) noexcept nogil:
        return self.records != NULL
