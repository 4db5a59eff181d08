# The rules that say which of two partial schedules can be dropped.
#
# The solver's jobs come in rank order: by due date, processing time, falling weight and input position. A job
# whose cost has stopped rising ranks above those, and a unit of idle time above all. Of two equally cheap
# schedules, read backward from the horizon, the canonical one has the higher rank where they first differ.
# Every dominance rule keeps the canonical optimum, so they can all be used together.

from libc.stdint cimport int64_t


cdef struct Rules:
    # One switch for each rule. `first_part` turns off those that a problem's features would make false.
    bint pairs          # `pair_stays`
    bint emmons         # `must_precede`
    bint smith          # `denser` and `sparser`
    bint windows        # bounds trim the windows, and windows give precedences
    bint rearrangement  # `rearranges`
    bint arrivals       # `outdoes`
    bint waiting        # `latest_start`

cdef struct Arrival:
    # One way to run a set of jobs. With setups, arrivals compete only if their last jobs are of one family.
    int64_t cost, time
    int rank  # of its last job

cdef enum:
    RANKS = 1 << 20  # more than there can be jobs
    PAIR_KINKS = 6
    MOST_TURNS = 2 * PAIR_KINKS + 1  # of a pair: one at each kink, and one in each stretch that they part


cdef inline int rank_at(const Job* jobs, int job, int64_t end) noexcept nogil:
    return job + RANKS * ((weight_of(&jobs[job]) == 0) & (end > jobs[job].due))


cdef inline bint outdoes(Arrival one, Arrival other, bint sooner_is_better) noexcept nogil:
    """Whether one arrival at a set makes another needless."""
    # Any completion serves both, at no more cost after the sooner one. So a dearer one is not optimal, an equal
    # one that is later or has a lower last rank is not canonical, and one with the same last job has the same subtree.
    if one.time != other.time:
        return sooner_is_better and one.time < other.time and one.cost <= other.cost
    return one.cost < other.cost or (one.cost == other.cost and one.rank >= other.rank)


cdef inline int64_t pair_margin(const Job* jobs, int first, int second, int64_t time) noexcept nogil:
    """What swapping two neighbours adds to the cost, plus 1 if the higher rank is last as they are."""
    cdef const Job* a = &jobs[first]
    cdef const Job* b = &jobs[second]
    cdef int64_t end = time + b.length
    cdef int64_t extra = job_cost(a, end) + job_cost(b, end - a.length) - job_cost(a, time) - job_cost(b, end)
    return extra + (rank_at(jobs, first, end) <= rank_at(jobs, second, end))


cdef inline bint pair_stays(Problem problem, int first, int second, int64_t time) noexcept nogil:
    """Whether `first`, ending at `time`, can come just before `second` in the canonical optimum.

    Either may be a unit of idle time. Two jobs must be alike.
    """
    # A swap moves no other job. So the pair goes if the swap is allowed and
    # cheaper, or costs the same and puts the higher rank last.
    cdef const Job* a = &problem.jobs[first]
    cdef int64_t end = time + problem.jobs[second].length
    return (
        (pair_margin(problem.jobs, first, second, time) > 0) | (end > a.latest)
        | (end - a.length < problem.jobs[second].earliest) | problem.precedes(first, second)
    )


cdef inline int64_t pair_turn(Problem problem, int first, int second, int64_t time, int64_t limit,
                              bint stays) noexcept nogil:
    """Going from `time`, where `pair_stays` gives `stays`, to `limit`: the first time with the other answer, or -1."""
    cdef const Job* a = &problem.jobs[first]
    cdef const Job* b = &problem.jobs[second]
    # The swap's gain is linear, and its ranks and limits are fixed, from just after one kink up to the next.
    cdef int64_t[<int>PAIR_KINKS] kinks = [
        a.due, a.due - b.length, b.due - b.length, b.due - b.length + a.length,
        a.latest - b.length, b.earliest - b.length + a.length - 1
    ]
    cdef int64_t way = 1 if limit > time else -1, far, edge, margin, slope
    cdef int index
    while time != limit:
        far = limit
        for index in range(<int>PAIR_KINKS):
            edge = kinks[index] + (way < 0)
            edge += way * (edge == time)
            far = edge if (edge - time) * way > 0 and (far - edge) * way > 0 else far
        if pair_stays(problem, first, second, far) != stays:
            if far == time + way:
                return far
            margin = pair_margin(problem.jobs, first, second, time)
            slope = pair_margin(problem.jobs, first, second, time + way) - margin
            return time + way * (1 + (margin - stays) // -slope)  # the first step that takes it across zero
        time = far
    return -1


cdef inline bint must_precede(const Job* jobs, int i, int j, int64_t latest_i, int64_t earliest_j,
                              bint setups) noexcept nogil:
    """Whether i precedes j in the canonical optimum, given limits on when they end in it.

    From j's start on, no job may lose by running sooner. With setups, the two must be alike, and only swap.
    """
    cdef const Job* a = &jobs[i]
    cdef const Job* b = &jobs[j]
    # Were j first, it could move to just after i and still be on time,
    # while the jobs between end earlier and the higher rank comes later.
    cdef bint moves = (i < j) & (b.due >= latest_i) & (not setups)
    # Were j first, a swap would delay no job between them, and i would gain at least what j loses:
    # with the higher rank later in the first case, and strictly more in the others, where i would be late in j's place.
    cdef bint swaps = (a.length <= b.length) & (weight_of(a) >= weight_of(b)) & (latest_i <= b.latest) & (
        (i < j) | ((weight_of(a) > weight_of(b)) & (a.due <= earliest_j) & (a.length > 0))
        | (setups & (a.length < b.length) & (a.due < earliest_j))
    )
    return (moves | swaps) & ((weight_of(a) > 0) | (a.due >= latest_i))


cdef inline bint denser(const Job* jobs, int i, int j) noexcept nogil:
    """Whether i comes before j where all jobs are late: Smith's rule."""
    # Any other order has two neighbours whose swap gains, or
    # costs the same and puts the higher rank last.
    cdef int64_t excess = weight_of(&jobs[i]) * jobs[j].length - weight_of(&jobs[j]) * jobs[i].length
    return (excess > 0) | ((excess == 0) & (i < j))


cdef inline bint sparser(const Job* jobs, int i, int j) noexcept nogil:
    """The same where all jobs are early."""
    cdef int64_t excess = earliness_of(&jobs[i]) * jobs[j].length - earliness_of(&jobs[j]) * jobs[i].length
    return (excess < 0) | ((excess == 0) & (i < j))
