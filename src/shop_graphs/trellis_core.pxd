cimport cython
from libc.stdint cimport int32_t, int64_t

from .kernels cimport Program, StoredTrellis, TrellisJob
from .model cimport Part


cdef struct Window:
    int first, last  # chunks


@cython.final
cdef class TrellisCore(Part):
    cdef TrellisLayout layout
    cdef Buckets clock
    # By kind, as the layout has them:
    cdef int32_t** programs
    cdef int32_t** code
    cdef int64_t work     # of a pass
    cdef double* limits   # by job: the most that its nodes cost, with their time and less its multiplier
    cdef Window* windows  # by kind and job
    cdef double* borders  # scratch: when each stretch of one kind begins
    cdef int32_t* trees   # scratch: what each of a program's has become

    cdef bint select(self, double margin) noexcept nogil
    cdef void close(self) noexcept nogil
    cdef void find_borders(self, int kind) noexcept nogil
    cdef void find_least(self, int kind) noexcept nogil
    cdef void find_windows(self, int kind) noexcept nogil
    cdef bint copy_kind(self, int kind) noexcept nogil
    cdef void copy(self, Program* to, const StoredTrellis* stored, const Window* windows, int chunk,
                   int family) noexcept nogil

    cdef inline int first_stretch(self, const TrellisJob* task) noexcept nogil:
        return max(task.released, 0) * self.layout.tick // self.clock.width

    cdef inline bint has_node(self, int kind, int job, int chunk) noexcept nogil:
        cdef const Window* window = self.windows + <int64_t>kind * self.n + job
        return window.first <= chunk <= window.last
