cimport cython
from libc.stdint cimport int64_t, uint64_t

from .memo cimport Memo
from .precedence cimport Precedence
from .run cimport Run, Tally, scramble


cdef enum:
    LOOK_BACK = 12  # how far into the prefix a rearrangement may reach: further prunes more, slower


cdef struct Prefix:
    int depth
    int* sequence
    uint64_t* members
    int64_t time, cost
    int64_t credit  # these two belong to the bound
    int node


cdef struct Child:
    int64_t bound   # no schedule that the search still seeks, and that goes on with this job, costs less
    int64_t credit
    int node
    int job


cdef struct Level:
    int64_t first, last  # the children still to visit, best last
    int64_t time, cost
    uint64_t code        # hash of the prefix's set


cdef class Bound:
    cdef Run run
    # Fill in the bound's part of the empty prefix. False when out of memory.
    cdef bint begin(self, Prefix* prefix) noexcept nogil
    # List the children that may beat the upper bound. Returns how many, or -1 if memory or time ran out.
    cdef int branch(self, const Prefix* prefix, Child* children) noexcept nogil


@cython.final
cdef class Search:
    cdef Run run
    cdef Precedence precedence
    cdef Bound bound
    cdef Memo memo
    cdef Prefix prefix
    cdef Tally tally
    cdef Level* levels
    cdef Child* children  # one stack for all levels

    cdef bint start(self) noexcept nogil
    cdef bint advance(self, int64_t work) noexcept nogil
    cdef bint expand(self) noexcept nogil
    cdef int64_t least_open_bound(self) noexcept nogil


cdef bint dominated(Precedence precedence, const Prefix* prefix, int job, Tally* tally) noexcept nogil


cdef inline uint64_t code_of(int job) noexcept nogil:
    return scramble(job + 0x9E3779B97F4A7C15ULL)
