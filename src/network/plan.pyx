"""The order of work on a relaxation of paths, and how effort is shared among its parts."""

cimport cython
from libc.math cimport INFINITY, exp
from libc.stdint cimport int64_t

from .ascent cimport AVERAGED
from .heuristics cimport Heuristic
from .model cimport Part
from .runtime cimport BUILD, DIVIDED, PAIRS, PENALTIES, PRUNED, RUNNING
from .search cimport Beam, Memo, Search

cdef int ROUND_ITERATIONS = 10
cdef int LONG_ROUND = 30          # for the r-algorithm
cdef int ROUNDS = 3               # at most, between removals, each of which costs several iterations
cdef double WORTH_REMOVAL = 0.78  # factor on the gap that brings a removal forward
cdef double SLOW = 0.75           # a gap that shrinks by less than this between removals calls the search,
cdef double VERY_SLOW = 0.93      # or by less than this, where a search costs far more than an ascent
cdef double SETTLED = 0.96        # and one that shrinks by less than this between searches leaves it to them
cdef double ASCENT_SHARE = 0.5    # least effort of an ascent, against that of the search that failed before it,
cdef double LEAST_GAMMA = 0.001   # unless its steps have shrunk to this
cdef int SMALL = 30               # nodes a job at which the search is cheaper than more ascent
cdef int TRACKED = 128            # jobs with penalties, at first; each costs two bytes a node
cdef double SEARCH_SHARE = 0.2    # effort of a trial search, against that spent on the relaxation so far
cdef double PATIENCE = 2          # and of a search that is forecast to finish
cdef int NODE_EFFORT = 1000       # typical effort of a prefix in a beam
cdef int SETUP_NODE_EFFORT = 8000
cdef double ANNEALING_SHARE = 30  # its effort, against all else, for each unit of relative gap
cdef double MOST_ANNEALING = 3
# A beam that leaves a share x of the gap must grow about exp(rate * x) times to close it.
cdef double EFFORT_RATE = 4
cdef double WIDTH_RATE = 5
cdef double LEAST_WIDER = 4       # factors from one beam's width to the next: too wide costs nothing,
cdef double MOST_WIDER = 24       # unless a narrower beam would have found a better schedule
cdef double WIDEST_BEAM = 1e9
# Branches.
cdef double TIED = 0.03           # a full level whose bounds span less than this share of its gap is a flood of ties
cdef int TIED_WIDTH = 300         # if it is at least this wide
cdef double ORDERED_NODES = 4e6   # with precedences, a beam this large must fail first
cdef double BRANCH_GAMMA = 0.1    # steps must shrink to this before a branch is split,
cdef int BRANCH_ASCENTS = 12      # unless it has had this many ascents
cdef double BRANCH_SEARCH = 0.1   # allowance of a search in a branch, against the root's effort
cdef double BRANCH_REPAIRS = 0.1  # share of the rounds in a branch that end with a repair
cdef double SHARING_FACTOR = 4    # a beam that would cost this many times all else is left to other runs, as branches
cdef double SHORTER_REACH = 0.8   # after a search that fails
cdef double LONGER_REACH = 1.01   # at each branch


