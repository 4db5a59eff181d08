cimport cython
from libc.stdint cimport int64_t

from .clock cimport Clock
from .model cimport Part
from .paths cimport Guess, Multipliers, TimedMultipliers


cdef struct Row:
    int first, last  # a job ends at a border between periods, from the first to the last
    int lag          # its length, in whole periods
    float rest       # and a share of one
    float terms      # about how much its share in one period counts, over all constraints

cdef struct Halpern:
    float reach      # go this many times a step,
    float kept       # and then keep this share of the way from the anchor,
    int64_t back     # which lies this much further on in memory


@cython.final
cdef class TimeIndexed(Part):
    cdef Clock clock
    cdef Multipliers multipliers
    cdef TimedMultipliers timed
    cdef Row* rows         # by job
    cdef int width         # of a table's row: the periods, and a margin
    cdef int64_t size      # of the state, which is the next five in one block. Its anchor follows it
    cdef float* done       # by job and period: the share of it that has ended by that period's start
    cdef float* rising     # the multipliers that keep this from falling,
    cdef float* ordering   # that keep a job from starting before another is done, by precedence and period,
    cdef float* busy       # that keep the load of each period within it,
    cdef float* backlog    # and that of all periods up to it. This follows from the last, but converges far sooner
    cdef float* costs      # by job and period: of `done`
    cdef float* ending     # scratch, by job and period
    cdef float* starting
    cdef float* prices     # by period: of its time,
    cdef float* load       # how much of it is taken,
    cdef float* crowd      # and how many of the shares bear on that
    cdef float weight      # of the multipliers' steps, against those of `done`

    cdef bint open(self) noexcept nogil
    # For the windows as they stand, from the last solution. Begins the ascent anew. False if the run stops.
    cdef bint solve(self) noexcept nogil
    cdef void fit(self) noexcept nogil
    cdef void find_slopes(self) noexcept nogil
    cdef void move_shares(self, Halpern move) noexcept nogil
    cdef void move_multipliers(self, Halpern move) noexcept nogil
    cdef double least_cost(self, int job) noexcept nogil
    cdef double bound(self) noexcept nogil
    cdef void hand_over(self) noexcept nogil
    cdef Guess guess(self, int job) noexcept nogil

    cdef inline int first_start(self, int job) noexcept nogil:
        return max(self.rows[job].first - self.rows[job].lag - 1, 0)
