"""The loop of `lower_bound`: one ascent on prices for the whole instance, with its history."""

from libc.math cimport INFINITY
from libc.stdint cimport int64_t

from .ascent cimport AVERAGED, Ascent, History
from .model cimport Part
from .runtime cimport CAPACITY, RUNNING, data_of

cdef double LAST_GAMMA = 0.0003  # the step at which the averaged rule ends: smaller gains little, slowly
cdef double STEP_SCALE = 0.3     # of its first steps


cdef class BoundEntry(Part):
    def __cinit__(self, *_arguments):
        self.history = History(self.run)

    cdef void price_a_schedule(self) noexcept nogil:
        pass

    cdef void find_schedules(self) noexcept nogil:
        pass

    cdef bint has_converged(self) noexcept nogil:
        return self.pricing.ascent.size < LAST_GAMMA

    cdef int ascend_prices(self, bytes start, int64_t iterations, int64_t work) except -1:
        """From the given prices, or with None from those of a good schedule."""
        self.most_rows, self.most_work = iterations, work
        if start is not None:
            self.pricing.set_prices(self.state, <const double*>data_of(start, self.pricing.size(), sizeof(double)))
        with nogil:
            if start is None:
                self.price_a_schedule()
            self.climb()
        return 0

    cdef void climb(self) noexcept nogil:
        cdef bint averaged = self.pricing.ascent.rule.kind == AVERAGED
        self.run.enter(CAPACITY)
        self.run.uninterruptible = True
        cdef int64_t value = self.pricing.evaluate(self.state)
        self.run.uninterruptible, self.value = False, value
        self.pricing.resume(self.state, STEP_SCALE if averaged else 1)
        while True:
            self.find_schedules()
            self.best.prove(self.pricing.to_bound(self.value))
            self.note(self.pricing.overdue + <double>value / self.pricing.scale, self.pricing.ascent)
            if not self.going() or (averaged and self.has_converged()):
                return
            value = self.pricing.iterate(self.state, &self.value, value, self.best.aim())
            if self.run.stop != RUNNING:
                return

    cdef bint going(self) noexcept nogil:
        return self.run.stop == RUNNING and self.history.count < self.most_rows and self.run.work < self.most_work

    cdef void note(self, double value, Ascent ascent) noexcept nogil:
        self.history.note(value, self.best.cost if self.best.found() else INFINITY, ascent)

    cdef dict outcome(self):
        return self.best.outcome() | {
            "width": self.pricing.width,
            "horizon": self.pricing.horizon,
            "scale": self.pricing.scale,
            "prices": (<char*>self.pricing.prices(self.state))[:8 * self.pricing.size()],
            "history": self.history.as_bytes(),
        }
