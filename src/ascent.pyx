"""The ascent rules. They see only a value and a subgradient, so they serve every bound.

Floating point is safe here: any point gives a valid bound, and the bounds evaluate it exactly.
"""

cimport cython
from libc.math cimport INFINITY, exp, pow
from libc.string cimport memcpy

from .run cimport T

cdef double MEMORY = 0.75  # weight of the past in the averaged direction: steadier, but slower to turn
cdef double GROWTH = 1.1   # factor on its step after a new best value
cdef double SHRINK = 0.8   # and after PATIENCE iterations without one
cdef int PATIENCE = 3
cdef double LARGEST_GAMMA = 2


cdef void smooth(const double* values, double* out, int count, double span, double weight) noexcept nogil:
    """Add to `out` the values' two-sided exponential average over `span` neighbours, times `weight`."""
    cdef double keep = span / (1 + span), rising = 0, falling = 0
    cdef int index
    weight *= (1 - keep) / (1 + keep)
    for index in range(count):
        rising = keep * rising + values[index]
        out[index] += weight * rising
        falling *= keep
        out[count - 1 - index] += weight * falling
        falling += values[count - 1 - index]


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

    cdef void restart(self, int first, int last, double boldness) noexcept nogil:
        """Begin anew from `point`. `boldness` scales the first steps; a warm start wants less than 1."""
        self.first, self.last = first, last
        self.size = self.rule.size * boldness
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
        cdef double past = T(0, MEMORY) if self.iteration > 1 else 0, norm = 0, fresh = 0
        cdef double* direction = self.kept_point
        cdef double* average = self.kept_subgradient
        cdef int index
        if self.stalled >= T(1, PATIENCE):
            self.size *= T(2, SHRINK)
            self.stalled = 0
        elif self.stalled == 0:
            self.size = min(self.size * T(3, GROWTH), T(4, LARGEST_GAMMA))
        for index in range(self.first, self.last):
            direction[index] = past * direction[index] + (1 - past) * self.shaped[index]
            average[index] = past * average[index] + (1 - past) * self.subgradient[index]
            norm += direction[index] * average[index]
            fresh += self.shaped[index] * self.subgradient[index]
        # Where subgradients cancel, the average is tiny and a pure Polyak step would leap.
        norm += T(5, 0.02) * fresh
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
