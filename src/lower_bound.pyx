"""The core's entry for `lower_bound`: one ascent on the whole instance, with its history.

Due dates must be from 0 to the horizon.
"""

cimport cython
from libc.math cimport isnan
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from .ascent cimport AVERAGED
from .capacity cimport Capacity, State, default_stretches
from .entries cimport BoundEntry
from .heuristics cimport Heuristic
from .model cimport Part, sort_in_order
from .pairs cimport PathDual
from .paths cimport Multipliers
from .runtime cimport RUNNING

# The averaged rule ascends on coarse prices and then, where slots are affordable, on the path dual.
cdef int COARSE_A_JOB = 4         # stretches
cdef double COARSE_GAMMA = 0.03   # the step at which it moves on to the path dual
cdef double PROGRESS = 5e-5       # relative rise of the path dual, without which it ends after
cdef int STALLS = 100           # this many iterations,
cdef int STALLS_A_JOB = 3       # and this many a job
cdef double STEP_SCALE = 0.3
cdef int POLISH_EVERY = 25        # iterations between local searches


@cython.final
cdef class DualAscent(BoundEntry):
    cdef Heuristic heuristic
    cdef Capacity capacity  # the first grid
    cdef Capacity slots     # None unless the path dual follows
    cdef PathDual path
    cdef int* order

    def __cinit__(self, Part _first, dict rule, int64_t stretches):
        averaged = rule["kind"] == AVERAGED
        self.heuristic = Heuristic(self, averaged)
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
        self.pricing = self.capacity = Capacity(self, rule, stretches)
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
        self.ascend_prices(start, iterations, work)
        if self.path is not None and self.going():
            with nogil:
                self.ascend_paths()
        pays = self.pricing is self.capacity and self.capacity.pays_changeovers
        return self.outcome() | {
            "lower": self.pricing.to_bound(self.value),
            "period": pays and self.capacity.changeovers.span * self.capacity.width,
        }

    cdef void price_a_schedule(self) noexcept nogil:
        self.heuristic.enabled = True
        self.heuristic.construct()
        self.heuristic.enabled = self.capacity.ascent.rule.kind == AVERAGED
        memcpy(self.capacity.members, self.best.sequence, self.problem.n * sizeof(int))
        self.capacity.price_by_order(self.state, self.best.timed())

    cdef void find_schedules(self) noexcept nogil:
        memcpy(self.order, self.best.sequence, self.problem.n * sizeof(int))
        memcpy(self.heuristic.keys, self.capacity.starts(self.capacity.trial), self.problem.n * sizeof(int64_t))
        sort_in_order(self.problem, self.order, self.heuristic.keys)
        self.best.offer(self.order)
        if self.history.count % POLISH_EVERY == POLISH_EVERY - 1:
            self.heuristic.polish(self.order)

    cdef bint has_converged(self) noexcept nogil:
        if self.path is None:
            return BoundEntry.has_converged(self)
        return self.capacity.ascent.size < COARSE_GAMMA or 2 * self.history.count > self.most_rows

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
            elif self.history.count - since > STALLS + STALLS_A_JOB * self.problem.n:
                break
            latest = self.path.iterate()
            if not isnan(latest):
                self.note(latest, self.path.multipliers.ascent)
            if self.history.count % POLISH_EVERY == 0 and self.run.stop == RUNNING:
                self.heuristic.repair(self.path.multipliers.path, self.path.multipliers.path_length,
                                      self.path.multipliers.ends)

        self.run.uninterruptible = True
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
                self.pricing, self.state, self.value = self.slots, state, value
