cimport cython
from libc.stdint cimport int64_t, uint64_t

from .model cimport MachineKind, Part


@cython.final
cdef class PairRule(Part):
    # Jobs are known by their places in `members`, and successors by their places within the family.
    cdef const MachineKind* kind
    cdef const int* members
    cdef int64_t tick
    cdef int widest         # family
    cdef int words          # in a set of its jobs
    cdef uint64_t* allowed  # by job: its successors, at the tick for which it was last asked
    cdef int* steady        # by job and successor: the soonest tick at which that answer still holds
    cdef int* word_steady   # the latest of those for each word of a set,
    cdef int* all_steady    # and for each job
    cdef int64_t* keys      # scratch

    cdef int open(self, const MachineKind* kind, int* members, int64_t tick) noexcept nogil
    cdef void close(self) noexcept nogil
    cdef const uint64_t* successors(self, int place, int first, int last, int tick) noexcept nogil
    cdef bint decide(self, int job, int other, int tick, int* steady) noexcept nogil
    cdef bint at_either_end(self, int job, int other, int64_t tick) noexcept nogil
