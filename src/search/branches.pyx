"""Branching on a job's window: on whichever machine, it ends by a given time, or after it.

A search by prefixes meets a gap only when it gets there, and may drown in ties on the way. This goes straight for
the job whose cost varies most among the cheapest paths. Branches do not overlap, and each has its own multipliers.
"""

from libc.stdint cimport INT64_MAX, int64_t
from libc.string cimport memcpy, memmove

from .ascent cimport Moments, MultiplierAscent
from .model cimport Part
from .runtime cimport DIVIDED, GAVE_UP, RESUMED, RUNNING, SPLIT


cdef class Branches(Part):
    def __cinit__(self, MultiplierAscent ascent, *_arguments):
        self.ascent = ascent

    cdef double promise(self, int job, const Moments* moments, double variance) noexcept nogil:
        return variance

    cdef void narrow(self) noexcept nogil:
        pass

    cdef bint restart(self) noexcept nogil:
        return True

    cdef bint open(self) noexcept nogil:
        """Make room for one more branch, and the one in hand. At first, take that as the root."""
        cdef bint first = not self.begun()
        if not self.run.reserve(&self.records, self.count + 3, 8 * self.words()):
            return False
        if first:
            self.save(self.records)
        return True

    cdef bint choose(self) noexcept nogil:
        """The job that promises most, and its mean end. False if none does."""
        cdef const Moments* moments
        cdef double most = 0, mean, score
        cdef int job
        for job in range(self.n):
            moments = &self.ascent.moments[job]
            if not moments.visits:
                continue
            mean = moments.ends / moments.visits
            score = self.promise(job, moments, moments.end_squares / moments.visits - mean * mean)
            if score > most and self.earliest[job] <= mean < self.latest[job]:
                most, self.job, self.time = score, job, <int64_t>mean
        return most > 0

    cdef bint split(self) noexcept nogil:
        """Keep one side of the chosen job's window, and put the other by. False when out of memory."""
        if not self.open():
            return False
        cdef int64_t[2] cut = [self.job, self.time]
        self.ascent.recall()
        self.ascent.note()
        self.trail.copy(SPLIT, cut, 2)
        self.count += 1
        self.save(self.record(self.count))
        self.record(self.count)[1 + self.job], self.latest[self.job] = self.time + 1, self.time
        self.best.enter(self.best.here, self.weakest()[0])
        self.ascent.resume(self.ascent.best_point, 1)
        self.narrow()
        return True

    cdef void save(self, int64_t* record) noexcept nogil:
        record[0] = self.best.here
        memcpy(record + 1, self.earliest, 8 * self.n)
        memcpy(record + 1 + self.n, self.latest, 8 * self.n)
        memcpy(record + 1 + 2 * self.n, self.ascent.best_point, 8 * self.ascent.size)

    cdef void load(self, const int64_t* record) noexcept nogil:
        memcpy(self.earliest, record + 1, 8 * self.n)
        memcpy(self.latest, record + 1 + self.n, 8 * self.n)
        self.ascent.resume(<const double*>(record + 1 + 2 * self.n), 1)

    cdef int64_t* weakest(self) noexcept nogil:
        """The open branch of least bound, and the latest of those."""
        cdef int64_t* weakest = self.record(1)
        cdef int place
        for place in range(1, self.count + 1):
            if self.record(place)[0] <= weakest[0]:
                weakest = self.record(place)
        return weakest

    cdef bint take_next(self) noexcept nogil:
        """The branch in hand must have been pruned, which means that another is open. False when out of memory."""
        cdef int64_t* record = self.weakest()
        cdef int64_t bound = record[0], place = (record - self.records) // self.words() - 1
        self.trail.copy(RESUMED, &place, 1)
        self.load(record)
        memmove(record, self.record(self.count), 8 * self.words())
        self.count -= 1
        self.best.enter(bound, self.weakest()[0] if self.count else INT64_MAX)
        return self.restart()

    cdef void hand_over(self) noexcept nogil:
        """If the run has open branches and has worked long enough, put the one in hand by too, and end the run."""
        if self.run.stop == RUNNING and self.count and self.run.work >= self.run.split_after:
            self.count += 1
            self.save(self.record(self.count))
            self.run.halt(DIVIDED)

    cdef void give_up(self) noexcept nogil:
        """Return to the root's windows, for another bound to take over."""
        if self.records and self.run.stop == RUNNING:
            self.trail.copy(GAVE_UP, &self.best.lower, 1)
            self.load(self.records)
            self.best.enter(self.best.lower, INT64_MAX)
            self.restart()
