"""The loop on several machines: ascend, remove what is too dear, find penalties, search, branch.

Some gaps yield to a wide beam, and others only to branches. So the two take turns, and the one ahead gets more.
"""

cimport cython
from libc.math cimport INFINITY, exp
from libc.stdint cimport INT64_MAX, int64_t
from libc.string cimport memset

from .heuristics cimport Annealer
from .model cimport Part
from .runtime cimport BUILD, PAIRS, PRUNED, RUNNING, SWEPT
from .shop_capacity cimport ShopCapacity

cdef double MOST_BUILD = 2e10       # effort, past which no graph is built
cdef double FIRST_STEP_SCALE = 0.3  # the capacity bound's multipliers are already near
cdef double FINE_STEP_SCALE = 0.02  # and those of a coarse clock nearer
cdef int ROUND = 30                 # iterations between removals. The r-algorithm adds one for each job,
cdef int BRANCH_ROUND = 3           # or this many in a branch, where it must first win back its parent's bound
cdef double SLOW = 0.9              # a gap that shrinks by less than this in a round calls the r-algorithm,
cdef double VERY_SLOW = 0.97        # and by less than this ends that.
cdef double CHEAP_ROUND = 2e7       # At the root, it takes two such rounds if they cost less than this
cdef double ROOT_SEARCH = 3e8       # effort of the beams before the first split, beyond what all else took
cdef double BRANCH_SEARCH = 0.3     # and in a branch, against its ascent
cdef double LEAD = 3                # effort of the one that is ahead, against the other's
cdef double FIRST_WIDTH = 100
cdef double WIDER = 6               # from one beam to the next
cdef double WIDEST_BEAM = 2e8
cdef double EFFORT_RATE = 7         # a beam that leaves a share x of the gap needs about exp(rate * x) times the effort


