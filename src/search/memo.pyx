"""The best arrivals at each set of jobs. When full, it forgets."""

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcmp, memcpy, memset

from .model cimport Part, Span
from .runtime cimport scramble

cdef int64_t FIRST_SLOTS = 256
cdef int PROBES = 8
cdef int TIMED_PROBES = 64  # where a set can have many arrivals, at different times


@cython.final
cdef class Memo(Part):
    def __cinit__(self, Part _other, int64_t most_bytes):
        self.most_bytes = most_bytes
        self.record_bytes = sizeof(Record) + 8 * self.problem.words
        self.probes = PROBES if self.problem.packed else TIMED_PROBES

    cdef bint clear(self) noexcept nogil:
        self.close()
        self.slots, self.used = FIRST_SLOTS, 0
        return self.run.reserve(&self.table, self.slots, self.record_bytes)

    cdef void close(self) noexcept nogil:
        self.run.release(&self.table)

    cdef bint admit(self, const uint64_t* members, uint64_t code, Span* span, int last) noexcept nogil:
        """Record an arrival, less the ends that earlier ones make needless. False if none is left."""
        cdef int family = self.problem.family_of(last), size = 8 * self.problem.words, probe
        cdef Record* record
        cdef Record* place = NULL
        cdef Span rest
        if not self.rules.arrivals:
            return True
        if 2 * self.used == self.slots:
            self.grow()
        code ^= scramble(family)
        for probe in range(self.probes):
            record = self.record(code + probe)
            if not record.last:
                break
            if record.code == code and self.problem.family_of(record.last - 1) == family and (
                memcmp(record + 1, members, size) == 0
            ):
                if not trim_by_rival(self.problem, span, last, &record.span, record.last - 1):
                    return False
                rest = record.span
                if not trim_by_rival(self.problem, &rest, record.last - 1, span, last):
                    place = record
        if not place:
            place = self.record(code + self.used % self.probes) if record.last else record
            self.used += 1
        place[0] = Record(code, last + 1, span[0])
        memcpy(place + 1, members, size)
        return True

    cdef void grow(self) noexcept nogil:
        """In place. Records move in order, so each finds the holes that those before it have left."""
        cdef int64_t slot, slots = self.slots, size = self.slots * self.record_bytes
        cdef Record* record
        cdef Record* place
        cdef int probe
        if 2 * size > self.most_bytes or not self.run.reserve(&self.table, 2, size):
            self.used += 1  # past the threshold, so that growth is not tried again
            return
        memset(self.table + size, 0, size)
        self.slots = 2 * slots
        for slot in range(slots):
            record = self.record(slot)
            for probe in range(self.probes if record.last else 0):
                place = self.record(record.code + probe)
                if place == record:
                    break
                if not place.last:
                    memcpy(place, record, self.record_bytes)
                    record.last = 0
                    break
            if self.run.spend(20):
                break
