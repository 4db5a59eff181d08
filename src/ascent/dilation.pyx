"""Shor's r-algorithm on the multipliers: the metric shrinks across each kink that a line search meets.

Slow to start and quadratic a step, but it follows ridges on which subgradient steps only creep.
"""

cimport cython
from libc.math cimport sqrt
from libc.string cimport memset

from .runtime cimport Run

cdef double CONTRACTION = 0.75  # share of the metric taken away across a kink
cdef double FAR_CONTRACTION = 0.95
cdef double FIRST_GAMMA = 0.3
cdef double LONGER = 1.2        # factor on the step while a line search goes on
cdef double SHORTER = 0.95      # and when its first step already overshoots


@cython.final
cdef class Dilation:
    def __cinit__(self, Run run):
        self.run = run

    cdef bint open(self, int size, const double* diagonal, bint far_off) noexcept nogil:
        """Begin, or begin again. From a start that is `far_off`, the metric shrinks faster."""
        cdef int n = size, index
        self.size, self.steps = size, 0
        self.contraction, self.shorter = FAR_CONTRACTION if far_off else CONTRACTION, 1 if far_off else SHORTER
        if not (
            n <= MOST_DIMENSIONS
            and self.run.reserve(&self.direction, n, sizeof(double))
            and self.run.reserve(&self.previous, n, sizeof(double))
            and self.run.reserve(&self.image, n, sizeof(double))
            and self.run.reserve(&self.metric, n * n, sizeof(double))
        ):
            return False
        memset(self.metric, 0, n * n * sizeof(double))
        for index in range(n):
            self.metric[index * (n + 1)], self.direction[index] = diagonal[index], 0
        return True

    cdef void close(self) noexcept nogil:
        self.run.release(&self.metric)

    cdef double apply(self, const double* vector, double* image) noexcept nogil:
        """Multiply by the metric, and return the vector's squared length in it."""
        cdef int n = self.size, row, column
        cdef const double* entries
        cdef double total = 0, factor
        for column in range(n):
            image[column] = 0
        for row in range(n):
            entries, factor = self.metric + row * n, vector[row]
            for column in range(n if factor else 0):
                image[column] += factor * entries[column]
        for row in range(n):
            total += vector[row] * image[row]
        return total

    cdef void step(self, double* point, const double* subgradient, double gap) noexcept nogil:
        cdef int n = self.size, row, column
        cdef double* entries
        cdef double slope = 0, norm, factor
        self.run.iterations += 1
        for row in range(n):
            slope += subgradient[row] * self.direction[row]
        if slope > 0:
            self.steps += 1
            self.length *= LONGER if self.steps > 2 else 1
        else:
            for row in range(n):
                self.previous[row] -= subgradient[row]
            norm = self.apply(self.previous, self.image) if self.steps else 0
            for row in range(n if norm > 0 else 0):
                entries, factor = self.metric + row * n, self.contraction * self.image[row] / norm
                for column in range(n):
                    entries[column] -= factor * self.image[column]
            norm = self.apply(subgradient, self.direction)
            factor = 1 / sqrt(norm) if norm > 0 else 0
            for row in range(n):
                self.direction[row] *= factor
                self.previous[row] = subgradient[row]
            if self.steps == 0:
                self.length = FIRST_GAMMA * gap * factor
            elif self.steps == 1:
                self.length *= self.shorter
            self.steps = 1
            self.run.work += n * n
        for row in range(n):
            point[row] += self.length * self.direction[row]
