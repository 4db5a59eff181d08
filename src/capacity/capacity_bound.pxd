cimport cython
from libc.stdint cimport int64_t

from .heuristics cimport Polisher
from .search cimport Bound, Prefix


@cython.final
cdef class CapacityBound(Bound):
    cdef Capacity capacity
    cdef Polisher polisher
    cdef State** states  # by depth, made on first use; each starts as a copy of the one before
    cdef int64_t* idle   # by depth: ascents since one last pruned its node
    cdef int64_t* noted  # by depth: the number of its prices in the trail,
    cdef int64_t notes        # which has had this many
    cdef bint feeds_network   # whose effort grows with the windows
    cdef double step_scale      # of the next ascent at the root
    cdef int64_t slack        # scaled: how far the root's bound may rise before it prunes
    cdef int64_t narrowed_at  # the gap when the windows were last trimmed

    cdef bint open(self) noexcept nogil
    cdef void improve_root(self, double prize, int64_t work) noexcept nogil
    cdef void bound_changeovers(self) noexcept nogil
    cdef void narrow_windows(self) noexcept nogil
    cdef void narrow_window(self, int job) noexcept nogil
    cdef void note(self, const Prefix* prefix) noexcept nogil
