from libc.stdint cimport int64_t, uint64_t

from .model cimport Part, Precedence, Problem, Span
from .runtime cimport Tally, scramble


cdef enum:
    LOOK_BACK = 12  # how far into the prefix a rearrangement may reach: further prunes more, slower


cdef struct Prefix:
    int depth
    int block       # how many of its last jobs are known to run with no idle time between
    int* sequence
    uint64_t* members
    Span span
    int64_t credit  # these belong to the bound
    int node
    int64_t waited
    int64_t idle_until  # the last time until which it may stay idle


cdef struct Child:
    int64_t bound   # no schedule that the search still seeks, and that goes on this way, costs less
    int64_t credit
    Span span
    int node
    int job


cdef class Bound(Part):
    cdef Precedence precedence  # it lists only children that these allow
    cdef bint spans             # those that it lists for a beam stand for spans of ends

    # Fill in the bound's part of the empty prefix. False when out of memory.
    cdef bint begin(self, Prefix* prefix) noexcept nogil
    # List the children that may beat the upper bound, at most MOST_PARTS a job. Returns how many, or -1 if memory
    # or time ran out. `waited` starts at 0. If the call changes it, more children follow after that much idle time.
    cdef int branch(self, Prefix* prefix, Child* children) noexcept nogil
    # The same for a beam, with one child a job and one end, unless it has `spans`. It changes nothing but the
    # prefix, the tally and that piece's scratch, so threads may call it.
    cdef int list_children(self, Prefix* prefix, Child* children, int piece, Tally* tally) noexcept nogil


cdef bint dominated(Precedence precedence, const Prefix* prefix, int job, Span* span, Tally* tally) noexcept nogil
cdef bint trim_by_rival(Problem problem, Span* span, int last, const Span* rival, int rival_last) noexcept nogil
cdef int64_t latest_start(Part part, const Prefix* prefix) noexcept nogil


cdef inline uint64_t code_of(int job) noexcept nogil:
    return scramble(job + 0x9E3779B97F4A7C15ULL)


cdef inline int last_job(const Prefix* prefix) noexcept nogil:
    return prefix.sequence[prefix.depth - 1] if prefix.depth else -1


cdef inline bint adjoins(Problem problem, const Prefix* prefix, int job, int64_t end) noexcept nogil:
    """Whether a job with that end follows the prefix with no idle time."""
    return end - problem.jobs[job].length - problem.setup(last_job(prefix), job) <= prefix.span.last
