cimport cython
from libc.stdint cimport int64_t

from .heuristics cimport Heuristic
from .model cimport Part


@cython.final
cdef class Tightening(Part):
    cdef Graph graph
    cdef Multipliers multipliers
    cdef Heuristic heuristic
    cdef PathBranches branches
    cdef int64_t large   # nodes from which a graph gets a core
    cdef bint shrinking  # the last removal took a fair share of the graph
    cdef bint converged  # on the core, so that a search can begin at once

    cdef bint build(self) noexcept nogil
    cdef double ascend_on_core(self) noexcept nogil
    cdef void begin(self) noexcept nogil
    cdef bint dilate_if(self, DilationStart moment) noexcept nogil
    cdef bint is_slow(self, double last_gap) noexcept nogil
    cdef void converge(self, int64_t work) noexcept nogil
    cdef void ascend(self) noexcept nogil
