"""The core's entry for `solve` where machines wait for each other."""

cimport cython
from libc.stdint cimport int64_t

from .capacity cimport State
from .entries cimport SolveEntry
from .heuristics cimport MOST_SEARCHED, Annealer
from .model cimport Part
from .operations cimport ListSearch, OrderCapacity
from .runtime cimport CAPACITY, MEMORY_LIMIT, PRICED, RUNNING

cdef double LAST_GAMMA = 0.00005  # the step at which the ascent ends,
cdef double ASCENT_SHARE = 0.35   # of the time left, before any annealing
cdef int MOST_ITERATIONS = 5000   # or else this many


@cython.final
cdef class OperationsSolver(SolveEntry):
    cdef Annealer annealer
    cdef OrderCapacity capacity
    cdef State* prices
    cdef ListSearch search
    cdef dict layout  # of the prices in the trail

    def __cinit__(self, Part _first, dict rule, bint heuristics=True, int trail=0):
        self.trail.detail = trail
        self.annealer = Annealer(self, heuristics)
        self.capacity = OrderCapacity(self.annealer, rule)
        self.search, self.pricing = ListSearch(self.capacity, self.annealer), self.capacity

    def solve(self, str bound, int64_t known):
        """With the two arguments of the other solvers. There is only one bound to search under."""
        cdef bint searches = bound not in ("schedule", "descent"), descends = bound == "descent", opened
        with nogil:
            self.best.prove(known)
            self.run.poll()
            opened = self.annealer.open()
            if opened and descends and self.best.found():
                self.annealer.descend()
            elif opened:
                self.annealer.construct()
                if searches and self.run.stop == RUNNING and self.open():
                    self.price_time()
                    if self.n > MOST_SEARCHED:
                        self.annealer.go_on_alone(False)
                    self.searched_capacity = self.run.stop == RUNNING
                    if not (self.searched_capacity and self.trail.detail > 1):  # a tree has a grid of its own
                        self.note_prices()
                    if self.searched_capacity:
                        self.search.search(self.prices)
            if searches or not opened:
                self.run.halt(MEMORY_LIMIT)
        return self.best.outcome()

    def evidence(self):
        return (self.layout or (self.capacity.layout if self.searched_capacity else {"horizon": 1})) | {
            "trail": self.trail.entries(), "searched_capacity": self.searched_capacity,
            "price_scale": self.capacity.scale
        }

    cdef void note_prices(self) noexcept with gil:
        self.trail.copy(PRICED, self.capacity.prices(self.prices), self.capacity.size())
        self.layout = self.capacity.layout

    cdef bint open(self) noexcept nogil:
        return self.capacity.open(self.capacity.usual_horizon(), self.capacity.usual_stretches()) and (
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
            if self.capacity.advise(self.annealer, iteration) and self.run.time() > due:
                self.annealer.catch_up()
            value = self.capacity.iterate(self.prices, &best, value, self.best.aim())
        self.annealer.catch_up()
