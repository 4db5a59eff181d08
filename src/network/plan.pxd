cimport cython
from libc.stdint cimport int64_t

from .heuristics cimport Heuristic
from .kernels cimport int64_t
from .model cimport Part, Precedence
from .search cimport Beam, Search


@cython.final
cdef class NetworkPlan(Part):
    cdef Heuristic heuristic
    cdef Precedence precedence
    cdef Multipliers multipliers
    cdef Relaxation paths
    cdef Search search
    cdef Beam beam
    cdef bint depth_first  # the search to use: asked for, or left when a beam runs out of memory
    cdef int iterations    # in a round
    cdef double heuristic_share

    cdef void solve(self, const int64_t* least, int64_t scale) noexcept nogil
    cdef void tighten(self) noexcept nogil
    cdef void ascend(self) noexcept nogil
    cdef bint explore(self, int64_t effort, bint settled) noexcept nogil
