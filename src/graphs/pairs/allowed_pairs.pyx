"""Which job may come just before which, as bit matrices for the two ends of time and the changes between.

A pair's answer changes only a few times, so this spares testing every pair at every time.
"""

cimport cython
from libc.stdint cimport int64_t, uint64_t

from .clock cimport Clock
from .kernels cimport lowest_bit
from .model cimport MOST_TURNS, Job, Part, pair_stays, pair_turn
from .runtime cimport Task, flip, transpose_word

cdef int BATCH = 64  # jobs that threads chart together, before their turns are filed


@cython.final
cdef class AllowedPairs(Part):
    def __cinit__(self, Clock clock):
        self.clock = clock

    cdef bint open(self) noexcept nogil:
        cdef int n = self.problem.units, index, count
        self.count = self.batch = 0
        if not (
            self.run.reserve(&self.closing, n, 8 * self.problem.words)
            and self.run.reserve(&self.opening, n, 8 * self.problem.words)
            and self.run.reserve(&self.changes_at, self.clock.horizon + 1, sizeof(int))
            and self.run.reserve_raw(&self.turns, min(BATCH, n) * (<int64_t>MOST_TURNS * n + 1), sizeof(Turn))
        ):
            return False
        while self.batch < n:
            count = min(BATCH, n - self.batch)
            if self.run.share(<Task>AllowedPairs.chart, <void*>self, count, 20 * n):
                return False
            for index in range(count):
                if not self.file(index):
                    return False
            self.batch += count
        self.run.release(&self.turns)
        for index in range(self.problem.words):
            transpose_word(self.opening, self.closing, n, self.problem.words, index)
        for index in range(1, self.count + 1):
            flip(self.opening + <int64_t>self.changes[index].first * self.problem.words, self.changes[index].second)
        return True

    cdef void close(self) noexcept nogil:
        self.run.release(&self.closing)
        self.run.release(&self.opening)
        self.run.release(&self.changes_at)
        self.run.release(&self.changes)
        self.run.release(&self.turns)

    cdef void chart(self, int index) noexcept nogil:
        """Fill a job's row of `closing`, and list the turns of the pairs that it ends."""
        cdef int second = self.batch + index, word, first
        cdef Turn* turn = self.turns_of(index)
        cdef uint64_t left
        for word in range(self.problem.words):
            left = ~self.clock.precedence.successors(second)[word]
            while left:
                first = 64 * word + lowest_bit(left)
                left &= left - 1
                if first < self.problem.units:
                    turn = self.chart_pair(first, second, turn)
        turn.first = -1

    cdef inline Turn* chart_pair(self, int first, int second, Turn* turn) noexcept nogil:
        """Returns where the next turn goes. A tick allows a pair if any time that it stands for does."""
        cdef const Job* jobs = self.problem.jobs
        cdef const int64_t* earliest = self.clock.precedence.earliest
        cdef const int64_t* latest = self.clock.precedence.latest
        cdef int64_t soonest = max(earliest[first], earliest[second] - jobs[second].length)
        cdef int64_t time = min(latest[first], latest[second] - jobs[second].length)
        cdef int64_t tick = self.clock.horizon
        if soonest > time or not self.clock.precedence.may_adjoin(first, second):
            return turn
        cdef bint stays = not self.rules.pairs or pair_stays(self.problem, first, second, time)
        if stays:
            flip(self.closing + <int64_t>second * self.problem.words, first)
        while self.rules.pairs:
            time = pair_turn(self.problem, first, second, time, soonest, stays)
            if time < 0:
                break
            tick = min(tick, self.clock.first_from(time + 1) - 1 if stays else self.clock.last_until(time))
            stays = not stays
            turn[0] = Turn(first, tick)
            turn += 1
        return turn

    cdef bint file(self, int index) noexcept nogil:
        """File a charted job's turns by time. False when out of memory."""
        cdef int second = self.batch + index
        cdef const Turn* turn = self.turns_of(index)
        if not self.run.reserve(&self.changes, self.count + 1 + MOST_TURNS * self.problem.units, sizeof(Change)):
            return False
        while turn.first >= 0:
            self.count += 1
            self.changes[self.count] = Change(turn.first, second, self.changes_at[turn.tick])
            self.changes_at[turn.tick] = self.count
            turn += 1
        return True

    cdef void rewind(self, uint64_t* allowed, int64_t time, int64_t target) noexcept nogil:
        """Take a copy of `closing` from one time back to another."""
        cdef const Change* change
        cdef int index
        while time > target:
            time -= 1
            index = self.changes_at[time]
            while index:
                change = &self.changes[index]
                flip(allowed + <int64_t>change.second * self.problem.words, change.first)
                index = change.following
