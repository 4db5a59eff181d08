"""Depth-first search on several machines under the capacity bound. Nothing in it grows with the horizon."""

cimport cython
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from .capacity cimport State
from .heuristics cimport Annealer
from .model cimport NEXT_MACHINE, MachineKind, Part, Problem, may_follow, next_end, precedes, unlimited
from .runtime cimport BY_BOUND, ENTERED, NODE_LIMIT, RUNNING, SEARCH, sort_by

cdef int NODE_ITERATIONS = 10
cdef double NODE_STEP_SCALE = 1


@cython.final
cdef class ShopSearch(Part):
    def __cinit__(self, ShopCapacity capacity, Annealer annealer):
        self.capacity, self.annealer, self.prefixes = capacity, annealer, UnlinkedPrefixes(capacity)

    cdef void search(self, const State* root, double effort) noexcept nogil:
        """Leaves the run going only if memory or the effort ran out, and the bound then on the whole instance."""
        cdef double until = self.run.work + effort
        cdef int n = self.shop.n, depth = 0
        cdef Level* level
        if not (self.prefixes.open() and self.reserve(0)):
            return
        self.run.enter(SEARCH)
        if self.run.nodes == 0:
            self.run.root_bound = self.best.lower
        self.prefixes.clear()
        self.visited = 0
        memcpy(self.state(0), root, self.capacity.state_bytes)
        depth -= not self.visit(0)
        while depth >= 0 and self.run.stop == RUNNING and self.run.work < until and self.reserve(depth + 1):
            level = &self.levels[depth]
            if level.next and level.taken < n:
                self.prefixes.pop(level.machine)
            self.prefixes.retime(level.machine)
            if level.next == level.count:
                depth -= 1
                continue
            level.taken, level.next = self.children[<int64_t>depth * (n + 1) + level.next], level.next + 1
            if level.taken < n:
                self.prefixes.push(level.machine, level.taken)
                self.prefixes.retime(level.machine)
            else:
                self.capacity.free[level.machine] = unlimited()
            memcpy(self.state(depth + 1), self.state(depth), self.capacity.state_bytes)
            depth += self.visit(depth + 1)
            self.annealer.catch_up()
        if depth < 0 and self.run.stop == RUNNING:
            self.best.exhaust()
        self.prefixes.clear()
        self.prefixes.focus()

    cdef bint reserve(self, int depth) noexcept nogil:
        return (
            self.run.reserve(&self.levels, depth + 1, sizeof(Level))
            and self.run.reserve(&self.states, depth + 1, self.capacity.state_bytes)
            and self.run.reserve(&self.children, (depth + 1LL) * (self.shop.n + 1), sizeof(int))
            and self.run.reserve(&self.keys, self.shop.n + 1, sizeof(int64_t))
            and self.run.reserve(&self.schedule, self.best.size, sizeof(int))
        )

    cdef bint visit(self, int depth) noexcept nogil:
        """Bound the prefixes, and list their children. False if they need none."""
        cdef State* state = self.state(depth)
        cdef int* children = self.children + <int64_t>depth * (self.shop.n + 1)
        cdef int64_t cost = self.prefixes.focus(), room = self.best.upper - cost, value
        cdef int machine = 0, count = 0, index, job
        if self.run.nodes == self.run.node_limit:
            self.run.halt(NODE_LIMIT)
            return False
        self.run.nodes += 1
        if room > 0 and not self.capacity.count:
            self.offer()
            return False
        if room > 0 and self.capacity.to_bound(self.capacity.evaluate(state)) < room:
            value = self.capacity.ascend(state, NODE_ITERATIONS, self.best.aim() - cost, room, NODE_STEP_SCALE)
            self.note(depth)
            room -= self.capacity.to_bound(value)
        else:
            room = 0
        if room <= 0 or self.run.stop != RUNNING:
            self.run.count_prune(BY_BOUND)
            return False
        for index in range(self.shop.m):
            machine = index if self.capacity.free[index] < self.capacity.free[machine] else machine
        for index in range(self.capacity.count):
            job = self.capacity.members[index]
            children[count], self.keys[job] = job, self.capacity.start_of(job)
            count += self.may_take(machine, job)
        sort_by(children, count, self.keys)
        children[count] = self.shop.n
        self.levels[depth] = Level(machine, 0, 0, count + (not self.shop.list_scheduling), self.visited)
        return True

    cdef bint may_take(self, int machine, int job) noexcept nogil:
        cdef const MachineKind* kind = &self.shop.kinds[self.shop.kind_of[machine]]
        cdef int last = self.prefixes.last_on(machine), other
        cdef int64_t time = self.capacity.free[machine]
        if last < 0:
            # Machines of a kind can exchange all their jobs, so their first ones come in order, and unused ones last.
            for other in range(machine):
                if self.shop.kind_of[other] == self.shop.kind_of[machine] and not (
                    self.prefixes.counts[other] and self.prefixes.jobs_on(other)[0] < job
                ):
                    return False
        elif (
            not ((<Problem>kind.problem).waits and (<Problem>kind.problem).early) and self.shop.shortest
            and (<Problem>kind.problem).alike(last, job) and not precedes(kind, last, job)
            and next_end(<Problem>kind.problem, last, job, time) == time + kind.jobs[job].length
            and not may_follow(kind, last, job, time)
        ):
            return False
        return kind.eligible[job]

    cdef void note(self, int depth) noexcept nogil:
        """Put a node in the trail: its parent's number there, the job that led to it, and its prices."""
        cdef int64_t* room = self.trail.add(ENTERED, 2 + self.capacity.size()) if self.trail.detail > 1 else NULL
        self.visited += 1
        if room:
            room[0], room[1] = 0, 0
            if depth:
                room[0], room[1] = self.levels[depth - 1].number, self.levels[depth - 1].taken
            memcpy(room + 2, self.capacity.prices(self.state(depth)), 8 * self.capacity.size())

    cdef void offer(self) noexcept nogil:
        cdef int count = 0, machine
        for machine in range(self.shop.m):
            if machine:
                self.schedule[count], count = NEXT_MACHINE, count + 1
            memcpy(self.schedule + count, self.prefixes.jobs_on(machine), self.prefixes.counts[machine] * sizeof(int))
            count += self.prefixes.counts[machine]
        self.best.offer(self.schedule)