@cython.final
cdef class ShopLoop(Part):
    def __cinit__(self, Annealer annealer, ShopCapacity capacity, rule, str search, int64_t tick):
        self.annealer, self.relaxation = annealer, Relaxation(capacity, rule)
        self.refinement = Refinement(annealer, self.relaxation, tick, search == "large")
        self.beam, self.branches = ShopBeam(self.relaxation), ShopBranches(self.relaxation)
        self.branching, self.direction = search == "branching", (search == "forward") - (search == "backward")
        if self.shop.setup_weight or self.shop.has_precedences:
            self.direction = 1

    cdef bint open(self, ShopCapacity capacity) noexcept nogil:
        cdef bint opened = self.relaxation.open(capacity)
        self.branches.earliest, self.branches.latest = self.relaxation.builder.earliest, self.relaxation.builder.latest
        return opened

    cdef void close(self) noexcept nogil:
        self.relaxation.graph.close()
        self.branches.root.close()

    cdef void resume(self, const int64_t* record) noexcept nogil:
        """In a branch that another run made."""
        cdef int64_t horizon = 0
        cdef int job
        self.branches.load(record)
        for job in range(self.shop.n):
            horizon = max(horizon, self.relaxation.builder.latest[job])
        self.resumed = self.relaxation.inherits = True
        self.solve((horizon // self.refinement.clock.tick + 1) * self.refinement.clock.tick - 1)

    cdef void solve(self, int64_t horizon) noexcept nogil:
        """Close the branch in hand, and then each open one. Leaves the run going only if memory ran out."""
        cdef bint fits = self.build(horizon)
        while fits and self.close_branch() and self.run.stop == PRUNED:
            self.relaxation.note()
            if self.credit > 0 and not (self.branching or self.resumed):
                self.return_to_root()
            fits = self.run.stop in (RUNNING, PRUNED) and self.branches.take_next()
        self.relaxation.note()
        self.branches.give_up()

    cdef bint build(self, int64_t horizon) noexcept nogil:
        """First up to a horizon, and then as far as the bound shows to be needed. False if it does not fit."""
        self.relaxation.resume(self.relaxation.best_point, FIRST_STEP_SCALE)
        if self.refinement.clock.tick > 1:
            self.direction = 1  # a search knows true times only from the start
        if self.refinement.planned:
            if not self.refinement.ascend():
                return False
            horizon = self.relaxation.needed_horizon()
            self.relaxation.resume(self.relaxation.best_point, FINE_STEP_SCALE)
        while self.relaxation.builder.effort(horizon) < MOST_BUILD:
            self.run.enter(BUILD)
            if not (self.relaxation.build(horizon) and self.relaxation.reduce()):
                return False
            if self.relaxation.needed_horizon() > horizon and not self.converge():
                return False
            if self.relaxation.needed_horizon() == horizon:
                return True
            horizon = self.relaxation.needed_horizon()
        return False

    cdef bint close_branch(self) noexcept nogil:
        """False when out of memory."""
        cdef Trial[2] trials
        cdef int64_t began
        while self.run.stop == RUNNING:
            began = self.run.work
            if self.branches_lead():
                self.branches.hand_over()
            if not self.converge():
                break
            memset(trials, 0, sizeof(trials))
            if not self.branches.choose():
                if not self.search(trials, INFINITY):
                    break
            elif self.at_root() and not self.branching:
                self.search(self.trials, ROOT_SEARCH + self.run.work)
                self.beam_bound = self.best.lower
            elif not self.branching:
                self.search(trials, BRANCH_SEARCH * (self.run.work - began))
                self.credit += (self.run.work - began) * (1 / LEAD if self.branches_lead() else LEAD)
            if self.run.stop == RUNNING and not self.branches.split():
                break
        return self.run.stop != RUNNING

    cdef bint converge(self) noexcept nogil:
        """Alternate ascent and removal, until that slows. False if memory runs out or the run stops."""
        cdef bint dilated
        cdef double value
        cdef int64_t began
        cdef int stalls = 0, _iteration
        if not self.at_root():
            if not self.relaxation.reduce():
                return False
            self.relaxation.begins_dilation()
        while True:
            self.run.enter(PAIRS)
            began = self.run.work
            value, dilated = self.relaxation.best_value, self.relaxation.dilation.metric != NULL
            for _iteration in range(ROUND + dilated * self.shop.n * (1 if self.at_root() else BRANCH_ROUND)):
                self.relaxation.iterate()
            self.annealer.catch_up()
            if not self.relaxation.reduce():
                return False
            value = self.best.upper - value / self.relaxation.scale
            if self.relaxation.gap() < (VERY_SLOW if dilated else SLOW) * value or self.relaxation.begins_dilation():
                stalls = 0
            elif stalls or not self.at_root() or self.run.work - began > CHEAP_ROUND:
                return True
            else:
                stalls = 1

    cdef bint search(self, Trial* trials, double effort) noexcept nogil:
        """By ever wider beams, until the effort is spent. False when out of memory."""
        cdef double until = self.run.work + effort
        while self.run.stop == RUNNING and self.run.work < until:
            if not self.widen(trials):
                return False
        return True

    cdef bint widen(self, Trial* trials) noexcept nogil:
        """One more beam, in the direction whose proof looks cheaper. False when out of memory."""
        cdef int64_t began = self.run.work, upper = self.best.upper
        cdef double gap = self.relaxation.gap(), lead = (trials[1].bound - trials[0].bound) / gap
        cdef bint backward = trials[0].width > 0 and (
            not trials[1].width or trials[1].effort < trials[0].effort * exp(EFFORT_RATE * lead)
        )
        backward = self.direction < 0 if self.direction else backward
        cdef Trial* trial = &trials[backward]
        trial.width = min(max(WIDER * trial.width, FIRST_WIDTH), WIDEST_BEAM)
        cdef bint fits = (
            self.relaxation.evaluate(self.relaxation.best_point) and self.beam.ahead.open(self.relaxation, backward)
            and self.beam.search(<int64_t>trial.width)
        )
        self.beam.ahead.close()
        trial.effort, trial.bound = self.run.work - began, self.beam.dropped / self.relaxation.scale
        cdef int64_t[3] step = [self.best.here, backward, trials == self.trials]
        if fits:
            self.trail.copy(SWEPT, step, 3)
        self.annealer.catch_up()
        if fits and self.best.upper < upper:
            self.annealer.polish(False)
            fits = self.converge() if self.relaxation.gap() < 0.5 * gap and self.at_root() else self.relaxation.reduce()
        return fits or self.run.stop != RUNNING

    cdef void return_to_root(self) noexcept nogil:
        """Between two branches, for one more beam. Its proof needs none of the branches' steps."""
        cdef int64_t began = self.run.work
        self.branches.load(self.branches.records)
        self.best.enter(self.beam_bound, INT64_MAX)
        self.relaxation.quiet = True
        cdef bint fits = self.branches.restart() and self.relaxation.reduce()
        if not (fits and self.widen(self.trials)):
            self.credit = -INFINITY
        self.relaxation.quiet, self.beam_bound = False, self.best.here
        self.credit -= self.run.work - began
