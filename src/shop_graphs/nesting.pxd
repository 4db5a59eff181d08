cimport cython
from libc.stdint cimport int64_t, uint64_t

from .model cimport Part


@cython.final
cdef class Nesting(Part):
    # Jobs are known by their places within a family.
    cdef uint64_t* sets  # by job, and one more
    cdef int words       # in a set
    cdef int* order      # the jobs that have a set, smallest first once sorted
    cdef int count
    cdef int64_t* sizes

    cdef bint open(self, int widest) noexcept nogil
    cdef void begin(self, int jobs) noexcept nogil
    cdef void add(self, int job, const uint64_t* members, const uint64_t* mask) noexcept nogil
    cdef void sort(self) noexcept nogil
    cdef int base_of(self, int rank) noexcept nogil

    cdef inline uint64_t* set_of(self, int job) noexcept nogil:
        return self.sets + <int64_t>job * self.words

    cdef inline uint64_t beyond(self, int job, int base, int word) noexcept nogil:
        """A word of what one set has, and its base lacks."""
        return self.set_of(job)[word] & ~self.set_of(base)[word] if base >= 0 else self.set_of(job)[word]
