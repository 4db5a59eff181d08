"""The core's entry for `lower_bound`: one ascent on the whole instance, with its history.

Due dates must be from 0 to the horizon.
"""

cimport cython
from libc.math cimport INFINITY, isnan
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from .ascent cimport AVERAGED, Ascent, History
from .capacity cimport Capacity, State, default_stretches
from .heuristics cimport Heuristic
from .model cimport Part, sort_in_order
from .pairs cimport PathDual
from .paths cimport Multipliers
from .runtime cimport CAPACITY, RUNNING, data_of

# The averaged rule ascends on coarse prices and then, where slots are affordable, on the path dual.
cdef int COARSE_A_JOB = 4         # stretches
cdef double COARSE_GAMMA = 0.03   # the step at which it moves on to the path dual
cdef double LAST_GAMMA = 0.0003   # and at which it ends without one: smaller gains little, slowly
cdef double PROGRESS = 5e-5       # relative rise of the path dual, without which it ends after
cdef int PATIENCE = 100           # this many iterations,
cdef int PATIENCE_A_JOB = 3       # and this many a job
cdef double STEP_SCALE = 0.3
cdef int POLISH_EVERY = 25        # iterations between local searches


@cython.final
cdef class DualAscent(Part):
    cdef Heuristic heuristic
    cdef Capacity capacity  # the grid of the prices in `state`
    cdef Capacity slots     # None unless the path dual follows
    cdef PathDual path
    cdef State* state
    cdef int64_t value      # its value
    cdef int* order
    cdef History history
    cdef int64_t most_rows, most_work

    def __cinit__(self, Part _first, dict rule, int64_t stretches):
        averaged = rule["kind"] == AVERAGED
        self.heuristic, self.history = Heuristic(self, averaged), History(self.run)
        multipliers = Multipliers(self, rule)
        if averaged and stretches >= self.problem.horizon and self.problem.batched:
            stretches = min(stretches, default_stretches(self.problem, COARSE_A_JOB))
        elif averaged and stretches >= self.problem.horizon and multipliers.scale:
            self.path = PathDual(multipliers, None)
            if self.problem.packed:
                self.path.idle_cost = multipliers.scale * max(self.problem.total_weight, 1)
            self.slots = Capacity(self, rule, stretches, multipliers.scale)
            stretches = COARSE_A_JOB * self.problem.n
            if not self.problem.packed:
                stretches = default_stretches(self.problem, COARSE_A_JOB)
        self.capacity = Capacity(self, rule, stretches)
        if not (
            self.heuristic.open()
            and self.capacity.open()
            and self.run.reserve(&self.order, self.problem.n, sizeof(int))
            and self.run.reserve(&self.state, 1, self.capacity.state_bytes)
        ):
            raise MemoryError
        self.capacity.pay_changeovers()

    def ascend(self, bytes start, int64_t iterations, int64_t work):
        """Ascend from the given prices, or with None from those of a good schedule."""
        cdef const double* prices = NULL
        if start is not None:
            prices = <const double*>data_of(start, self.capacity.stretches, sizeof(double))
        self.most_rows, self.most_work = iterations, work
        with nogil:
            if prices:
                self.capacity.set_prices(self.state, prices)
            else:
                self.heuristic.enabled = True
                self.heuristic.construct()
                self.heuristic.enabled = self.capacity.ascent.rule.kind == AVERAGED
                memcpy(self.capacity.members, self.best.sequence, self.problem.n * sizeof(int))
                self.capacity.price_by_order(self.state, self.best.timed())
            self.run.enter(CAPACITY)
            self.ascend_prices()
        if self.path is not None and self.going():
            with nogil:
                self.ascend_paths()
        return self.best.outcome() | {
            "lower": self.capacity.to_bound(self.value),
            "width": self.capacity.width,
            "period": self.capacity.pays_changeovers and self.capacity.changeovers.span * self.capacity.width,
            "scale": self.capacity.scale,
            "prices": (<char*>self.capacity.prices(self.state))[:8 * self.capacity.stretches],
            "history": self.history.as_bytes(),
        }

    cdef bint going(self) noexcept nogil:
        return self.run.stop == RUNNING and self.history.count < self.most_rows and self.run.work < self.most_work

    cdef void note(self, double value, Ascent ascent) noexcept nogil:
        self.history.note(value, self.best.cost if self.best.found() else INFINITY, ascent)

    cdef void ascend_prices(self) noexcept nogil:
        cdef bint averaged = self.capacity.ascent.rule.kind == AVERAGED
        cdef double scale = self.capacity.scale
        self.run.patient = True
        cdef int64_t value = self.capacity.evaluate(self.state)
        self.run.patient = False
        self.value = value
        self.capacity.resume(self.state, STEP_SCALE if averaged else 1)
        while True:
            memcpy(self.order, self.best.sequence, self.problem.n * sizeof(int))
            memcpy(self.heuristic.keys, self.capacity.starts(self.capacity.trial), self.problem.n * sizeof(int64_t))
            sort_in_order(self.problem, self.order, self.heuristic.keys)
            self.best.offer(self.order)
            if self.history.count % POLISH_EVERY == POLISH_EVERY - 1:
                self.heuristic.polish(self.order)
            self.best.prove(self.capacity.to_bound(self.value))
            self.note(value / scale, self.capacity.ascent)
            if not self.going() or averaged and (
                self.capacity.ascent.size < LAST_GAMMA if self.path is None
                else self.capacity.ascent.size < COARSE_GAMMA or 2 * self.history.count > self.most_rows
            ):
                return
            value = self.capacity.iterate(self.state, &self.value, value, self.best.aim())
            if self.run.stop != RUNNING:
                return

    cdef void ascend_paths(self) noexcept nogil:
        """Ascend on the path dual, whose best labels are then prices with a bound at least as high."""
        cdef State* state = <State*>self.run.allocate(1, self.slots.state_bytes)
        cdef int64_t time, value, progress = 0, since = self.history.count
        cdef double latest
        if not (state and self.slots.open() and self.path.multipliers.open(False) and self.path.open()):
            return
        self.path.multipliers.start(self.capacity.least(self.state), self.capacity.scale, STEP_SCALE)
        while self.going():
            if self.path.multipliers.ascent.size < COARSE_GAMMA and not self.path.multipliers.dilation.metric:
                self.path.multipliers.dilate(False)
            value = <int64_t>max(self.path.multipliers.best_value, 0)
            if value - progress > PROGRESS * value:
                progress, since = value, self.history.count
            elif self.history.count - since > PATIENCE + PATIENCE_A_JOB * self.problem.n:
                break
            latest = self.path.iterate()
            if not isnan(latest):
                self.note(latest, self.path.multipliers.ascent)
            if self.history.count % POLISH_EVERY == 0 and self.run.stop == RUNNING:
                self.heuristic.repair(self.path.multipliers.path, self.path.multipliers.path_length,
                                      self.path.multipliers.ends)

        self.run.patient = True
        self.path.multipliers.recall()
        self.path.label()
        for time in range(self.problem.horizon):
            self.slots.ascent.point[time] = (
                self.path.forward.labels[time] - self.path.forward.labels[time + 1]
            ) / self.slots.scale
        self.slots.set_prices(state, self.slots.ascent.point)
        value = self.slots.evaluate(state)
        if self.slots.to_bound(value) >= self.capacity.to_bound(self.value):
            with gil:
                self.capacity, self.state, self.value = self.slots, state, value
