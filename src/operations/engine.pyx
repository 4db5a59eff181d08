"""The bound for orders of several operations, for other people's searches.

A prefix may lack a job's predecessors, and does not say who has a tool first. So its jobs count at the soonest ends
that they can have, and hold no tool.
"""

cimport cython
from libc.stdint cimport int64_t
from libc.string cimport memset

from .ascent cimport Rule
from .heuristics cimport Annealer
from .model cimport Link, Resource, Timed, clear_slots, job_cost, may_run, timed, unlimited
from .shop_capacity cimport Prefixes, ShopEngine


@cython.final
cdef class LinkedPrefixes(Prefixes):
    def __cinit__(self, OrderCapacity capacity):
        self.partial = capacity.partial

    cdef bint open(self) noexcept nogil:
        return (
            Prefixes.open(self) and self.run.reserve(&self.machines, self.n, sizeof(int))
            and self.run.reserve(&self.starts, self.m, sizeof(int64_t))
            and self.run.reserve(&self.places, self.n, sizeof(int))
            and self.run.reserve(&self.done, self.m, sizeof(int)) and self.run.reserve(&self.timed, self.n, 1)
        )

    cdef void clear(self) noexcept nogil:
        Prefixes.clear(self)
        self.starts[0] = -1

    cdef void start_at(self, int machine, int64_t start, int64_t setup) noexcept nogil:
        self.starts[machine] = start

    cdef int64_t focus(self) noexcept nogil:
        cdef int job, slot
        clear_slots(self.shop, self.partial.slots)
        for job in range(self.n):  # an absent job holds up no other
            self.partial.placed[job], self.partial.ends[job] = self.placed[job], -unlimited() * self.placed[job]
        if self.starts[0] < 0:
            return self.time_prefixes()
        for slot in range(self.m):
            self.partial.slots[slot].free = self.starts[slot]
        return 0

    cdef int64_t time_prefixes(self) noexcept nogil:
        """Returns their cost. It is `unlimited` if they break a rule, or wait for each other."""
        cdef const Link* link
        cdef int64_t cost = 0
        cdef int left = 0, before = -1, machine, index, job
        memset(self.timed, 0, self.n)
        for machine in range(self.m):
            self.done[machine], left = 0, left + self.counts[machine]
            for index in range(self.counts[machine]):
                job = self.jobs_on(machine)[index]
                self.machines[job], self.places[job] = machine, index
        while left and left != before:
            before = left
            for index in range(self.n):
                job = self.shop.links.order[index]
                link = self.shop.links.into(job)
                while link < self.shop.links.into(job + 1) and self.timed[link.job]:
                    link += 1
                if self.timed[job] or link < self.shop.links.into(job + 1):
                    continue
                if not self.placed[job]:
                    self.timed[job] = True
                    self.partial.ends[job] = self.shop.jobs[job].length + self.shop.links.ready(
                        self.shop.jobs, job, self.partial.ends
                    )
                elif self.places[job] == self.done[self.machines[job]]:
                    cost, left = min(cost + self.time_job(job), unlimited()), left - 1
                    if cost == unlimited():
                        return cost
        return unlimited() if left else cost

    cdef int64_t time_job(self, int job) noexcept nogil:
        """The next of its machine's prefix. Returns its cost."""
        cdef int machine = self.machines[job]
        if not may_run(self.shop, self.partial.slots, machine, job):
            return unlimited()
        cdef int64_t ready = self.shop.links.ready(self.shop.jobs, job, self.partial.ends)
        cdef Timed times = timed(self.shop, self.partial.slots, machine, job, ready)
        if times.end > self.shop.jobs[job].latest:
            return unlimited()
        self.partial.slots[machine], self.partial.ends[job] = Resource(times.end, job), times.end
        self.timed[job], self.done[machine] = True, self.done[machine] + 1
        return job_cost(&self.shop.jobs[job], times.end) + self.shop.setup_weight * times.setup


@cython.final
cdef class OrderEngine(ShopEngine):
    cdef Prefixes prefixes_for(self, Annealer annealer, Rule rule):
        return LinkedPrefixes(OrderCapacity(annealer, rule))
