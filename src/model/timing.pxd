cimport cython
from libc.stdint cimport int64_t, uint64_t

from .runtime cimport Memory


cdef struct Span:
    # End times that a prefix can have, over which its cost falls evenly as its last jobs slide later.
    # It is a single time unless the machine may wait and jobs have earliness weights.
    int64_t first, last
    int64_t cost, slope  # at `first`, and from there on

cdef enum:
    MOST_PARTS = 4  # spans that one job makes of one


@cython.final
cdef class Timing:
    cdef Problem problem
    cdef Memory memory
    cdef ConvexTiming convex  # or None
    cdef Span* spans   # of the sequence that was timed last: ever later and ever cheaper
    cdef int count, room
    cdef Span* spare
    cdef int64_t* ranges  # for `schedule`: the first and last end of each run of spans, position by position
    cdef int64_t work     # that the last call took

    cdef int64_t cost(self, const int* sequence, int count, int64_t start) noexcept nogil
    cdef int64_t score(self, const int* sequence, int count) noexcept nogil
    cdef int64_t schedule(self, const int* sequence, int64_t* ends) noexcept nogil
    cdef void append(self, int previous, int job) noexcept nogil


cdef bint keeps_order(Problem problem, const int* sequence, int count, uint64_t* scratch) noexcept nogil
cdef void sort_in_order(Problem problem, int* sequence, int64_t* keys) noexcept nogil


cdef inline int64_t cost_at(const Span* span, int64_t time) noexcept nogil:
    return span.cost + span.slope * (time - span.first)


cdef inline int64_t cheapest_of(const Span* span) noexcept nogil:
    return cost_at(span, span.last)


cdef inline void start_at(Span* span, int64_t time) noexcept nogil:
    span.cost, span.first = cost_at(span, time), time


cdef inline int add_spans(Span* spans, int count, const Job* job, Span before) noexcept nogil:
    """Add a job's cost to that of the jobs before it, given over its own end. Returns the new count of spans.

    An end that is later than another and no cheaper is never needed, as the machine could wait in its place.
    """
    cdef Span part
    cdef int64_t best
    cdef int side
    for side in range(2):
        part.first = max(before.first, job.earliest, job.due + 1 if side else 0)
        part.last = min(before.last, job.latest, unlimited() if side else job.due)
        if part.first > part.last:
            continue
        part.cost = cost_at(&before, part.first) + job_cost(job, part.first)
        part.slope = before.slope + job.lines[side].slope
        if part.slope >= 0:
            part.last, part.slope = part.first, 0
        if count:
            best = cheapest_of(&spans[count - 1])
            if cheapest_of(&part) >= best:
                continue
            if part.cost >= best:
                start_at(&part, part.first + (part.cost - best) // -part.slope + 1)
        spans[count] = part
        count += 1
    return count


cdef inline int follow(Problem problem, const Span* span, int64_t until, int previous, int job, Span* spans,
                       int count) noexcept nogil:
    """Add the spans of a job that follows a span: at once, or after waiting up to `until` from its cheapest end."""
    cdef const Job* data = &problem.jobs[job]
    cdef int64_t step = problem.setup(previous, job) + data.length
    if problem.forbids(previous, job):
        return count
    count = add_spans(spans, count, data, Span(span.first + step, span.last + step, span.cost, span.slope))
    if problem.waits and until > span.last:
        count = add_spans(spans, count, data, Span(span.last + 1 + step, until + step, cheapest_of(span), 0))
    return count
