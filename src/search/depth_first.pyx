"""Depth-first branch and bound over prefixes, best child first."""

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memset

from .model cimport MOST_PARTS, Part, Span, unlimited
from .runtime cimport BY_BOUND, BY_MEMO, NODE_LIMIT, RUNNING, SEARCH, Phase, flip


@cython.final
cdef class Search(Part):
    def __cinit__(self, Bound bound, Memo memo):
        self.precedence = bound.precedence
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
        prefix.depth, prefix.block, prefix.span = 0, 0, Span(0, 0, 0, 0)
        self.levels[0] = Level(0, 0, prefix.span, 0, 0)
        if self.run.nodes == 0:
            self.run.root_bound = self.best.lower
        return self.run.stop != RUNNING or (self.bound.begin(prefix) and self.expand())

    cdef bint expand(self) noexcept nogil:
        """Put the prefix's children on its level. False when out of memory."""
        cdef Level* level = &self.levels[self.prefix.depth]
        cdef Child* children
        cdef Child child
        cdef int64_t count = 0, kept = 0, waited = -1, index, place
        cdef int found
        self.prefix.waited, self.prefix.idle_until = 0, unlimited()
        while self.prefix.waited != waited:
            waited = self.prefix.waited
            if not self.run.reserve(&self.children, level.first + count + MOST_PARTS * self.problem.n, sizeof(Child)):
                return False
            found = self.bound.branch(&self.prefix, self.children + level.first + count)
            if found < 0:
                return False
            count += found
        children = self.children + level.first
        for index in range(count):
            child = children[index]
            if dominated(self.precedence, &self.prefix, child.job, &child.span, &self.tally):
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
        return True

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

            prefix.span = level.span
            prefix.block = 1 + level.block * adjoins(self.problem, prefix, child.job, child.span.first)
            prefix.sequence[prefix.depth] = child.job
            prefix.depth += 1
            flip(prefix.members, child.job)
            prefix.span, prefix.credit, prefix.node = child.span, child.credit, child.node
            code = level.code ^ code_of(child.job)
            level[1] = Level(level.last, level.last, prefix.span, prefix.block, code)
            if prefix.depth == self.problem.n:
                self.best.offer(prefix.sequence)
            elif not self.memo.admit(prefix.members, code, &prefix.span, child.job):
                self.run.count_prune(BY_MEMO)
            else:
                self.run.nodes += 1
                level[1].span = prefix.span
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
