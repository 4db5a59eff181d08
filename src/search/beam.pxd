cimport cython
from libc.stdint cimport int64_t, uint64_t

from .model cimport Part, Span


cdef struct Entry:
    # A prefix. The words of its set follow.
    Span span
    int64_t credit
    int64_t idle_until         # how long it may wait, before another arrival at its set is cheaper
    uint64_t code            # hash of its set
    int node, block
    int[<int>LOOK_BACK] recent  # its last jobs

cdef struct Link:
    int previous, job  # all that is kept of earlier levels


@cython.final
cdef class Beam(Part):
    cdef Bound bound
    cdef Selection selection
    cdef int reach           # how far back a rearrangement may go
    cdef int most_children   # of one prefix, at one call
    cdef int64_t entry_bytes
    cdef char* parents       # the entries of this level,
    cdef char* offspring     # and of the next
    cdef int depth, count    # of this level
    cdef Link* links
    cdef int64_t first_link  # of this level
    cdef Piece* pieces
    cdef int piece_count
    cdef int64_t* table      # atomic: the address of the latest arrival at each set
    cdef int64_t slots
    cdef int* sequence

    cdef bint search(self, int64_t width) noexcept nogil
    cdef bint open(self) noexcept nogil
    cdef void close(self) noexcept nogil
    cdef bint advance(self, int64_t width) noexcept nogil
    cdef bint expand_level(self) noexcept nogil
    cdef void expand(self, int index) noexcept nogil
    cdef bint merge(self, int64_t total) noexcept nogil
    cdef void enter(self, int index) noexcept nogil
    cdef void thin(self, int index) noexcept nogil
    cdef void thin_spans(self, Candidate* first) noexcept nogil
    cdef Candidate* in_order(self, Candidate* one, Candidate* other) noexcept nogil
    cdef Candidate* sort(self, Candidate* first) noexcept nogil
    cdef bint beats(self, const Candidate* one, const Candidate* other) noexcept nogil
    cdef bint same_set(self, const Candidate* one, const Candidate* other) noexcept nogil
    cdef void screen(self, int index) noexcept nogil
    cdef void admit(self, int index) noexcept nogil

    cdef inline Entry* parent(self, int index) noexcept nogil:
        return <Entry*>(self.parents + index * self.entry_bytes)

    cdef inline uint64_t key_of(self, const Candidate* candidate) noexcept nogil:
        return candidate.code + self.problem.family_of(candidate.job) * 0x9E3779B97F4A7C15ULL

    cdef inline Prefix prefix_of(self, Entry* entry) noexcept nogil:
        cdef int depth = min(self.depth, <int>LOOK_BACK)
        cdef int* sequence = &entry.recent[<int>LOOK_BACK - depth]
        return Prefix(depth, min(entry.block, self.reach), sequence, <uint64_t*>(entry + 1), entry.span,
                      entry.credit, entry.node, 0, entry.idle_until)
