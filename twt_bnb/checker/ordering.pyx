"""The rules of `Windows` that look at every pair of jobs."""

from libc.stdint cimport int64_t, uint64_t, uint8_t

import numpy as np

cdef extern from *:
    int lowest_bit "__builtin_ctzll" (uint64_t word)


cdef inline bint has(const uint64_t* members, int job) noexcept:
    return members[job >> 6] >> (job & 63) & 1


cdef inline void flip(uint64_t* members, int job) noexcept:
    members[job >> 6] ^= <uint64_t>1 << (job & 63)


cdef class Ordering:
    cdef const Job* jobs
    cdef const int64_t* steps
    cdef const uint64_t* given
    cdef const uint8_t* alike
    cdef int64_t* ends
    cdef int64_t* after
    cdef uint64_t* predecessors
    cdef uint64_t* successors
    cdef int n, words
    cdef bint changes, exchanges, packed
    cdef int64_t horizon
    cdef int64_t calm, late, early  # c of lemma 6, and the two of lemma 7

    def __init__(self, windows):
        model = windows.model
        self.n, self.words, self.horizon, self.changes = model.n, model.n // 64 + 1, model.horizon, model.changes
        self.exchanges, self.packed = not (model.jobs[:, 4].any() or model.pairs), model.horizon == model.total
        self.jobs, self.steps = <Job*>address(model.jobs), <int64_t*>address(windows.steps)
        self.given, self.alike = <uint64_t*>address(windows.given_bits), <uint8_t*>address(windows.alike)
        self.ends, self.after = <int64_t*>address(windows.ends), <int64_t*>address(windows.after)
        self.predecessors = <uint64_t*>address(windows.predecessors)
        self.successors = <uint64_t*>address(windows.successors)

    def order(self):
        """Lemmas 5 to 7, for the pairs that are not yet in order. False if two jobs must each precede the other."""
        cdef int i, j, word
        cdef uint64_t left, both = 0
        self.find_seasons()
        for j in range(self.n):
            for word in range(self.words):
                left = ~self.predecessors[j * self.words + word]
                while left:
                    i, left = 64 * word + lowest_bit(left), left & (left - 1)
                    if i < self.n and i != j:
                        self.after[j * self.n + i] = self.precedes_from(i, j)
                        if self.after[j * self.n + i] <= self.ends[2 * j]:
                            flip(self.predecessors + j * self.words, i)
                            flip(self.successors + i * self.words, j)
        for word in range(self.n * self.words):
            both |= self.predecessors[word] & self.successors[word]
        return not both

    cdef void find_seasons(self) noexcept:
        cdef const Job* job
        cdef int64_t gone, calm
        cdef int j
        self.calm, self.late, self.early = 0, 0, NEVER if self.packed else -1
        for j in range(self.n):
            job = &self.jobs[j]
            gone, calm = self.ends[2 * j + 1] - job.length + 1, settled(job) - job.length
            self.calm = max(self.calm, min(gone, calm))
            if job.length and job.last == NEVER:
                gone = min(gone, max(calm, job.d - job.length))
            self.late = max(self.late, gone)
            self.early = min(self.early, max(self.ends[2 * j] - 1, job.d if job.first == job.length > 0 else -1))

    cdef inline int64_t precedes_from(self, int i, int j) noexcept:
        """The end of j from which i comes before it."""
        cdef const Job* a = &self.jobs[i]
        cdef const Job* b = &self.jobs[j]
        cdef int64_t last = self.ends[2 * i + 1], calm = self.calm + b.length
        cdef int64_t end = 0 if has(self.given + j * self.words, i) else last - a.length + 1
        if not self.exchanges:
            return end
        cdef bint rises = (a.w > 0) | (a.d >= last), lower = i < j
        cdef bint moves = rises & (b.d >= last) & (not self.changes)
        cdef bint swaps = rises & (a.length <= b.length) & (a.w >= b.w) & (last <= b.last) & self.alike[j * self.n + i]
        end = min(end, calm if lower & (moves | (swaps & (a.d <= b.d))) else NEVER)
        end = min(end, max(calm, a.d) if swaps & (a.w > b.w) & (a.length > 0) else NEVER)
        if self.changes:
            return min(end, max(calm, a.d + 1) if swaps & (a.length < b.length) else NEVER)
        if last <= self.early and b.e * a.length - a.e * b.length + lower > 0:
            return 0
        return min(end, self.late + b.length if a.w * b.length - b.w * a.length + lower > 0 else NEVER)

    def queue(self, ready, bint forward):
        """Lemma 5. By job, when its predecessors can have ended or, with time reversed, its successors."""
        order, done = np.argsort(ready).astype(np.int64), np.full(self.n, 0 if forward else -self.horizon, np.int64)
        cdef const int64_t* by_start = <int64_t*>address(order)
        cdef const int64_t* starts = <int64_t*>address(ready)
        cdef const uint64_t* waiting = self.successors if forward else self.predecessors
        cdef int64_t* times = <int64_t*>address(done)
        cdef int index, word, i, j
        cdef uint64_t left
        for index in range(self.n):
            i = by_start[index]
            for word in range(self.words):
                left = waiting[i * self.words + word]
                while left:
                    j, left = 64 * word + lowest_bit(left), left & (left - 1)
                    times[j] = max(times[j], starts[i]) + self.jobs[i].length
        return done

    def adjoining(self):
        """By job, as bits: those that can come just after it. Row n is for the start, and bit n for idle time."""
        bits = np.zeros((self.n + 1, self.words), np.uint64)
        cdef uint64_t* allowed = <uint64_t*>address(bits)
        cdef int i, j
        for i in range(self.n + 1):
            for j in range(self.n + 1):
                if max(i, j) == self.n or self.may_adjoin(i, j):
                    flip(allowed + i * self.words, j)
        return bits

    cdef inline bint may_adjoin(self, int i, int j) noexcept:
        cdef int64_t step = self.steps[i * (self.n + 1) + j]
        cdef uint64_t between = 0
        cdef int word
        if self.ends[2 * i] + step > self.ends[2 * j + 1] or self.ends[2 * i + 1] + step < self.ends[2 * j]:
            return False
        for word in range(self.words):
            between |= self.successors[i * self.words + word] & self.predecessors[j * self.words + word]
        return not (between or i == j or has(self.predecessors + i * self.words, j))
