cimport cython
from libc.stdint cimport int64_t

from .model cimport Part


@cython.final
cdef class Tracking(Part):
    cdef Multipliers multipliers
    cdef const int64_t* earliest  # the windows, on the relaxation's clock
    cdef int64_t span   # of an epoch. A node belongs to the one in which it starts
    cdef int epochs
    cdef int* order     # the jobs, those that the ascent's paths have most often missed or repeated first
    cdef int* first     # by job: the first epoch that is in doubt about it,
    cdef int* last      # and the last
    cdef int needed     # the most jobs that any epoch is in doubt about
    cdef int count      # of slots
    cdef int* jobs      # by epoch and slot
    cdef int* slots     # by epoch and job, or -1

    cdef bint open(self, const int64_t* earliest, const int64_t* latest, int64_t horizon, int64_t longest,
                   int slots) noexcept nogil
    cdef bint fill(self, int count) noexcept nogil
    cdef void note(self, bint tracked) noexcept nogil

    cdef inline int* jobs_in(self, int epoch) noexcept nogil:
        return self.jobs + <int64_t>epoch * self.count

    cdef inline int* slots_in(self, int epoch) noexcept nogil:
        return self.slots + <int64_t>epoch * (self.problem.n + 1)
