"""The order of work for the network bound, and how effort is shared among its parts."""

cimport cython
from libc.math cimport INFINITY, exp
from libc.stdint cimport int64_t

from .heuristics cimport Heuristic
from .kernels cimport int64_t
from .model cimport Part
from .runtime cimport BUILD, PAIRS, PENALTIES, RUNNING, tune
from .search cimport Beam, Memo, Search

cdef double BOLDNESS = 0.3       # of the first steps; the capacity bound's multipliers are already near
cdef int ROUND_ITERATIONS = 10
cdef int ROUNDS = 3              # at most, between removals, each of which costs several iterations
cdef int PROOF_ITERATIONS = 30     # longer rounds for a proof, whose checker must repeat every removal
cdef double WORTH_REMOVAL = 0.78  # factor on the gap that brings a removal forward
cdef double SLOW = 0.75          # a gap that shrinks by less than this between removals calls the search
cdef double SETTLED = 0.96       # and one that shrinks by less than this between searches leaves it to them
cdef int SMALL = 30              # nodes a job at which the search is cheaper than more ascent
cdef int TRACKED = 128           # jobs with penalties, at first; each costs two bytes a node
cdef double SEARCH_SHARE = 0.2   # effort of a trial search, against that spent on the network so far
cdef double PATIENCE = 2         # and of a search that is forecast to finish
cdef int NODE_EFFORT = 1000      # typical effort of a prefix in a beam
# A beam that leaves a share x of the gap must grow about exp(rate * x) times to close it.
cdef double EFFORT_RATE = 4
cdef double WIDTH_RATE = 5
cdef double LEAST_WIDER = 4      # factors from one beam's width to the next: too wide costs nothing,
cdef double MOST_WIDER = 24      # unless a narrower beam would have found a better schedule
cdef double WIDEST_BEAM = 1e9


@cython.final
cdef class NetworkPlan(Part):
    def __cinit__(self, Relaxation paths, Heuristic heuristic, Memo memo, bint depth_first, bint proof):
        self.paths, self.multipliers, self.precedence = paths, paths.multipliers, paths.precedence
        self.heuristic = heuristic
        self.depth_first = depth_first or proof
        self.iterations = PROOF_ITERATIONS if proof else ROUND_ITERATIONS
        self.search = Search(self.precedence, paths, memo)
        self.beam = Beam(paths)

    cdef void solve(self, const int64_t* least, int64_t scale) noexcept nogil:
        """Start from the capacity bound's least priced costs. Leaves the run going only if memory ran out."""
        if self.precedence.open() and self.multipliers.open():
            self.run.enter(BUILD)
            self.multipliers.start(least, scale, BOLDNESS)
            if self.problem.changes and tune(0, 1):
                self.multipliers.dilation.open()
            if self.paths.build():
                self.tighten()
        self.paths.close()
        self.paths.penalties.close()

    cdef void tighten(self) noexcept nogil:
        """Alternate ascent and removal. Whenever that slows, try to finish by search."""
        cdef int64_t began = self.run.work
        cdef int tracked = min(TRACKED, self.problem.n)
        cdef double gap, surveyed = INFINITY
        cdef bint settled
        while self.run.stop == RUNNING:
            gap = self.multipliers.gap()
            self.ascend()
            self.multipliers.recall()
            if self.run.stop == RUNNING:
                self.paths.reduce()
                self.precedence.derive()
            if self.run.stop != RUNNING:
                return
            if self.multipliers.gap() < SLOW * gap and self.paths.size() > SMALL * self.problem.n:
                continue

            self.run.enter(PENALTIES)
            self.paths.survey(tracked)
            gap = self.multipliers.gap()
            settled = tracked == self.problem.n and gap > SETTLED * surveyed
            if not self.explore(self.run.work - began, settled):
                return
            surveyed, tracked = gap, min(2 * tracked, self.problem.n)
            self.paths.penalties.close()

    cdef void ascend(self) noexcept nogil:
        """Ascend until the gap has shrunk enough to be worth a removal, or for a few rounds."""
        cdef double gap = self.multipliers.gap()
        cdef int _round, _iteration
        self.run.enter(PAIRS)
        self.multipliers.settle()
        for _round in range(ROUNDS):
            for _iteration in range(self.iterations):
                self.paths.iterate()
                if self.run.stop != RUNNING:
                    return
            self.heuristic.repair(self.multipliers.path, self.multipliers.path_length, self.multipliers.ends)
            if self.multipliers.gap() <= WORTH_REMOVAL * gap:
                return

    cdef bint explore(self, int64_t spent, bint settled) noexcept nogil:
        """Search for as long as that promises more than the ascent, which has `spent` this much so far.

        Once the bound has settled, that is until a much better schedule unsettles it. False when out of memory.
        """
        cdef double gap = self.multipliers.gap(), left
        cdef double width = 4 + SEARCH_SHARE * spent / (NODE_EFFORT * self.problem.n)
        cdef int64_t effort
        while not self.depth_first:
            effort = self.run.work
            self.depth_first = not self.beam.search(<int64_t>min(width, WIDEST_BEAM))
            if self.run.stop != RUNNING:
                return True
            left = (self.best.upper - self.best.lower) / self.multipliers.gap()
            effort = self.run.work - effort
            settled = settled and self.multipliers.gap() > SLOW * gap
            if not (settled or self.depth_first) and effort * exp(EFFORT_RATE * left) > PATIENCE * spent:
                return True
            width *= min(LEAST_WIDER * exp(WIDTH_RATE * left), MOST_WIDER)
        effort = <int64_t>(SEARCH_SHARE * spent)
        if not (self.search.start() and self.search.advance(effort)):
            return False
        while settled and self.run.stop == RUNNING and self.multipliers.gap() > SLOW * gap:
            effort = min(4 * effort + 1000, 1LL << 40)
            if not self.search.advance(effort):
                return False
        return True
