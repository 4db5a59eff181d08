from libc.stdint cimport int64_t

from .ascent cimport Ascent, History
from .capacity cimport PriceAscent, State
from .model cimport Part


cdef class BoundEntry(Part):
    cdef PriceAscent pricing  # the grid of the prices in `state`; the subclass sets both
    cdef State* state
    cdef int64_t value        # its value
    cdef History history
    cdef int64_t most_rows, most_work

    # Set the state to the prices of a good schedule.
    cdef void price_a_schedule(self) noexcept nogil
    # Make schedules of the jobs' latest choices.
    cdef void find_schedules(self) noexcept nogil
    # Whether the averaged rule has done what it can.
    cdef bint has_converged(self) noexcept nogil

    cdef int ascend_prices(self, bytes start, int64_t iterations, int64_t work) except -1
    cdef void climb(self) noexcept nogil
    cdef bint going(self) noexcept nogil
    cdef void note(self, double value, Ascent ascent) noexcept nogil
    cdef dict outcome(self)
