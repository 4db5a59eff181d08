"""Depth-first branch and bound over prefixes, best child first."""

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memset

from .kernels cimport int64_t
from .model cimport Part, Precedence, job_cost
from .runtime cimport BY_BOUND, BY_MEMO, NODE_LIMIT, RUNNING, SEARCH, Phase, flip


@cython.final
cdef class Search(Part):
    def __cinit__(self, Precedence precedence, Bound bound, Memo memo):
        self.precedence = precedence
        self.bound = bound
        self.memo = memo

    cdef bint start(self) noexcept nogil:
        """Begin at the root. False when out of memory."""
        cdef Prefix* prefix = &self.prefix
        if not (
            self.precedence.open()
            and self.run.reserve(&prefix.sequence, self.problem.n, sizeof(int))
            and self.run.reserve(&prefix.members, self.problem.words, sizeof(uint64_t))
            and self.run.reserve(&self.levels, self.problem.n + 1, sizeof(Level))
            and self.memo.clear()
        ):
            return False
        memset(prefix.members, 0, 8 * self.problem.words)
        prefix.depth = prefix.time = prefix.cost = 0
        self.levels[0] = Level(0, 0, 0, 0, 0)
        if self.run.nodes == 0:
            self.run.root_bound = self.best.lower
        return self.run.stop != RUNNING or (self.bound.begin(prefix) and self.expand())

    cdef bint expand(self) noexcept nogil:
        """Put the prefix's children on its level. False when out of memory."""
        cdef Level* level = &self.levels[self.prefix.depth]
        cdef Child* children
        cdef Child child
        cdef int count, kept = 0, index, place
        if not self.run.reserve(&self.children, level.first + self.problem.n, sizeof(Child)):
            return False
        children = self.children + level.first
        count = self.bound.branch(&self.prefix, children)
        for index in range(count):
            child = children[index]
            if dominated(self, &self.prefix, child.job, &self.tally):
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
            if child.bound >= self.best.upper:
                self.run.count_prune(BY_BOUND)
                continue

            prefix.sequence[prefix.depth] = child.job
            prefix.depth += 1
            flip(prefix.members, child.job)
            prefix.time = level.time + self.problem.jobs[child.job].length
            prefix.cost = level.cost + job_cost(&self.problem.jobs[child.job], prefix.time)
            prefix.credit, prefix.node = child.credit, child.node
            code = level.code ^ code_of(child.job)
            level[1] = Level(level.last, level.last, prefix.time, prefix.cost, code)
            if prefix.depth == self.problem.n:
                self.best.offer(prefix.sequence)
            elif not self.memo.admit(prefix.members, code, prefix.cost, child.job):
                self.run.count_prune(BY_MEMO)
            else:
                self.run.nodes += 1
                if not self.expand():
                    self.run.enter(outer)
                    return False
        self.best.prove(self.least_open_bound())
        self.run.enter(outer)
        return True

    cdef int64_t least_open_bound(self) noexcept nogil:
        """A cheaper canonical optimum lies under some child that is still open."""
        cdef int64_t least = self.best.upper
        cdef int depth
        for depth in range(self.prefix.depth + 1):
            if self.levels[depth].last > self.levels[depth].first:
                least = min(least, self.children[self.levels[depth].last - 1].bound)
        return least
