cimport cython
from libc.stdint cimport int64_t

from .capacity cimport Capacity, State
from .model cimport Part, Precedence


@cython.final
cdef class PathLoop(Part):
    cdef Precedence precedence
    cdef Multipliers multipliers
    cdef Graph graph
    cdef Tightening tightening
    cdef Exploration exploration
    cdef PathBranches branches
    cdef bint branching     # for tests: branch in place of any search that can be avoided
    cdef int tracked        # jobs that get penalties at a time, at the root
    cdef int64_t began      # the run's effort when the root's ascent did
    cdef int64_t searched   # and the effort of the last search there
    cdef double last_gap    # when that search began
    cdef double reach       # the gap from which a search is tried in a branch
    cdef int64_t allowance  # the effort that such a search is set against

    cdef bint open(self, Capacity capacity, const State* state) noexcept nogil
    cdef void resume(self, const double* point) noexcept nogil
    cdef void solve(self) noexcept nogil
    cdef void close_branch(self) noexcept nogil
    cdef bint is_worth_a_search(self) noexcept nogil
    cdef Verdict search_root(self) noexcept nogil
    cdef Verdict search_branch(self) noexcept nogil
    cdef bint going(self) noexcept nogil

    cdef inline bint at_root(self) noexcept nogil:
        return not (self.branches.begun() or self.branching)
