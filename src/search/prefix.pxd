from libc.stdint cimport int64_t, uint64_t

from .kernels cimport int64_t
from .model cimport Part
from .runtime cimport Tally, scramble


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


cdef class Bound(Part):
    # A bound lists only children that the precedences allow.

    # Fill in the bound's part of the empty prefix. False when out of memory.
    cdef bint begin(self, Prefix* prefix) noexcept nogil
    # List the children that may beat the upper bound. Returns how many, or -1 if memory or time ran out.
    cdef int branch(self, const Prefix* prefix, Child* children) noexcept nogil
    # The same for a beam. It changes nothing but the tally and that piece's scratch, so threads may call it.
    cdef int list_children(self, const Prefix* prefix, Child* children, int piece, Tally* tally) noexcept nogil


cdef bint dominated(Part part, const Prefix* prefix, int job, Tally* tally) noexcept nogil


cdef inline uint64_t code_of(int job) noexcept nogil:
    return scramble(job + 0x9E3779B97F4A7C15ULL)
