"""A prefix on each machine, under the capacity bound."""

cimport cython
from libc.stdint cimport int64_t
from libc.string cimport memset

from .capacity cimport BAD_JOB
from .model cimport NEXT_MACHINE, Part, Timing, unlimited, worked


cdef class Prefixes(Part):
    def __cinit__(self, ShopPricing pricing):
        self.pricing = pricing

    cdef bint open(self) noexcept nogil:
        return (
            self.run.reserve(&self.jobs, <int64_t>self.shop.m * self.shop.n, sizeof(int))
            and self.run.reserve(&self.counts, self.shop.m, sizeof(int))
            and self.run.reserve(&self.placed, self.shop.n, 1)
        )

    cdef void clear(self) noexcept nogil:
        memset(self.placed, 0, self.shop.n)
        memset(self.counts, 0, self.shop.m * sizeof(int))

    cdef int64_t load(self, const int* prefix, int length) noexcept nogil:
        cdef int machine = 0, index, job
        self.clear()
        for index in range(length):
            job = prefix[index]
            if job == NEXT_MACHINE and machine + 1 < self.m:
                machine += 1
            elif 0 <= job < self.n and not self.placed[job]:
                self.push(machine, job)
            else:
                return BAD_JOB
        for index in range(machine + 1):
            self.retime(index)
        return self.focus() if length >= 0 else BAD_JOB

    cdef bint leave_only(self, const int* jobs, int count) noexcept nogil:
        cdef int index
        self.clear()
        memset(self.placed, True, self.n)
        for index in range(count):
            if not (0 <= jobs[index] < self.n and self.placed[jobs[index]]):
                return False
            self.placed[jobs[index]] = False
        return count >= 0

    cdef void start_at(self, int machine, int64_t start, int64_t setup) noexcept nogil:
        pass

    cdef void retime(self, int machine) noexcept nogil:
        pass

    cdef int64_t focus(self) noexcept nogil:
        return 0


@cython.final
cdef class UnlinkedPrefixes(Prefixes):
    """Each costs at least its best timing, and frees its machine no sooner than its soonest."""

    def __cinit__(self, ShopCapacity capacity):
        self.capacity = capacity

    cdef bint open(self) noexcept nogil:
        return Prefixes.open(self) and self.run.reserve(&self.costs, self.shop.m, sizeof(int64_t))

    cdef void clear(self) noexcept nogil:
        cdef int machine
        Prefixes.clear(self)
        self.capacity.apart = False
        for machine in range(self.shop.m):
            self.costs[machine] = self.capacity.free[machine] = 0

    cdef void start_at(self, int machine, int64_t start, int64_t setup) noexcept nogil:
        self.capacity.apart, self.capacity.free[machine] = True, worked(self.shop.breaks_of(machine), start) + setup

    cdef void retime(self, int machine) noexcept nogil:
        cdef int64_t end
        self.costs[machine] = self.best.cost_on(machine, self.jobs_on(machine), self.counts[machine], &end)
        if self.costs[machine] < unlimited():
            self.capacity.free[machine] = (<Timing>self.best.timings[self.shop.kind_of[machine]]).spans[0].first

    cdef int64_t focus(self) noexcept nogil:
        cdef int64_t cost = 0
        cdef int machine, job
        self.capacity.count = 0
        for job in range(self.shop.n):
            self.capacity.members[self.capacity.count] = job
            self.capacity.count += not self.placed[job]
        for machine in range(self.shop.m):
            cost = min(cost + self.costs[machine], unlimited())
        return cost
