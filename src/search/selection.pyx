"""Which of a level's candidates a beam keeps, and in what order."""

cimport cython
from libc.stdint cimport INT64_MAX, int64_t
from libc.string cimport memset

from .model cimport Part
from .runtime cimport Task

cdef int SPARE = 8  # the width over this, or a few, are kept for the sake of schedules
cdef int64_t FEW = 500


@cython.final
cdef class Selection(Part):
    cdef int select(self, Piece* pieces, int piece_count, int64_t width) noexcept nogil:
        """Mark as beaten all but the `width` of least bound, at most, and return how many stay."""
        cdef int64_t needed = 0, total = 0
        cdef int index
        self.pieces, self.piece_count = pieces, piece_count
        for index in range(piece_count):
            needed += self.count_below(index, self.dropped)
            total += pieces[index].count
        # Prefixes that are no better than one already dropped add nothing to the proof, but may lead to a schedule.
        width = min(width, max(needed, width // SPARE, FEW))
        self.cut(total, width)
        return self.arrange(min(total, width))

    cdef void cut(self, int64_t total, int64_t width) noexcept nogil:
        """Set the threshold so that at most `width` of the candidates stay."""
        cdef int64_t low = 0, high = self.best.upper, middle, below = 0, ties, number
        cdef int index
        cdef Piece* piece
        if total <= width:
            low = INT64_MAX
        else:
            low = self.best.upper
            for index in range(self.piece_count):
                for number in range(self.pieces[index].count):
                    low = min(low, self.pieces[index].candidates[number].bound)
        cdef int64_t least = low
        while high - low > 1 and not self.run.cancelled():
            middle, number = low + (high - low) // 2, 0
            for index in range(self.piece_count):
                number += self.count_below(index, middle)
            if number <= width:
                low, below = middle, number
            else:
                high = middle
        self.threshold, ties = low, width - below
        if low < self.dropped:
            self.dropped, self.least = low, least
        for index in range(self.piece_count):
            piece = &self.pieces[index]
            number = self.count_below(index, low + 1) - self.count_below(index, low) if total > width else 0
            piece.ties = min(number, ties)
            ties -= piece.ties

    cdef int64_t count_below(self, int index, int64_t bound) noexcept nogil:
        cdef const Candidate* candidates = self.pieces[index].candidates
        cdef int64_t count = 0, number
        for number in range(self.pieces[index].count):
            count += candidates[number].bound < bound
        return count

    cdef int arrange(self, int64_t most) noexcept nogil:
        """A counting sort by time, so that neighbours in a level find the same nodes in the cache.

        Returns how many candidates stay.
        """
        cdef int64_t latest = 0
        cdef int place = 0, index, number
        cdef int* count
        self.soonest, self.bin_bits = INT64_MAX, 0
        for index in range(self.piece_count):
            self.soonest, latest = min(self.soonest, self.pieces[index].soonest), max(latest, self.pieces[index].latest)
        while (latest - self.soonest) >> self.bin_bits >= BINS:
            self.bin_bits += 1
        self.run.divide(<Task>Selection.mark, <void*>self, self.piece_count, 10 * most)
        for number in range(<int>BINS):
            for index in range(self.piece_count):
                count = &self.pieces[index].places[number]
                count[0], place = place, place + count[0]
        return place

    cdef void mark(self, int index) noexcept nogil:
        """Mark a piece's candidates that go, and count the others by bin."""
        cdef Piece* piece = &self.pieces[index]
        cdef Candidate* candidate
        cdef int64_t number
        cdef bint tied
        memset(piece.places, 0, sizeof(piece.places))
        for number in range(piece.count):
            candidate = &piece.candidates[number]
            tied = candidate.bound == self.threshold and piece.ties > 0
            candidate.beaten = candidate.bound >= self.threshold and not tied
            piece.ties -= tied
            piece.places[self.bin_of(candidate)] += not candidate.beaten
