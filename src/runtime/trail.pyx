"""What a solve did, for a proof: a checker that repeats those steps, with no ascent, reaches the same bound."""

cimport cython
from libc.stdint cimport int64_t
from libc.string cimport memcpy

cdef int64_t MOST_BYTES = 40_000_000  # more would not fit in a certificate

STEP_NAMES = (
    "priced", "changed over", "clocked", "bucketed", "labelled", "timed", "ordered", "searched", "split",
    "resumed", "gave up", "repriced", "visited", "swept", "entered"
)


@cython.final
cdef class Trail(Memory):
    def __cinit__(self):
        self.memory_limit = MOST_BYTES

    cdef int64_t* add(self, StepKind kind, int64_t size) noexcept nogil:
        """Room for the caller to fill, or NULL."""
        if not self.detail:
            return NULL
        if not self.reserve(&self.words, self.count + 2 + size, sizeof(int64_t)):
            self.lost, self.detail = True, 0
            return NULL
        self.words[self.count], self.words[self.count + 1] = kind, size
        self.count += 2 + size
        return self.words + self.count - size

    cdef void copy(self, StepKind kind, const int64_t* values, int64_t size) noexcept nogil:
        cdef int64_t* room = self.add(kind, size)
        if room and size:
            memcpy(room, values, size * sizeof(int64_t))

    cdef object entries(self):
        """Names with their numbers, or None if any is missing."""
        cdef int64_t at = 0, size
        entries = []
        while at < self.count:
            size = self.words[at + 1]
            entries.append((STEP_NAMES[self.words[at]], [self.words[at + 2 + index] for index in range(size)]))
            at += 2 + size
        return None if self.lost else entries
