"""The cheapest path of each kind of machine, by a dynamic programme over jobs and ticks that a vector kernel runs.

It has the arcs of the decision diagram, but stores no node and can remove none. So a pass is quick at any size.
Charges are bounded by tangents, as the rates never rise.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t

from .kernels cimport (
    LANES, Change, Ending, Fork, Program, StoredTrellis, TrellisJob, endings_of, forks_of, starts_of
)
from .model cimport MachineKind, Part, Problem, elapsed, next_end
from .runtime cimport RUNNING, Task

cdef int64_t CELLS_A_LOOK = 1 << 18  # jobs times chunks; keeps a long pass interruptible


cdef inline double start_of(const StoredTrellis* stored, int job, int tick) noexcept nogil:
    cdef const double* ends = stored.tails + job * stored.stride + tick + stored.jobs[job].step
    return min(ends[0], ends[stored.jobs[job].spread])


cdef inline double wait_after(const StoredTrellis* stored, const Change* change, int tick) noexcept nogil:
    return change.cost + stored.waits[change.family * stored.stride + tick + change.step + 1]


cdef int follower(const StoredTrellis* stored, int job, int* tick) noexcept nogil:
    """On the cheapest way on from a node: the next job, or -1. Moves the tick on to that job's start."""
    cdef int family = 0, root = stored.borders[stored.families], at = tick[0], chosen = -1, index
    cdef const Change* taken = NULL
    cdef const Change* change
    cdef const Change* waited = NULL
    cdef double least = stored.stops[at], cost
    while stored.borders[family + 1] <= job:
        family += 1
    cdef Change stay = Change(0, 0, 0, family)
    if stored.waits and wait_after(stored, &stay, at) < least:
        least, taken, waited = wait_after(stored, &stay, at), &stay, &stay
    for index in range(stored.first_change[family], stored.first_change[family + 1]):
        change = &stored.changes[index]
        cost = stored.entries[change.family * stored.stride + at + change.step]
        cost += change.cost + change.rest * stored.rates[at + change.step + 1]
        if cost < least:
            least, taken, waited = cost, change, NULL
        if stored.waits and wait_after(stored, change, at) < least:
            least, taken, waited = wait_after(stored, change, at), change, change
    least -= stored.paid[at] + (stored.tick - 1) * stored.rates[at]
    cdef const Program* program = program_at(stored, at // LANES, family)
    cdef const Ending* ending = endings_of(program)
    while ending.job != job:
        ending += 1
    cdef const Fork* fork
    cdef int tree = ending.tree
    while tree != root:
        fork = forks_of(program) + (tree - root - 1)
        tree, cost = fork.tree, start_of(stored, fork.job, at) if fork.lanes >> at % LANES & 1 else INFINITY
        if cost < least:
            least, chosen = cost, fork.job
    if chosen >= 0 or not taken:
        return chosen
    cdef const double* starts = stored.starts + taken.family * stored.stride
    cdef const double* waits = stored.waits + taken.family * stored.stride if waited else NULL
    at += taken.step + (waited != NULL)
    while waited and waits[at + 1] == waits[at]:
        at += 1
    at += not waited and stored.tick > 1 and starts[at + 1] < starts[at]
    cdef const int32_t* jobs = starts_of(program_at(stored, at // LANES, taken.family))
    while (
        stored.jobs[jobs[0]].released != at or start_of(stored, jobs[0], at) + stored.paid[at] != waits[at] if waited
        else start_of(stored, jobs[0], at) != starts[at]
    ):
        jobs += 1
    tick[0] = at
    return jobs[0]


@cython.final
cdef class Trellis(Part):
    def __cinit__(self, Buckets clock):
        self.clock, self.layout = clock, TrellisLayout(self)
        self.core = TrellisCore(self.layout, clock)

    cdef bint build(self, int64_t horizon, int64_t scale) noexcept nogil:
        """On the clock's tick. False if memory runs out or the run stops."""
        cdef int64_t index
        cdef int kind
        self.close()
        if not (self.layout.build(self.clock.tick, horizon, scale) and (
            self.run.reserve(&self.paths, self.shop.kind_count, sizeof(Path))
        )):
            return False
        for kind in range(self.shop.kind_count):
            if not self.run.reserve(&self.paths[kind].nodes, LANES * self.layout.chunks, sizeof(Node)):
                return False
        self.stride = (LANES * self.layout.chunks + self.layout.margin) | LANES  # odd in cache lines, so rows spread
        self.room = self.stride * (self.layout.most_jobs + 3 * self.layout.most_families + 9)
        self.room += LANES * self.layout.most_trees
        self.workers = min(self.run.threads, self.shop.kind_count)
        self.workers = max(min(self.workers, (self.run.memory_limit - self.run.memory) // 2 // (8 * self.room)), 1)
        if not self.run.reserve_raw(&self.memory, self.workers * self.room + LANES, sizeof(double)):
            return False
        for index in range(self.workers * self.room + LANES):
            self.memory[index] = INFINITY
            if index % CELLS_A_LOOK == 0 and self.run.poll():
                return False
        return not self.run.spend(2 * self.room)

    cdef void close(self) noexcept nogil:
        self.layout.close()
        self.core.close()
        self.run.release(&self.memory)

    cdef bint label(self, const double* values, bint on_core, bint follows) noexcept nogil:
        """Find the paths. False, and they are void, if the run stops."""
        cdef int64_t work = self.core.work if on_core else self.layout.work
        cdef int kind
        self.on_core, self.follows = on_core, follows
        for kind in range(self.shop.kind_count):
            self.price_jobs(kind, values)
            work += 10 * self.stride
        return self.run.stop == RUNNING and not self.run.divide(
            <Task>Trellis.label_share, <void*>self, self.workers, work
        )

    cdef void price_jobs(self, int kind, const double* values) noexcept nogil:
        cdef const MachineKind* own = &self.shop.kinds[kind]
        cdef StoredTrellis* stored = &self.layout.kinds[kind]
        cdef TrellisJob* task
        cdef int place, job, side
        for place in range(stored.borders[stored.families]):
            job, task = self.layout.members[kind][place], &stored.jobs[place]
            task.step = max(task.back, LANES) if self.on_core else task.back
            task.due = own.dated[job].due
            for side in range(2):
                task.base[side] = <double>self.layout.scale * (
                    own.jobs[job].lines[side].jump + self.shop.setup_cost(own, job, job)
                ) - values[job]

    cdef void label_share(self, int worker) noexcept nogil:
        cdef double* memory = self.memory + (-(<size_t>self.memory // 8) & (LANES - 1)) + worker * self.room
        cdef StoredTrellis stored
        cdef int kind = worker, chunk, first
        while kind < self.shop.kind_count:
            stored, chunk = self.layout.kinds[kind], self.layout.chunks
            if self.on_core:
                stored.programs, stored.code = self.core.programs[kind], self.core.code[kind]
                stored.rounds = 1
            self.lay_out(&stored, kind, memory)
            while chunk:
                first = max(chunk - 1 - CELLS_A_LOOK // (self.n + stored.first_change[stored.families]), 0)
                self.kernels.unroll(&stored, first, chunk)
                chunk = first
                if self.run.cancelled():
                    return
            self.trace(&stored, kind)
            if self.follows:
                self.clock.follow(kind, stored.starts, stored.families, self.stride, memory)
            kind += self.workers

    cdef void lay_out(self, StoredTrellis* stored, int kind, double* memory) noexcept nogil:
        """After two rows of scratch. The first rate also holds before 0, where a first job's span may begin."""
        cdef int64_t stride = self.stride, tick = self.layout.tick, ticks = LANES * self.layout.chunks, at
        stored.stride, stored.stops = stride, memory + 2 * stride
        stored.paid, stored.rates = memory + 4 * stride, memory + 6 * stride
        stored.times, stored.tails = memory + 8 * stride, memory + 9 * stride
        stored.starts = stored.tails + self.layout.most_jobs * stride
        stored.entries = stored.starts + self.layout.most_families * stride
        stored.waits = stored.entries + self.layout.most_families * stride
        stored.trees = stored.waits + self.layout.most_families * stride
        if not (<Problem>self.shop.kinds[kind].problem).waits:
            stored.waits = NULL
        self.clock.tabulate(kind, stored.paid, stored.rates, -self.layout.margin, stride)
        for at in range(-LANES, ticks):
            stored.times[at] = elapsed(&self.shop.kinds[kind].breaks, at * tick)
        for at in range(ticks):
            stored.stops[at] = 0 if (at + 1) * tick > self.shop.least_load else INFINITY

    cdef void trace(self, const StoredTrellis* stored, int kind) noexcept nogil:
        cdef const MachineKind* own = &self.shop.kinds[kind]
        cdef Path* path = &self.paths[kind]
        cdef const TrellisJob* task
        cdef const double* ends
        cdef int64_t opening, end
        cdef int place, job, chosen = -1, tick = 0
        cdef double cost
        path.cost, path.length = 0 if self.shop.least_load <= 0 else INFINITY, 0
        for place in range(stored.borders[stored.families]):
            job = self.layout.members[kind][place]
            end = (<Problem>own.problem).setup(-1, job) + own.jobs[job].length
            if stored.waits:
                end = next_end(<Problem>own.problem, -1, job, 0)
            if end <= self.layout.horizon:  # its node has paid for its span, so it owes for the time before that
                opening = end - own.jobs[job].length - (<Problem>own.problem).setup(job, job)
                end = end // self.layout.tick + stored.jobs[place].step - stored.jobs[place].back
                if self.on_core and not self.core.has_node(kind, place, end // LANES):
                    continue
                cost = stored.tails[place * self.stride + end]
                cost += <double>self.layout.scale * changeover_cost(self.shop, own, -1, job)
                cost += self.clock.paid(kind, opening) if opening > 0 else opening * stored.rates[0]
                if cost < path.cost:
                    path.cost, chosen, tick = cost, place, end
        while chosen >= 0:
            path.nodes[path.length] = Node(self.layout.members[kind][chosen], tick)
            path.length, chosen = path.length + 1, follower(stored, chosen, &tick)
            if chosen >= 0:
                task = &stored.jobs[chosen]
                ends = stored.tails + chosen * self.stride + tick + task.step
                tick += task.step + (ends[task.spread] < ends[0])

    cdef double cheapest(self) noexcept nogil:
        """The sum of each machine's cheapest path."""
        cdef double total = 0
        cdef int kind
        for kind in range(self.shop.kind_count):
            total += self.shop.kinds[kind].count * self.paths[kind].cost
        return total
