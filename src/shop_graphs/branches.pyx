"""Which job to branch on, on several machines. Each branch begins from a copy of the root's graph."""

cimport cython

from .ascent cimport Moments
from .search cimport Branches

cdef double FLAT_SLOPE = 0.001  # of the mean weight: what a job that costs nothing where it is counts for


@cython.final
cdef class ShopBranches(Branches):
    def __cinit__(self, Relaxation relaxation):
        self.graph, self.root = relaxation.graph, Diagram(self)

    cdef bint open(self) noexcept nogil:
        return (self.begun() or self.root.copy(self.graph)) and Branches.open(self)

    cdef double promise(self, int job, const Moments* moments, double variance) noexcept nogil:
        """How much its cost varies, which is the figure, or else its end."""
        cdef double flat = FLAT_SLOPE * (self.shop.total_weight + 1.0) / self.n
        cdef double costs = moments.figure_squares / moments.visits - (moments.figures / moments.visits) ** 2
        return costs / (self.ascent.scale * self.ascent.scale) + flat * flat * (variance - 0.01)

    cdef bint restart(self) noexcept nogil:
        return self.graph.copy(self.root)
