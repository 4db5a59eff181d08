# The rules that say which of two partial schedules can be dropped.
#
# The solver's jobs come in rank order: by due date, processing time, falling weight and input position.
# Of two equally cheap schedules the canonical one has the higher rank at the last position where they
# differ. Every dominance rule keeps the canonical optimum, so they can all be used together.

from libc.stdint cimport int64_t

from .kernels cimport int64_t


cdef struct Rules:
    # One switch for each rule.
    bint pairs          # `pair_stays`
    bint emmons         # `must_precede`
    bint windows        # bounds trim the windows, and windows give precedences
    bint rearrangement  # `rearranges`
    bint arrivals       # `outdoes`

cdef struct Arrival:
    # One way to run a set of jobs.
    int64_t cost
    int rank  # of its last job


cdef inline bint outdoes(Arrival one, Arrival other) noexcept nogil:
    """Whether one arrival at a set makes another needless."""
    # Any completion serves both. So a dearer one is not optimal, an equal one with a
    # lower last rank is not canonical, and one with the same last job has the same subtree.
    return one.cost < other.cost or (one.cost == other.cost and one.rank >= other.rank)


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
    cdef bint swaps = (a.length <= b.length) & (weight_of(a) >= weight_of(b)) & (
        (i < j) | ((weight_of(a) > weight_of(b)) & (a.due <= earliest_j))
    )
    return moves | swaps
