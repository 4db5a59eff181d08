"""The first jobs of a list, and each other job's *head*: the soonest that it can end, were it alone with its order."""

cimport cython
from libc.stdint cimport int64_t
from libc.string cimport memset

from .model cimport MachineKind, Part, Resource, clear_slots, timed_after, unlimited


@cython.final
cdef class PartialList(Part):
    cdef bint open(self) noexcept nogil:
        if not (
            self.run.reserve(&self.slots, self.m + self.shop.links.tool_count, sizeof(Resource))
            and self.run.reserve(&self.placed, self.n, 1) and self.run.reserve(&self.ends, self.n, 8)
            and self.run.reserve(&self.readies, self.n, 8) and self.run.reserve(&self.frees, self.shop.kind_count, 8)
        ):
            return False
        self.clear()
        return True

    cdef void clear(self) noexcept nogil:
        self.now = 0
        memset(self.placed, 0, self.n)
        clear_slots(self.shop, self.slots)

    cdef bint find_heads(self) noexcept nogil:
        """False if some job must miss its deadline."""
        cdef int index, job, kind
        for kind in range(self.shop.kind_count):
            self.frees[kind] = unlimited()
        for index in range(self.m):
            self.frees[self.shop.kind_of[index]] = min(self.frees[self.shop.kind_of[index]], self.slots[index].free)
        for index in range(self.n):
            job = self.shop.links.order[index]
            if self.placed[job]:
                continue
            self.readies[job] = max(self.shop.links.ready(self.shop.jobs, job, self.ends), self.now)
            self.ends[job] = unlimited()
            for kind in range(self.shop.kind_count):
                if self.shop.kinds[kind].eligible[job]:
                    self.ends[job] = min(self.ends[job], self.soonest_on(kind, job))
            if self.ends[job] > self.shop.jobs[job].latest:
                return False
        self.run.work += self.n * (10 + self.shop.kind_count)
        return True

    cdef inline int64_t soonest_on(self, int kind, int job) noexcept nogil:
        cdef const MachineKind* own = &self.shop.kinds[kind]
        cdef int tool = self.shop.links.tools[job]
        cdef int64_t free = max(self.frees[kind], self.slots[self.m + tool].free if tool >= 0 else 0)
        return timed_after(own, job, free, own.least_setups[job], self.readies[job]).end
