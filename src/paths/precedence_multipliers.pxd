cimport cython
from libc.stdint cimport int64_t, uint64_t

from .model cimport Pair, Part


@cython.final
cdef class PrecedenceMultipliers(Part):
    cdef int count        # of precedences that have a multiplier; 0 unless opened
    cdef Pair* pairs
    cdef int64_t* values  # their multipliers, scaled,
    cdef double* limits   # and a limit on each
    cdef int64_t* slopes  # by job, scaled: the multipliers of its precedences out, less those in
    cdef int64_t* constants    # and what those in charge for its length
    cdef int64_t* centres  # by job: a likely end
    cdef double* offsets  # and by how much the ends on the latest path are past it, in all

    cdef bint open(self, int most, double label_range) noexcept nogil
    cdef void settle(self, const double* point, int64_t scale) noexcept nogil
    cdef void find_subgradient(self, const double* point, double* subgradient) noexcept nogil
    cdef double pull(self, int job) noexcept nogil
    cdef int64_t crossing(self, const uint64_t* members) noexcept nogil

    cdef inline void visit(self, int job, int64_t end) noexcept nogil:
        self.offsets[job] += end - self.centres[job]
