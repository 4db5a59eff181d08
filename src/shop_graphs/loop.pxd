cimport cython
from libc.stdint cimport int64_t

from .heuristics cimport Annealer
from .model cimport Part
from .shop_capacity cimport ShopCapacity


cdef struct Trial:
    # The last beam in one direction.
    double width, effort, bound


@cython.final
cdef class ShopLoop(Part):
    cdef Annealer annealer
    cdef Relaxation relaxation
    cdef Refinement refinement
    cdef ShopBeam beam
    cdef ShopBranches branches
    cdef bint branching     # for tests: branch in place of any search that can be avoided
    cdef int direction      # 1 to search only forward, or -1 only backward
    cdef bint resumed       # the root is a branch of another run
    cdef Trial[2] trials    # at the root: forward, and backward
    cdef int64_t beam_bound  # the best of those
    cdef double credit      # effort that the root's beams are owed, for what the branches have had

    cdef bint open(self, ShopCapacity capacity) noexcept nogil
    cdef void close(self) noexcept nogil
    cdef void resume(self, const int64_t* record) noexcept nogil
    cdef void solve(self, int64_t horizon) noexcept nogil
    cdef bint build(self, int64_t horizon) noexcept nogil
    cdef bint close_branch(self) noexcept nogil
    cdef bint converge(self) noexcept nogil
    cdef bint search(self, Trial* trials, double effort) noexcept nogil
    cdef bint widen(self, Trial* trials) noexcept nogil
    cdef void return_to_root(self) noexcept nogil

    cdef inline bint at_root(self) noexcept nogil:
        return not (self.branches.begun() or self.resumed)

    cdef inline bint branches_lead(self) noexcept nogil:
        return self.best.lower > self.beam_bound or self.resumed or self.branching
