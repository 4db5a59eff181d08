from libc.stdint cimport int64_t

from .ascent cimport Moments, MultiplierAscent
from .model cimport Part


cdef class Branches(Part):
    cdef MultiplierAscent ascent
    cdef int64_t* earliest  # the windows of the branch in hand. The subclass points these at its own
    cdef int64_t* latest
    cdef int64_t* records   # the root's, then the open branches': a bound, the windows, and the multipliers' point
    cdef int count          # of open branches
    cdef int job            # the one chosen,
    cdef int64_t time       # and where to cut its window

    # How much a split of a job's window promises, given the variance of its end on recent paths.
    cdef double promise(self, int job, const Moments* moments, double variance) noexcept nogil
    # Follow a change of the windows: by a split, or to another branch. The second is false when out of memory.
    cdef void narrow(self) noexcept nogil
    cdef bint restart(self) noexcept nogil

    cdef bint open(self) noexcept nogil
    cdef bint choose(self) noexcept nogil
    cdef bint split(self) noexcept nogil
    cdef void save(self, int64_t* record) noexcept nogil
    cdef void load(self, const int64_t* record) noexcept nogil
    cdef int64_t* weakest(self) noexcept nogil
    cdef bint take_next(self) noexcept nogil
    cdef void hand_over(self) noexcept nogil
    cdef void give_up(self) noexcept nogil

    cdef inline int64_t words(self) noexcept nogil:
        """Of a record."""
        return 1 + 2 * self.n + self.ascent.size

    cdef inline int64_t* record(self, int place) noexcept nogil:
        return self.records + place * self.words()

    cdef inline bint begun(self) noexcept nogil:
        return self.records != NULL
