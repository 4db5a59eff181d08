"""Builds each kind's graph, from the last time back: the pair rule within a family, and changeovers between them."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memset

from .capacity cimport Grid, paid_by
from .kernels cimport count_bits, lowest_bit
from .model cimport (
    Job, MachineKind, Part, Problem, earliness_of, is_ordered, job_cost, may_follow, precedes, settled_from
)
from .runtime cimport flip, has, sort_by
from .shop_capacity cimport Choice, ShopCapacity

cdef int64_t BYTES_A_NODE = 100  # with its forks and labels
cdef int64_t LONGEST_HORIZON = 1 << 24


@cython.final
cdef class Builder(Part):
    def __cinit__(self, Diagram graph, ShopCapacity capacity):
        self.graph, self.capacity = graph, capacity

    cdef bint open(self) noexcept nogil:
        cdef int n = self.shop.n, job
        if not (
            self.run.reserve(&self.earliest, n, sizeof(int64_t)) and self.run.reserve(&self.latest, n, sizeof(int64_t))
            and self.run.reserve(&self.members, n, sizeof(int)) and self.run.reserve(&self.keys, n, sizeof(int64_t))
            and self.run.reserve(&self.first_member, n + 2, sizeof(int))
            and self.run.reserve(&self.ending, n, sizeof(int)) and self.run.reserve(&self.next_nodes, n, sizeof(int))
            and self.run.reserve(&self.trees, n, sizeof(int)) and self.run.reserve(&self.order, n, sizeof(int))
        ):
            return False
        for job in range(n):
            self.earliest[job], self.latest[job] = 0, self.shop.horizon
        return True

    cdef double effort(self, int64_t horizon) noexcept nogil:
        """The most that a build up to that time takes, or infinity if it would not fit in memory."""
        cdef const MachineKind* kind
        cdef double nodes = 0, effort = 0, count, families
        cdef int index, job
        for index in range(self.shop.kind_count):
            kind, count = &self.shop.kinds[index], 0
            families = max((<Problem>kind.problem).families, 1)
            for job in range(self.shop.n):
                count += max(min(self.shop.last_end(kind, job), horizon, self.latest[job]) - kind.jobs[job].earliest, 0)
            nodes += count + families * families * horizon / 3
            effort += count * (30 + 3 * count / horizon / families) + 10 * families * families * horizon
        if horizon > LONGEST_HORIZON or nodes * BYTES_A_NODE > self.run.memory_limit:
            return INFINITY
        return effort

    cdef bint build(self, int64_t horizon) noexcept nogil:
        """With the nodes that end by then. False if memory runs out or the run stops."""
        cdef int kind
        self.horizon, self.ring = horizon, 1
        while self.ring <= min(self.shop.longest, horizon):
            self.ring = 2 * self.ring + 1
        cdef bint built = self.graph.clear() and self.run.reserve(&self.sets, <int64_t>self.shop.n * self.shop.words, 8)
        for kind in range(self.shop.kind_count):
            built = built and self.build_kind(<Problem>self.shop.kinds[kind].problem, kind)
        self.run.release(&self.nodes)
        self.run.release(&self.starts)
        self.run.release(&self.waits)
        return built and self.graph.finish()

    cdef bint build_kind(self, Problem problem, int kind) noexcept nogil:
        cdef int n = self.shop.n, source = SINK if self.shop.least_load <= 0 else NOWHERE, family, job, index
        cdef int64_t time, soonest
        cdef double setup_cost
        self.kind, self.families, self.row = &self.shop.kinds[kind], max(problem.families, 1), 0
        while self.shop.kind_of[self.row] != kind:
            self.row += 1
        if not (
            self.run.reserve(&self.nodes, (self.ring + 1LL) * n, sizeof(int))
            and self.run.reserve(&self.starts, (self.ring + 1LL) * self.families, sizeof(int))
            and self.run.reserve(&self.waits, (self.ring + 1LL) * self.families, sizeof(int))
        ):
            return False
        memset(self.first_member, 0, (self.families + 1) * sizeof(int))
        for job in range(n):
            self.members[job], self.keys[job] = job, problem.family_of(job) if self.kind.eligible[job] else n
            self.first_member[problem.family_of(job) + 1] += self.kind.eligible[job]
        sort_by(self.members, n, self.keys)
        for family in range(self.families):
            self.first_member[family + 1] += self.first_member[family]

        self.graph.firsts[kind] = self.graph.count
        for time in range(self.horizon, 0, -1):
            for family in range(self.families if problem.waits else 0):
                index = self.tree_of(self.list_starts(problem, family, time, True))
                self.waits[self.slot(family, time)] = self.graph.fork(
                    index, self.waits[self.slot(family, time + 1)] if time < self.horizon else NOWHERE
                )
            for family in range(self.families if self.families > 1 else 0):
                self.starts[self.slot(family, time)] = self.tree_of(self.list_starts(problem, family, time, False))
            for family in range(self.families):
                self.add_nodes(problem, family, time)
            for index in range(self.first_member[self.families]):
                job = self.members[index]
                soonest = problem.setup(-1, job) + problem.jobs[job].length
                if time == soonest or (problem.waits and soonest < time <= settled_from(&problem.jobs[job])):
                    setup_cost = <double>self.scale * changeover_cost(self.shop, self.kind, -1, job)
                    source = self.graph.fork(self.graph.setup_vertex(self.node(job, time)[0], setup_cost), source)
            if self.graph.full or self.run.spend(20 * n):
                return False
        self.graph.sources[kind] = source
        return True

    cdef inline bint has_node(self, int job, int64_t end) noexcept nogil:
        """Whether the job may end then, in a schedule that the prices leave cheaper than the incumbent."""
        cdef const Job* data = &self.kind.jobs[job]
        cdef int64_t latest = min(self.latest[job], self.shop.last_end(self.kind, job))
        if not max(self.kind.firsts[job], self.earliest[job]) <= end <= latest:
            return False
        cdef const Choice* least = &self.capacity.choices[job]
        cdef Grid grid = self.capacity.grid(self.capacity.row_of(self.row))
        cdef int64_t cost = job_cost(data, end) + self.kind.charges[job]
        cdef int64_t scale = self.capacity.scale, last = self.capacity.horizon
        if cost >= self.best.upper:
            return False
        # A checker sees the prices only through the first multipliers, so allow for the rounding of those.
        cost = (cost - least.overdue) * scale - least.cost - self.shop.n * (scale // self.scale + 1)
        cost += paid_by(&grid, min(end, last)) - paid_by(&grid, min(end - data.length, last))
        return self.priced_value + cost <= (self.best.upper - 1 - self.capacity.overdue) * scale

    cdef inline int list_starts(self, Problem problem, int family, int64_t time, bint waited) noexcept nogil:
        """Fill `next_nodes`, for a machine that is set up for the family."""
        # A job that follows idle time could run sooner at no more cost, unless it is not yet settled.
        cdef int count = 0, index, job
        cdef int64_t end
        for index in range(self.first_member[family], self.first_member[family + 1]):
            job = self.members[index]
            end = time + problem.jobs[job].length + (problem.lead[job] if problem.changes else 0)
            if end <= self.horizon and not (waited and end > settled_from(&problem.jobs[job])):
                self.next_nodes[count] = self.node(job, end)[0]
                count += self.next_nodes[count] != NOWHERE
        return count

    cdef inline int tree_of(self, int count) noexcept nogil:
        cdef int tree = NOWHERE, index
        for index in range(count):
            tree = self.graph.fork(self.next_nodes[index], tree)
        return tree

    cdef void add_nodes(self, Problem problem, int family, int64_t time) noexcept nogil:
        """Those of a family that end at one time."""
        cdef const Job* jobs = problem.jobs
        cdef int count = 0, successors = self.list_starts(problem, family, time, False), index, place, job, other, out
        cdef int words = (successors + 63) // 64
        cdef uint64_t* allowed
        cdef double cost
        for index in range(self.first_member[family], self.first_member[family + 1]):
            job = self.members[index]
            self.node(job, time)[0], self.ending[count] = NOWHERE, job
            count += self.has_node(job, time)
        for place in range(successors):
            self.order[place] = self.graph.vertices[self.next_nodes[place]].job
        memset(self.sets, 0, 8 * count * words)
        for index in range(count):
            job, allowed = self.ending[index], self.sets + index * words
            for place in range(successors):
                other = self.order[place]
                allowed[place >> 6] |= <uint64_t>(
                    (job != other) & (may_follow(jobs, job, other, time) | (not problem.alike(job, other)))
                ) << (place & 63)
            for place in range(successors if is_ordered(self.kind) else 0):
                if has(allowed, place) != (precedes(self.kind, job, self.order[place]) or (
                    has(allowed, place) and not precedes(self.kind, self.order[place], job)
                )):
                    flip(allowed, place)
        self.share_trees(count, successors)
        self.run.work += 3 * count * (successors + 10)

        cdef int at_once = self.ways_out(problem, family, time, False) if count else NOWHERE, or_later = at_once
        if count and problem.waits:
            or_later = self.graph.fork(self.ways_out(problem, family, time, True), at_once)
        for index in range(count):
            job = self.ending[index]
            # A job that is early would gain by moving into any idle time that follows it.
            out = at_once if earliness_of(&jobs[job]) and time < min(jobs[job].due, jobs[job].latest) else or_later
            if self.trees[index] + out != NOWHERE:
                cost = job_cost(&jobs[job], time) + self.shop.setup_cost(self.kind, job, job)
                self.node(job, time)[0] = self.graph.add(self.trees[index], out, job, time, cost * self.scale)

    cdef inline void share_trees(self, int count, int successors) noexcept nogil:
        """The pair rule nearly orders the jobs, so a set of successors is mostly a smaller one and one more."""
        cdef int words = (successors + 63) // 64, place, below, word, tree
        cdef const uint64_t* own
        cdef const uint64_t* base
        cdef uint64_t extra
        for place in range(count):
            self.order[place], self.keys[place] = place, 0
            for word in range(words):
                self.keys[place] += count_bits(self.sets[place * words + word])
        sort_by(self.order, count, self.keys)
        for place in range(count):
            own, base, tree = self.sets + self.order[place] * words, NULL, NOWHERE
            for below in range(place - 1, -1, -1):
                extra = 0
                for word in range(words):
                    extra |= self.sets[self.order[below] * words + word] & ~own[word]
                if not extra:
                    base, tree = self.sets + self.order[below] * words, self.trees[self.order[below]]
                    break
            for word in range(words):
                extra = own[word] & ~base[word] if base else own[word]
                while extra:
                    tree = self.graph.fork(self.next_nodes[64 * word + lowest_bit(extra)], tree)
                    extra &= extra - 1
            self.trees[self.order[place]] = tree

    cdef inline int ways_out(self, Problem problem, int family, int64_t time, bint waits) noexcept nogil:
        """After a job of the family: to stop or change over at once, or else to wait, with or without that."""
        cdef int tree = SINK if not waits and time >= self.shop.least_load else NOWHERE, other, onward
        cdef int64_t ready, change
        cdef double rate = <double>self.shop.setup_weight * self.scale
        for other in range(self.families):
            change = problem.changeover(family, other) if problem.changes else 0
            ready = time + waits + change
            if ready <= self.horizon and (waits or other != family):
                onward = (self.waits if waits else self.starts)[self.slot(other, ready)]
                tree = self.graph.fork(self.graph.setup_vertex(onward, rate * change), tree)
        return tree
