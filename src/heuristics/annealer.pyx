"""Simulated annealing, for setups. Their local optima are too many and too deep for kicks."""

cimport cython
from libc.math cimport INFINITY, log, pow
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from .model cimport Part
from .runtime cimport HEURISTIC, RUNNING, Phase

cdef int FIRST_LENGTH = 30  # hundreds of moves a job, in the first cooling
cdef double LONGER = 1.3    # from one cooling to the next,
cdef int MOST_LENGTH = 500  # up to this
cdef double POOLED = 0.75   # share of the coolings that start from the pool
cdef int FAILURES = 6       # after which a member is melted, and keeps whatever comes of that
cdef double PER_GAP = 4     # its effort against that on a graph, for each unit of relative gap


@cython.final
cdef class Annealer(Part):
    def __cinit__(self, RandomMoves moves):
        self.moves, self.member = moves, -1
        for member in range(<int>POOL):
            self.costs[member] = INFINITY

    cdef bint open(self) noexcept nogil:
        return self.pool or self.moves.open() and self.run.reserve(&self.pool, self.problem.n, POOL * sizeof(int))

    cdef void suggest(self, const int* sequence, double cost) noexcept nogil:
        """A relaxation knows better than a walk which jobs should be late."""
        cdef int worst = 0, member
        for member in range(<int>POOL):
            worst = member if self.costs[member] > self.costs[worst] else worst
        if self.pool and worst != self.member:
            self.keep(worst, sequence, cost)

    cdef void keep(self, int member, const int* sequence, double cost) noexcept nogil:
        memcpy(self.pool + member * self.problem.n, sequence, self.problem.n * sizeof(int))
        self.costs[member], self.failures[member] = cost, 0

    cdef void reheat(self) noexcept nogil:
        cdef const Temperatures* temperatures = &self.moves.temperatures
        cdef int n = self.problem.n, member = self.member
        if member >= 0 and (self.moves.cost < self.costs[member] or self.failures[member] > FAILURES):
            self.keep(member, self.moves.sequence, self.moves.cost)
        member = <int>(self.run.uniform() * POOL / POOLED)
        self.member = member = member if member < POOL and self.costs[member] < INFINITY else -1
        self.moves.load(self.pool + member * n if member >= 0 else self.best.sequence)
        self.cold = temperatures.cold * self.moves.delay * self.moves.mean_setup
        self.heat = temperatures.pooled_heat if member >= 0 else temperatures.most_heat
        self.heat = temperatures.least_heat * pow(self.heat / temperatures.least_heat, self.run.uniform())
        if member >= 0:
            self.failures[member] += 1
            self.heat = temperatures.most_heat if self.failures[member] > FAILURES else self.heat
        self.done = 0
        self.length = min(max(<int64_t>(LONGER * self.length), FIRST_LENGTH * n), MOST_LENGTH * n)

    cdef void advance(self, int64_t work) noexcept nogil:
        cdef int64_t began = self.run.work, until = began + <int64_t>min(work, self.moves.allowance.total - self.spent)
        cdef double temperature
        if self.problem.n < 3 or not self.open():
            return
        cdef Phase outer = self.run.enter(HEURISTIC)
        while self.run.work < until and not self.run.spend(0):
            if self.done == self.length:
                self.reheat()
            temperature = self.cold * pow(self.heat, 1 - <double>self.done / self.length)
            temperature *= 1 - <double>self.done / self.length if self.moves.temperatures.freezes else 1
            self.moves.wander(-temperature * log(1 - self.run.uniform()))  # one draw serves all its moves
            self.done += 1
        self.spent, self.last_turn = self.spent + self.run.work - began, self.run.work
        self.run.enter(outer)

    cdef void catch_up(self) noexcept nogil:
        """The wider the gap, the less a proof can do with the time."""
        cdef const Allowance* allowance = &self.moves.allowance
        cdef double gap = 1 - <double>self.best.lower / max(self.best.upper, 1)
        if self.run.stop == RUNNING and (self.run.nodes or self.run.work > allowance.delay):
            self.advance(<int64_t>(min(PER_GAP * gap, allowance.most) * (self.run.work - self.last_turn)))
        self.last_turn = self.run.work
