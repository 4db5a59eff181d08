cimport cython
from libc.stdint cimport int64_t, uint64_t

from .model cimport Part


cdef struct Block:
    Sequence* line
    int first, last


@cython.final
cdef class ShopMoves(Part):
    cdef Sequences plan
    cdef bint by_setups     # jobs form no batches, so a good neighbour is one with a short setup
    cdef int* machines      # of the group,
    cdef int machine_count
    cdef int* members       # and their jobs, by family and rank
    cdef int count
    cdef int* spare         # room for two sequences
    cdef uint64_t random_state
    cdef int64_t work       # in this turn
    cdef double temperature
    cdef bint watches       # it offers each schedule that beats the incumbent
    cdef char[64] padding   # keeps threads off each other's cache lines

    cdef bint open(self) noexcept nogil
    cdef void wander(self, int64_t work) noexcept nogil
    cdef void propose(self) noexcept nogil
    cdef int quick_successor(self, const Sequence* line, int place) noexcept nogil
    cdef bint exchange(self, Block one, Block other, double most) noexcept nogil
    cdef bint attempt(self, Proposal* proposals, int count, double most) noexcept nogil
    cdef uint64_t random_bits(self) noexcept nogil

    cdef inline void begin(self, double temperature, uint64_t seed) noexcept nogil:
        """A turn, with an empty group."""
        self.temperature, self.random_state, self.work, self.count, self.machine_count = temperature, seed, 0, 0, 0

    cdef inline void add_machine(self, int machine) noexcept nogil:
        self.machines[self.machine_count] = machine
        self.machine_count += 1

    cdef inline void add_job(self, int job) noexcept nogil:
        self.members[self.count] = job
        self.count += 1
