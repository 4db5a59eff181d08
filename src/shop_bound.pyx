"""The core's entry for `lower_bound` on several machines: one ascent, with its history."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t

from .ascent cimport AVERAGED, History
from .runtime cimport CAPACITY, RUNNING, data_of
from .shop cimport ShopAnnealer, ShopCapacity, ShopPart

cdef int64_t MOST_SLOTS = 200_000     # horizon up to which each slot has a price of its own,
cdef int64_t MOST_CELLS = 16_000_000  # and jobs times prices, for the paper's methods
cdef int64_t FINER = 2                # than the solver's prices, for the averaged rule
cdef double LAST_GAMMA = 0.0003       # the step at which that ends
cdef double STEP_SCALE = 0.3
cdef int SUGGEST_EVERY = 25           # iterations between schedules made of the jobs' choices


@cython.final
cdef class ShopAscent(ShopPart):
    cdef ShopAnnealer annealer
    cdef ShopCapacity capacity
    cdef History history
    cdef int64_t* prices
    cdef int64_t value  # at those

    def __cinit__(self, ShopPart _first, dict rule):
        self.annealer, self.capacity = ShopAnnealer(self, True), ShopCapacity(self, rule)
        self.history = History(self.run)
        if not self.annealer.open():
            raise MemoryError
        with nogil:
            self.annealer.construct()
        cdef int64_t horizon = self.capacity.usual_horizon(), stretches = FINER * self.capacity.usual_stretches()
        if rule["kind"] != AVERAGED and horizon <= MOST_SLOTS:
            stretches = horizon if self.shop.n * self.capacity.rows * horizon <= MOST_CELLS else stretches
        if not (self.capacity.open(horizon, stretches or 1) and self.run.reserve(&self.prices, self.capacity.size, 8)):
            raise MemoryError

    @property
    def shape(self):
        """Of the prices."""
        return self.capacity.rows, self.capacity.stretches

    def ascend(self, bytes start, int64_t iterations, int64_t work):
        """Ascend from the given prices, or with None from those of a good schedule."""
        if start is None:
            self.capacity.price_by_schedule(self.prices, self.best.schedule)
        else:
            self.capacity.set_prices(self.prices, <const double*>data_of(start, self.capacity.size, sizeof(double)))
        with nogil:
            self.climb(iterations, work)
        return self.best.outcome() | {
            "lower": self.best.lower,
            "width": self.capacity.width,
            "horizon": self.capacity.horizon,
            "scale": self.capacity.scale,
            "prices": (<char*>self.prices)[:8 * self.capacity.size],
            "history": self.history.as_bytes(),
        }

    cdef void climb(self, int64_t iterations, int64_t work) noexcept nogil:
        cdef bint averaged = self.capacity.ascent.rule.kind == AVERAGED
        self.run.enter(CAPACITY)
        self.run.patient = True
        cdef int64_t value = self.capacity.evaluate(self.prices)
        self.run.patient, self.value = False, value
        self.capacity.resume(self.prices, STEP_SCALE if averaged else 1)
        while True:
            if self.history.count % SUGGEST_EVERY == 0:
                self.capacity.suggest(self.annealer)
                self.annealer.keep_pace()
            self.best.prove(self.capacity.to_bound(self.value))
            self.history.note(self.capacity.overdue + <double>value / self.capacity.scale,
                              self.best.cost if self.best.found() else INFINITY, self.capacity.ascent)
            if self.run.stop != RUNNING or self.history.count >= iterations or self.run.work >= work or (
                averaged and self.capacity.ascent.size < LAST_GAMMA
            ):
                return
            value = self.capacity.iterate(self.prices, &self.value, value, self.best.aim())
            if self.run.stop != RUNNING:
                return
