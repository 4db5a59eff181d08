"""The order of work on a relaxation of paths, and how effort is shared among its parts."""

cimport cython
from libc.math cimport INFINITY, exp, pow
from libc.stdint cimport INT64_MAX, int64_t

from .ascent cimport AVERAGED
from .heuristics cimport Heuristic
from .model cimport Part
from .runtime cimport BUILD, DIVIDED, PAIRS, PENALTIES, PRUNED, RUNNING
from .search cimport Beam, Memo, Search

cdef double BOLDNESS = 0.3        # of the first steps; the capacity bound's multipliers are already near
cdef int ROUND_ITERATIONS = 10
cdef int LONG_ROUND = 30          # for the r-algorithm
cdef int ROUNDS = 3               # at most, between removals, each of which costs several iterations
cdef double WORTH_REMOVAL = 0.78  # factor on the gap that brings a removal forward
cdef double SLOW = 0.75           # a gap that shrinks by less than this between removals calls the search,
cdef double VERY_SLOW = 0.93      # or by less than this, where a search costs far more than an ascent
cdef double SETTLED = 0.96        # and one that shrinks by less than this between searches leaves it to them
cdef double ASCENT_SHARE = 0.5    # least effort of an ascent, against that of the search that failed before it,
cdef double LEAST_GAMMA = 0.001   # unless its steps have shrunk to this,
cdef double STILL = 0.998         # or the r-algorithm leaves this share of the gap
cdef int SMALL = 30               # nodes a job at which the search is cheaper than more ascent
cdef int TRACKED = 128            # jobs with penalties at a time, at first; each costs two bytes a node
cdef int JOBS_A_SEAT = 8          # or one for so many jobs, if that is more
cdef double SEARCH_SHARE = 0.2    # effort of a trial search, against that spent on the relaxation so far
cdef double PATIENCE = 2          # and of a search that is forecast to finish
cdef int NODE_EFFORT = 1000       # typical effort of a prefix in a beam
cdef int SETUP_NODE_EFFORT = 8000
cdef double ANNEALING_SHARE = 30  # its effort, against all else, for each unit of relative gap
cdef double MOST_ANNEALING = 3
cdef double FIRST_TRY = 4e9       # effort for which it waits, in the hope of a search that needs none,
cdef int FEWEST_ITERATIONS = 2    # if that pays for so many iterations a job
# A beam that leaves a share x of the gap must grow about exp(rate * x) times to close it.
cdef double EFFORT_RATE = 4
cdef double WIDTH_RATE = 5
cdef double LEAST_WIDER = 4       # factors from one beam's width to the next: too wide costs nothing,
cdef double MOST_WIDER = 24       # unless a narrower beam would have found a better schedule
cdef double WIDEST_BEAM = 1e9
# The core: the nodes on paths within a share of the gap. Gaps grow with the jobs, but an ascent's moves do not.
cdef int64_t LARGE_NETWORK = 150_000  # nodes in the windows, from which a core is worth building
cdef double LARGEST_CORE = 0.3
cdef double CORE_SHARE = 3.6      # over the number of jobs to this power:
cdef double CORE_EXPONENT = 0.6
cdef double CORE_PRIZE = 200      # iterations on the whole network that closing the gap would save
cdef double TRUSTED_GAIN = 0.5    # share of the gap beyond which a gain comes of paths that the core lacks
cdef double BORNE_OUT = 1.15      # factor on the core's last gap within which the whole network needs no ascent
# Branches.
cdef double TIED = 0.03           # a full level whose bounds span less than this share of its gap is a flood of ties
cdef int TIED_WIDTH = 300         # if it is at least this wide
cdef double ORDERED_NODES = 4e6   # with precedences, a beam this large must fail first
cdef double BRANCH_GAMMA = 0.1    # steps must shrink to this before a branch is split,
cdef int BRANCH_ASCENTS = 12      # unless it has had this many ascents
cdef double BRANCH_SEARCH = 0.1   # allowance of a search in a branch, against the root's effort
cdef double BRANCH_REPAIRS = 0.1  # share of the rounds in a branch that end with a repair
cdef double DEAR_BEAM = 1.5e9     # with setups, a beam gives way to branches from this effort,
cdef double DEAR_FACTOR = 4       # if that is so many times the relaxation's
cdef double SHORTER_REACH = 0.8   # after a search that fails
cdef double LONGER_REACH = 1.01   # at each branch


