cimport cython
from libc.stdint cimport int64_t

from .beam cimport Beam
from .builder cimport Builder
from .compaction cimport Compaction
from .heuristic cimport Heuristic
from .multipliers cimport Multipliers
from .network cimport Network
from .path cimport PathDual
from .penalties cimport Penalties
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
    cdef Builder builder
    cdef Compaction compaction
    cdef Penalties penalties
    cdef Search search
    cdef Beam beam
    cdef bint depth_first  # the search to use: asked for, or left when a beam runs out of memory
    cdef int final_nodes  # of the network that was last surveyed for a search

    cdef void solve(self, const int64_t* least, int64_t scale) noexcept nogil
    cdef void tighten(self) noexcept nogil
    cdef void ascend(self) noexcept nogil
    cdef bint explore(self, int64_t effort, bint settled) noexcept nogil
