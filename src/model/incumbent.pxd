cimport cython
from libc.stdint cimport int64_t, uint64_t


@cython.final
cdef class Incumbent(Bounds):
    cdef Problem problem    # on one machine,
    cdef Shop shop          # or on several
    cdef int* sequence      # the best schedule so far: each machine's jobs in turn. Until there is one, any order
    cdef int size           # of a schedule
    cdef uint64_t* scratch  # a set of jobs
    cdef list kept_timings  # by kind of machine
    cdef void** timings     # the same, for use without the GIL
    cdef bint takes_ties    # a schedule of the same cost replaces it
    # On one machine.
    cdef Timing timing
    cdef int64_t* ends      # by job: its timing, unless the problem is simple
    # On several.
    cdef int64_t makespan
    cdef Resource* slots        # scratch, with `ends`, where they wait for each other

    cdef int begin_on_one(self) except -1
    cdef int begin_on_several(self) except -1
    cdef bint offer(self, const int* sequence) noexcept nogil
    cdef bint offer_to_several(self, const int* schedule) noexcept nogil
    cdef bint offer_list(self, const int* schedule) noexcept nogil
    cdef int64_t cost_of_list(self, const int* schedule, int64_t limit) noexcept nogil
    cdef int64_t cost_on(self, int machine, const int* jobs, int count, int64_t* end) noexcept nogil
    cdef dict outcome(self)

    cdef inline const int64_t* timed(self) noexcept nogil:
        """The ends, or NULL where there are none or the jobs run back to back up to the horizon."""
        return self.ends if self.found() and not self.problem.packed else NULL