@cython.final
cdef class NetworkPlan(Part):
    def __cinit__(self, Relaxation paths, Heuristic heuristic, Memo memo, str search):
        self.paths, self.multipliers, self.precedence = paths, paths.multipliers, paths.precedence
        self.heuristic = heuristic
        self.depth_first, self.branching = search == "depth-first", search == "branching"
        self.sparing = search == "sparing"
        self.iterations = LONG_ROUND if self.problem.changes or self.problem.before else ROUND_ITERATIONS
        self.search = Search(paths, memo)
        self.beam = Beam(paths)
        self.branches = Branches(self.multipliers, self.precedence)

    cdef bint open(self) noexcept nogil:
        return self.precedence.open() and self.multipliers.open(self.may_dilate())

    cdef void solve(self) noexcept nogil:
        """From the multipliers as they stand. Leaves the run going only if memory ran out."""
        self.annealed = self.run.work
        while not self.hands_over():
            if self.build() and (self.branches.begun() or self.tighten()):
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

    cdef void start(self, const int64_t* least, int64_t scale) noexcept nogil:
        """From the capacity bound's least priced costs."""
        self.multipliers.start(least, scale, BOLDNESS)
        self.solve()

    cdef void resume(self) noexcept nogil:
        """In a branch that another run made."""
        self.multipliers.resume(self.multipliers.best_point, BRANCH_BOLDNESS)
        if self.branches.open():
            self.solve()

    cdef bint hands_over(self) noexcept nogil:
        if self.run.stop == RUNNING and self.branches.count and self.run.work >= self.run.patience:
            self.branches.hand_over()
        return self.run.stop == DIVIDED

    cdef bint build(self) noexcept nogil:
        """At the root of a large network, ascend on its core first."""
        cdef double share = min(CORE_SHARE * pow(self.problem.n, -CORE_EXPONENT), LARGEST_CORE)
        cdef int64_t large = 0 if self.sparing else LARGE_NETWORK
        if self.branches.begun() or not self.problem.simple:
            large = INT64_MAX
        self.run.enter(BUILD)
        if self.run.stop != RUNNING or not self.paths.build(large, share):
            return False
        if not self.paths.partial:
            return True
        cdef double hoped = self.rehearse(share)
        self.run.enter(BUILD)
        cdef bint built = self.run.stop == RUNNING and self.paths.build(INT64_MAX, 1)
        self.converged = self.multipliers.gap() < BORNE_OUT * hoped
        return built

    cdef double rehearse(self, double share) noexcept nogil:
        """Ascend on the core while that pays. Returns the gap that it ends with, or 0 if it strayed."""
        cdef double gap = self.multipliers.gap(), start = self.multipliers.best_value
        cdef double prize = CORE_PRIZE * self.paths.effort() / share / gap
        cdef int64_t began = self.run.work, lower = self.best.lower, effort
        cdef bint pays = True
        self.best.enter(lower, lower)  # as a branch, since what is proved there holds for the core alone
        while self.run.stop == RUNNING and pays and not self.multipliers.strayed:
            gap, effort = self.multipliers.gap(), self.run.work
            self.multipliers.ceiling = start + TRUSTED_GAIN * (self.best.upper * self.multipliers.scale - start)
            self.ascend()
            pays = prize * (gap - self.multipliers.gap()) > self.run.work - effort
        self.paths.close()
        self.best.enter(lower, INT64_MAX)
        self.rehearsal, gap = self.run.work - began, 0 if self.multipliers.strayed else self.multipliers.gap()
        self.multipliers.leave_core(BOLDNESS)
        return gap

    cdef void begin(self) noexcept nogil:
        """The capacity bound sees little of setups and precedences, so its multipliers are far off for those."""
        self.multipliers.dilation.close()
        if (self.problem.changes or self.multipliers.tilts.count) and self.may_dilate():
            self.multipliers.dilate(True)

    cdef bint may_dilate(self) noexcept nogil:
        return self.multipliers.ascent.rule.kind == AVERAGED

    cdef bint tighten(self) noexcept nogil:
        """At the root: ascend and, whenever that slows, try to finish by search. True if it must branch instead."""
        cdef int64_t began = self.run.work - self.rehearsal, searched = 0
        cdef int tracked = min(2 if self.sparing else max(TRACKED, self.problem.n // JOBS_A_SEAT), self.problem.n)
        cdef double gap, slow, surveyed = INFINITY
        cdef bint settled
        self.begin()
        while self.run.stop == RUNNING:
            slow = VERY_SLOW if self.multipliers.dilation.metric else SLOW
            if not self.converged:
                self.converge(slow, <int64_t>(ASCENT_SHARE * searched))
            self.converged = False
            if self.run.stop != RUNNING or self.branching:
                break
            searched = self.run.work
            self.run.enter(PENALTIES)
            self.paths.survey(tracked)
            gap = self.multipliers.gap()
            settled = (tracked == self.problem.n or self.paths.penalties.complete()) and gap > SETTLED * surveyed
            if not self.explore(self.run.work - began, settled):
                return False
            self.paths.penalties.close()
            if self.run.stop == RUNNING and (self.yields or self.stuck and self.multipliers.gap() > SLOW * surveyed):
                self.reach, self.allowance = SHORTER_REACH * gap, <int64_t>(BRANCH_SEARCH * (self.run.work - began))
                return self.branches.split()
            if self.problem.simple and self.may_dilate() and not self.multipliers.dilation.metric:
                self.multipliers.dilate(False)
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
                or self.problem.simple and self.multipliers.dilation.metric and self.multipliers.gap() > STILL * gap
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
                if self.run.stop != RUNNING or self.multipliers.strayed:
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
        if not self.problem.changes or self.run.stop != RUNNING:
            return
        if self.run.nodes or max(self.run.work, FEWEST_ITERATIONS * self.problem.n * self.paths.effort()) > FIRST_TRY:
            self.heuristic.explore(<int64_t>(share * (self.run.work - self.annealed)))
        self.annealed = self.run.work

    cdef double width_before_branching(self) noexcept nogil:
        """Tilts order jobs only on average, which a split window mends. But many leave few sets to search."""
        return ORDERED_NODES / self.problem.n if self.multipliers.tilts.count and not self.problem.changes else INFINITY

    cdef bint flooded(self, double width) noexcept nogil:
        return width >= TIED_WIDTH and (
            self.beam.dropped + 1 - self.beam.least < TIED * (self.best.upper - self.beam.least)
        )

    cdef bint too_dear(self, double effort, int64_t spent) noexcept nogil:
        """Of a beam. With setups, few prefixes merge, and a cut window stops paths from dodging them."""
        return self.problem.changes != NULL and effort > max(DEAR_BEAM, DEAR_FACTOR * spent)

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
            wider = min(LEAST_WIDER * exp(WIDTH_RATE * left), MOST_WIDER)
            self.yields = not self.branches.begun() and self.too_dear(effort * wider, spent) and self.branches.choose()
            if self.yields:
                return True
            width = min(width * wider, last if width < last else INFINITY)
        effort = <int64_t>(SEARCH_SHARE * spent)
        cdef bint fits = self.search.start() and self.search.advance(effort)
        while fits and settled and self.run.stop == RUNNING and self.multipliers.gap() > SLOW * gap:
            effort = min(4 * effort + 1000, 1LL << 40)
            fits = self.search.advance(effort)
        self.paths.penalties.note()
        return fits
