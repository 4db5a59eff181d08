"""The ascent rules. They see only a value and a subgradient, so they serve every bound.

Floating point is safe here: any point gives a valid bound, and the bounds evaluate it exactly.
"""

cimport cython
from libc.math cimport INFINITY, exp, pow, sqrt
from libc.string cimport memcpy

from .runtime cimport Run

# The averaged rule. Its `turn` is the weight of the newest subgradient: less is steadier but slower to turn.
cdef double TURN_FACTOR = 0.7   # times the root of gamma, so that short steps average over more iterations
cdef double LEAST_TURN = 0.04
cdef double MOST_TURN = 0.35
cdef double GROWTH = 1.05       # factor on gamma after a new best value
cdef double SHRINK = 0.75       # and after 1 / turn iterations without one
cdef double LARGEST_GAMMA = 2
cdef double DAMPING = 0.06      # where subgradients cancel, the average is tiny and a pure Polyak step leaps
cdef double SPAN_GROWTH = 5     # from one scale of smoothing to the next
cdef double WEIGHT_GROWTH = 8
cdef double QUICKENING = 1.7    # factor on that at each scale: the broadest errors are the slowest to show
cdef double WIDEST_SPAN = 0.5   # as a share of all coordinates

cdef enum:
    SCALES = 2


cdef void smooth(const double* values, double* out, int count, double span, double weight,
                 bint packed) noexcept nogil:
    """Add to `out` two-sided exponential averages of the values: over `span` neighbours times `weight`,
    then over ever more neighbours with ever more weight.

    Jobs move in answer to the slope of the prices, so the broader an error, the larger its correction. Less so
    unless they are `packed` together, as idle time takes up a move.
    """
    cdef double[<int>SCALES] keep, share, rising, falling  # several at once, as each is a chain of waits
    cdef double up, down, growth = WEIGHT_GROWTH
    cdef int index, scale
    while 0 < span < count * WIDEST_SPAN:
        for scale in range(SCALES):
            keep[scale], rising[scale], falling[scale] = span / (1 + span), 0, 0
            share[scale] = weight * (1 - keep[scale]) / (1 + keep[scale]) if span < count * WIDEST_SPAN else 0
            span *= SPAN_GROWTH
            weight *= growth
            growth *= QUICKENING if packed else 1
        for index in range(count):
            up = down = 0
            for scale in range(SCALES):
                rising[scale] = keep[scale] * rising[scale] + values[index]
                up += share[scale] * rising[scale]
                falling[scale] *= keep[scale]
                down += share[scale] * falling[scale]
                falling[scale] += values[count - 1 - index]
            out[index] += up
            out[count - 1 - index] += down


@cython.final
cdef class Ascent:
    def __cinit__(self, Run run, Rule rule):
        self.run = run
        self.rule = rule
        self.mass = 1

    cdef bint open(self, int dimensions) noexcept nogil:
        return (
            self.run.reserve(&self.point, dimensions, sizeof(double))
            and self.run.reserve(&self.subgradient, dimensions, sizeof(double))
            and self.run.reserve(&self.shaped, dimensions, sizeof(double))
            and self.run.reserve(&self.kept_point, dimensions, sizeof(double))
            and self.run.reserve(&self.kept_subgradient, dimensions, sizeof(double))
        )

    cdef void restart(self, int first, int last, double step_scale) noexcept nogil:
        """Begin anew from `point`. `step_scale` scales the first steps; a warm start wants less than 1."""
        self.first, self.last = first, last
        self.size = self.rule.size * step_scale
        self.temperature = self.rule.temperature
        self.best_value = self.kept_value = -INFINITY
        self.iteration = self.stalled = 0

    cdef void step(self, double value, double upper) noexcept nogil:
        """Move `point` on, given its value and subgradient."""
        cdef const Rule* rule = &self.rule
        cdef double norm = 0, gamma
        cdef int index
        self.run.iterations += 1
        self.iteration += 1
        self.stalled = 0 if value > self.best_value else self.stalled + 1
        self.best_value = max(self.best_value, value)
        if rule.kind == AVERAGED:
            self.step_averaged(value, upper)
            return
        if rule.kind == ANNEALING:
            self.anneal(value)
            return

        if rule.kind == DIMINISHING:
            self.length = self.size / pow(self.iteration, rule.decay)
        else:
            if rule.kind == HALVING and self.stalled >= rule.patience:
                self.size *= rule.low
                self.stalled = 0
            elif rule.kind == FALL_AND_RISE and self.iteration > 1 and value != self.kept_value:
                self.size *= rule.low if value < self.kept_value else rule.high
            self.kept_value = value
            gamma = self.size
            if rule.kind == JITTERED:
                gamma *= rule.low + (rule.high - rule.low) * self.run.uniform()
            for index in range(self.first, self.last):
                norm += self.subgradient[index] * self.subgradient[index]
            self.length = gamma * (upper - value) / (self.mass * norm) if norm > 0 else 0
        for index in range(self.first, self.last):
            self.point[index] += self.length * self.subgradient[index]

    cdef void step_averaged(self, double value, double upper) noexcept nogil:
        """A Polyak step along a running average of shaped subgradients."""
        cdef double turn = min(max(TURN_FACTOR * sqrt(self.size), LEAST_TURN), MOST_TURN)
        cdef double past = 1 - turn if self.iteration > 1 else 0, norm = 0, fresh = 0
        cdef double* direction = self.kept_point
        cdef double* average = self.kept_subgradient
        cdef int index
        if self.stalled * turn >= 1:
            self.size *= SHRINK
            self.stalled = 0
        elif self.stalled == 0:
            self.size = min(self.size * GROWTH, LARGEST_GAMMA)
        for index in range(self.first, self.last):
            direction[index] = past * direction[index] + (1 - past) * self.shaped[index]
            average[index] = past * average[index] + (1 - past) * self.subgradient[index]
            norm += direction[index] * average[index]
            fresh += self.shaped[index] * self.subgradient[index]
        norm += DAMPING * turn * fresh
        self.length = self.size * (upper - self.best_value) / (self.mass * norm) if norm > 0 else 0
        for index in range(self.first, self.last):
            self.point[index] += self.length * direction[index]

    cdef void anneal(self, double value) noexcept nogil:
        """m-SA: accept or reject the point just evaluated, cool, and propose the next."""
        cdef double change = value - self.kept_value
        cdef bint accepted = True
        cdef int first = self.first, index
        if self.iteration > 1:
            if self.rule.metropolis:
                accepted = change >= 0 or self.run.uniform() < exp(change / self.temperature)
            else:
                # The paper's rule, as printed. Once cold it accepts nearly every
                # move, which carries it across the kinks where Metropolis stalls.
                accepted = change <= 0 or exp(-change / self.temperature) < self.run.uniform()
            self.temperature *= self.rule.cooling
            self.size *= self.rule.decay
        if accepted:
            self.kept_value = value
            memcpy(self.kept_point + first, self.point + first, (self.last - first) * sizeof(double))
            memcpy(self.kept_subgradient + first, self.subgradient + first,
                   (self.last - first) * sizeof(double))
        self.length = self.size
        for index in range(first, self.last):
            self.point[index] = (
                self.kept_point[index] + self.size * self.run.uniform() * self.kept_subgradient[index]
            )
