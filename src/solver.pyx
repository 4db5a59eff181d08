"""The core's entry for solving: jobs in rank order in, schedule and bound out."""

cimport cython
from libc.stdint cimport int64_t

from .capacity cimport Capacity
from .capacity_bound cimport CapacityBound
from .heuristic cimport Heuristic
from .memo cimport Memo
from .network_plan cimport NetworkPlan
from .precedence cimport Precedence
from .run cimport MEMORY_LIMIT, RUNNING, Run, run_for, T
from .search cimport Search


@cython.final
cdef class Solver:
    cdef Run run
    cdef Heuristic heuristic
    cdef NetworkPlan network
    cdef CapacityBound capacity
    cdef Search search

    def __cinit__(self, table, limits, rule, heuristics=True):
        self.run = run_for(table)
        self.run.limit(**limits)
        self.heuristic = Heuristic(self.run, heuristics)
        precedence = Precedence(self.run, True)
        memo = Memo(self.run, self.run.memory_limit // 8)
        self.network = NetworkPlan(self.heuristic, precedence, memo, rule)
        self.capacity = CapacityBound(Capacity(self.run, rule, min(T(40, 4) * self.run.n, 2000)), self.heuristic)
        self.search = Search(precedence, self.capacity, memo)

    def solve(self, bint network):
        with nogil:
            self.heuristic.open()
            self.run.prove(0)
            self.heuristic.construct()
            if network:
                self.network.solve()
            elif self.run.stop == RUNNING:
                self.capacity.improve_root(<int>T(41, 300))
                self.heuristic.explore(self.run.work)
                self.search.start() and self.search.advance(1LL << 60)
        return self.run.outcome()
