"""Branching on a job's window: on whichever machine, it ends by a given time, or after it."""

cimport cython
from libc.stdint cimport INT64_MAX, int64_t
from libc.string cimport memcpy, memmove

from .runtime cimport RESUMED, SPLIT
from .shop cimport ShopPart

cdef double FLAT_SLOPE = 0.001  # of the mean weight: what a job that costs nothing where it is counts for


@cython.final
cdef class ShopBranches(ShopPart):
    def __cinit__(self, Relaxation relaxation):
        self.relaxation, self.root, self.words = relaxation, Diagram(self), 1 + 3 * self.shop.n

    cdef bint choose(self) noexcept nogil:
        """The job whose cost varies most among recent paths, or else its end. False if none varies."""
        cdef const Spread* spread
        cdef double flat = FLAT_SLOPE * (self.shop.total_weight + 1.0) / self.shop.n, most = 0, mean, score
        cdef int job
        for job in range(self.shop.n):
            spread = &self.relaxation.spreads[job]
            if not spread.visits:
                continue
            mean = spread.ends / spread.visits
            score = spread.cost_squares / spread.visits - (spread.costs / spread.visits) ** 2
            score /= self.relaxation.scale * self.relaxation.scale
            score += flat * flat * (spread.end_squares / spread.visits - mean * mean - 0.01)
            if score > most and self.relaxation.builder.earliest[job] <= mean < self.relaxation.builder.latest[job]:
                most, self.job, self.time = score, job, <int64_t>mean
        return most > 0

    cdef bint put_by(self) noexcept nogil:
        """Add the branch in hand to the open ones. False when out of memory."""
        cdef int n = self.shop.n
        if not self.run.reserve(&self.records, self.count + 1, 8 * self.words):
            return False
        cdef int64_t* record = self.records + self.count * self.words
        record[0], self.count = self.best.here, self.count + 1
        memcpy(record + 1, self.relaxation.builder.earliest, 8 * n)
        memcpy(record + 1 + n, self.relaxation.builder.latest, 8 * n)
        memcpy(record + 1 + 2 * n, self.relaxation.best_point, 8 * n)
        return True

    cdef bint split(self) noexcept nogil:
        """Keep one side of the chosen job's window, and put the other by. False when out of memory."""
        cdef int64_t[2] cut = [self.job, self.time]
        if not (self.begun or (
            self.root.copy(self.relaxation.graph) and self.run.reserve(&self.root_record, self.words, 8)
        )) or not self.put_by():
            return False
        if not self.begun:
            memcpy(self.root_record, self.records, 8 * self.words)
        self.trail.copy(SPLIT, cut, 2)
        self.begun, self.records[(self.count - 1) * self.words + 1 + self.job] = True, self.time + 1
        self.relaxation.builder.latest[self.job] = self.time
        self.best.enter(self.best.here, self.weakest()[0])
        self.relaxation.resume(self.relaxation.best_point, 1)
        return True

    cdef int64_t* weakest(self) noexcept nogil:
        """The open branch of least bound, and the latest of those."""
        cdef int64_t* weakest = self.records
        cdef int index
        for index in range(self.count):
            if self.records[index * self.words] <= weakest[0]:
                weakest = self.records + index * self.words
        return weakest

    cdef void load(self, const int64_t* record) noexcept nogil:
        cdef int n = self.shop.n
        memcpy(self.relaxation.builder.earliest, record + 1, 8 * n)
        memcpy(self.relaxation.builder.latest, record + 1 + n, 8 * n)
        self.relaxation.resume(<const double*>(record + 1 + 2 * n), 1)

    cdef bint take_next(self) noexcept nogil:
        """The branch in hand must have been pruned, which means that another is open. False when out of memory."""
        cdef int64_t* record = self.weakest()
        cdef int64_t bound = record[0], place = (record - self.records) // self.words
        self.trail.copy(RESUMED, &place, 1)
        self.load(record)
        self.count -= 1
        memmove(record, self.records + self.count * self.words, 8 * self.words)
        self.best.enter(bound, self.weakest()[0] if self.count else INT64_MAX)
        return self.relaxation.graph.copy(self.root)
