cimport cython
from libc.stdint cimport int64_t

from .heuristics cimport Heuristic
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
    cdef Branches branches
    cdef bint depth_first   # the search to use: asked for, or left when a beam runs out of memory
    cdef bint branching     # asked for, in place of any search that can be avoided
    cdef bint sparing       # asked for: a core and very few penalties, however small the network
    cdef bint converged     # on the core, so that a search can begin at once
    cdef int64_t rehearsal  # the effort that the core took
    cdef bint stuck         # the last beam promised less than a branch, and there is a job to branch on
    cdef bint yields        # the next beam would cost so much that it must branch
    cdef int iterations     # in a round
    cdef double reach       # the gap from which a search is tried in a branch
    cdef int64_t allowance  # the effort that such a search is set against
    cdef int64_t annealed   # the run's effort when annealing last had its turn

    cdef bint open(self) noexcept nogil
    cdef void solve(self) noexcept nogil
    cdef void start(self, const int64_t* least, int64_t scale) noexcept nogil
    cdef void resume(self) noexcept nogil
    cdef bint hands_over(self) noexcept nogil
    cdef bint build(self) noexcept nogil
    cdef double rehearse(self, double share) noexcept nogil
    cdef void begin(self) noexcept nogil
    cdef bint may_dilate(self) noexcept nogil
    cdef bint tighten(self) noexcept nogil
    cdef bint divide(self) noexcept nogil
    cdef void converge(self, double slow, int64_t work) noexcept nogil
    cdef void ascend(self) noexcept nogil
    cdef void anneal(self) noexcept nogil
    cdef double width_before_branching(self) noexcept nogil
    cdef bint flooded(self, double width) noexcept nogil
    cdef bint too_dear(self, double effort, int64_t spent) noexcept nogil
    cdef bint explore(self, int64_t spent, bint settled) noexcept nogil
