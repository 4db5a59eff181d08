"""The best timing of a sequence, and whether it has one."""

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memset

from .runtime cimport Memory, flip, sort_by


cdef bint keeps_order(Problem problem, const int* sequence, int count, uint64_t* scratch) noexcept nogil:
    """Whether every job of a prefix comes after its predecessors. The scratch holds a set."""
    cdef int position, word
    if not problem.before:
        return True
    memset(scratch, 0, 8 * problem.words)
    for position in range(count):
        for word in range(problem.words):
            if problem.before[sequence[position] * problem.words + word] & ~scratch[word]:
                return False
        flip(scratch, sequence[position])
    return True


cdef void sort_in_order(Problem problem, int* sequence, int64_t* keys) noexcept nogil:
    """Sort all the jobs by their keys, as nearly as the precedences allow. Spoils the keys."""
    cdef const Pair* pair
    cdef int n = problem.n, index
    sort_by(sequence, n, keys)
    if not problem.before:
        return
    # Halfway between delaying each job past its predecessors, and advancing it before its successors.
    for index in range(n):
        keys[sequence[index]] = <int64_t>index * n
    for index in range(problem.pair_count):
        pair = &problem.pairs[index]
        keys[pair.second] = max(keys[pair.second], keys[pair.first] + 1)
    for index in range(n):
        keys[sequence[index]] += <int64_t>index * n << 32
    for index in range(problem.pair_count - 1, -1, -1):
        pair = &problem.pairs[index]
        keys[pair.first] = min(keys[pair.first] >> 32, keys[pair.second] >> 32) << 32 | keys[pair.first] & 0xFFFFFFFFLL
    for index in range(n):
        keys[index] = (keys[index] >> 32) + (keys[index] & 0xFFFFFFFFLL)
    sort_by(sequence, n, keys)


@cython.final
cdef class Timing:
    def __cinit__(self, Problem problem):
        # A job adds a few bends, at its due date and around its fee, so this should never need to grow.
        self.room = 8 * (problem.n if problem.waits and problem.early else 0) + 2 * MOST_PARTS
        self.problem, self.memory = problem, Memory()
        self.spans = <Span*>copy_of(self.memory, NULL, self.room, sizeof(Span))
        self.spare = <Span*>copy_of(self.memory, NULL, self.room, sizeof(Span))
        self.convex = ConvexTiming(problem) if problem.waits and problem.early and not problem.total_fee else None

    cdef void append(self, int previous, int job) noexcept nogil:
        cdef int64_t until
        cdef int count = 0, index
        if 3 * self.count + MOST_PARTS > self.room:
            self.room *= 3
            self.count *= self.memory.reserve(&self.spans, self.room, sizeof(Span))
            self.count *= self.memory.reserve(&self.spare, self.room, sizeof(Span))
        for index in range(self.count):
            until = self.spans[index + 1].first - 1 if index + 1 < self.count else unlimited()
            count = follow(self.problem, &self.spans[index], until, previous, job, self.spare, count)
        self.work += 10 * self.count
        self.spans, self.spare, self.count = self.spare, self.spans, count

    cdef int64_t cost(self, const int* sequence, int count, int64_t start) noexcept nogil:
        """The least cost of these jobs from `start` on, or `unlimited` if they must break a window."""
        cdef const Job* jobs = self.problem.jobs
        cdef int64_t total = 0
        cdef int position
        self.count, self.work = 1, 0
        if self.problem.simple:
            for position in range(count):
                start += jobs[sequence[position]].length
                total += job_cost(&jobs[sequence[position]], start)
        self.spans[0] = Span(start, start, total, 0)
        for position in range(0 if self.problem.simple else count):
            self.append(sequence[position - 1] if position else -1, sequence[position])
        return cheapest_of(&self.spans[self.count - 1]) if self.count else unlimited()

    cdef int64_t score(self, const int* sequence, int count) noexcept nogil:
        """The same from time 0, and sooner, as it need not leave the spans."""
        if self.convex is None:
            return self.cost(sequence, count, 0)
        self.work = 30 * count
        return self.convex.schedule(sequence, count, NULL)

    cdef int64_t schedule(self, const int* sequence, int64_t* ends) noexcept nogil:
        """The same for a whole schedule. Sets each job's end, to the soonest of equally cheap ones."""
        cdef int n = self.problem.n, position, index, job
        cdef int64_t used = 0, limit = unlimited()
        if self.convex is not None:
            self.work = 30 * n
            return self.convex.schedule(sequence, n, ends)
        self.spans[0], self.count, self.work = Span(0, 0, 0, 0), 1, 0
        for position in range(n):
            self.append(sequence[position - 1] if position else -1, sequence[position])
            if not (self.count and self.memory.reserve(&self.ranges, used + 2 * self.count, 8)):
                return unlimited()
            for index in range(self.count):
                if index == 0 or self.spans[index].first > self.ranges[used - 1] + 1:
                    self.ranges[used] = self.spans[index].first
                    used += 2
                self.ranges[used - 1] = self.spans[index].last
            ends[sequence[position]] = used
        for position in range(n - 1, -1, -1):
            job = sequence[position]
            used = ends[job]
            while self.ranges[used - 2] > limit:
                used -= 2
            ends[job] = min(self.ranges[used - 1], limit)
            limit = ends[job] - self.problem.jobs[job].length
            limit -= self.problem.setup(sequence[position - 1] if position else -1, job)
        return cheapest_of(&self.spans[self.count - 1])


def best_timing(Problem problem, list sequence):
    """The cost, and each job's end; None if a window must break. The caller has checked the order."""
    cdef Timing timing = Timing(problem)
    cdef int* order = <int*>copy_of(timing.memory, NULL, problem.n, sizeof(int))
    cdef int64_t* ends = <int64_t*>copy_of(timing.memory, NULL, problem.n, 8)
    cdef int64_t cost
    cdef int position
    for position in range(problem.n):
        order[position] = sequence[position]
    with nogil:
        cost = timing.schedule(order, ends)
    return None if cost == unlimited() else (cost, [ends[position] for position in range(problem.n)])


def prefix_cost(Problem problem, list prefix):
    """The least cost of some jobs in this order; None if a window must break."""
    cdef Timing timing = Timing(problem)
    cdef int* order = <int*>copy_of(timing.memory, NULL, len(prefix), sizeof(int))
    cdef int position
    for position in range(len(prefix)):
        order[position] = prefix[position]
    cdef int64_t cost = timing.score(order, len(prefix))
    return None if cost == unlimited() else cost
