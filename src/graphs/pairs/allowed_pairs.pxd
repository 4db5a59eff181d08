cimport cython
from libc.stdint cimport int64_t, uint64_t

from .clock cimport Clock
from .model cimport MOST_TURNS, Part


cdef struct Change:
    int first, second  # the pair whose bit flips
    int following      # the next change at the same time, or 0

cdef struct Turn:
    int first  # the job before; -1 ends a list
    int tick


@cython.final
cdef class AllowedPairs(Part):
    cdef Clock clock
    cdef uint64_t* closing  # for each job, those that may come just before it, as late as the two can meet
    cdef uint64_t* opening  # and those that may come just after it, as early as they can
    cdef int* changes_at    # by tick: the first change between it and the next, or 0
    cdef Change* changes
    cdef int count
    cdef int batch          # the first of the jobs that are being charted
    cdef Turn* turns        # scratch: a list for each of those

    cdef bint open(self) noexcept nogil
    cdef void close(self) noexcept nogil
    cdef void chart(self, int index) noexcept nogil
    cdef Turn* chart_pair(self, int first, int second, Turn* turn) noexcept nogil
    cdef bint file(self, int index) noexcept nogil
    cdef void rewind(self, uint64_t* allowed, int64_t time, int64_t target) noexcept nogil

    cdef inline Turn* turns_of(self, int index) noexcept nogil:
        return self.turns + index * (<int64_t>MOST_TURNS * self.problem.units + 1)
