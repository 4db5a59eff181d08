"""The pair rule nearly orders a family's jobs, so a set of successors is mostly a smaller one and one more job."""

cimport cython
from libc.stdint cimport int64_t, uint64_t

from .kernels cimport count_bits
from .model cimport Part
from .runtime cimport sort_by


@cython.final
cdef class Nesting(Part):
    cdef bint open(self, int widest) noexcept nogil:
        return (
            self.run.reserve(&self.sets, (widest + 1LL) * ((widest + 63) // 64), sizeof(uint64_t))
            and self.run.reserve(&self.order, widest + 1, sizeof(int))
            and self.run.reserve(&self.sizes, widest + 1, sizeof(int64_t))
        )

    cdef inline void begin(self, int jobs) noexcept nogil:
        self.words, self.count = (jobs + 63) // 64, 0

    cdef inline void add(self, int job, const uint64_t* members, const uint64_t* mask) noexcept nogil:
        """Its set is what those two have in common."""
        cdef int word
        self.order[self.count], self.sizes[job] = job, 0
        for word in range(self.words):
            self.set_of(job)[word] = members[word] & mask[word]
            self.sizes[job] += count_bits(members[word] & mask[word])
        self.count += 1

    cdef inline void sort(self) noexcept nogil:
        sort_by(self.order, self.count, self.sizes)
        self.run.work += 40 * self.count

    cdef inline int base_of(self, int rank) noexcept nogil:
        """The job with the largest set that lies within the one of that rank, or -1."""
        cdef uint64_t extra
        cdef int below, word
        for below in range(rank - 1, -1, -1):
            extra = 0
            for word in range(self.words):
                extra |= self.beyond(self.order[below], self.order[rank], word)
            if not extra:
                return self.order[below]
        return -1
