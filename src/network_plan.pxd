cimport cython
from libc.stdint cimport int64_t

from .beam cimport Beam
from .heuristic cimport Heuristic
from .multipliers cimport Multipliers
from .network cimport Network
from .network_bound cimport NetworkBound
from .path cimport PathDual
from .precedence cimport Precedence
from .run cimport Run
from .search cimport Search


@cython.final
cdef class NetworkPlan:
    cdef Run run
    cdef Heuristic heuristic
    cdef Precedence precedence
    cdef Multipliers multipliers
    cdef PathDual path
    cdef Network network
    cdef NetworkBound bound
    cdef Search search
    cdef Beam beam

    cdef bint open(self) noexcept nogil
    cdef void solve(self) noexcept nogil
    cdef void ascend_paths(self) noexcept nogil
    cdef void ascend_pairs(self) noexcept nogil
