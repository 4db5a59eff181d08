"""Each job's likeliest successors: at first those with short setups, and later those that a relaxation takes."""

cimport cython
from libc.stdint cimport INT64_MAX, int64_t

from .model cimport Part, Problem
from .runtime cimport shift

cdef int64_t MOST_PAIRS = 4_000_000  # that are looked at


@cython.final
cdef class Successors(Part):
    cdef bint open(self) noexcept nogil:
        cdef int64_t rows = (self.n + 1LL) * self.shop.kind_count
        cdef int span = min(self.n, max(MOST_PAIRS // rows, SUCCESSORS + 1)), kind, job
        if self.shop.batches or not self.shop.has_setups:
            return True
        if not self.run.reserve(&self.jobs, rows * SUCCESSORS, sizeof(int)):
            return False
        for kind in range(self.shop.kind_count):
            for job in range(-1, self.n):
                self.list_after(kind, job, span)
        self.run.work += 5 * rows * span
        return True

    cdef void list_after(self, int kind, int job, int span) noexcept nogil:
        """Jobs come by due date, so it looks among so many of nearby rank, and prefers the nearest."""
        cdef int64_t[<int>SUCCESSORS + 1] keys
        cdef int[<int>SUCCESSORS + 1] found
        cdef int first = min(max(job - span // 2, 0), self.n - span), other, place
        cdef int64_t key
        for place in range(<int>SUCCESSORS):
            keys[place], found[place] = INT64_MAX, first
        for other in range(first, first + span):
            if other == job or not self.shop.kinds[kind].eligible[other]:
                continue
            key = min((<Problem>self.shop.kinds[kind].problem).setup(job, other), 1LL << 40) * self.n
            key, place = key + max(other - job, job - other), SUCCESSORS
            while place and keys[place - 1] > key:
                keys[place], found[place], place = keys[place - 1], found[place - 1], place - 1
            keys[place], found[place] = key, other
        for place in range(<int>SUCCESSORS):
            self.after(kind, job)[place] = found[place]

    cdef void learn(self, const int* path, int length) noexcept nogil:
        """On one machine. Pairs on a graph's recent paths are likelier to be optimal than those with short setups."""
        cdef int* known
        cdef int index, place
        for index in range(length if self.jobs else 0):
            known, place = self.after(0, path[index - 1] if index else -1), 0
            while place + 1 < SUCCESSORS and known[place] != path[index]:
                place += 1
            known[place] = path[index]
            shift(known, place, 0)
