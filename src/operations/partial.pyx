"""The first jobs of a list, and each other job's *head*: the soonest that it can end, were it alone with its order."""

cimport cython
from libc.stdint cimport int64_t

from .model cimport MachineKind, Part, Resource, clear_slots, timed_after, unlimited


@cython.final
cdef class PartialList(Part):
    cdef bint open(self) noexcept nogil:
        cdef int job, kind
        if not (
            self.run.reserve(&self.slots, self.m + self.shop.links.tool_count, sizeof(Resource))
            and self.run.reserve(&self.placed, self.n, 1) and self.run.reserve(&self.ends, 2 * self.n, 8)
            and self.run.reserve(&self.readies, self.n, 8) and self.run.reserve(&self.frees, self.shop.kind_count, 8)
        ):
            return False
        self.lasts = self.ends + self.n
        for job in range(self.n):
            self.lasts[job] = min(self.shop.jobs[job].latest, unlimited())
            for kind in range(self.shop.kind_count):
                self.has_least_setups |= self.shop.kinds[kind].least_setups[job] > 0
        clear_slots(self.shop, self.slots)
        return True

    cdef bint find_heads(self) noexcept nogil:
        """They never fall. False if some job has no end left."""
        cdef int index, job, kind
        cdef int64_t head
        for kind in range(self.shop.kind_count):
            self.frees[kind] = unlimited()
        for index in range(self.m):
            self.frees[self.shop.kind_of[index]] = min(self.frees[self.shop.kind_of[index]], self.slots[index].free)
        for index in range(self.n):
            job = self.shop.links.order[index]
            if self.placed[job]:
                continue
            self.readies[job] = max(self.shop.links.ready(self.shop.jobs, job, self.ends), self.now)
            head = unlimited()
            for kind in range(self.shop.kind_count):
                if self.shop.kinds[kind].eligible[job]:
                    head = min(head, self.soonest_on(kind, job))
            self.ends[job] = max(self.ends[job], head)
            if self.ends[job] > min(self.lasts[job], unlimited() - 1):
                return False
        self.run.work += self.n * (10 + self.shop.kind_count)
        return True

    cdef inline int64_t soonest_on(self, int kind, int job) noexcept nogil:
        cdef const MachineKind* own = &self.shop.kinds[kind]
        cdef int tool = self.shop.links.tools[job]
        cdef int64_t free = max(self.frees[kind], self.slots[self.m + tool].free if tool >= 0 else 0)
        return timed_after(own, job, free, own.least_setups[job], self.readies[job]).end
