"""Builds each kind's graph, from the last time back: the pair rule within a family, and changeovers between them."""

cimport cython
from libc.math cimport INFINITY, sqrt
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memset

from .capacity cimport Grid, paid_by
from .kernels cimport lowest_bit
from .model cimport (
    Job, MachineKind, Part, Problem, cost_of, earliness_of, last_break_before, least_cost_of, may_end, next_end,
    settled_from
)
from .shop_capacity cimport Choice, ShopCapacity

cdef int64_t BYTES_A_NODE = 100  # with its forks and labels
cdef double COARSE_NODE = 1.3    # what one counts for where a step may end in two ticks
cdef int64_t LONGEST_HORIZON = 1 << 24


@cython.final
cdef class Builder(Part):
    def __cinit__(self, Diagram graph, ShopCapacity capacity):
        self.graph, self.capacity, self.clock, self.pairs = graph, capacity, Buckets(self), PairRule(self)
        self.nesting, self.dearest, self.least_load, self.only_kind = Nesting(self), INFINITY, self.shop.least_load, -1

    cdef bint open(self) noexcept nogil:
        cdef int n = self.shop.n, job
        if not (
            self.run.reserve(&self.earliest, n, sizeof(int64_t)) and self.run.reserve(&self.latest, n, sizeof(int64_t))
            and self.run.reserve(&self.members, n, sizeof(int)) and self.run.reserve(&self.keys, n + 1, 8)
            and self.run.reserve(&self.first_member, n + 2, sizeof(int))
            and self.run.reserve(&self.next_nodes, n, sizeof(int))
            and self.run.reserve(&self.trees, n, sizeof(int))
        ):
            return False
        for job in range(n):
            self.earliest[job], self.latest[job] = 0, self.shop.horizon
        return True

    cdef void take_every_completion(self, double dearest) noexcept nogil:
        self.complete, self.dearest, self.least_load = True, dearest, 0

    cdef double size(self, int64_t horizon, int64_t tick) noexcept nogil:
        """The most nodes up to that time, or their equal in changeovers."""
        cdef const MachineKind* kind
        cdef double nodes = 0, families
        cdef int index, job
        for index in range(self.shop.kind_count):
            kind, families = &self.shop.kinds[index], 0
            for job in range(self.n * self.is_wanted(index)):
                nodes += max(min(self.last_end_on(kind, job), horizon, self.latest[job]) - kind.jobs[job].earliest, 0)
                families += kind.eligible[job]
            families = min(families, max((<Problem>kind.problem).families, 1) * sqrt(families / self.n))
            nodes += families * families * horizon / (3 if tick == 1 else 2)
        return nodes if tick == 1 else COARSE_NODE * nodes / tick

    cdef double effort(self, int64_t horizon) noexcept nogil:
        """The most that a build up to that time takes, or infinity if it would not fit in memory."""
        cdef double nodes = self.size(horizon, self.clock.tick)
        if horizon > LONGEST_HORIZON * min(self.clock.tick, 32) or nodes * BYTES_A_NODE > self.run.memory_limit:
            return INFINITY
        return 60 * nodes

    cdef bint build(self, int64_t horizon) noexcept nogil:
        """With the nodes that end by then. False if memory runs out or the run stops."""
        cdef int kind
        self.horizon, self.last, self.ring = horizon, horizon // self.clock.tick, 1
        while self.ring <= min(self.shop.longest, horizon) // self.clock.tick + 1:
            self.ring = 2 * self.ring + 1
        cdef bint built = self.graph.clear()
        for kind in range(self.shop.kind_count):
            built = built and self.open_kind(<Problem>self.shop.kinds[kind].problem, kind) and (
                self.build_kind(<Problem>self.shop.kinds[kind].problem)
            )
        self.run.release(&self.nodes)
        self.run.release(&self.starts)
        self.run.release(&self.either)
        self.run.release(&self.waits)
        self.pairs.close()
        return built and self.graph.finish()

    cdef bint open_kind(self, Problem problem, int kind) noexcept nogil:
        cdef int n = self.shop.n, family, job
        self.kind, self.number, self.families, self.row = &self.shop.kinds[kind], kind, max(problem.families, 1), 0
        while self.shop.kind_of[self.row] != kind:
            self.row += 1
        memset(self.first_member, 0, (self.families + 1) * sizeof(int))
        for job in range(n):
            self.first_member[problem.family_of(job) + 1] += self.kind.eligible[job]
        for family in range(self.families):
            self.first_member[family + 1] += self.first_member[family]
        return (
            self.pairs.open(self.kind, self.members, self.clock.tick) >= 0 and self.nesting.open(self.pairs.widest)
            and self.run.reserve(&self.nodes, (self.ring + 1LL) * n, sizeof(int))
            and self.run.reserve(&self.starts, (self.ring + 1LL) * self.families, sizeof(int))
            and self.run.reserve(&self.either, (self.ring + 1LL) * self.families, sizeof(int))
            and self.run.reserve(&self.waits, (self.ring + 1LL) * self.families, sizeof(Wait))
        )

    cdef bint build_kind(self, Problem problem) noexcept nogil:
        cdef int source = SINK if self.least_load <= 0 else NOWHERE, family
        cdef int64_t tick
        self.graph.firsts[self.number] = self.graph.count
        for tick in range(self.last * self.is_wanted(self.number), 0, -1):
            for family in range(self.families if problem.waits else 0):
                self.add_waits(problem, family, tick)
            for family in range(self.families):
                self.add_trees(problem, family, tick)
            for family in range(self.families):
                self.add_nodes(problem, family, tick)
            source = self.ways_in(problem, tick, source)
            if self.graph.full or self.run.spend(20 * self.first_member[self.families] + self.families):
                return False
        self.graph.sources[self.number] = source
        return True

    cdef inline bint has_node(self, int job, int64_t tick) noexcept nogil:
        """Whether the job may end then, in a schedule that the prices leave cheaper than the incumbent."""
        cdef const Job* data = &self.kind.jobs[job]
        cdef int64_t end = tick * self.clock.tick, soonest = max(self.kind.firsts[job], end)
        cdef int64_t latest = min(self.last_end(job), end + self.clock.tick - 1)
        if self.complete:
            return soonest <= latest
        if soonest > latest or not self.earliest[job] <= end <= self.latest[job]:
            return False
        cdef int64_t cost = least_cost_of(self.kind, job, soonest, latest) + self.kind.charges[job]
        if cost >= self.best.upper or self.clock.tick > 1:
            return cost < self.best.upper
        cdef const Choice* least = &self.capacity.choices[job]
        cdef Grid grid = self.capacity.grid(self.capacity.row_of(self.row))
        cdef int64_t scale = self.capacity.scale, last = self.capacity.horizon
        # A checker sees the prices only through the first multipliers, so allow for the rounding of those.
        cost = (cost - least.overdue) * scale - least.cost - self.shop.n * (scale // self.scale + 1)
        cost += paid_by(&grid, min(end, last)) - paid_by(&grid, min(end - data.length, last))
        return self.priced_value + cost <= (self.best.upper - 1 - self.capacity.overdue) * scale

    cdef inline double node_cost(self, Problem problem, int job, int64_t tick) noexcept nogil:
        """On a coarse clock: the least at any end in the tick, with the charge for its time. That is at a kink."""
        cdef const Job* data = &problem.jobs[job]
        cdef double setup_cost = <double>self.scale * self.shop.setup_cost(self.kind, job, job), least = INFINITY
        if self.clock.tick == 1:
            return setup_cost + <double>self.scale * cost_of(self.kind, job, tick)
        cdef int64_t span = problem.setup(job, job) + data.length, end
        cdef int64_t first = max(self.kind.firsts[job], tick * self.clock.tick, span)
        cdef int64_t last = max(min(self.last_end(job), (tick + 1) * self.clock.tick - 1), first)
        cdef int64_t[4] ends = [first, last, self.clock.border(first, last, span), max(min(data.due, last), first)]
        cdef int index
        for index in range(3 + (first < data.due < last)):
            least = min(least, self.charged_cost(job, ends[index], span))
        end = last_break_before(&self.kind.breaks, last)
        while end > first:
            least, end = min(least, self.charged_cost(job, end, span)), last_break_before(&self.kind.breaks, end)
        return setup_cost + least

    cdef inline double charged_cost(self, int job, int64_t end, int64_t span) noexcept nogil:
        return <double>self.scale * cost_of(self.kind, job, end) + self.clock.charge(self.number, end - span, span)

    cdef inline void list_starts(self, Problem problem, int family, int64_t tick, bint waited) noexcept nogil:
        """Fill `next_nodes`, for a machine that is set up for the family."""
        # A job that follows idle time could run sooner at no more cost, unless it is not yet settled.
        cdef int first = self.first_member[family], index, job, node
        cdef int64_t span, end
        for index in range(first, self.first_member[family + 1]):
            job, node = self.members[index], NOWHERE
            span = problem.jobs[job].length + (problem.lead[job] if problem.changes else 0)
            end = tick + (span if self.clock.tick == 1 else max(<int>span // <int>self.clock.tick, 1))
            if span <= self.horizon and end <= self.last and not (waited and (
                end > settled_from(&problem.jobs[job]) if self.clock.tick == 1
                else tick != (problem.jobs[job].earliest - span) // self.clock.tick
            )):
                node = self.node(job, end)[0]
                if end < self.last and (end - tick) * self.clock.tick < span:
                    node = self.graph.fork(node, self.node(job, end + 1)[0])
            self.next_nodes[index - first] = node

    cdef void add_waits(self, Problem problem, int family, int64_t tick) noexcept nogil:
        """The starts that may follow idle time, from this tick on. Each pays for the ticks since the one before."""
        cdef Wait wait = self.waits[self.slot(family, tick + 1)] if tick < self.last else Wait(NOWHERE, 0)
        cdef int64_t paid = self.clock.paid(self.number, tick * self.clock.tick) if self.clock.tick > 1 else 0
        cdef int place
        self.list_starts(problem, family, tick, True)
        for place in range(self.first_member[family + 1] - self.first_member[family]):
            if self.next_nodes[place] != NOWHERE:
                if wait.paid > paid:  # as the second way, so that a search's stack stays within the count of nodes
                    wait.vertex = self.graph.add(NOWHERE, wait.vertex, self.n, 0, wait.paid - paid)
                wait = Wait(self.graph.fork(self.next_nodes[place], wait.vertex), paid)
        self.waits[self.slot(family, tick)] = wait

    cdef void add_trees(self, Problem problem, int family, int64_t tick) noexcept nogil:
        """The successors within its family of each job that ends then; and `starts`, which are all of them."""
        cdef int first = self.first_member[family], size = self.first_member[family + 1] - first
        cdef int rank, place, base, word, tree = NOWHERE
        cdef uint64_t extra
        self.list_starts(problem, family, tick, False)
        self.nesting.begin(size)
        cdef uint64_t* present = self.nesting.set_of(size)
        memset(present, 0, 8 * self.nesting.words)
        for place in range(size):
            present[place >> 6] |= <uint64_t>(self.next_nodes[place] != NOWHERE) << (place & 63)
        for place in range(size):
            self.trees[first + place] = -1
            if self.has_node(self.members[first + place], tick):
                self.nesting.add(place, self.pairs.successors(first + place, first, first + size, tick), present)
        self.nesting.sort()
        self.nesting.order[self.nesting.count] = size
        for rank in range(self.nesting.count + (self.families > 1)):
            place, base = self.nesting.order[rank], self.nesting.base_of(rank)
            tree = self.trees[first + base] if base >= 0 else NOWHERE
            for word in range(self.nesting.words):
                extra = self.nesting.beyond(place, base, word)
                while extra:
                    tree = self.graph.fork(self.next_nodes[64 * word + lowest_bit(extra)], tree)
                    extra &= extra - 1
            if place < size:
                self.trees[first + place] = tree
        if self.families > 1:
            self.starts[self.slot(family, tick)] = tree
            if self.clock.tick > 1:
                self.either[self.slot(family, tick)] = self.graph.fork(
                    tree, self.starts[self.slot(family, tick + 1)] if tick < self.last else NOWHERE
                )

    cdef void add_nodes(self, Problem problem, int family, int64_t tick) noexcept nogil:
        """Those of a family that end at one tick."""
        cdef const Job* data
        cdef int at_once = -1, or_later = NOWHERE, index, job, out
        for index in range(self.first_member[family], self.first_member[family + 1]):
            job = self.members[index]
            data, self.node(job, tick)[0] = &problem.jobs[job], NOWHERE
            if self.trees[index] < 0:
                continue
            if at_once < 0:
                at_once = or_later = self.ways_out(problem, family, tick, False)
                if problem.waits:
                    or_later = self.graph.fork(self.ways_out(problem, family, tick, True), at_once)
            # A job that is early would gain by moving into any idle time that follows it.
            out = at_once if earliness_of(data) and tick < min(data.due, data.latest) else or_later
            if self.trees[index] + out != NOWHERE:
                self.node(job, tick)[0] = self.graph.add(
                    self.trees[index], out, job, tick * self.clock.tick,
                    min(self.node_cost(problem, job, tick), self.dearest)
                )

    cdef inline int ways_out(self, Problem problem, int family, int64_t tick, bint waits) noexcept nogil:
        """After a job of the family: to stop or change over at once, or else to wait, with or without that."""
        cdef int64_t first = tick * self.clock.tick, last = first + self.clock.tick - 1, ready, change
        cdef int tree = SINK if not waits and last >= self.least_load else NOWHERE, other, onward
        cdef double cost
        if last > first:
            tree = self.graph.setup_vertex(tree, -self.clock.paid(self.number, last))
        for other in range(self.families):
            change = problem.changeover(family, other)
            ready = tick + waits + (change if last == first else <int>change // <int>self.clock.tick)
            if change > min(self.horizon, self.shop.longest) or ready > self.last or not (waits or other != family):
                continue
            onward = self.waits[self.slot(other, ready)].vertex if waits else self.starts[self.slot(other, ready)]
            cost = <double>self.shop.setup_weight * self.scale * change
            if last > first and waits:
                cost += self.waits[self.slot(other, ready)].paid - self.clock.paid(self.number, last)
            elif last > first:
                onward = self.either[self.slot(other, ready)] if (ready - tick) * self.clock.tick < change else onward
                cost += self.clock.least_charge(self.number, change, first, last) if onward != NOWHERE else 0
            tree = self.graph.fork(self.graph.setup_vertex(onward, cost), tree)
        self.run.work += self.families * (10 if last == first else 20)
        return tree

    cdef inline int ways_in(self, Problem problem, int64_t tick, int source) noexcept nogil:
        """Add the nodes with which a machine can begin. On a coarse clock each is a copy, at its true cost."""
        cdef const Job* data
        cdef int index, job, node
        cdef int64_t soonest
        cdef double cost
        for index in range(self.first_member[self.families]):
            job = self.members[index]
            data, node = &problem.jobs[job], self.node(job, tick)[0]
            soonest = problem.setup(-1, job) + data.length if self.clock.tick == 1 else next_end(problem, -1, job, 0)
            if node == NOWHERE or soonest >= (tick + 1) * self.clock.tick:
                continue
            if self.clock.tick == 1:
                if tick == soonest or (problem.waits and tick <= settled_from(data)):
                    cost = <double>self.scale * changeover_cost(self.shop, self.kind, -1, job)
                    source = self.graph.fork(self.graph.setup_vertex(node, cost), source)
            elif soonest >= tick * self.clock.tick and may_end(data, soonest):
                cost = cost_of(self.kind, job, soonest) + self.shop.setup_cost(self.kind, -1, job)
                source = self.graph.fork(self.graph.add(
                    self.graph.vertices[node].one, self.graph.vertices[node].other, job, tick * self.clock.tick,
                    self.scale * cost + self.clock.paid(self.number, soonest)
                ), source)
        return source
