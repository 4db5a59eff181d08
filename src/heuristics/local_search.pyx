"""The interface of a neighbourhood."""

from .model cimport Part


cdef class LocalSearch(Part):
    cdef bint open(self) noexcept nogil:
        return True

    cdef bint improve(self, int* sequence, int reach) noexcept nogil:
        return False

    cdef double score(self, const int* sequence) noexcept nogil:
        return self.best.timing.score(sequence, self.problem.n)
