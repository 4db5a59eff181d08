# A job's cost and window: their one home. Kernels and bounds get a job's lines from here, and have no formula.

from libc.math cimport INFINITY
from libc.stdint cimport int64_t

from .kernels cimport Bend, Step


cdef enum:
    EARLY, LATE  # the two sides of a due date. A job that ends on it is early

cdef struct CostLine:
    int64_t slope
    int64_t jump  # its cost at the due date

cdef struct Job:
    int64_t length            # processing time, and the least setup that can come before it
    int64_t due
    CostLine[2] lines             # by side. The early one never rises, and the late one never falls or jumps down
    int64_t earliest, latest  # hard limits on its end


cdef inline int64_t unlimited() noexcept nogil:
    """A time or a cost beyond all that the limits on input allow."""
    return 1LL << 61


cdef inline Job job_of(int64_t length, int64_t weight, int64_t due, int64_t earliness, int64_t fee) noexcept nogil:
    cdef Job job
    job.length, job.due, job.earliest, job.latest = length, due, length, unlimited()
    job.lines[<int>EARLY], job.lines[<int>LATE] = CostLine(-earliness, 0), CostLine(weight, fee)
    return job


cdef inline int64_t job_cost(const Job* job, int64_t end) noexcept nogil:
    """To change the cost, change the lines in `job_of`. `Problem` refuses a formula here that departs from them."""
    cdef const CostLine* line = &job.lines[end > job.due]
    return line.slope * (end - job.due) + line.jump


cdef inline int64_t cost_slope(const Job* job, int64_t end) noexcept nogil:
    return job.lines[end > job.due].slope


cdef inline int64_t weight_of(const Job* job) noexcept nogil:
    return job.lines[<int>LATE].slope


cdef inline int64_t earliness_of(const Job* job) noexcept nogil:
    return -job.lines[<int>EARLY].slope


cdef inline int64_t fee_of(const Job* job) noexcept nogil:
    return job.lines[<int>LATE].jump


cdef inline int64_t steepness_of(const Job* job) noexcept nogil:
    return max(weight_of(job), earliness_of(job))


cdef inline bint is_free(const Job* job) noexcept nogil:
    """Whether it costs nothing at any time."""
    return not (steepness_of(job) or fee_of(job))


cdef inline bint may_end(const Job* job, int64_t end) noexcept nogil:
    return (job.earliest <= end) & (end <= job.latest)


cdef inline int64_t least_cost(const Job* job, int64_t earliest, int64_t latest) noexcept nogil:
    return job_cost(job, max(min(job.due, latest), earliest))


cdef inline int64_t latest_within(const Job* job, int64_t cost) noexcept nogil:
    """The last end at which a job costs no more than that."""
    if cost < fee_of(job):
        return job.due
    return job.due + (cost - fee_of(job)) // weight_of(job) if weight_of(job) else unlimited()


cdef inline int64_t earliest_within(const Job* job, int64_t cost) noexcept nogil:
    return job.due - cost // earliness_of(job) if earliness_of(job) else 0


cdef inline int64_t settled_from(const Job* job) noexcept nogil:
    """The end past which waiting gains the job nothing."""
    return max(job.earliest, min(job.due, job.latest)) if earliness_of(job) else job.earliest


cdef inline int64_t move_job(Job* job, int64_t shift, int64_t horizon) noexcept nogil:
    """Restate a job on a clock that starts at `shift` and stops at `horizon`. Returns the cost that this drops."""
    cdef int64_t due = min(max(job.due - shift, 0), horizon), dropped = job_cost(job, shift + due)
    if job.due < shift:
        job.lines[<int>LATE].jump = 0
    job.due, job.earliest = due, max(job.earliest - shift, job.length)
    if job.latest < unlimited():
        job.latest -= shift
    return dropped


cdef inline void scale_cost(Job* job, int64_t scale, int64_t slope) noexcept nogil:
    """Multiply the cost by `scale`, and add `slope` times the end."""
    cdef int side
    for side in range(2):
        job.lines[side] = CostLine(
            job.lines[side].slope * scale + slope, job.lines[side].jump * scale + slope * job.due
        )


cdef inline Bend bend_of(const Job* job, int64_t end, int64_t stride, int64_t turn) noexcept nogil:
    """For a kernel: the cost of ending at end + k * stride. `turn` is the last k that is early."""
    cdef Bend bend
    cdef int side
    for side in range(2):
        bend.slope[side] = job.lines[side].slope * stride
        bend.base[side] = job.lines[side].slope * (end - job.due) + job.lines[side].jump
    bend.turn = turn
    return bend


cdef inline Step step_of(const Job* job, double multiplier, int64_t origin, bint forward) noexcept nogil:
    """For a kernel: the cost, less the multiplier, of ending at origin + t, or else at origin - t."""
    cdef Step step
    cdef const CostLine* line
    cdef int side
    for side in range(2):
        line = &job.lines[side if forward else 1 - side]
        step.slope[side] = line.slope if forward else -line.slope
        step.base[side] = line.slope * (origin - job.due) + line.jump - multiplier
    step.turn = job.due - origin if forward else origin - job.due - 1
    step.first, step.last, step.length = -INFINITY, INFINITY, job.length
    return step


cdef inline double step_cost(const Step* step, double time) noexcept nogil:
    cdef int side = time > step.turn
    return step.slope[side] * time + step.base[side]
