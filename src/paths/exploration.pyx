"""Searches under a graph's bound: ever wider beams, for as long as they promise more than anything else."""

cimport cython
from libc.math cimport INFINITY, exp
from libc.stdint cimport int64_t

from .heuristics cimport Heuristic
from .model cimport Part
from .runtime cimport RUNNING
from .search cimport Beam, Memo, Search

cdef double SEARCH_SHARE = 0.2  # effort of a first search, against that spent on the graph so far
cdef double EFFORT_RATE = 4     # a beam that leaves a share x of the gap needs about exp(rate * x) times the effort
cdef double WIDER = 16          # from one beam to the next: too wide costs only the schedules that it would have found
cdef double WIDEST_BEAM = 1e9
cdef double UNSETTLED = 0.75    # a gap that shrinks by more than this factor makes the ascent worth another turn
cdef double TIED = 0.03         # a full level whose bounds span less than this share of its gap is a flood of ties


@cython.final
cdef class Exploration(Part):
    def __cinit__(self, Graph graph, Heuristic heuristic, PathBranches branches, Memo memo, bint depth_first):
        self.graph, self.heuristic, self.branches, self.depth_first = graph, heuristic, branches, depth_first
        self.beam, self.tree = Beam(graph), Search(graph, memo)

    cdef Verdict search(self, int64_t spent, bint settled) noexcept nogil:
        """For as long as that promises more than the ascent, which has `spent` this much so far.

        Once the bound has settled, that is until a branch promises more, or a much better schedule unsettles it.
        """
        cdef double settled_gap = UNSETTLED * self.graph.multipliers.gap() if settled else INFINITY, left
        cdef double width = 4 + SEARCH_SHARE * spent / self.graph.traits.prefix_effort / self.problem.n
        cdef int64_t effort
        while not self.depth_first:
            self.heuristic.catch_up()
            effort = self.run.work
            self.depth_first = not self.beam.search(<int64_t>min(width, WIDEST_BEAM))
            self.graph.penalties.note()
            if self.run.stop != RUNNING:
                return ASCEND
            if self.depth_first:
                break
            left, effort = (self.best.upper - self.best.here) / self.graph.multipliers.gap(), self.run.work - effort
            if self.is_flooded() and self.graph.may_branch(effort) and self.branches.choose():
                return FLOODED
            if self.graph.multipliers.gap() <= settled_gap and effort * exp(EFFORT_RATE * left) > spent:
                return ASCEND
            if not self.branches.begun() and self.graph.prefers_branches(effort, left) and self.branches.choose():
                return BRANCH
            width *= WIDER
        return self.search_depth_first(spent, settled_gap)

    cdef Verdict search_depth_first(self, int64_t spent, double settled_gap) noexcept nogil:
        cdef int64_t effort = <int64_t>(SEARCH_SHARE * spent)
        cdef bint fits = self.tree.start() and self.tree.advance(effort)
        while fits and self.run.stop == RUNNING and self.graph.multipliers.gap() > settled_gap:
            effort = min(4 * effort + 1000, 1LL << 40)
            fits = self.tree.advance(effort)
        self.graph.penalties.note()
        return ASCEND if fits else NO_MEMORY

    cdef bint is_flooded(self) noexcept nogil:
        cdef int64_t least = self.beam.selection.least
        return self.beam.selection.dropped + 1 - least < TIED * (self.best.upper - least)
