"""Raises a graph's bound by ascent, and shrinks the graph as the gap shrinks."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX, int64_t

from .heuristics cimport Heuristic
from .model cimport Part
from .runtime cimport BUILD, PAIRS, RUNNING

cdef double FIRST_STEP_SCALE = 0.3  # the capacity bound's multipliers are already near
cdef int ROUND = 10                 # iterations between repairs of a path into a schedule
cdef int ROUNDS = 3                 # at most, between removals, each of which costs several iterations
cdef double WORTH_REMOVAL = 0.78    # factor on the gap that brings a removal forward,
cdef double SHRUNK = 0.9            # unless the last one left more than this share of the graph
cdef double SLOW = 0.5              # a gap that shrinks by less than this between removals ends the ascent,
cdef double VERY_SLOW = 0.93        # or by less than this, for subgradient steps in a branch or before the r-algorithm
cdef double BRANCH_REPAIRS = 0.1    # share of the rounds in a branch that end with a repair
# The core: the nodes on paths within a share of the gap. An ascent seldom leaves it.
cdef int64_t LARGE_GRAPH = 150_000  # nodes, from which a core is worth building
cdef double CORE_SHARE = 0.12
cdef double CORE_WORTH = 200        # iterations on the whole graph that closing the gap would save
cdef double TRUSTED_GAIN = 0.5      # share of the gap beyond which a gain comes of paths that the core lacks
cdef double NEAR_CORE_GAP = 1.15    # factor on the core's last gap within which the whole graph needs no ascent


@cython.final
cdef class Tightening(Part):
    def __cinit__(self, Graph graph, Heuristic heuristic, PathBranches branches, bint always_large):
        self.graph, self.multipliers, self.heuristic, self.branches = graph, graph.multipliers, heuristic, branches
        self.large = 0 if always_large else LARGE_GRAPH

    cdef bint build(self) noexcept nogil:
        """At the root of a large graph, ascend on its core first. False if memory runs out or the run stops."""
        cdef bint cored = self.graph.traits.has_core and not self.branches.begun()
        self.shrinking = True
        self.run.enter(BUILD)
        if not self.graph.build(self.large if cored else INT64_MAX, CORE_SHARE):
            return False
        if not self.graph.partial:
            return True
        cdef double hoped = self.ascend_on_core()
        self.run.enter(BUILD)
        cdef bint built = self.run.stop == RUNNING and self.graph.build(INT64_MAX, 1)
        self.converged = self.multipliers.gap() < NEAR_CORE_GAP * hoped
        return built

    cdef double ascend_on_core(self) noexcept nogil:
        """For as long as that pays. Returns the gap that it ends with, or 0 if it left the core."""
        cdef double gap = self.multipliers.gap(), start = self.multipliers.best_value
        cdef double worth = CORE_WORTH * self.graph.effort() / CORE_SHARE / gap
        cdef int64_t lower = self.best.lower, effort
        cdef bint pays = True
        self.best.enter(lower, lower)  # as a branch, since what is proved there holds for the core alone
        while self.run.stop == RUNNING and pays and not self.multipliers.left_core:
            gap, effort = self.multipliers.gap(), self.run.work
            self.multipliers.ceiling = start + TRUSTED_GAIN * (self.best.upper * self.multipliers.scale - start)
            self.ascend()
            pays = worth * (gap - self.multipliers.gap()) > self.run.work - effort
        self.graph.close()
        self.best.enter(lower, INT64_MAX)
        gap = 0 if self.multipliers.left_core else self.multipliers.gap()
        self.multipliers.leave_core(FIRST_STEP_SCALE)
        return gap

    cdef void begin(self) noexcept nogil:
        """On the root, or on a branch."""
        self.multipliers.dilation.close()
        self.dilate_if(AT_ONCE)
        if self.branches.begun():
            self.dilate_if(WHEN_SLOW)
        if self.branches.begun() and self.multipliers.best_value == -INFINITY and self.run.stop == RUNNING:
            self.graph.narrow()

    cdef bint dilate_if(self, DilationStart moment) noexcept nogil:
        """Go on by the r-algorithm, if this is the moment. It is slow to start, but gets the last of a gap."""
        if self.graph.traits.dilation != moment or self.multipliers.dilation.metric:
            return False
        if not self.multipliers.may_dilate():
            return False
        self.multipliers.dilate(moment != AFTER_A_SEARCH)
        return self.multipliers.dilation.metric != NULL

    cdef void converge(self, int64_t work) noexcept nogil:
        """Alternate ascent and removal, until the gap shrinks only slowly and the effort is spent."""
        cdef int64_t until = self.run.work + work, size
        cdef double gap
        cdef int warming = self.graph.traits.warm_up if self.branches.begun() else 0
        while self.run.stop == RUNNING and not self.converged:
            gap, warming = self.multipliers.gap(), warming - 1
            self.ascend()
            self.heuristic.catch_up()
            self.multipliers.recall()
            if self.run.stop == RUNNING:
                size = self.graph.size()
                self.graph.reduce()
                self.graph.precedence.derive()
                self.shrinking = self.graph.size() < SHRUNK * size
            self.converged = (
                warming < 0 and self.is_slow(gap) and self.run.work >= until and not self.dilate_if(WHEN_SLOW)
            )
        self.converged = False

    cdef bint is_slow(self, double last_gap) noexcept nogil:
        cdef double slow = SLOW
        if self.multipliers.dilation.metric:
            slow = self.graph.traits.slow
        elif self.branches.begun() or self.graph.traits.dilation == WHEN_SLOW:
            slow = VERY_SLOW
        return self.multipliers.gap() >= slow * last_gap

    cdef void ascend(self) noexcept nogil:
        """Until the gap has shrunk enough to be worth a removal, or for a few rounds."""
        cdef double gap = self.multipliers.gap()
        cdef int _round, _iteration
        self.run.enter(PAIRS)
        self.multipliers.settle(self.multipliers.ascent.point)
        for _round in range(ROUNDS):
            for _iteration in range(ROUND):
                self.graph.iterate()
                if self.run.stop != RUNNING or self.multipliers.left_core:
                    return
                self.heuristic.learn(self.multipliers.path, self.multipliers.path_length)
            if not self.branches.begun() or self.run.uniform() < BRANCH_REPAIRS:
                self.heuristic.repair(self.multipliers.path, self.multipliers.path_length, self.multipliers.ends)
            if self.shrinking and self.multipliers.gap() <= WORTH_REMOVAL * gap:
                return
