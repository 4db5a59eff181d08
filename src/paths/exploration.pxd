cimport cython
from libc.stdint cimport int64_t

from .heuristics cimport Heuristic
from .model cimport Part
from .search cimport Beam, Search


cdef enum Verdict:
    # What a search that has not closed the gap leaves to do.
    ASCEND, BRANCH
    FLOODED  # by ties, which no wider beam would get past. There is a job to branch on
    NO_MEMORY


@cython.final
cdef class Exploration(Part):
    cdef Graph graph
    cdef Heuristic heuristic
    cdef PathBranches branches
    cdef Beam beam
    cdef Search tree
    cdef bint depth_first  # the search to use: asked for, or left when a beam runs out of memory

    cdef Verdict search(self, int64_t spent, bint settled) noexcept nogil
    cdef Verdict search_depth_first(self, int64_t spent, double settled_gap) noexcept nogil
    cdef bint is_flooded(self) noexcept nogil
