"""Precedences between machines, and tools, as whole numbers that the caller has validated."""

cimport cython
from libc.stdint cimport int64_t

from .runtime cimport Memory, data_of


@cython.final
cdef class Links:
    def __cinit__(self, bytes order, bytes pairs, bytes lags, bytes tools):
        """Lags have 64 bits, and all else 32."""
        cdef int n = len(order) // sizeof(int), count = len(lags) // 8, index, job
        cdef const Pair* ends = <const Pair*>data_of(pairs, count, sizeof(Pair))
        cdef const int64_t* times = <const int64_t*>data_of(lags, count, 8)
        self.memory, self.arguments, self.n = Memory(), (order, pairs, lags, tools), n
        self.order, self.tools = <const int*><const char*>order, <const int*>data_of(tools, n, sizeof(int))
        self.links = <Link*>copy_of(self.memory, NULL, 2 * count + 1, sizeof(Link))
        self.first_link = <int*>copy_of(self.memory, NULL, 2 * n + 1, sizeof(int))
        for job in range(n):
            self.tool_count = max(self.tool_count, self.tools[job] + 1)
        for index in range(count):
            self.first_link[ends[index].second] += 1
            self.first_link[n + ends[index].first] += 1
            self.longest_lag, self.total_lag = max(self.longest_lag, times[index]), self.total_lag + times[index]
        for job in range(2 * n):
            self.first_link[job + 1] += self.first_link[job]
        for index in range(count - 1, -1, -1):
            self.first_link[ends[index].second] -= 1
            self.links[self.first_link[ends[index].second]] = Link(ends[index].first, times[index])
            self.first_link[n + ends[index].first] -= 1
            self.links[self.first_link[n + ends[index].first]] = Link(ends[index].second, times[index])

    def __reduce__(self):
        return Links, self.arguments
