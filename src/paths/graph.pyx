"""What the engine asks of a graph in which schedules are paths."""

from libc.math cimport exp
from libc.stdint cimport int64_t

from .capacity cimport Capacity, State
from .model cimport Precedence
from .search cimport Bound

cdef double DEAR_PROOF = 2e10  # effort. A beam that leaves a share x of the gap
cdef double PROOF_RATE = 7     # needs about exp(rate * x) times its own to close it


cdef class Graph(Bound):
    def __cinit__(self, Multipliers multipliers, Precedence precedence, *_arguments):
        self.multipliers, self.precedence = multipliers, precedence

    cdef bint may_fit(self) noexcept nogil:
        return False

    cdef int64_t ticks(self) noexcept nogil:
        return self.problem.horizon

    cdef bint take_prices(self, Capacity capacity, const State* state) noexcept nogil:
        self.multipliers.start(capacity.least(state), capacity.scale, FIRST_STEP_SCALE)
        return True

    cdef bint build(self, int64_t large, double share) noexcept nogil:
        return False

    cdef void iterate(self) noexcept nogil:
        pass

    cdef void reduce(self) noexcept nogil:
        pass

    cdef void narrow(self) noexcept nogil:
        self.reduce()

    cdef void find_penalties(self, int jobs) noexcept nogil:
        pass

    cdef bint prefers_branches(self, int64_t effort, double left) noexcept nogil:
        """A beam that leaves little of the gap soon closes it, but one that leaves most of it never does."""
        return self.may_branch(effort) and effort * exp(PROOF_RATE * left) > DEAR_PROOF

    cdef bint may_branch(self, int64_t effort) noexcept nogil:
        return True

    cdef int64_t size(self) noexcept nogil:
        return 0

    cdef int64_t effort(self) noexcept nogil:
        return 0

    cdef void close(self) noexcept nogil:
        pass
