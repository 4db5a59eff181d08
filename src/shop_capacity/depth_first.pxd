cimport cython
from libc.stdint cimport int64_t

from .capacity cimport State
from .heuristics cimport Annealer
from .model cimport Part


cdef struct Level:
    # A node: one machine is to take a job, or to stop.
    int machine
    int taken      # by the child in hand: a job, or n for the stop
    int next, count  # of its children
    int64_t number   # in the trail


@cython.final
cdef class ShopSearch(Part):
    cdef ShopCapacity capacity
    cdef Annealer annealer
    cdef UnlinkedPrefixes prefixes
    cdef Level* levels
    cdef char* states     # by level
    cdef int* children    # by level, the most promising first
    cdef int64_t* keys    # scratch
    cdef int* schedule
    cdef int64_t visited

    cdef void search(self, const State* root, double effort) noexcept nogil
    cdef bint reserve(self, int depth) noexcept nogil
    cdef bint visit(self, int depth) noexcept nogil
    cdef bint may_take(self, int machine, int job) noexcept nogil
    cdef void note(self, int depth) noexcept nogil
    cdef void offer(self) noexcept nogil

    cdef inline State* state(self, int64_t depth) noexcept nogil:
        return <State*>(self.states + depth * self.capacity.state_bytes)
