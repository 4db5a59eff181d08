"""Branching on a job's window: it ends by a given time, or after it.

A search by prefixes meets a gap only when it gets there, and may drown in ties on the way. This goes straight for
the job whose cost varies most among the cheapest paths. Branches do not overlap, and each has its own multipliers.
"""

cimport cython
from libc.math cimport sqrt
from libc.stdint cimport INT64_MAX, int64_t
from libc.string cimport memcpy, memmove

from .model cimport Part, Precedence
from .runtime cimport DIVIDED, GAVE_UP, RESUMED, RUNNING, SPLIT

cdef double FLAT_SLOPE = 0.001  # of the mean weight: what a job that costs nothing where it is counts for
cdef double BLUR = 2            # ticks of a coarse clock, within which a cut would part no paths
cdef double PULLED = 0.2        # of the number of jobs: how much a precedence's multiplier counts, against a slope


@cython.final
cdef class Branches(Part):
    def __cinit__(self, Multipliers multipliers, Precedence precedence):
        self.multipliers, self.precedence = multipliers, precedence

    cdef bint open(self) noexcept nogil:
        """Make room for one more branch, and the one in hand. At first, take that as the root."""
        cdef bint first = not self.begun()
        self.words = 1 + 2 * self.problem.n + self.multipliers.size
        if not self.run.reserve(&self.records, self.count + 3, 8 * self.words):
            return False
        if first:
            self.save(self.records)
        return True

    cdef bint split(self) noexcept nogil:
        """Keep one side of the chosen job's window, and put the other by. False when out of memory."""
        if not self.open():
            return False
        cdef int64_t[2] cut = [self.job, self.time]
        self.multipliers.recall()
        self.multipliers.note()
        self.trail.copy(SPLIT, cut, 2)
        self.count += 1
        cdef int64_t* other = self.records + self.count * self.words
        self.save(other)
        other[1 + self.job], self.precedence.latest[self.job] = self.time + 1, self.time
        self.best.enter(self.best.here, self.weakest()[0])
        self.multipliers.resume(self.multipliers.best_point, 1)
        self.precedence.derive()
        return True

    cdef bint choose(self) noexcept nogil:
        """The job whose ends on recent paths are furthest apart, for what time costs it. False if none varies."""
        cdef const Spread* spread
        cdef double flat = FLAT_SLOPE * (self.problem.total_weight + 1.0) / self.problem.n, most = 0, mean, score
        cdef double blur = BLUR * (self.multipliers.tick - 1)
        cdef int job
        if self.choose_by_stake():
            return True
        for job in range(self.problem.n):
            spread = &self.multipliers.spreads[job]
            if not spread.visits:
                continue
            mean = spread.ends / spread.visits
            score = spread.slopes / spread.visits + flat
            score += self.multipliers.ordering.pull(job) / self.multipliers.scale * PULLED * self.problem.n
            score *= sqrt(max(spread.squares / spread.visits - mean * mean - blur * blur, 0))
            if score > most and self.precedence.earliest[job] <= mean < self.precedence.latest[job]:
                most, self.job, self.time = score, job, <int64_t>mean
        return most > 0

    cdef bint choose_by_stake(self) noexcept nogil:
        """Paths take timed multipliers as given. The programme that found them knows better what is in doubt."""
        cdef const Guess* guess
        cdef double most = 0
        cdef int job
        for job in range(self.problem.n if self.multipliers.timed.count else 0):
            guess = &self.multipliers.timed.guesses[job]
            if guess.stake > most and self.precedence.earliest[job] <= guess.end < self.precedence.latest[job]:
                most, self.job, self.time = guess.stake, job, guess.end
        return most > 0

    cdef void save(self, int64_t* record) noexcept nogil:
        cdef int n = self.problem.n
        record[0] = self.best.here
        memcpy(record + 1, self.precedence.earliest, 8 * n)
        memcpy(record + 1 + n, self.precedence.latest, 8 * n)
        memcpy(record + 1 + 2 * n, self.multipliers.best_point, 8 * self.multipliers.size)

    cdef void load(self, const int64_t* record) noexcept nogil:
        cdef int n = self.problem.n
        memcpy(self.precedence.earliest, record + 1, 8 * n)
        memcpy(self.precedence.latest, record + 1 + n, 8 * n)
        self.multipliers.resume(<const double*>(record + 1 + 2 * n), 1)

    cdef int64_t* weakest(self) noexcept nogil:
        """The open branch of least bound, and the latest of those."""
        cdef int64_t* weakest = self.records + self.words
        cdef int index
        for index in range(1, self.count + 1):
            if self.records[index * self.words] <= weakest[0]:
                weakest = self.records + index * self.words
        return weakest

    cdef void take_next(self) noexcept nogil:
        """The branch in hand must have been pruned, which means that another is open."""
        cdef int64_t* record = self.weakest()
        cdef int64_t bound = record[0], place = (record - self.records) // self.words - 1
        self.trail.copy(RESUMED, &place, 1)
        self.load(record)
        memmove(record, self.records + self.count * self.words, 8 * self.words)
        self.count -= 1
        self.best.enter(bound, self.weakest()[0] if self.count else INT64_MAX)
        self.precedence.restart()

    cdef void hand_over(self) noexcept nogil:
        """Put the branch in hand by too, and end the run."""
        self.count += 1
        self.save(self.records + self.count * self.words)
        self.run.halt(DIVIDED)

    cdef void give_up(self) noexcept nogil:
        """Return to the root's windows, for another bound to take over."""
        if self.records and self.run.stop == RUNNING:
            self.trail.copy(GAVE_UP, &self.best.lower, 1)
            self.load(self.records)
            self.best.enter(self.best.lower, INT64_MAX)
            self.precedence.restart()
