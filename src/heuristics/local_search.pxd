from .model cimport Part


cdef class LocalSearch(Part):
    cdef bint open(self) noexcept nogil
    # Improve a sequence by moves that span at most `reach` places. False if none gains, or the run stops.
    cdef bint improve(self, int* sequence, int reach) noexcept nogil
    # Its cost, with a heavy price on any broken window.
    cdef double score(self, const int* sequence) noexcept nogil
