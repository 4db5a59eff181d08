"""What both searches know of a prefix: its bound, and the rules that drop its children."""

from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy, memset

from .model cimport (
    Arrival, Job, Part, Precedence, Problem, Span, cost_at, cost_slope, job_cost, may_end, outdoes, pair_stays,
    pair_turn, rank_at, settled_from, start_at, unlimited
)
from .runtime cimport BY_PAIR, BY_PRECEDENCE, BY_REARRANGEMENT, Tally, has, shift

cdef int SETUP_LOOK_BACK = 5  # with setups each trial is timed in full, so fewer pay


cdef class Bound(Part):
    cdef bint begin(self, Prefix* prefix) noexcept nogil:
        return False

    cdef int branch(self, Prefix* prefix, Child* children) noexcept nogil:
        cdef Tally tally
        memset(&tally, 0, sizeof(Tally))
        cdef int count = self.list_children(prefix, children, 0, &tally)
        self.run.absorb(&tally)
        return count

    cdef int list_children(self, Prefix* prefix, Child* children, int piece, Tally* tally) noexcept nogil:
        return 0


cdef bint run_through(Problem problem, const int* order, int count, int previous, Arrival* arrival) noexcept nogil:
    """Add jobs to an arrival, back to back. False if that breaks a window or a precedence among them."""
    cdef const Job* job
    cdef int position, other
    for position in range(count):
        job = &problem.jobs[order[position]]
        arrival.time += problem.setup(previous, order[position]) + job.length
        if not may_end(job, arrival.time):
            return False
        arrival.cost += job_cost(job, arrival.time)
        previous = order[position]
        for other in range(position if problem.before else 0):
            if problem.precedes(previous, order[other]):
                return False
    return True


cdef bint gains_by(Problem problem, const int* block, int count, int previous, int64_t start, Arrival old, int source,
                   int target, bint swap) noexcept nogil:
    """Whether one insertion or swap in a block gives a feasible arrival that is strictly better than the old."""
    cdef int[<int>LOOK_BACK + 1] order
    cdef Arrival new = Arrival(0, start, -1)
    memcpy(order, block, count * sizeof(int))
    if swap:
        order[source], order[target] = order[target], order[source]
    else:
        shift(order, source, target)
    return run_through(problem, order, count, previous, &new) and outdoes(new, old, problem.sooner_is_better)


cdef bint rearranges_setups(Problem problem, const Prefix* prefix, int job) noexcept nogil:
    """Whether the jobs before `job` gain by one insertion or swap with the last of them."""
    # The same jobs would end with the same one, sooner or for less
    # and worse in neither, so the canonical optimum does not start this way.
    cdef int[<int>LOOK_BACK + 1] jobs
    cdef int most = min(prefix.block, SETUP_LOOK_BACK), count, previous
    cdef int64_t start = prefix.span.first
    cdef const int* block
    cdef Arrival old = Arrival(0, start, 0)
    memcpy(jobs, prefix.sequence + prefix.depth - most, most * sizeof(int))
    jobs[most] = job
    run_through(problem, &job, 1, last_job(prefix), &old)
    for count in range(1, most + 1):
        block, previous = &jobs[most - count], prefix.sequence[prefix.depth - count - 1] if count < prefix.depth else -1
        old.cost += job_cost(&problem.jobs[block[0]], start)
        start -= problem.jobs[block[0]].length + problem.setup(previous, block[0])
        if count > 1 and gains_by(problem, block, count + 1, previous, start, old, count - 1, 0, False):
            return True
        if count > 2 and (
            gains_by(problem, block, count + 1, previous, start, old, 0, count - 1, False)
            or gains_by(problem, block, count + 1, previous, start, old, 0, count - 1, True)
        ):
            return True
    return False


cdef bint allows_move(Problem problem, const Prefix* prefix, int job, int place, bint later, bint swap) noexcept nogil:
    """Whether windows and precedences allow a move from `place` to the end, if `later`, or else the reverse."""
    cdef int[<int>LOOK_BACK + 1] block
    cdef int count = prefix.depth - place, index
    cdef int64_t start = prefix.span.first
    if problem.simple:
        return True
    for index in range(count):
        block[index] = prefix.sequence[place + index]
        start -= problem.jobs[block[index]].length
    block[count] = job
    cdef Arrival old = Arrival(unlimited(), prefix.span.first + problem.jobs[job].length, 0)
    return gains_by(problem, block, count + 1, -1, start, old, 0 if later else count, count if later else 0, swap)


