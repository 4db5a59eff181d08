"""The core's entries where machines wait for each other: for `solve`, and for `lower_bound`."""

cimport cython
from libc.stdint cimport int64_t

from .capacity cimport State
from .entries cimport BoundEntry, SolveEntry
from .heuristics cimport MOST_SEARCHED, Annealer
from .model cimport Part
from .operations cimport ListSearch, OrderCapacity
from .runtime cimport CAPACITY, MEMORY_LIMIT, PRICED, RUNNING

cdef int ROUND = 10               # iterations between schedules made of the jobs' choices
cdef double LAST_GAMMA = 0.00005    # the step at which the ascent ends,
cdef double ASCENT_SHARE = 0.35   # of the time left, before any annealing
cdef int MOST_ITERATIONS = 5000   # or else this many


@cython.final
cdef class OperationsSolver(SolveEntry):
    cdef Annealer annealer
    cdef OrderCapacity capacity
    cdef State* prices
    cdef ListSearch search

    def __cinit__(self, Part _first, dict rule, bint heuristics=True, int trail=0):
        self.trail.detail = trail
        self.annealer, self.capacity = Annealer(self, heuristics), OrderCapacity(self, rule)
        self.search, self.pricing = ListSearch(self.capacity, self.annealer), self.capacity

    def solve(self, str _bound, int64_t known):
        """No schedule costs less than what is `known`."""
        with nogil:
            self.best.prove(known)
            self.run.poll()
            if self.annealer.open():
                self.annealer.construct()
                if self.run.stop == RUNNING and self.open():
                    self.price_time()
                    if self.n > MOST_SEARCHED:
                        self.annealer.go_on_alone(False)
                    if self.run.stop == RUNNING:
                        self.searched_capacity = True
                        self.search.search(self.prices)
            self.run.halt(MEMORY_LIMIT)
        return self.best.outcome()

    def evidence(self):
        grid = grid_of(self.capacity) if self.prices else {"horizon": 1}
        return grid | {
            "trail": self.trail.entries(), "searched_capacity": self.searched_capacity,
            "price_scale": self.capacity.scale
        }

    cdef bint open(self) noexcept nogil:
        return self.capacity.open(self.best.makespan, self.annealer.ramp) and (
            self.run.reserve(&self.prices, 1, self.capacity.state_bytes)
        )

    cdef void price_time(self) noexcept nogil:
        """Ascend from prices of 0, and make schedules of the jobs' choices."""
        self.run.enter(CAPACITY)
        cdef int64_t best = self.capacity.evaluate(self.prices), value = best
        cdef int iteration = 0
        cdef double due = self.run.time() + ASCENT_SHARE * (self.run.deadline - self.run.time())
        self.capacity.resume(self.prices, 1)
        while self.run.stop == RUNNING:
            self.best.prove(self.capacity.to_bound(best))
            iteration += 1
            if self.run.stop != RUNNING or iteration > MOST_ITERATIONS or self.capacity.ascent.size < LAST_GAMMA:
                break
            self.capacity.average()
            if iteration % ROUND == 0 and self.annealer.enabled:
                self.capacity.suggest(self.annealer)
                if self.run.time() > due:
                    self.annealer.catch_up()
            value = self.capacity.iterate(self.prices, &best, value, self.best.aim())
        self.trail.copy(PRICED, self.capacity.prices(self.prices), self.capacity.size())


cdef dict grid_of(OrderCapacity capacity):
    return {
        "width": capacity.width, "horizon": capacity.horizon, "tick": capacity.tick, "successors": capacity.successors
    }


@cython.final
cdef class OperationsAscent(BoundEntry):
    cdef Annealer annealer
    cdef OrderCapacity capacity

    def __cinit__(self, Part _first, dict rule):
        self.annealer, self.capacity = Annealer(self, True), OrderCapacity(self, rule)
        self.pricing = self.capacity
        if not self.annealer.open():
            raise MemoryError
        with nogil:
            self.annealer.construct()
        if not (
            self.capacity.open(self.best.makespan, self.annealer.ramp)
            and self.run.reserve(&self.state, 1, self.capacity.state_bytes)
        ):
            raise MemoryError

    @property
    def shape(self):
        """Of the prices."""
        return self.capacity.rows, self.capacity.stretches

    def ascend(self, bytes start, int64_t iterations, int64_t work):
        """Ascend from the given prices, or with None from 0."""
        self.ascend_prices(start, iterations, work)
        return self.outcome() | grid_of(self.capacity)

    cdef void find_schedules(self) noexcept nogil:
        self.capacity.average()
        if self.history.count % ROUND == 0 and not self.capacity.overdue:
            self.capacity.suggest(self.annealer)
            self.annealer.catch_up()
