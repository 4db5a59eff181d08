cimport cython
from libc.stdint cimport int64_t

from .model cimport Part


cdef enum:
    MOST_SEARCHED = 120  # jobs, beyond which a search closes only a narrow gap


@cython.final
cdef class Annealer(Part):
    cdef bint enabled
    cdef Cooler cooler
    cdef Sequences plan
    cdef Dispatcher dispatcher
    cdef Pool pool
    cdef double heat        # what it typically costs to put a job one place wrong
    cdef Energy rates
    cdef double ramp        # the run's effort by which it may have its whole share
    cdef bint alone         # no other work is left
    cdef double work        # of the next cooling
    cdef bint reheats       # coolings have grown as long as they will
    cdef bint warm          # the next one is to keep more of the best schedule
    cdef int64_t fruitful   # its effort until it last found a better schedule
    cdef double owed        # effort
    cdef int64_t last_turn  # the run's other effort when that was reckoned

    cdef double steps_a_choice(self) noexcept
    cdef bint open(self) noexcept nogil
    cdef void construct(self) noexcept nogil
    cdef void try_batches(self) noexcept nogil
    cdef double share(self) noexcept nogil
    cdef void catch_up(self) noexcept nogil
    cdef void anticipate(self, double work) noexcept nogil
    cdef void go_on_alone(self, bint while_hopeless) noexcept nogil
    cdef bint gap_is_hopeless(self) noexcept nogil
    cdef void explore(self) noexcept nogil
    cdef void cool_all(self) noexcept nogil
    cdef void reheat(self) noexcept nogil
    cdef Cooling cooling_for(self, double work) noexcept nogil
    cdef void suggest(self, const int* schedule) noexcept nogil
    cdef void polish(self, bint lines) noexcept nogil
    cdef void descend(self) noexcept nogil
