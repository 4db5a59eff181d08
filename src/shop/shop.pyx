"""Jobs and several machines, as whole numbers that the caller has validated."""

cimport cython
from libc.stdint cimport INT64_MAX, int64_t, uint8_t

from .model cimport Pair, Problem, job_cost, unlimited
from .runtime cimport Memory, data_of, divide_up


cdef void* zeroed(Memory memory, int64_t count, int64_t size) except NULL:
    cdef void* block = memory.allocate(count, size)
    if not block:
        raise MemoryError
    return block


@cython.final
cdef class Shop:
    def __cinit__(self, tuple kinds, tuple machines, int64_t setup_weight):
        """A kind is a `Problem` with all the jobs, and a byte for each that it can run. Each machine names a kind."""
        cdef int index, job
        cdef int64_t least, dearest, setup
        self.memory, self.arguments = Memory(), (kinds, machines, setup_weight)
        self.n, self.m, self.kind_count = (<Problem>kinds[0][0]).n, len(machines), len(kinds)
        self.words, self.shortest, self.ceiling = (self.n + 63) // 64, INT64_MAX, 1
        self.setup_weight = setup_weight
        self.kinds = <Kind*>zeroed(self.memory, self.kind_count, sizeof(Kind))
        self.kind_of = <int*>zeroed(self.memory, self.m, sizeof(int))
        self.lengths = <int64_t*>zeroed(self.memory, self.n, sizeof(int64_t))
        for index in range(self.m):
            self.kind_of[index] = machines[index]
            self.kinds[self.kind_of[index]].count += 1
        for index in range(self.kind_count):
            self.add_kind(&self.kinds[index], kinds[index][0], kinds[index][1])
        for job in range(self.n):
            least, dearest = unlimited(), 0
            for index in range(self.kind_count):
                if self.kinds[index].eligible[job]:
                    least = min(least, self.kinds[index].jobs[job].length)
                    setup = (<Problem>self.kinds[index].problem).most_time(job) - self.kinds[index].jobs[job].length
                    dearest = max(dearest, self.kinds[index].charges[job] + setup_weight * setup)
            self.ceiling += dearest
            self.lengths[job] = least
            self.total_length, self.shortest = self.total_length + least, min(self.shortest, least)
            self.ceiling += max(job_cost(&self.kinds[0].jobs[job], 0), job_cost(&self.kinds[0].jobs[job], self.horizon))
        cdef Problem first = kinds[0][0]
        self.total_weight, self.total_fee = first.total_weight, first.total_fee
        if self.kind_count == 1 and self.shortest and not (
            first.changes != NULL or first.early or first.released or first.pair_count
        ):
            self.limit_loads()

    def __reduce__(self):
        return Shop, self.arguments

    cdef int add_kind(self, Kind* kind, Problem problem, bytes eligible) except -1:
        cdef int job
        kind.problem, kind.jobs, kind.horizon = <void*>problem, problem.jobs, problem.anchor
        kind.eligible = <const uint8_t*>data_of(eligible, self.n, 1)
        kind.classes = <int*>zeroed(self.memory, self.n, sizeof(int))
        kind.firsts = <int64_t*>zeroed(self.memory, self.n, sizeof(int64_t))
        kind.charges = <int64_t*>zeroed(self.memory, self.n, sizeof(int64_t))
        cdef const int64_t* times = <const int64_t*>data_of(problem.arguments[0], self.n, 24)
        cdef Pair pair
        firsts = {}
        for job in range(self.n):
            kind.firsts[job] = problem.jobs[job].earliest
            kind.charges[job] = self.setup_weight * (problem.jobs[job].length - times[job])
            if kind.eligible[job]:
                kind.horizon += problem.most_time(job)
                self.longest = max(self.longest, problem.most_time(job))
            if problem.changes:
                setups = problem.family[job], problem.lead[job], problem.opening[job]
                kind.classes[job] = firsts.setdefault(setups, job)
        for job in range(problem.pair_count):
            pair = problem.pairs[job]
            kind.firsts[pair.second] = max(kind.firsts[pair.second],
                                           kind.firsts[pair.first] + problem.jobs[pair.second].length)
        self.has_precedences |= problem.pair_count > 0
        self.horizon, self.has_setups = max(self.horizon, kind.horizon), self.has_setups or problem.changes != NULL
        return 0

    cdef int limit_loads(self) except -1:
        """No machine stops before another starts its last job."""
        cdef list lengths = sorted([self.kinds[0].jobs[job].length for job in range(self.n)], reverse=True)
        self.list_scheduling = True
        self.least_load = divide_up(self.total_length - sum(lengths[:self.m - 1]), self.m)
        self.horizon = self.kinds[0].horizon = (self.total_length - self.longest) // self.m + self.longest
        return 0
