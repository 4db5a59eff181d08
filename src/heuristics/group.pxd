cimport cython
from libc.stdint cimport int64_t, uint64_t

from .model cimport Part
from .runtime cimport scramble


cdef struct Block:
    Sequence* line
    int first, last


@cython.final
cdef class Group(Part):
    cdef Sequences plan
    cdef Successors successors
    cdef int number
    cdef const int* owners  # by job: the number of the group that may move it in this turn, or -1
    cdef int* machines      # of the group,
    cdef int machine_count
    cdef int* members       # and the jobs that it may move, by family and due date
    cdef int count
    cdef int* spare         # room for two sequences,
    cdef int saved          # and how much of it holds the jobs of spliced machines
    cdef Sequence removed   # jobs that are on no machine for the while,
    cdef int64_t* keys      # and by job: their order
    cdef uint64_t random_state
    cdef int64_t work       # in this turn
    cdef double temperature
    cdef double changeover  # a mean one's time
    cdef bint watches       # it offers each schedule that beats the incumbent
    cdef char[64] padding   # keeps threads off each other's cache lines

    cdef bint open(self) noexcept nogil
    cdef double allowance(self, uint64_t bits) noexcept nogil
    cdef bint attempt(self, Proposal* proposals, int count, double most) noexcept nogil
    cdef void splice(self, Sequence* line, int first, int last, const int* jobs, int count) noexcept nogil
    cdef void settle(self, bint undoes) noexcept nogil
    cdef void watch(self) noexcept nogil

    cdef inline void begin(self, double temperature, uint64_t seed) noexcept nogil:
        """A turn, with no machine and no job."""
        self.temperature, self.random_state, self.work, self.count, self.machine_count = temperature, seed, 0, 0, 0

    cdef inline void add_machine(self, int machine) noexcept nogil:
        self.machines[self.machine_count] = machine
        self.machine_count += 1

    cdef inline void add_job(self, int job) noexcept nogil:
        self.members[self.count] = job
        self.count += 1

    cdef inline uint64_t random_bits(self) noexcept nogil:
        self.random_state += 0x9E3779B97F4A7C15ULL
        return scramble(self.random_state)

    cdef inline Sequence* line_of(self, int job) noexcept nogil:
        return &self.plan.lines[self.plan.places[job].machine]

    cdef inline int place_of(self, int job) noexcept nogil:
        return self.plan.places[job].index

    cdef inline Sequence* any_line(self, uint64_t bits) noexcept nogil:
        return &self.plan.lines[self.machines[below(bits, self.machine_count)]]


cdef inline int below(uint64_t bits, int count) noexcept nogil:
    """By the lowest 20 bits."""
    return (bits & 0xFFFFF) * count >> 20
