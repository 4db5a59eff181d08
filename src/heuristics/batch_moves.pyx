"""Random moves for product families. A batch is a run of one family's jobs.

A move takes a job, the head or the tail of its batch, the whole batch, or two batches. It puts that beside a job of
the same family, which merges batches; or between two batches, which may split one; or it swaps two such stretches.
"""

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy

from .model cimport Part

# Of sixteen moves: those up to each of these go beside a relative, go anywhere, and swap with any stretch.
# The rest swap with a relative.
cdef int JOINS = 7, SHIFTS = 11, SWAPS = 14
cdef int NEAR_RANKS = 6  # how far along its family's due dates a job mostly looks for another
cdef int NEAR_PLACES = 24


@cython.final
cdef class BatchMoves(RandomMoves):
    def __cinit__(self, Part _other):
        self.moves = BlockMoves(self)
        self.temperatures = Temperatures(cold=0.015, freezes=True, least_heat=3, pooled_heat=10, most_heat=40)
        cdef double size = (<double>self.problem.n) ** 4
        self.allowance = Allowance(first=min(5 * size, 1.5e9), most=0.3, delay=0, total=100 * size)

    cdef bint open(self) noexcept nogil:
        cdef int n = self.problem.n, families = self.problem.families, index, job
        if not (
            self.moves.open()
            and self.run.reserve(&self.sequence, n, sizeof(int))
            and self.run.reserve(&self.places, n, sizeof(int))
            and self.run.reserve(&self.ranks, n, sizeof(int))
        ):
            return False
        self.mean_setup = 0
        for index in range(n):
            job = self.problem.members[index]
            self.ranks[job] = index - self.problem.first_member[self.problem.family[job]]
            self.mean_setup += (self.problem.lead[job] + <double>self.problem.opening[job] / n) / n
        for index in range(families * families):
            self.mean_setup += <double>self.problem.changes[index] / families / max(families - 1, 1)
        return True

    cdef void load(self, const int* sequence) noexcept nogil:
        memcpy(self.sequence, sequence, self.problem.n * sizeof(int))
        self.moved(0, self.problem.n, self.moves.score(self.sequence))
        self.find_delay(self.moves)

    cdef void wander(self, double most) noexcept nogil:
        cdef int _move
        for _move in range(100):
            self.propose(most)
        self.run.work += 4000

    cdef inline void propose(self, double most) noexcept nogil:
        cdef uint64_t bits = self.run.random_bits()
        cdef int place = (bits & 0xFFFFF) * self.problem.n >> 20, kind = bits >> 20 & 15, target
        cdef Segment own = self.draw_stretch(place, bits >> 24 & 15), other
        cdef Segment[3] parts
        cdef bint joins = kind < JOINS or kind >= SWAPS
        target = self.draw_relative(place, bits >> 40) if joins else self.draw_place(place, bits >> 40)
        if kind >= SHIFTS:
            other = self.draw_stretch(target, bits >> (24 if joins else 28) & 15)
            if other.first < own.first:
                own, other = other, own
            if own.last < other.first:
                parts[0], parts[1], parts[2] = other, Segment(own.last, other.first), own
                self.attempt(parts, 3, most)
            return
        if joins and own.last - own.first == 1:
            target += bits >> 28 & 1
        else:
            target = self.batch_end(target) if bits >> 28 & 1 else self.batch_start(target)
        if target < own.first:
            parts[0], parts[1] = own, Segment(target, own.first)
            self.attempt(parts, 2, most)
        elif target > own.last:
            parts[0], parts[1] = Segment(own.last, target), own
            self.attempt(parts, 2, most)

    cdef inline Segment draw_stretch(self, int place, unsigned bits) noexcept nogil:
        """By four bits: the job at a place, or a part of its batch, or that with the next batch."""
        if bits < 7:
            return Segment(place, place + 1)
        cdef int first = place if bits < 9 else self.batch_start(place)
        cdef int last = place + 1 if 9 <= bits < 11 else self.batch_end(place)
        return Segment(first, self.batch_end(last) if bits == 15 and last < self.problem.n else last)

    cdef inline int draw_relative(self, int place, unsigned bits) noexcept nogil:
        """The place of a job of the same family, and mostly of a like due date."""
        cdef int job = self.sequence[place], count, first = 0
        cdef const int* members = self.problem.members_of(self.problem.family[job], &count)
        if bits >> 20 & 3:
            first = max(self.ranks[job] - NEAR_RANKS, 0)
            count = min(self.ranks[job] + NEAR_RANKS + 1, count) - first
        return self.places[members[first + (<int64_t>(bits & 0xFFFFF) * count >> 20)]]

    cdef inline int draw_place(self, int place, unsigned bits) noexcept nogil:
        """Mostly a near one."""
        cdef int span = self.problem.n if bits >> 20 & 7 == 0 else NEAR_PLACES >> (bits >> 20 & 3) % 3
        cdef int first = max(place - span, 0), count = min(place + span + 1, self.problem.n) - first
        return first + (<int64_t>(bits & 0xFFFFF) * count >> 20)

    cdef inline void attempt(self, const Segment* stretches, int count, double most) noexcept nogil:
        """The stretches are neighbours, in reverse order."""
        cdef int a = stretches[count - 1].first, b = stretches[0].last
        if self.tidying and self.adds_setup_time(stretches, count, a, b):
            return
        if self.moves.attempt(stretches, count, a, b, most):
            self.moved(a, b, self.moves.cost())

    cdef bint adds_setup_time(self, const Segment* stretches, int count, int a, int b) noexcept nogil:
        cdef int previous = self.before(a), index, first
        cdef int64_t added = 0
        for index in range(count + (b < self.problem.n)):
            first = stretches[index].first if index < count else b
            added += self.problem.setup(previous, self.sequence[first])
            added -= self.problem.setup(self.before(first), self.sequence[first])
            previous = self.sequence[stretches[min(index, count - 1)].last - 1]
        return added > 0
