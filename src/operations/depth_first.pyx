"""Depth-first search over lists in the order of their starts, under the capacity bound.

Of the optima whose ends add up to the least, it keeps one. Lemmas 33 to 35 have the rules.
"""

cimport cython
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from .capacity cimport State
from .heuristics cimport Annealer
from .model cimport MachineKind, Part, Problem, Timed, is_pooled, job_cost, may_run, occupy, timed, unlimited
from .runtime cimport BY_BOUND, BY_MEMO, ENTERED, NODE_LIMIT, RUNNING, SEARCH, sort_by

cdef int NODE_ITERATIONS = 20  # at a choice, unless its parent had them
cdef double STEP_SCALE = 3
cdef int STRETCHES_A_JOB = 8   # more cost a node more than they prune


@cython.final
cdef class ListSearch(Part):
    def __cinit__(self, OrderCapacity capacity, Annealer annealer):
        self.capacity, self.partial, self.annealer = capacity, capacity.partial, annealer
        self.propagation, self.memo = Propagation(self.partial), ListMemo(self.partial)

    cdef void search(self, State* root) noexcept nogil:
        """Leaves the run going only if memory ran out."""
        cdef Level* level
        cdef int depth = 0
        self.capacity.coarsen(root, <int>(self.capacity.job_span() / STRETCHES_A_JOB))
        self.fan = self.annealer.plan.jobs.first_option[self.n]
        if not (self.reserve(0) and self.propagation.open() and self.memo.open()):
            return
        self.run.enter(SEARCH)
        self.run.root_bound = self.best.lower
        memcpy(self.state(0), root, self.capacity.state_bytes)
        depth -= not self.visit(0)
        while depth >= 0 and self.run.stop == RUNNING and self.reserve(depth + 1):
            level = &self.levels[depth]
            if level.next:
                self.undo(depth)
            if level.next == level.count:
                depth -= 1
                continue
            level.next += 1
            self.descend(depth, self.children[<int64_t>depth * self.fan + level.next - 1])
            depth += self.visit(depth + 1)
            self.annealer.catch_up()
        if depth < 0 and self.run.stop == RUNNING:
            self.best.exhaust()

    cdef bint reserve(self, int depth) noexcept nogil:
        return (
            self.run.reserve(&self.levels, depth + 1, sizeof(Level))
            and self.run.reserve(&self.states, depth + 1, self.capacity.state_bytes)
            and self.run.reserve(&self.windows, depth + 1, 16 * self.n)
            and self.run.reserve(&self.children, (depth + 1LL) * self.fan, sizeof(int))
            and self.run.reserve(&self.entry, 2 + self.capacity.size(), 8)
            and self.run.reserve(&self.keys, <int64_t>self.n * self.m, sizeof(int64_t))
            and self.run.reserve(&self.schedule, 2 * self.n, sizeof(int))
        )

    cdef void descend(self, int depth, int child) noexcept nogil:
        cdef Level* level = &self.levels[depth]
        cdef int job = child // self.m, machine = child % self.m, tool = self.shop.links.tools[job]
        memcpy(self.partial.ends, self.windows + 2LL * self.n * depth, 16 * self.n)
        cdef int64_t ready = self.shop.links.ready(self.shop.jobs, job, self.partial.ends)
        cdef Timed times = timed(self.shop, self.partial.slots, machine, job, ready)
        level.machine, level.tool = self.partial.slots[machine], self.partial.slots[self.m + tool]
        occupy(self.shop, self.partial.slots, machine, job, times.end)
        self.partial.placed[job], self.partial.ends[job], self.partial.now = True, times.end, times.start
        self.schedule[depth], self.schedule[self.n + job], level[1].now = job, machine, times.start
        level[1].cost = level.cost + job_cost(&self.shop.jobs[job], times.end) + self.shop.setup_weight * times.setup
        memcpy(self.state(depth + 1), self.state(depth), self.capacity.state_bytes)

    cdef void undo(self, int depth) noexcept nogil:
        cdef int job = self.schedule[depth]
        if self.shop.links.tools[job] >= 0:
            self.partial.slots[self.m + self.shop.links.tools[job]] = self.levels[depth].tool
        self.partial.slots[self.schedule[self.n + job]] = self.levels[depth].machine
        self.partial.placed[job], self.partial.now = False, self.levels[depth].now

    cdef bint visit(self, int depth) noexcept nogil:
        """List the node's children, and bound it. False if it needs none."""
        cdef Level* level = &self.levels[depth]
        cdef int* children = self.children + <int64_t>depth * self.fan
        cdef int64_t room = self.best.upper - level.cost
        cdef int index
        if self.run.nodes == self.run.node_limit:
            self.run.halt(NODE_LIMIT)
            return False
        self.run.nodes += 1
        if room > 0 and depth == self.n:
            self.best.offer(self.schedule)
            return False
        level.next, level.repriced = 0, False
        level.count = self.list_children(depth, children) if room > 0 and self.propagation.narrow() else 0
        if level.count and not self.memo.admit(level.cost):
            self.run.count_prune(BY_MEMO)
            return False
        if level.count:
            self.reprice(depth, room)
        if level.count or not depth:  # a tree needs its root
            self.note(depth)
        if level.count and not (self.trim_by_prices(level.value, room) and self.propagation.narrow()):
            level.count = 0
        level.count = self.list_children(depth, children) if level.count else 0
        if not level.count or self.run.stop != RUNNING:
            self.run.count_prune(BY_BOUND)
            return False
        memcpy(self.windows + 2LL * self.n * depth, self.partial.ends, 16 * self.n)
        for index in range(level.count):
            self.keys[children[index]] = self.capacity.start_of(children[index] // self.m)
        sort_by(children, level.count, self.keys)
        return True

    cdef void reprice(self, int depth, int64_t room) noexcept nogil:
        """Evaluate the node at its parent's prices, or at better ones."""
        cdef Level* level = &self.levels[depth]
        level.value = self.capacity.evaluate(self.state(depth))
        if level.count > 1 and not (depth and level[-1].repriced) and self.capacity.to_bound(level.value) < room:
            self.capacity.forget_the_past(self.state(depth))
            level.repriced, level.value = True, self.capacity.ascend(
                self.state(depth), NODE_ITERATIONS, self.best.aim() - level.cost, room, STEP_SCALE
            )

    cdef bint trim_by_prices(self, int64_t value, int64_t room) noexcept nogil:
        """The jobs that are left must cost less than `room`. False if they cannot."""
        if self.capacity.to_bound(value) >= room or self.run.stop != RUNNING:
            return False
        self.capacity.costs.trim_windows(self.capacity.scale * (min(room, self.shop.ceiling) - 1) - value)
        return True

    cdef int list_children(self, int depth, int* children) noexcept nogil:
        """Jobs start in turn; and before any other could have ended, or that one might as well have run first."""
        cdef int last = self.schedule[depth - 1] if depth else -1, count = 0, kept = 0, job, machine, index
        cdef int64_t now = self.partial.now, until = unlimited(), ready
        cdef Timed times
        last = last if last >= 0 and self.partial.ends[last] > now else -1  # on equal starts, the lower first
        for job in range(self.n):
            if not self.partial.is_available(job):
                continue
            ready = self.shop.links.ready(self.shop.jobs, job, self.partial.ends)
            for machine in range(self.m):
                if not (may_run(self.shop, self.partial.slots, machine, job) and self.is_first_of_equals(machine)):
                    continue
                times = timed(self.shop, self.partial.slots, machine, job, ready)
                if times.end < until and self.is_loose(job):
                    until = times.end + (not self.shop.shortest)
                if self.partial.ends[job] <= times.end <= self.partial.lasts[job] and times.start >= now + (job < last):
                    children[count], self.keys[job * self.m + machine] = job * self.m + machine, times.start
                    count += 1
        for index in range(count):
            children[kept], kept = children[index], kept + (self.keys[children[index]] < until)
        self.run.work += 5 * self.n + 30 * count * self.m
        return kept

    cdef inline bint is_first_of_equals(self, int machine) noexcept nogil:
        """Of a kind with no setups, the machine that is free first serves for all. Of any kind, one that is unused."""
        cdef const MachineKind* kind = &self.shop.kinds[self.shop.kind_of[machine]]
        cdef bint pooled = is_pooled(kind) and not self.partial.has_least_setups
        cdef int other
        for other in range(self.m if kind.count > 1 else 0):
            if self.shop.kind_of[other] == self.shop.kind_of[machine] and (
                self.partial.slots[other].free < self.partial.slots[machine].free + (other < machine) if pooled
                else other < machine and self.partial.slots[other].last == self.partial.slots[machine].last
            ):
                return False
        return True

    cdef inline bint is_loose(self, int job) noexcept nogil:
        """Whether it can be put in anywhere, and taken out anywhere, with no effect on any setup."""
        cdef int kind
        if self.partial.has_least_setups or (self.shop.has_setups and self.shop.links.tools[job] >= 0):
            return False
        for kind in range(self.shop.kind_count):
            if self.shop.kinds[kind].eligible[job] and (<Problem>self.shop.kinds[kind].problem).changes:
                return False
        return True

    cdef void note(self, int depth) noexcept nogil:
        """Put a node in the trail: its parent's number there, the child that it is, and any prices of its own."""
        cdef const int64_t* prices = self.capacity.prices(self.state(depth))
        cdef int size = self.capacity.size() if self.levels[depth].repriced or not depth else 0, count = 2, index
        self.visited += 1
        self.levels[depth].number = self.visited
        if self.trail.detail < 2:
            return
        self.entry[0] = self.entry[1] = 0
        if depth:
            self.entry[0] = self.levels[depth - 1].number
            self.entry[1] = self.schedule[depth - 1] * self.m + self.schedule[self.n + self.schedule[depth - 1]]
        for index in range(size):  # -k stands for k zeros
            if prices[index] or not index or prices[index - 1]:
                self.entry[count], count = prices[index], count + 1
            self.entry[count - 1] -= not prices[index]
        self.trail.copy(ENTERED, self.entry, count)
