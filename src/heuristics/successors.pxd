cimport cython

from .model cimport Part


cdef enum:
    SUCCESSORS = 8


@cython.final
cdef class Successors(Part):
    cdef int* jobs   # by kind: for the start, and then for each job. NULL where jobs form batches or have no setups

    cdef bint open(self) noexcept nogil
    cdef void list_after(self, int kind, int job, int span) noexcept nogil
    cdef void learn(self, const int* path, int length) noexcept nogil

    cdef inline int* after(self, int kind, int job) noexcept nogil:
        """The likeliest first. `job` is -1 for the start."""
        return self.jobs + (<size_t>kind * (self.n + 1) + job + 1) * SUCCESSORS
