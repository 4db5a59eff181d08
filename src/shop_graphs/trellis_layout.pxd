cimport cython
from libc.stdint cimport int64_t, uint64_t

from .kernels cimport StoredTrellis
from .model cimport MachineKind, Part, Problem


@cython.final
cdef class TrellisLayout(Part):
    cdef StoredTrellis* kinds  # without their labels and rates
    cdef int** members         # by kind: its jobs, by family
    cdef int64_t tick, scale, horizon
    cdef int chunks
    cdef int64_t work          # of a pass
    cdef int margin            # ticks that a step can take
    cdef int most_jobs, most_families, most_trees  # of any kind
    cdef PairRule pairs
    cdef Nesting nesting

    # Of the kind in hand.
    cdef int64_t used      # of its code
    cdef uint64_t* lanes   # by job of the family in hand, and lane: its successors
    cdef int* partial      # by family: whether those differed between the lanes of the last chunk

    cdef bint build(self, int64_t tick, int64_t horizon, int64_t scale) noexcept nogil
    cdef void close(self) noexcept nogil
    cdef bint add_kind(self, StoredTrellis* stored, const MachineKind* kind, int* members) noexcept nogil
    cdef void add_job(self, StoredTrellis* stored, const MachineKind* kind, int job, int place) noexcept nogil
    cdef void add_changes(self, StoredTrellis* stored, Problem problem, const int* members) noexcept nogil
    cdef bint has_changed(self, int first, int last, int chunk) noexcept nogil
    cdef bint add_forks(self, StoredTrellis* stored, int family, int chunk) noexcept nogil
