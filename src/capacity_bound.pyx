"""The capacity bound as the search's bound: a short ascent at each node, from the parent's prices."""

cimport cython
from libc.string cimport memcpy

from .kernels cimport has
from .run cimport Run, BY_BOUND, CAPACITY, RUNNING, Phase, sort_by, T
from .search cimport Child, Prefix

cdef int NODE_ITERATIONS = 4      # more give fewer nodes, each slower
cdef double NODE_BOLDNESS = 0.5   # the parent's prices are near, so steps start short
cdef double ROOT_BOLDNESS = 0.3


@cython.final
cdef class CapacityBound(Bound):
    def __cinit__(self, Capacity capacity, Heuristic heuristic):
        self.run = capacity.run
        self.capacity = capacity
        self.heuristic = heuristic

    cdef bint improve_root(self, int64_t iterations) noexcept nogil:
        """Ascend on the whole instance, then make a schedule of the best starts. False when out of memory."""
        cdef int n = self.run.n
        cdef int64_t best, value, _iteration
        if not (
            self.capacity.open()
            and self.run.reserve(&self.order, n, sizeof(int))
            and self.run.reserve(&self.states, n, sizeof(State*))
            and self.run.reserve(&self.states[0], 1, self.capacity.state_bytes)
        ):
            return False
        cdef Phase outer = self.run.enter(CAPACITY)
        cdef State* root = self.states[0]
        if not root.tag:
            self.capacity.price_by_order(root)
        best = value = self.capacity.evaluate(root)
        self.capacity.resume(root, T(17, ROOT_BOLDNESS))
        for _iteration in range(iterations):
            if self.run.stop != RUNNING:
                break
            self.run.prove(self.capacity.to_bound(best))
            value = self.capacity.iterate(root, &best, value, self.run.upper)
        if self.run.stop == RUNNING:
            self.run.prove(self.capacity.to_bound(best))
            memcpy(self.order, self.run.incumbent, n * sizeof(int))
            sort_by(self.order, n, self.capacity.starts(root))
            self.heuristic.polish(self.order)
        self.run.enter(outer)
        return True

    cdef bint begin(self, Prefix* prefix) noexcept nogil:
        return True

    cdef int branch(self, const Prefix* prefix, Child* children) noexcept nogil:
        cdef int64_t value, bound, rest = self.run.upper - prefix.cost
        cdef int count = 0, index, job
        if not self.run.reserve(&self.states[prefix.depth], 1, self.capacity.state_bytes):
            return -1
        cdef State* state = self.states[prefix.depth]
        if prefix.depth:
            memcpy(state, self.states[prefix.depth - 1], self.capacity.state_bytes)
        for job in range(self.run.n):
            if not has(prefix.members, job):
                self.capacity.members[count] = job
                count += 1
        self.capacity.count = count
        self.capacity.focus(0)
        value = self.capacity.ascend(state, <int>T(18, NODE_ITERATIONS), rest, rest, T(19, NODE_BOLDNESS))
        if self.run.stop != RUNNING:
            return -1
        if self.capacity.to_bound(value) >= rest:
            self.run.count_prune(BY_BOUND)
            return 0

        count = 0
        for index in range(self.capacity.count):
            job = self.capacity.members[index]
            # The child's job starts now, so it pays its priced
            # cost here in place of its least one.
            bound = prefix.cost + self.capacity.to_bound(
                value - self.capacity.least(state)[job] + self.capacity.priced_cost(state, job, prefix.time)
            )
            if bound < self.run.upper:
                children[count] = Child(bound, 0, 0, job)
                count += 1
            else:
                self.run.count_prune(BY_BOUND)
        self.run.work += 40 * self.capacity.count
        return count
