"""Depth-first branch and bound over prefixes, best child first."""

cimport cython
from libc.string cimport memset

from .jobs cimport Job, job_cost, pair_stays
from .kernels cimport flip
from .run cimport BY_BOUND, BY_MEMO, BY_PAIR, BY_PRECEDENCE, BY_REARRANGEMENT, NODE_LIMIT, RUNNING, SEARCH, Phase


cdef class Bound:
    cdef bint begin(self, Prefix* prefix) noexcept nogil:
        return False

    cdef int branch(self, const Prefix* prefix, Child* children) noexcept nogil:
        return -1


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
        if cost:
            weights += front.weight
        time -= front.length
    return False


cdef bint dominated(Precedence precedence, const Prefix* prefix, int job, Tally* tally) noexcept nogil:
    """Whether the canonical optimum cannot go on with `job` after the prefix."""
    cdef const Job* jobs = precedence.run.jobs
    if prefix.depth and not pair_stays(jobs, prefix.sequence[prefix.depth - 1], job, prefix.time):
        tally.prunes[<int>BY_PAIR] += 1
        return True
    if not precedence.enabled:
        return False
    if not precedence.allows(prefix.members, job):
        tally.prunes[<int>BY_PRECEDENCE] += 1
        return True
    tally.work += 150
    if rearranges(jobs, prefix, job):
        tally.prunes[<int>BY_REARRANGEMENT] += 1
        return True
    return False


@cython.final
cdef class Search:
    def __cinit__(self, Precedence precedence, Bound bound, Memo memo):
        self.run = precedence.run
        self.precedence = precedence
        self.bound = bound
        self.memo = memo

    cdef bint start(self) noexcept nogil:
        """Begin at the root. False when out of memory."""
        cdef Prefix* prefix = &self.prefix
        if not (
            self.precedence.open()
            and self.run.reserve(&prefix.sequence, self.run.n, sizeof(int))
            and self.run.reserve(&prefix.members, self.run.words, sizeof(uint64_t))
            and self.run.reserve(&self.levels, self.run.n + 1, sizeof(Level))
            and self.memo.clear()
        ):
            return False
        memset(prefix.members, 0, 8 * self.run.words)
        prefix.depth = prefix.time = prefix.cost = 0
        self.levels[0] = Level(0, 0, 0, 0, 0)
        if self.run.nodes == 0:
            self.run.root_bound = self.run.lower
        return self.run.stop != RUNNING or (self.bound.begin(prefix) and self.expand())

    cdef bint expand(self) noexcept nogil:
        """Put the prefix's children on its level. False when out of memory."""
        cdef Level* level = &self.levels[self.prefix.depth]
        cdef Child* children
        cdef Child child
        cdef int count, kept = 0, index, place
        if not self.run.reserve(&self.children, level.first + self.run.n, sizeof(Child)):
            return False
        children = self.children + level.first
        count = self.bound.branch(&self.prefix, children)
        for index in range(count):
            child = children[index]
            if dominated(self.precedence, &self.prefix, child.job, &self.tally):
                continue
            place = kept
            while place and children[place - 1].bound <= child.bound:
                children[place] = children[place - 1]
                place -= 1
            children[place] = child
            kept += 1
            self.run.work += kept - place
        level.last = level.first + kept
        self.run.absorb(&self.tally)
        self.run.spend(200 + 10 * count)
        return count >= 0

    cdef bint advance(self, int64_t work) noexcept nogil:
        """Search on until the effort is spent, the run stops or the tree ends. False when out of memory."""
        cdef Prefix* prefix = &self.prefix
        cdef Level* level
        cdef Child child
        cdef int64_t until = self.run.work + work
        cdef uint64_t code
        if self.run.stop != RUNNING:
            return True
        cdef Phase outer = self.run.enter(SEARCH)
        while self.run.stop == RUNNING and self.run.work < until:
            level = &self.levels[prefix.depth]
            if level.last == level.first:
                if prefix.depth == 0:
                    break
                prefix.depth -= 1
                flip(prefix.members, prefix.sequence[prefix.depth])
                continue
            if self.run.nodes >= self.run.node_limit:
                self.run.halt(NODE_LIMIT)
                break
            level.last -= 1
            child = self.children[level.last]
            if child.bound >= self.run.upper:
                self.run.count_prune(BY_BOUND)
                continue

            prefix.sequence[prefix.depth] = child.job
            prefix.depth += 1
            flip(prefix.members, child.job)
            prefix.time = level.time + self.run.jobs[child.job].length
            prefix.cost = level.cost + job_cost(&self.run.jobs[child.job], prefix.time)
            prefix.credit, prefix.node = child.credit, child.node
            code = level.code ^ code_of(child.job)
            level[1] = Level(level.last, level.last, prefix.time, prefix.cost, code)
            if prefix.depth == self.run.n:
                self.run.offer(prefix.sequence)
            elif not self.memo.admit(prefix.members, code, prefix.cost, child.job):
                self.run.count_prune(BY_MEMO)
            else:
                self.run.nodes += 1
                if not self.expand():
                    self.run.enter(outer)
                    return False
        self.run.prove(self.least_open_bound())
        self.run.enter(outer)
        return True

    cdef int64_t least_open_bound(self) noexcept nogil:
        """A cheaper canonical optimum lies under some child that is still open."""
        cdef int64_t least = self.run.upper
        cdef int depth
        for depth in range(self.prefix.depth + 1):
            if self.levels[depth].last > self.levels[depth].first:
                least = min(least, self.children[self.levels[depth].last - 1].bound)
        return least
