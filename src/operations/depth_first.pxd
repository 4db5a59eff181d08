cimport cython
from libc.stdint cimport int64_t

from .capacity cimport State
from .heuristics cimport Annealer
from .model cimport Part, Resource


cdef struct Level:
    # A node: some job is to start next.
    int next, count   # of its children. Each is a job times m, plus a machine
    int64_t cost, now
    int64_t value     # of the bound for the jobs that are left
    bint repriced
    int64_t number    # in the trail
    Resource machine, tool  # as they were before the child in hand


@cython.final
cdef class ListSearch(Part):
    cdef OrderCapacity capacity
    cdef PartialList partial
    cdef Propagation propagation
    cdef ListMemo memo
    cdef Annealer annealer
    cdef Level* levels
    cdef char* states     # by level
    cdef int64_t* windows  # by level
    cdef int* children    # by level, the most promising first
    cdef int64_t* keys    # scratch, by child
    cdef int64_t* entry   # scratch, for the trail
    cdef int* schedule    # the list so far, and its machines
    cdef int fan          # the most children of a node
    cdef int64_t visited

    cdef void search(self, State* root) noexcept nogil
    cdef bint reserve(self, int depth) noexcept nogil
    cdef void descend(self, int depth, int child) noexcept nogil
    cdef void undo(self, int depth) noexcept nogil
    cdef bint visit(self, int depth) noexcept nogil
    cdef void reprice(self, int depth, int64_t room) noexcept nogil
    cdef bint trim_by_prices(self, int64_t value, int64_t room) noexcept nogil
    cdef int list_children(self, int depth, int* children) noexcept nogil
    cdef bint is_first_of_equals(self, int machine) noexcept nogil
    cdef bint is_loose(self, int job) noexcept nogil
    cdef void note(self, int depth) noexcept nogil

    cdef inline State* state(self, int64_t depth) noexcept nogil:
        return <State*>(self.states + depth * self.capacity.state_bytes)
