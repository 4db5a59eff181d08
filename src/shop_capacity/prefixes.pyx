"""A prefix on each machine. Each costs at least its best timing, and frees its machine no sooner than its soonest."""

cimport cython
from libc.stdint cimport int64_t
from libc.string cimport memset

from .model cimport Part, Timing, unlimited


@cython.final
cdef class Prefixes(Part):
    def __cinit__(self, ShopCapacity capacity):
        self.capacity = capacity

    cdef bint open(self) noexcept nogil:
        return (
            self.run.reserve(&self.jobs, <int64_t>self.shop.m * self.shop.n, sizeof(int))
            and self.run.reserve(&self.counts, self.shop.m, sizeof(int))
            and self.run.reserve(&self.costs, self.shop.m, sizeof(int64_t))
            and self.run.reserve(&self.placed, self.shop.n, 1)
        )

    cdef void clear(self) noexcept nogil:
        cdef int machine
        memset(self.placed, 0, self.shop.n)
        for machine in range(self.shop.m):
            self.counts[machine] = self.costs[machine] = self.capacity.free[machine] = 0

    cdef void push(self, int machine, int job) noexcept nogil:
        """The machine must be retimed before the next `focus`, as after `pop`."""
        self.jobs_on(machine)[self.counts[machine]], self.placed[job] = job, True
        self.counts[machine] += 1

    cdef void pop(self, int machine) noexcept nogil:
        self.placed[self.last_on(machine)] = False
        self.counts[machine] -= 1

    cdef void retime(self, int machine) noexcept nogil:
        cdef int64_t end
        self.costs[machine] = self.best.cost_on(machine, self.jobs_on(machine), self.counts[machine], &end)
        if self.costs[machine] < unlimited():
            self.capacity.free[machine] = (<Timing>self.best.timings[self.shop.kind_of[machine]]).spans[0].first

    cdef int64_t focus(self) noexcept nogil:
        """Turn the capacity bound to the jobs that are left. Returns what the others cost, or `unlimited`."""
        cdef int64_t cost = 0
        cdef int machine, job
        self.capacity.count = 0
        for job in range(self.shop.n):
            self.capacity.members[self.capacity.count] = job
            self.capacity.count += not self.placed[job]
        for machine in range(self.shop.m):
            cost = min(cost + self.costs[machine], unlimited())
        return cost
