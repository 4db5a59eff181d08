# The cost function, and every rule that depends on its shape.
#
# The solver's jobs come in rank order: by due date, processing time, falling weight and input position.
# Of two equally cheap schedules the canonical one has the higher rank at the last position where they
# differ. Every dominance rule keeps the canonical optimum, so they can all be used together.

from libc.stdint cimport int64_t


cdef struct Job:
    int64_t length  # processing time
    int64_t weight
    int64_t due


cdef inline int64_t job_cost(const Job* job, int64_t end) noexcept nogil:
    return job.weight * max(end - job.due, 0)


cdef inline int64_t latest_within(const Job* job, int64_t cost) noexcept nogil:
    """The last end at which a job of positive weight costs no more than that."""
    return job.due + cost // job.weight


cdef inline int64_t cost_slope(const Job* job, int64_t end) noexcept nogil:
    """A subgradient of the cost, which is convex: ending x later costs at least x times this more."""
    return job.weight if end > job.due else 0


cdef inline int64_t sequence_cost(const Job* jobs, const int* sequence, int count,
                                  int64_t time) noexcept nogil:
    cdef int64_t total = 0
    cdef int position
    for position in range(count):
        time += jobs[sequence[position]].length
        total += job_cost(&jobs[sequence[position]], time)
    return total


cdef inline bint pair_stays(const Job* jobs, int first, int second, int64_t time) noexcept nogil:
    """Whether `first`, ending at `time`, can come just before `second` in the canonical optimum."""
    # A swap moves no other job. So the pair goes if the swap is cheaper, or
    # costs the same and puts the higher rank last.
    cdef const Job* a = &jobs[first]
    cdef const Job* b = &jobs[second]
    cdef int64_t end = time + b.length
    cdef int64_t extra = job_cost(a, end) + job_cost(b, end - a.length) - job_cost(a, time) - job_cost(b, end)
    return extra > 0 or (extra == 0 and first < second)


cdef inline void pair_kinks(const Job* first, const Job* second, int64_t* times) noexcept nogil:
    """The four times between which the gain of that swap is linear, so `pair_stays` changes at most once."""
    times[0] = first.due
    times[1] = first.due - second.length
    times[2] = second.due - second.length
    times[3] = second.due - second.length + first.length


cdef inline bint must_precede(const Job* jobs, int i, int j, int64_t latest_i,
                              int64_t earliest_j) noexcept nogil:
    """Whether i precedes j in the canonical optimum, given limits on when they end in it."""
    cdef const Job* a = &jobs[i]
    cdef const Job* b = &jobs[j]
    # Were j first, it could move to just after i and still be on time,
    # while the jobs between end earlier and the higher rank comes later.
    cdef bint moves = (i < j) & (b.due >= latest_i)
    # Were j first, a swap would delay no job between them, and i would gain at least what j loses:
    # strictly more in the second case, and with the higher rank later in the first.
    cdef bint swaps = (a.length <= b.length) & (a.weight >= b.weight) & (
        (i < j) | ((a.weight > b.weight) & (a.due <= earliest_j))
    )
    return moves | swaps
