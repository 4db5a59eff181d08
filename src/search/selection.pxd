cimport cython
from libc.stdint cimport int64_t, uint64_t

from .model cimport Part, Span
from .runtime cimport Tally


cdef enum:
    BINS = 256  # a level is in order of time, to within one of so many parts of its range

cdef struct Candidate:
    Span span
    int64_t bound, credit, idle_until
    uint64_t code
    Candidate* rival  # the next in a list of arrivals at its set
    int parent, node, job
    bint beaten

cdef struct Piece:
    # One thread's share of a level.
    int first, last        # the parents still to expand
    Prefix prefix          # the first of them, once it has begun to wait
    Candidate* candidates
    int64_t count, room
    Child* children        # scratch
    int64_t soonest, latest  # of its candidates' ends
    int ties               # how many it keeps of those at the threshold
    int[<int>BINS] places  # by bin: where the next that it keeps goes
    Tally tally
    char[64] padding       # keeps threads off each other's cache lines


@cython.final
cdef class Selection(Part):
    cdef Piece* pieces
    cdef int piece_count
    cdef int64_t threshold  # the least bound that this level drops
    cdef int64_t dropped    # and that any level has
    cdef int64_t least      # the least bound at the level that dropped it
    cdef int64_t soonest    # end in this level
    cdef int bin_bits       # a bin spans 2^bits units of time

    cdef int select(self, Piece* pieces, int piece_count, int64_t width) noexcept nogil
    cdef void cut(self, int64_t total, int64_t width) noexcept nogil
    cdef int64_t count_below(self, int index, int64_t bound) noexcept nogil
    cdef int arrange(self, int64_t most) noexcept nogil
    cdef void mark(self, int index) noexcept nogil

    cdef inline int bin_of(self, const Candidate* candidate) noexcept nogil:
        return (candidate.span.first - self.soonest) >> self.bin_bits

    cdef inline int take_place(self, Piece* piece, const Candidate* candidate) noexcept nogil:
        """In the next level. A piece's candidates that stay must each take one, in order."""
        cdef int* place = &piece.places[self.bin_of(candidate)]
        place[0] += 1
        return place[0] - 1
