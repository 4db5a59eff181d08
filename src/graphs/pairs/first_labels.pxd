cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t, uint8_t

from .clock cimport Clock
from .kernels cimport Step
from .model cimport Part
from .paths cimport Multipliers


cdef struct Lane:
    int64_t place  # of its label, less the time of the junction
    Step step      # its cost at each junction, on an exact clock
    int job


cdef struct Side:
    double* labels      # by place: the cheapest path from this side's end up to and including the node
    int64_t time        # the next junction
    int passed          # borders
    uint64_t* allowed   # by row job: the lane jobs that it may meet at the junction
    int lanes, rows
    Lane* lane
    int64_t* row_place
    int32_t* row_job
    int32_t* slots      # by job: its lane, and then by job: its row; -1 for none
    uint64_t* in_play   # the set of jobs that may start at the junction, and then of those that may end
    uint8_t* packed     # `allowed`, for the rows and lanes alone
    int32_t* live       # scratch: where in `packed` the rows with a finite label begin,
    double* onward      # those labels,
    double* best        # and their minimum for each lane


@cython.final
cdef class FirstLabels(Part):
    cdef Multipliers multipliers
    cdef Clock clock
    cdef AllowedPairs pairs
    cdef int64_t* earliest  # its own copy of the windows
    cdef int64_t* latest
    cdef int64_t* origin    # by job: the place of a node is this plus its end time
    cdef int64_t* borders   # four a job: its first start, one past its last, and the same for its ends
    cdef int* by_time       # the borders in order
    cdef int64_t middle     # the time at which the two sides meet
    cdef bint met
    cdef double cutoff
    cdef bint partial       # the cutoff is too low to keep every cheaper schedule
    cdef Side[2] sides      # backward from the horizon, and forward from time 0

    cdef bint label(self, int64_t large, double share) noexcept nogil
    cdef void close(self) noexcept nogil
    cdef bint open_side(self, bint forward, int64_t places) noexcept nogil
    cdef void sweep(self, int forward) noexcept nogil
    cdef int64_t gather(self, Side* side, bint forward) noexcept nogil
    cdef void trim(self, int job) noexcept nogil
    cdef bint too_dear(self, int job, int64_t end) noexcept nogil
    cdef int64_t nodes_until(self, int64_t time) noexcept nogil
    cdef int64_t find_middle(self) noexcept nogil

    cdef inline double own(self, int job, int64_t end) noexcept nogil:
        return self.clock.cost(job, end) - self.multipliers.values[job]

    cdef inline double through(self, int job, int64_t end) noexcept nogil:
        """The cheapest path through a node, if that is within the cutoff."""
        cdef int64_t place = self.origin[job] + end
        return self.sides[0].labels[place] + (self.sides[1].labels[place] - self.own(job, end))
