"""Jobs and several machines, as whole numbers that the caller has validated."""

cimport cython
from libc.stdint cimport INT64_MAX, int64_t, uint8_t
from libc.string cimport memset

from .runtime cimport Memory, data_of, divide_up


cdef Shop alone(Problem problem):
    """One machine, as a shop."""
    return Shop(((problem, b"\1" * problem.n, b"", b""),), (0,), 0)


@cython.final
cdef class Shop:
    def __cinit__(self, tuple kinds, tuple machines, int64_t setup_weight, Problem dated=None, Links links=None):
        """Each machine names a kind: the arguments of `add_kind`. With breaks or links, `dated` has the bare jobs."""
        cdef int index, job
        cdef int64_t least, dearest, setup, latest
        self.memory, self.arguments, self.links = Memory(), (kinds, machines, setup_weight, dated, links), links
        self.jobs = (<Problem>(kinds[0][0] if dated is None else dated)).jobs
        self.n, self.m, self.kind_count = (<Problem>kinds[0][0]).n, len(machines), len(kinds)
        self.words, self.shortest, self.ceiling = (self.n + 63) // 64, INT64_MAX, 1
        self.setup_weight = setup_weight
        self.kinds = <MachineKind*>copy_of(self.memory, NULL, self.kind_count, sizeof(MachineKind))
        self.kind_of = <int*>copy_of(self.memory, NULL, self.m, sizeof(int))
        self.lengths = <int64_t*>copy_of(self.memory, NULL, self.n, sizeof(int64_t))
        for index in range(self.m):
            self.kind_of[index] = machines[index]
            self.kinds[self.kind_of[index]].count += 1
        for index in range(self.kind_count):
            self.add_kind(&self.kinds[index], kinds[index][0], kinds[index][1], kinds[index][2], kinds[index][3])
        if links is not None:
            self.extend_horizon()
        latest = max([elapsed(&self.kinds[index].breaks, self.horizon + 1) for index in range(self.kind_count)]) - 1
        for job in range(self.n):
            least, dearest = unlimited(), 0
            for index in range(self.kind_count):
                if self.kinds[index].eligible[job]:
                    least = min(least, self.kinds[index].jobs[job].length)
                    setup = (<Problem>self.kinds[index].problem).longest_setup(job)
                    dearest = max(dearest, self.kinds[index].charges[job] + setup_weight * setup)
            self.ceiling += dearest
            self.lengths[job] = least
            self.total_length, self.shortest = self.total_length + least, min(self.shortest, least)
            self.ceiling += max(job_cost(&self.jobs[job], 0), job_cost(&self.jobs[job], latest))
        self.shortest *= not self.ends_in_break()
        cdef Problem first = kinds[0][0]
        self.total_weight, self.total_fee = first.total_weight, first.total_fee
        if self.kind_count == 1 and self.shortest and not (
            first.changes != NULL or first.early or first.released or self.has_precedences or links is not None
        ):
            self.limit_loads()

    def __reduce__(self):
        return Shop, self.arguments

    def dispatched(self, list order, list begun):
        """A schedule that is `begun`, with each job of the order where it can end soonest."""
        cdef Memory scratch = Memory()
        cdef int64_t* free = <int64_t*>copy_of(scratch, NULL, self.m, sizeof(int64_t))
        cdef int* last = <int*>copy_of(scratch, NULL, self.m, sizeof(int))
        cdef int given = 0, index, job, machine, chosen = 0
        cdef int64_t end, soonest, chosen_end = 0
        cdef const MachineKind* kind
        sequences = [[] for _ in range(self.m)]
        memset(last, -1, self.m * sizeof(int))
        for index, job in enumerate(begun + order):
            if job == NEXT_MACHINE:
                given += 1
                continue
            soonest = INT64_MAX
            for machine in range(self.m):
                kind = &self.kinds[self.kind_of[machine]]
                if machine == given if index < len(begun) else kind.eligible[job]:
                    end = next_end(<Problem>kind.problem, last[machine], job, free[machine])
                    if elapsed(&kind.breaks, end) < soonest:
                        soonest, chosen, chosen_end = elapsed(&kind.breaks, end), machine, end
            free[chosen], last[chosen] = chosen_end, job
            sequences[chosen].append(job)
        return [job for sequence in sequences for job in [NEXT_MACHINE] + sequence][1:]

    cdef int add_kind(self, MachineKind* kind, Problem problem, bytes eligible, bytes head, bytes breaks) except -1:
        """All the jobs, a byte for each that it can run, its frozen ones, and the two rows of `Breaks`, if any."""
        cdef int job
        kind.dated = self.jobs if breaks else problem.jobs
        if breaks:
            kind.breaks.count, kind.breaks.begins = len(breaks) // 16 - 1, <const int64_t*><const char*>breaks
            kind.breaks.lost, self.has_breaks = kind.breaks.begins + kind.breaks.count + 1, True
        kind.problem, kind.jobs, kind.horizon = <void*>problem, problem.jobs, problem.anchor
        kind.eligible = <const uint8_t*>data_of(eligible, self.n, 1)
        kind.classes = <int*>copy_of(self.memory, NULL, self.n, sizeof(int))
        kind.firsts = <int64_t*>copy_of(self.memory, NULL, self.n, sizeof(int64_t))
        kind.least_setups = <int64_t*>copy_of(self.memory, NULL, self.n, sizeof(int64_t))
        kind.charges = <int64_t*>copy_of(self.memory, NULL, self.n, sizeof(int64_t))
        cdef const int64_t* times = <const int64_t*>data_of(problem.arguments[0], self.n, 24) if (
            problem.arguments
        ) else NULL
        cdef Pair pair
        firsts = {}
        for job in range(self.n):
            kind.firsts[job] = problem.jobs[job].earliest
            kind.least_setups[job] = problem.jobs[job].length - times[job] if times else 0
            kind.charges[job] = self.setup_weight * kind.least_setups[job]
            if kind.eligible[job]:
                kind.horizon += problem.most_time(job)
                self.longest = max(self.longest, problem.most_time(job))
            if problem.changes:
                setups = problem.family[job], problem.lead[job], problem.opening[job]
                kind.classes[job] = firsts.setdefault(setups, job)
        if head:
            self.freeze(kind, head)
        for job in range(problem.pair_count):
            pair = problem.pairs[job]
            kind.firsts[pair.second] = max(kind.firsts[pair.second],
                                           kind.firsts[pair.first] + problem.jobs[pair.second].length)
        if problem.batched and not self.batches:
            self.batches = problem.family
        self.has_precedences |= is_ordered(kind)
        self.horizon, self.has_setups = max(self.horizon, kind.horizon), self.has_setups or problem.changes != NULL
        return 0

    cdef void extend_horizon(self) noexcept:
        """Until the last job ends, some job that holds it up is at work, or in a lag, or in a break of its machine."""
        cdef const MachineKind* kind
        cdef int64_t release = 0, longest
        cdef int index, job
        self.horizon = self.links.total_lag
        for job in range(self.n):
            release, longest = max(release, self.jobs[job].earliest), 0
            for index in range(self.kind_count):
                kind = &self.kinds[index]
                longest = max(longest, (<Problem>kind.problem).most_time(job) * kind.eligible[job])
            self.horizon += longest
        self.horizon += release
        for index in range(self.kind_count):
            kind = &self.kinds[index]
            self.horizon += kind.breaks.lost[kind.breaks.count] if kind.breaks.count else 0

    cdef bint ends_in_break(self) noexcept:
        """Whether a job may, as it takes no time and is released then. Working time cannot say what it costs."""
        cdef const MachineKind* kind
        cdef int index, job
        for index in range(self.kind_count):
            kind = &self.kinds[index]
            for job in range(self.n if kind.breaks.count else 0):
                if kind.eligible[job] and kind.dated[job].earliest > elapsed(&kind.breaks, kind.jobs[job].earliest):
                    return True
        return False

    cdef int freeze(self, MachineKind* kind, bytes head) except -1:
        cdef int64_t end = 0
        cdef int place, job
        kind.head, kind.head_count = <const int*><const char*>head, len(head) // sizeof(int)
        kind.places = <int*>copy_of(self.memory, NULL, self.n, sizeof(int))
        for job in range(self.n):
            kind.places[job] = kind.head_count
        for place in range(kind.head_count):
            job = kind.head[place]
            end = max(kind.firsts[job], end + kind.jobs[job].length)
            kind.places[job], kind.firsts[job] = place, end
        for job in range(self.n):
            if kind.places[job] == kind.head_count:
                kind.firsts[job] = max(kind.firsts[job], end + kind.jobs[job].length)
        return 0

    cdef int limit_loads(self) except -1:
        """No machine stops before another starts its last job."""
        cdef list lengths = sorted([self.kinds[0].jobs[job].length for job in range(self.n)], reverse=True)
        self.list_scheduling = True
        self.least_load = divide_up(self.total_length - sum(lengths[:self.m - 1]), self.m)
        self.horizon = self.kinds[0].horizon = (self.total_length - self.longest) // self.m + self.longest
        return 0
