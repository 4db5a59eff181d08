"""The order of work for the network bound, and how effort is shared among its parts."""

cimport cython
from libc.stdint cimport INT64_MAX
from libc.stdio cimport printf

from .memo cimport Memo
from .run cimport BUILD, PAIRS, PATH, RUNNING, T


@cython.final
cdef class NetworkPlan:
    def __cinit__(self, Heuristic heuristic, Precedence precedence, Memo memo, rule):
        self.run = precedence.run
        self.heuristic = heuristic
        self.precedence = precedence
        self.multipliers = Multipliers(self.run, rule)
        self.path = PathDual(self.multipliers, precedence)
        self.network = Network(self.multipliers, precedence)
        self.bound = NetworkBound(self.network)
        self.search = Search(precedence, self.bound, memo)
        self.beam = Beam(precedence, self.bound)

    cdef bint open(self) noexcept nogil:
        return self.precedence.open() and self.multipliers.open() and self.path.open()

    cdef void solve(self) noexcept nogil:
        """Returns with the run still going only when memory ran out."""
        if self.open() and self.run.stop == RUNNING:
            self.ascend_paths()
            self.run.enter(BUILD)
            if self.run.stop == RUNNING and self.network.build(self.path, INT64_MAX):
                self.path.close()
                if T(99, 0): printf("built %d nodes %ld bytes w=%ld\n", self.network.nodes, self.network.graph.stages[self.network.stages].bits, self.run.work // 1000000)
                self.multipliers.record(self.network.graph.tail[self.network.nodes - 1])
                self.network.reduce()
                self.ascend_pairs()
        self.path.close()
        self.network.close()
        self.run.release(&self.bound.reach)

    cdef void ascend_paths(self) noexcept nogil:
        cdef int64_t began, gap, narrowed = INT64_MAX
        cdef int _iteration, rounds = 0
        self.run.enter(PATH)
        self.multipliers.start()
        while self.run.stop == RUNNING:
            began = self.run.work
            gap = self.run.upper - self.run.lower
            for _iteration in range(<int>T(20, 16)):
                self.path.iterate()
                if self.run.stop != RUNNING:
                    return
            self.heuristic.repair(self.multipliers.path, self.multipliers.path_length)
            self.heuristic.explore(<int64_t>(T(21, 0.1) * (self.run.work - began)))
            rounds += 1
            if T(99, 0): printf("path %d lb %ld ub %ld gap %ld size %.3f w=%ld\n", rounds, self.run.lower, self.run.upper, self.run.upper - self.run.lower, self.multipliers.ascent.size, self.run.work // 1000000)
            if rounds >= T(22, 3) and self.run.upper - self.run.lower >= T(23, 0.93) * gap:
                break
            if self.run.upper - self.run.lower < T(24, 0.6) * narrowed:
                narrowed = self.run.upper - self.run.lower
                self.path.narrow_windows()
                self.multipliers.settle()
        self.path.narrow_windows()

    cdef void ascend_pairs(self) noexcept nogil:
        cdef int64_t began, gap, reduced = self.run.upper - self.run.lower, effort, since = 0, nodes, upper, mark = self.run.work, markgap = reduced
        cdef int _iteration, rounds = 0, width = 16
        cdef double share = T(29, 1)
        self.run.enter(PAIRS)
        for _iteration in range(self.run.n):
            self.multipliers.ascent.point[_iteration] = self.multipliers.best[_iteration] / self.multipliers.scale
        self.multipliers.ascent.restart(0, self.run.n, T(25, 0.3))
        while self.run.stop == RUNNING:
            self.multipliers.settle()
            began = self.run.work
            for _iteration in range(<int>T(26, 10)):
                self.network.iterate()
                if self.run.stop != RUNNING:
                    return
            rounds += 1
            effort = self.run.work - began
            self.heuristic.repair(self.multipliers.path, self.multipliers.path_length)
            gap = self.run.upper - self.run.lower
            if T(99, 0): printf("pair %d lb %ld ub %ld gap %ld size %.3f nodes %d w=%ld\n", rounds, self.run.lower, self.run.upper, gap, self.multipliers.ascent.size, self.network.nodes, self.run.work // 1000000)
            since += 1
            if gap > T(27, 0.85) * reduced and since < T(28, 3):
                continue
            self.multipliers.recall()
            self.network.label()
            self.network.reduce()
            self.precedence.derive()
            if self.run.stop != RUNNING:
                return
            self.run.release(&self.bound.reach)
            if gap > T(33, 0.8) * reduced or self.network.nodes < T(36, 30) * self.run.n:
                effort = <int64_t>(share * (self.run.work - mark))
                self.bound.survey()
                if self.heuristic.enabled and self.run.stop == RUNNING:
                    self.beam.run_once(min(max(<int64_t>(T(34, 0.5) * effort) // (1000 * self.run.n), 4), 20000))
                nodes = self.run.nodes
                if not (self.search.start() and self.search.advance(effort)):
                    return
                if T(99, 0): printf("  search %ld nodes ub %ld w=%ld\n", self.run.nodes - nodes, self.run.upper, self.run.work // 1000000)
                if gap > T(37, 0.95) * reduced:
                    share = min(share * T(35, 1.5), 1e6)
                mark = self.run.work
            reduced = gap
            since = 0
