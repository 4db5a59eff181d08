"""The core's entry for solving on several machines: jobs in rank order in, a schedule and a bound out."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX, int64_t
from libc.string cimport memcpy

from .capacity cimport State
from .entries cimport SolveEntry
from .graphs cimport LONG_JOBS
from .heuristics cimport MOST_SEARCHED, Annealer, tidy
from .model cimport Part
from .runtime cimport CAPACITY, GAP, MEMORY_LIMIT, PRICED, RUNNING, SOLVED, TIME_LIMIT, data_of
from .shop_capacity cimport ShopCapacity, ShopSearch
from .shop_graphs cimport ShopLoop

cdef int ROUND = 50             # iterations of the capacity bound between schedules made of its choices
cdef int MOST_ROUNDS = 40
cdef double SLOW = 0.97         # a gap that shrinks by less than this in a round ends that ascent
cdef double STEP_SCALE = 0.3
cdef int FEW_JOBS = 20           # up to which it is tried before a graph, if they are long
cdef double TRIAL_SHARE = 0.25  # effort of a first capacity search for long jobs, against that of building a graph


@cython.final
cdef class ShopSolver(SolveEntry):
    cdef Annealer annealer
    cdef ShopCapacity capacity
    cdef State* prices
    cdef ShopLoop loop
    cdef ShopSearch search

    def __cinit__(self, Part _first, dict rule, bint heuristics=True, str search="", int trail=0, int64_t tick=0):
        self.trail.detail = trail
        self.annealer, self.capacity = Annealer(self, heuristics), ShopCapacity(self, rule)
        self.loop = ShopLoop(self.annealer, self.capacity, rule, search, tick)
        self.search = ShopSearch(self.capacity, self.annealer)
        self.pricing, self.queue = self.capacity, self.loop.branches

    def solve(self, str bound, int64_t known):
        """Under "auto", "network" or "capacity". "schedule" and "descent" only seek a schedule, or improve the first.

        No schedule costs less than what is `known`.
        """
        cdef bint network = bound != "capacity", capacity = bound != "network"
        cdef bint searches = bound != "schedule", descends = bound == "descent", opened
        with nogil:
            self.best.prove(known)
            self.run.poll()
            opened = self.annealer.open()
            if not opened:
                self.run.halt(MEMORY_LIMIT)
            elif descends and self.best.found():
                self.annealer.descend()
            else:
                self.annealer.construct()
                self.solve_with(capacity, network, searches and not descends)
            opened &= self.annealer.enabled and self.best.found()
            if opened and self.shop.has_setups and self.run.stop in (SOLVED, GAP, TIME_LIMIT):
                tidy(self.annealer.cooler)
        return self.best.outcome()

    cdef dict shared_by_branches(self):
        return {
            "prices": (<char*>self.prices)[:self.capacity.state_bytes],
            "horizon": self.capacity.horizon,
            "clock": self.loop.refinement.clock.state(),
        }

    def resume(self, int64_t bound, dict branch):
        """Solve one branch of another run on the same shop. What this proves holds for that branch alone."""
        cdef const int64_t* record = <const int64_t*>data_of(branch["record"], 1 + 3 * self.n, 8)
        cdef bint opened = self.annealer.open() and self.open(branch["horizon"])
        if opened and self.loop.refinement.clock.restore(branch["clock"]):
            memcpy(self.prices, data_of(branch["prices"], 1, self.capacity.state_bytes), self.capacity.state_bytes)
            with nogil:
                self.best.enter(bound, INT64_MAX)
                self.annealer.enabled &= self.best.found()
                self.take_prices(self.capacity.evaluate(self.prices))
                if self.run.stop == RUNNING and self.loop.open(self.capacity):
                    self.loop.resume(record)
        self.run.halt(MEMORY_LIMIT)
        return self.best.outcome()

    def evidence(self):
        return SolveEntry.evidence(self) | {"horizon": self.capacity.horizon}

    cdef void solve_with(self, bint capacity, bint network, bint searches) noexcept nogil:
        if self.run.stop == RUNNING and self.open(self.capacity.usual_horizon()):
            self.price_time()
            if not searches:
                self.annealer.explore()
                return
            if network and self.run.stop == RUNNING and self.loop.open(self.capacity):
                if self.loop.refinement.plan(self.capacity.horizon) and not self.loop.refinement.is_in_reach():
                    self.annealer.go_on_alone(False)
                if capacity and self.n <= FEW_JOBS and self.shop.total_length > <int64_t>LONG_JOBS * self.shop.n:
                    self.try_capacity(TRIAL_SHARE * self.loop.relaxation.builder.effort(self.capacity.horizon))
                if self.run.stop == RUNNING:
                    self.loop.solve(self.capacity.horizon)
            if network and self.n > MOST_SEARCHED:  # under prices, a search never makes up for changeovers
                self.loop.close()
                self.annealer.go_on_alone(not self.shop.has_setups)
            self.search_capacity(INFINITY)
        self.run.halt(MEMORY_LIMIT)

    cdef bint open(self, int64_t horizon) noexcept nogil:
        return self.capacity.open(horizon, self.capacity.usual_stretches()) and (
            self.run.reserve(&self.prices, 1, self.capacity.state_bytes)
        )

    cdef void price_time(self) noexcept nogil:
        """Ascend on the capacity bound, and make schedules of the jobs' choices."""
        self.run.enter(CAPACITY)
        self.capacity.price_by_schedule(self.prices, self.best.sequence)
        cdef int64_t best = self.capacity.evaluate(self.prices), value = best, before
        cdef int round, _iteration
        self.capacity.resume(self.prices, STEP_SCALE)
        for round in range(MOST_ROUNDS):
            before = self.capacity.to_bound(best)
            for _iteration in range(ROUND):
                if self.run.stop != RUNNING or before >= self.best.upper:
                    break
                value = self.capacity.iterate(self.prices, &best, value, self.best.aim())
                if self.run.stop == RUNNING and value == best:
                    self.best.prove(self.capacity.to_bound(best))
            if self.run.stop != RUNNING or (
                round and self.best.upper - self.best.lower >= SLOW * (self.best.upper - before)
            ):
                break
        self.trail.copy(PRICED, self.capacity.prices(self.prices), self.capacity.size())
        if self.run.stop == RUNNING:
            self.take_prices(self.capacity.evaluate(self.prices))
        if self.run.stop == RUNNING and self.annealer.enabled and not self.shop.batches:  # prices see no batches
            self.capacity.suggest(self.annealer)
            self.annealer.polish(True)

    cdef void take_prices(self, int64_t value) noexcept nogil:
        self.loop.relaxation.builder.priced_value = value
        if self.run.stop == RUNNING:
            self.best.prove(self.capacity.to_bound(value))

    cdef void try_capacity(self, double effort) noexcept nogil:
        self.search_capacity(effort)
        if self.run.stop == RUNNING:
            self.searched_capacity = False
            self.take_prices(self.capacity.evaluate(self.prices))

    cdef void search_capacity(self, double effort) noexcept nogil:
        if self.run.stop == RUNNING:
            self.searched_capacity = True
            self.loop.close()
            self.search.search(self.prices, effort)
