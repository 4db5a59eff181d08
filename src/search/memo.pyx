"""The best arrival at each set of jobs. When full, it forgets."""

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcmp, memcpy

from .kernels cimport int64_t
from .model cimport Arrival, Part, outdoes


cdef enum:
    COST, LAST, CODE, HEADER

cdef int64_t FIRST_SLOTS = 256
cdef int PROBES = 8  # slots tried before an entry is overwritten


@cython.final
cdef class Memo(Part):
    def __cinit__(self, Part _other, int64_t most_bytes):
        self.most_bytes = most_bytes

    cdef bint clear(self) noexcept nogil:
        self.close()
        self.slots, self.used = FIRST_SLOTS, 0
        return self.run.reserve(&self.table, self.slots, 8 * (HEADER + self.problem.words))

    cdef void close(self) noexcept nogil:
        self.run.release(&self.table)

    cdef bint admit(self, const uint64_t* members, uint64_t code, int64_t cost, int last) noexcept nogil:
        """Record an arrival, unless an earlier one makes it needless."""
        if not self.rules.arrivals:
            return True
        if 2 * self.used == self.slots:
            self.grow()
        cdef uint64_t* entry = self.find(members, code)
        if entry[LAST] and memcmp(entry + HEADER, members, 8 * self.problem.words) == 0:
            if outdoes(Arrival(entry[COST], entry[LAST] - 1), Arrival(cost, last)):
                return False
        else:
            self.used += 1
            memcpy(entry + HEADER, members, 8 * self.problem.words)
        entry[COST], entry[LAST], entry[CODE] = cost, last + 1, code
        return True

    cdef uint64_t* find(self, const uint64_t* members, uint64_t code) noexcept nogil:
        """The set's entry, or else an empty one, or else one to overwrite."""
        cdef int width = HEADER + self.problem.words, probe
        cdef uint64_t* entry
        for probe in range(PROBES):
            entry = self.table + ((code + probe) & (self.slots - 1)) * width
            if not entry[LAST] or (
                entry[CODE] == code and memcmp(entry + HEADER, members, 8 * self.problem.words) == 0
            ):
                return entry
        return self.table + ((code + self.used % PROBES) & (self.slots - 1)) * width

    cdef void grow(self) noexcept nogil:
        cdef int width = HEADER + self.problem.words
        cdef int64_t slot, slots = self.slots
        cdef uint64_t* old = self.table
        cdef uint64_t* entry
        cdef uint64_t* table = NULL
        if 16 * slots * width <= self.most_bytes:
            table = <uint64_t*>self.run.allocate(2 * slots, 8 * width)
        if not table:
            self.used += 1  # past the threshold, so that growth is not tried again
            return
        self.table, self.slots = table, 2 * slots
        for slot in range(slots):
            entry = old + slot * width
            if entry[LAST]:
                memcpy(self.find(entry + HEADER, entry[CODE]), entry, 8 * width)
            if self.run.spend(20):
                break
        self.run.release(&old)