cdef bint rearranges(Problem problem, const Prefix* prefix, int job) noexcept nogil:
    """Whether the prefix and `job` are outdone by one insertion or swap with the last place."""
    # The same jobs would end at the same time for less, or for as much with
    # a higher last rank, so the canonical optimum does not start this way.
    cdef const Job* jobs = problem.jobs
    cdef const Job* back = &jobs[job]
    cdef const Job* front
    cdef const Job* between
    cdef int64_t time = prefix.span.first, end = time + back.length, own = job_cost(back, end)
    cdef int64_t pushed = 0, weights = 0, early, late, cost, pulled, swapped, clock, old
    cdef int rank = rank_at(jobs, job, end), a, k
    cdef bint ties = rank_at(jobs, last_job(prefix), end) > rank
    for a in range(prefix.depth - 1, prefix.depth - min(prefix.block, <int>LOOK_BACK) - 1, -1):
        front = &jobs[prefix.sequence[a]]
        cost = job_cost(front, time)
        pushed += job_cost(front, time + back.length) - cost
        early = job_cost(back, time - front.length + back.length) - own
        if early + pushed < ties and allows_move(problem, prefix, job, a, False, False):
            return True
        late = job_cost(front, end) - cost - (rank_at(jobs, prefix.sequence[a], end) > rank)
        pulled = late + job_cost(back, end - front.length) - own
        swapped = late + early
        # The jobs between gain at most their slopes for every unit of time, or else a fee.
        if pulled < weights * front.length or swapped < weights * (front.length - back.length) or problem.total_fee:
            clock = time
            for k in range(a + 1, prefix.depth):
                between = &jobs[prefix.sequence[k]]
                clock += between.length
                old = job_cost(between, clock)
                pulled += job_cost(between, clock - front.length) - old
                swapped += job_cost(between, clock - front.length + back.length) - old
            if pulled < 0 and allows_move(problem, prefix, job, a, True, False):
                return True
            if swapped < 0 and allows_move(problem, prefix, job, a, True, True):
                return True
        weights += cost_slope(front, time)
        time -= front.length
    return False


cdef int64_t latest_start(Part part, const Prefix* prefix) noexcept nogil:
    """The last time until which the canonical optimum can stay idle after the prefix."""
    # A job that fits into the idle time, at no more cost than it has
    # later, could move there. That would leave idle time in its place.
    cdef const Job* data
    cdef const uint64_t* before = part.problem.before
    cdef int64_t latest = unlimited(), end
    cdef int words = part.problem.words, job, word
    cdef uint64_t missing
    for job in range(part.problem.n if part.rules.waiting else 0):
        data = &part.problem.jobs[job]
        end = max(prefix.span.last + data.length, settled_from(data))
        if end <= latest and data.length and not has(prefix.members, job):
            missing = 0
            for word in range(words if before else 0):
                missing |= before[job * words + word] & ~prefix.members[word]
            latest = latest if missing else end - 1
    return latest


cdef bint trim_by_pair(Problem problem, int first, int second, Span* span) noexcept nogil:
    """Trim the second job's ends to those at which the pair may stay. False if none is left."""
    cdef int64_t length = problem.jobs[second].length, time = span.first - length
    if not pair_stays(problem, first, second, time):
        time = pair_turn(problem, first, second, time, span.last - length, False)
        if time < 0:
            return False
        start_at(span, time + length)
    if span.last > span.first and not pair_stays(problem, first, second, span.last - length):
        span.last = pair_turn(problem, first, second, span.last - length, time, False) + length
    return True


cdef inline bint beaten(Problem problem, const Span* span, int last, int64_t time, const Span* rival,
                        int rival_last) noexcept nogil:
    cdef const Job* jobs = problem.jobs
    cdef int64_t end = max(min(time, rival.last), rival.first)
    return outdoes(Arrival(cost_at(rival, end), end, rank_at(jobs, rival_last, end)),
                   Arrival(cost_at(span, time), time, rank_at(jobs, last, time)), problem.sooner_is_better)


cdef bint trim_by_rival(Problem problem, Span* span, int last, const Span* rival, int rival_last) noexcept nogil:
    """Cut from a span's ends the times at which a rival outdoes it. False if none is left."""
    # The rival's best cost by each time is convex and the span's is linear, so those times are one interval.
    cdef bint at_first = beaten(problem, span, last, span.first, rival, rival_last)
    if span.first == span.last or at_first == beaten(problem, span, last, span.last, rival, rival_last):
        return not at_first
    cdef int64_t low = span.first, high = span.last, middle
    while high - low > 1:
        middle = low + (high - low) // 2
        if beaten(problem, span, last, middle, rival, rival_last) == at_first:
            low = middle
        else:
            high = middle
    if at_first:
        start_at(span, high)
    else:
        span.last = low
    return True


cdef bint dominated(Precedence precedence, const Prefix* prefix, int job, Span* span, Tally* tally) noexcept nogil:
    """Whether the canonical optimum cannot go on with `job`, ending in the span. May trim the span."""
    # In the plain problem the windows are narrow, so the precedences that they give leave little to find.
    if not precedence.problem.plain and precedence.overtakes(prefix.members, job, span.first):
        tally.prunes[<int>BY_PRECEDENCE] += 1
        return True
    if not prefix.depth or (precedence.problem.waits and not adjoins(precedence.problem, prefix, job, span.first)):
        return False
    if precedence.rules.pairs and precedence.problem.alike(last_job(prefix), job) and (
        not trim_by_pair(precedence.problem, last_job(prefix), job, span)
    ):
        tally.prunes[<int>BY_PAIR] += 1
        return True
    if not (precedence.rules.rearrangement and prefix.block) or prefix.span.first < prefix.span.last:
        return False
    tally.work += 150
    if (
        rearranges_setups(precedence.problem, prefix, job) if precedence.problem.changes
        else rearranges(precedence.problem, prefix, job)
    ):
        tally.prunes[<int>BY_REARRANGEMENT] += 1
        return True
    return False
