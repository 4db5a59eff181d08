cimport cython
from libc.stdint cimport int64_t, uint64_t


@cython.final
cdef class Incumbent(Bounds):
    cdef Problem problem
    cdef Timing timing
    cdef uint64_t* scratch
    cdef int* sequence      # the best schedule so far. Until there is one, any order that keeps the precedences
    cdef int64_t* ends      # by job: its timing, unless the problem is simple

    cdef bint offer(self, const int* sequence) noexcept nogil
    cdef dict outcome(self)

    cdef inline const int64_t* timed(self) noexcept nogil:
        """The ends, or NULL where there are none or the jobs run back to back up to the horizon."""
        return self.ends if self.found() and not self.problem.packed else NULL
