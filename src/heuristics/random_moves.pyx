"""The interface of a neighbourhood that an annealer draws from."""

from libc.math cimport fabs

from .model cimport Part


cdef class RandomMoves(Part):
    cdef bint open(self) noexcept nogil:
        return False

    cdef void load(self, const int* sequence) noexcept nogil:
        pass

    cdef void wander(self, double most) noexcept nogil:
        pass

    cdef void learn(self, const int* path, int length) noexcept nogil:
        pass

    cdef void moved(self, int first, int last, double cost) noexcept nogil:
        cdef int place
        for place in range(first, last):
            self.places[self.sequence[place]] = place
        self.cost = cost
        if cost < self.best.cost:
            self.best.offer(self.sequence)

    cdef void find_delay(self, BlockMoves moves) noexcept nogil:
        """Of the sequence that `moves` has timed."""
        cdef int n = self.problem.n, place
        self.delay = <double>self.problem.total_weight / n + self.problem.total_fee / (self.problem.total_length + 1.0)
        for place in range(n):
            self.delay += fabs(moves.slots[n].slopes - moves.slots[place].slopes) / n