@cython.final
cdef class NetworkPlan(Part):
    def __cinit__(self, Relaxation paths, Heuristic heuristic, Memo memo, str search):
        self.paths, self.multipliers, self.precedence = paths, paths.multipliers, paths.precedence
        self.heuristic = heuristic
        self.depth_first, self.branching = search == "depth-first", search == "branching"
        self.iterations = LONG_ROUND if self.problem.changes or self.problem.before else ROUND_ITERATIONS
        self.search = Search(paths, memo)
        self.beam = Beam(paths)
        self.branches = Branches(self.multipliers, self.precedence)

    cdef bint open(self) noexcept nogil:
        return self.precedence.open() and self.multipliers.open(self.multipliers.ascent.rule.kind == AVERAGED)

    cdef void solve(self) noexcept nogil:
        """From the multipliers as they stand. Leaves the run going only if memory ran out."""
        self.annealed = self.run.work
        while not self.hands_over():
            self.run.enter(BUILD)
            if self.run.stop == RUNNING and self.paths.build() and (self.branches.begun() or self.tighten()):
                while not self.hands_over() and self.divide():
                    pass
            self.multipliers.recall()
            self.multipliers.note()
            self.paths.close()
            self.paths.penalties.close()
            if self.run.stop != PRUNED:
                break
            self.branches.take_next()
        self.branches.give_up()

    cdef void resume(self) noexcept nogil:
        """The same, in a branch that another run made."""
        self.multipliers.resume(self.multipliers.best_point, BRANCH_BOLDNESS)
        if self.branches.open():
            self.solve()

    cdef bint hands_over(self) noexcept nogil:
        if self.run.stop == RUNNING and self.branches.count and (self.shares or self.run.work >= self.run.patience):
            self.branches.hand_over()
        return self.run.stop == DIVIDED

    cdef void begin(self) noexcept nogil:
        """The capacity bound sees little of setups and precedences, so its multipliers are far off for those."""
        if (self.problem.changes or self.multipliers.tilts.count) and self.multipliers.ascent.rule.kind == AVERAGED:
            self.multipliers.dilate(True)

    cdef bint tighten(self) noexcept nogil:
        """At the root: ascend and, whenever that slows, try to finish by search. True if it must branch instead."""
        cdef int64_t began = self.run.work, searched = 0
        cdef int tracked = min(TRACKED, self.problem.n)
        cdef double gap, surveyed = INFINITY
        cdef bint settled
        self.begin()
        while self.run.stop == RUNNING:
            self.converge(VERY_SLOW if self.multipliers.dilation.metric else SLOW, <int64_t>(ASCENT_SHARE * searched))
            if self.run.stop != RUNNING or self.branching:
                break
            searched = self.run.work
            self.run.enter(PENALTIES)
            self.paths.survey(tracked)
            gap = self.multipliers.gap()
            settled = tracked == self.problem.n and gap > SETTLED * surveyed
            if not self.explore(self.run.work - began, settled):
                return False
            self.paths.penalties.close()
            if self.run.stop == RUNNING and (self.shares or self.stuck and self.multipliers.gap() > SLOW * surveyed):
                self.reach, self.allowance = SHORTER_REACH * gap, <int64_t>(BRANCH_SEARCH * (self.run.work - began))
                return self.branches.split()
            searched = 0 if self.depth_first else self.run.work - searched
            surveyed, tracked = gap, min(2 * tracked, self.problem.n)
        return self.run.stop == RUNNING

    cdef bint divide(self) noexcept nogil:
        """Work on a branch. True if there is more to do on it, or on one side of it."""
        cdef int _ascent
        self.begin()
        if self.multipliers.best_value == -INFINITY:
            self.paths.reduce()  # the nodes that the branch excludes
        for _ascent in range(1 if self.branching else BRANCH_ASCENTS):
            self.converge(VERY_SLOW, 0)
            if self.multipliers.dilation.metric or self.multipliers.ascent.size < BRANCH_GAMMA:
                break
        if self.run.stop != RUNNING:
            return False
        cdef double gap = self.multipliers.gap()
        cdef bint torn = self.branches.choose()
        self.reach *= LONGER_REACH
        if gap < self.reach or not torn:
            self.run.enter(PENALTIES)
            self.paths.survey(self.problem.n)
            if not self.explore(self.allowance, not torn):
                return False
            self.paths.penalties.close()
            self.reach = SHORTER_REACH * gap if self.run.stop == RUNNING else max(self.reach, gap / SHORTER_REACH)
        return self.run.stop == RUNNING and (not torn or self.branches.split())

    cdef void converge(self, double slow, int64_t work) noexcept nogil:
        """Alternate ascent and removal, until the gap shrinks by less than that factor and the effort is spent."""
        cdef int64_t until = self.run.work + work
        cdef double gap
        while self.run.stop == RUNNING:
            gap = self.multipliers.gap()
            self.ascend()
            self.anneal()
            self.multipliers.recall()
            if self.run.stop == RUNNING:
                self.paths.reduce()
                self.precedence.derive()
            if self.paths.size() <= SMALL * self.problem.n or self.multipliers.gap() >= slow * gap and (
                self.run.work >= until or self.multipliers.ascent.size < LEAST_GAMMA
            ):
                return

    cdef void ascend(self) noexcept nogil:
        """Ascend until the gap has shrunk enough to be worth a removal, or for a few rounds."""
        cdef double gap = self.multipliers.gap()
        cdef int _round, _iteration
        self.run.enter(PAIRS)
        self.multipliers.settle(self.multipliers.ascent.point)
        for _round in range(ROUNDS):
            for _iteration in range(self.iterations):
                self.paths.iterate()
                if self.run.stop != RUNNING:
                    return
                if self.problem.changes:
                    self.heuristic.annealer.learn(self.multipliers.path, self.multipliers.path_length)
            if not self.branches.begun() or self.run.uniform() < BRANCH_REPAIRS:
                self.heuristic.repair(self.multipliers.path, self.multipliers.path_length, self.multipliers.ends)
            if self.multipliers.gap() <= WORTH_REMOVAL * gap:
                return

    cdef void anneal(self) noexcept nogil:
        """With setups a beam finds poor schedules. The wider the gap, the less a proof can do with the time."""
        cdef double gap = 1 - <double>self.best.lower / max(self.best.upper, 1)
        cdef double share = min(ANNEALING_SHARE * gap, MOST_ANNEALING)
        if self.problem.changes and self.run.stop == RUNNING:
            self.heuristic.explore(<int64_t>(share * (self.run.work - self.annealed)))
            self.annealed = self.run.work

    cdef double width_before_branching(self) noexcept nogil:
        """Tilts order jobs only on average, which a split window mends. But many leave few sets to search."""
        return ORDERED_NODES / self.problem.n if self.multipliers.tilts.count and not self.problem.changes else INFINITY

    cdef bint flooded(self, double width) noexcept nogil:
        return width >= TIED_WIDTH and (
            self.beam.dropped + 1 - self.beam.least < TIED * (self.best.upper - self.beam.least)
        )

    cdef bint worth_sharing(self, double effort, int64_t spent) noexcept nogil:
        """Each branch costs about what the root has, so only a far dearer search gives way to them."""
        return effort > max(<double>self.run.patience, SHARING_FACTOR * spent) and self.branches.choose()

    cdef bint explore(self, int64_t spent, bint settled) noexcept nogil:
        """Search for as long as that promises more than the ascent, which has `spent` this much so far.

        Once the bound has settled, that is until a branch promises more, or a much better schedule unsettles it.
        False when out of memory.
        """
        cdef double gap = self.multipliers.gap(), last = self.width_before_branching(), left, wider
        cdef int node_effort = SETUP_NODE_EFFORT if self.problem.changes else NODE_EFFORT
        cdef double width = 4 + SEARCH_SHARE * spent / node_effort / self.problem.n
        cdef int64_t effort
        self.stuck = False
        while not self.depth_first:
            self.anneal()
            effort = self.run.work
            self.depth_first = not self.beam.search(<int64_t>min(width, WIDEST_BEAM))
            self.paths.penalties.note()
            if self.run.stop != RUNNING:
                return True
            left = (self.best.upper - self.best.here) / self.multipliers.gap()
            effort = self.run.work - effort
            settled = settled and self.multipliers.gap() > SLOW * gap
            self.stuck = not self.depth_first and (width >= last or self.flooded(width)) and self.branches.choose()
            if self.stuck or not (settled or self.depth_first) and effort * exp(EFFORT_RATE * left) > PATIENCE * spent:
                return True
            wider = min(LEAST_WIDER * exp(WIDTH_RATE * left), MOST_WIDER, last / width if width < last else INFINITY)
            self.shares = not self.branches.begun() and self.worth_sharing(effort * wider, spent)
            if self.shares:
                return True
            width = last if wider == last / width else width * wider
        effort = <int64_t>(SEARCH_SHARE * spent)
        cdef bint fits = self.search.start() and self.search.advance(effort)
        while fits and settled and self.run.stop == RUNNING and self.multipliers.gap() > SLOW * gap:
            effort = min(4 * effort + 1000, 1LL << 40)
            fits = self.search.advance(effort)
        self.paths.penalties.note()
        return fits
