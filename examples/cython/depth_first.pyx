# cython: language_level=3
"""A depth-first search that calls twt_bnb's bound without the GIL."""

from libc.stdint cimport INT64_MAX, int64_t
from libc.stdlib cimport calloc, free
from libc.string cimport memcpy, memset

from twt_bnb cimport embed


cdef class Search:
    cdef embed.Bounder* bounder
    cdef int n
    cdef size_t size
    cdef char* states      # one for each depth
    cdef int64_t* bounds   # n for each depth
    cdef int* prefix
    cdef int64_t best

    def __cinit__(self, const int64_t[:, ::1] ticks):
        """`ticks` has three rows, as Instance.ticks does, and at least one job."""
        self.n = ticks.shape[1]
        self.bounder = embed.bounder_new(self.n, &ticks[0, 0], &ticks[1, 0], &ticks[2, 0], 0)
        self.size = embed.state_size(self.bounder)
        self.states = <char*>calloc(self.n + 1, self.size)
        self.bounds = <int64_t*>calloc(self.n * self.n, sizeof(int64_t))
        self.prefix = <int*>calloc(self.n, sizeof(int))
        if not (self.states and self.bounds and self.prefix):
            raise MemoryError

    def __dealloc__(self):
        embed.bounder_free(self.bounder)
        free(self.states)
        free(self.bounds)
        free(self.prefix)

    def solve(self):
        self.best = INT64_MAX
        with nogil:
            self.visit(0)
        return self.best

    def bound(self, prefix, int iterations=20, bint warm=False, int repeats=1):
        """One prefix's bound: cold, or warm from its parent. `repeats` is for timing."""
        cdef int length = len(prefix), index, _repeat
        cdef int64_t value = 0
        cdef char* child = self.states + self.size
        for index in range(min(length, self.n)):
            self.prefix[index] = prefix[index]
        with nogil:
            memset(self.states, 0, self.size)
            if warm and length:
                embed.bound_prefix(self.bounder, self.prefix, length - 1, INT64_MAX, 20, <embed.State*>self.states)
            for _repeat in range(repeats):
                memcpy(child, self.states, self.size)
                value = embed.bound_prefix(self.bounder, self.prefix, length, INT64_MAX, iterations,
                                           <embed.State*>child)
        return value

    cdef void visit(self, int depth) noexcept nogil:
        cdef char* state = self.states + depth * self.size
        cdef int64_t* bounds = self.bounds + depth * self.n
        cdef int job, chosen
        if depth:
            memcpy(state, state - self.size, self.size)
        embed.bound_children(self.bounder, self.prefix, depth, self.best, 10, <embed.State*>state, bounds)
        while True:
            chosen = -1
            for job in range(self.n):
                if 0 <= bounds[job] < (self.best if chosen < 0 else min(self.best, bounds[chosen])):
                    chosen = job
            if chosen < 0:
                return
            if depth == self.n - 1:
                self.best = bounds[chosen]  # the bound of a whole schedule is its cost
                return
            self.prefix[depth], bounds[chosen] = chosen, -1
            self.visit(depth + 1)
