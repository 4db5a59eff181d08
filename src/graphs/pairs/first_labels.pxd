cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t, uint8_t

from .clock cimport Clock
from .kernels cimport Octet
from .model cimport Part
from .paths cimport Multipliers


cdef struct Nodes:
    # The lanes at a junction, or the rows.
    int count
    int32_t* job
    int64_t* place  # of its label, less the time of the junction
    double* label
    int32_t* index  # by job: which of these it is, or -1


cdef struct Side:
    double* labels      # by place: the node's tail or, going forward, its head, as in the network
    int64_t time        # the next junction
    int passed          # borders
    uint64_t* allowed   # by row job: the lane jobs that it may meet at the junction
    Nodes lanes, rows
    Octet* steps        # the costs of the jobs that end at the junction, on an exact clock
    uint64_t* in_play   # the set of jobs that may start at the junction, and then of those that may end
    uint8_t* packed     # `allowed`, for the rows and lanes alone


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
    cdef bint open_nodes(self, Nodes* nodes) noexcept nogil
    cdef void sweep(self, int forward) noexcept nogil
    cdef void charge(self, Nodes* nodes, const Octet* steps, int64_t time) noexcept nogil
    cdef int64_t gather(self, Side* side, bint forward) noexcept nogil
    cdef void list_nodes(self, Nodes* nodes, const uint64_t* jobs, bint starting) noexcept nogil
    cdef void trim(self, int job) noexcept nogil
    cdef int64_t nodes_until(self, int64_t time) noexcept nogil
    cdef int64_t find_middle(self) noexcept nogil

    cdef inline uint64_t within(self, int job, int64_t first, int64_t last) noexcept nogil:
        """Of up to 64 ends from `first` to `last`, the set of those whose node is on a path within the cutoff."""
        cdef int64_t place = self.origin[job] + first
        cdef uint64_t ends = self.kernels.select_sums(self.sides[0].labels + place, self.sides[1].labels + place,
                                                      self.cutoff)
        return ends & ~<uint64_t>0 >> max(first + 63 - last, 0)
