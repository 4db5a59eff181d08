"""What both searches know of a prefix: its bound, and the rules that drop its children."""

from libc.stdint cimport int64_t

from .kernels cimport int64_t
from .model cimport Job, Part, cost_slope, job_cost, pair_stays
from .runtime cimport BY_PAIR, BY_REARRANGEMENT, Tally


cdef class Bound(Part):
    cdef bint begin(self, Prefix* prefix) noexcept nogil:
        return False

    cdef int branch(self, const Prefix* prefix, Child* children) noexcept nogil:
        return -1

    cdef int list_children(self, const Prefix* prefix, Child* children, int piece, Tally* tally) noexcept nogil:
        return 0


cdef bint rearranges(const Job* jobs, const Prefix* prefix, int job) noexcept nogil:
    """Whether the prefix and `job` get strictly cheaper by one insertion or swap with the last place."""
    # The same jobs would end at the same time for less,
    # so no optimum starts this way.
    cdef const Job* back = &jobs[job]
    cdef const Job* front
    cdef const Job* between
    cdef int64_t end = prefix.time + back.length, time = prefix.time, own = job_cost(back, end)
    cdef int64_t pushed = 0, weights = 0, early, late, cost, pulled, swapped, clock, old
    cdef int a, k
    for a in range(prefix.depth - 1, max(prefix.depth - <int>LOOK_BACK, 0) - 1, -1):
        front = &jobs[prefix.sequence[a]]
        cost = job_cost(front, time)
        pushed += job_cost(front, time + back.length) - cost
        early = job_cost(back, time - front.length + back.length) - own
        if early + pushed < 0:
            return True
        late = job_cost(front, end) - cost
        pulled = late + job_cost(back, end - front.length) - own
        swapped = late + early
        # Only late jobs between can gain, each at most its weight for every unit of time.
        if pulled < weights * front.length or swapped < weights * (front.length - back.length):
            clock = time
            for k in range(a + 1, prefix.depth):
                between = &jobs[prefix.sequence[k]]
                clock += between.length
                old = job_cost(between, clock)
                pulled += job_cost(between, clock - front.length) - old
                swapped += job_cost(between, clock - front.length + back.length) - old
            if pulled < 0 or swapped < 0:
                return True
        weights += cost_slope(front, time)
        time -= front.length
    return False


cdef bint dominated(Part part, const Prefix* prefix, int job, Tally* tally) noexcept nogil:
    """Whether the canonical optimum cannot go on with `job` after the prefix."""
    cdef const Job* jobs = part.problem.jobs
    if part.rules.pairs and prefix.depth and not pair_stays(jobs, prefix.sequence[prefix.depth - 1], job, prefix.time):
        tally.prunes[<int>BY_PAIR] += 1
        return True
    if not part.rules.rearrangement:
        return False
    tally.work += 150
    if rearranges(jobs, prefix, job):
        tally.prunes[<int>BY_REARRANGEMENT] += 1
        return True
    return False
