"""Random moves among a group of machines. Each exchanges two blocks of jobs, of which one may be empty.

A block is a job, or the head, the tail or all of its batch. It goes beside a job of its family with a like due date, or
to a border between batches: near its present time, near its due date, or anywhere. Groups share no data that changes.
"""

cimport cython
from libc.math cimport log
from libc.stdint cimport INT64_MAX, int64_t, uint64_t

from .model cimport Part, Problem, may_begin
from .runtime cimport scramble

# Of 64 moves, those below each of these aim at a relative, at the job's present time, at its due date, and anywhere.
# The rest exchange two machines' tails. Where jobs form no batches, the first two fetch a quick successor instead.
cdef int AT_RELATIVE = 18, AT_TIME = 38, AT_DUE_DATE = 50, ANYWHERE = 63
cdef int SWAPPING = 8  # of 16 moves
cdef int SINGLE = 7    # of 16 blocks
cdef int NEAR_RELATIVES = 4  # how far along its family's due dates a job looks for another
cdef int SUCCESSOR_DRAWS = 12  # jobs among which that is chosen

cdef double[256] EXPONENTIALS  # quantiles of the exponential distribution: what a move may cost, in temperatures
for _quantile in range(256):
    EXPONENTIALS[_quantile] = -log((_quantile + 0.5) / 256)


cdef inline int below(uint64_t bits, int count) noexcept nogil:
    """By the lowest 20 bits."""
    return (bits & 0xFFFFF) * count >> 20


cdef inline Block block_at(Sequence* line, int place, int bits) noexcept nogil:
    """By four bits: the job at a place, or a part of its batch. With no batch, a few jobs."""
    cdef int first = place, last = min(place + 1, line.count)
    if bits >= SINGLE and place < last:
        while bits & 3 != 1 and in_one_batch(line, first):
            first -= 1
        while bits & 3 != 2 and in_one_batch(line, last):
            last += 1
        if last - first == 1 and bits & 1:
            last = min(last + 1 + (bits >> 1 & 1), line.count)
    return Block(line, first, last)


@cython.final
cdef class ShopMoves(Part):
    def __cinit__(self, Sequences plan):
        self.plan, self.by_setups = plan, self.shop.has_setups
        for kind in range(self.shop.kind_count):
            self.by_setups &= not (<Problem>self.shop.kinds[kind].problem).batched

    cdef bint open(self) noexcept nogil:
        return (
            self.run.reserve(&self.machines, self.m, sizeof(int))
            and self.run.reserve(&self.members, self.n, sizeof(int))
            and self.run.reserve(&self.spare, 2 * self.n + self.m, sizeof(int))
        )

    cdef inline uint64_t random_bits(self) noexcept nogil:
        self.random_state += 0x9E3779B97F4A7C15ULL
        return scramble(self.random_state)

    cdef void wander(self, int64_t work) noexcept nogil:
        while self.work < work and self.count:
            self.propose()

    cdef inline void propose(self) noexcept nogil:
        cdef uint64_t bits = self.random_bits(), more = self.random_bits()
        cdef int at = below(bits, self.count), job = self.members[at], aim = bits >> 20 & 63, place, other
        cdef bint swaps = <int>(bits >> 26 & 15) < SWAPPING, later = bits >> 30 & 1
        cdef Sequence* line = &self.plan.lines[self.plan.places[job].machine]
        cdef Block own = block_at(line, self.plan.places[job].index, bits >> 32 & 15), target
        cdef int64_t time = line.after[own.first].end
        self.work += 80
        if aim < AT_TIME and self.by_setups:
            target = Block(line, own.first, own.last if swaps else own.first)
            job = self.quick_successor(line, own.first)
            line = &self.plan.lines[self.plan.places[job].machine]
            own = block_at(line, self.plan.places[job].index, bits >> 40 & 15)
        elif aim < AT_RELATIVE:
            other = 1 + below(more, NEAR_RELATIVES if bits >> 36 & 3 else 4 * NEAR_RELATIVES)
            at += other if bits >> 31 & 1 else -other
            if not 0 <= at < self.count:
                return
            other = self.members[at]
            line, place = &self.plan.lines[self.plan.places[other].machine], self.plan.places[other].index
            if not line.kind.eligible[job]:
                return
            if swaps:
                target = block_at(line, place, bits >> 32 & 15)
            else:
                target = Block(line, place + later, place + later)
        else:
            other = self.machines[below(more, self.machine_count)]
            line = &self.plan.lines[other] if self.plan.lines[other].kind.eligible[job] else line
            if AT_DUE_DATE <= aim < ANYWHERE:
                place = below(more >> 20, line.count + 1)
            else:
                place = place_at(line, line.kind.jobs[job].due if AT_TIME <= aim < AT_DUE_DATE else time)
                place += ((more >> 20 & 3) + (more >> 22 & 3) - 3) * (3 if line == own.line and bits >> 36 & 1 else 1)
                place = min(max(place, 0), line.count)
            if aim >= ANYWHERE and line != own.line:
                own.last, target = own.line.count, Block(line, place, line.count)
            elif swaps:
                target = block_at(line, place, (bits >> 40 & 7) + 8 if own.last - own.first > 1 else bits >> 40 & 15)
            else:
                while bits >> 40 & 7 and in_one_batch(line, place):
                    place += 2 * later - 1
                target = Block(line, place, place)
        if self.exchange(own, target, self.temperature * EXPONENTIALS[more >> 56]) and self.watches:
            if self.plan.cost() < self.best.cost - 0.5:
                self.plan.write(self.spare)
                self.best.offer(self.spare)

    cdef inline int quick_successor(self, const Sequence* line, int place) noexcept nogil:
        """Of a few jobs, the one with the least setup in that place."""
        cdef int previous = line.jobs[place - 1] if place else -1, chosen = line.jobs[place], job, _draw
        cdef int64_t least = INT64_MAX, setup
        cdef uint64_t bits = self.random_bits()
        for _draw in range(SUCCESSOR_DRAWS):
            bits *= 0xD1342543DE82EF95ULL
            job = self.members[below(bits >> 44, self.count)]
            setup = (<Problem>line.kind.problem).setup(previous, job) if job != previous else INT64_MAX
            chosen, least = job if setup < least else chosen, min(setup, least)
        self.work += 3 * SUCCESSOR_DRAWS
        return chosen

    cdef inline bint exchange(self, Block one, Block other, double most) noexcept nogil:
        """If that adds no more than `most` to the energy."""
        cdef Proposal[2] proposals
        cdef Sequence* line = one.line
        if line != other.line:
            proposals[0].line, proposals[0].kept, proposals[0].count = other.line, other.first, 2
            proposals[0].pieces[0] = Piece(line, one.first, one.last, 0, 0)
            proposals[0].pieces[1] = Piece(other.line, other.last, other.line.count, 0, 0)
            proposals[1].line, proposals[1].kept, proposals[1].count = line, one.first, 2
            proposals[1].pieces[0] = Piece(other.line, other.first, other.last, 0, 0)
            proposals[1].pieces[1] = Piece(line, one.last, line.count, 0, 0)
        else:
            if other.first + other.last < one.first + one.last:
                one, other = other, one
            if one.last + (one.first == one.last or other.first == other.last) > other.first:
                return False
            proposals[0].line, proposals[0].kept, proposals[0].count = line, one.first, 4
            proposals[0].pieces[0] = Piece(line, other.first, other.last, 0, 0)
            proposals[0].pieces[1] = Piece(line, one.last, other.first, 0, 0)
            proposals[0].pieces[2] = Piece(line, one.first, one.last, 0, 0)
            proposals[0].pieces[3] = Piece(line, other.last, line.count, 0, 0)
        return self.attempt(proposals, 1 + (line != other.line), most)

    cdef inline bint attempt(self, Proposal* proposals, int count, double most) noexcept nogil:
        """Give each machine its proposed sequence, if they add no more than `most` to the energy."""
        cdef Proposal* proposal
        cdef const Piece* piece
        cdef Sequence* line
        cdef int* jobs
        cdef int* end
        cdef int[2] counts
        cdef int side, index, skipped
        for side in range(count):
            most += proposals[side].line.energy
        for side in range(count):
            most -= self.plan.estimate(&proposals[side], most, &self.work)
            if most < 0:
                return False
        for side in range(count):
            most -= self.plan.correct(&proposals[side], most, &self.work)
        if most < 0:
            return False
        cdef bint whole = self.plan.slides or self.shop.has_precedences
        for side in range(count):
            proposal, jobs = &proposals[side], self.spare + side * self.n
            end = append(jobs, proposal.line.jobs, proposal.kept) if whole else jobs + proposal.kept
            for index in range(proposal.count):
                piece = &proposal.pieces[index]
                end = append(end, piece.source.jobs + piece.first, piece.last - piece.first)
            counts[side] = end - jobs
            self.work += 20 + 5 * (counts[side] - proposal.kept)
            if self.shop.has_precedences:
                self.work += 2 * counts[side] * (self.shop.words if (<Problem>proposal.line.kind.problem).before else 0)
                if not may_begin(proposal.line.kind, jobs, counts[side], self.best.scratch):
                    return False
            if self.plan.slides:
                most -= self.plan.rates.cost * (
                    self.plan.best_timing(proposal.line.machine, jobs, counts[side], proposal.total.cost)
                    - proposal.total.cost
                )
                if most < 0:
                    return False
        for side in range(count):
            line, skipped = proposals[side].line, proposals[side].kept
            append(line.jobs + skipped, self.spare + side * self.n + skipped, counts[side] - skipped)
            line.count = counts[side]
            self.plan.retime(line, skipped)
        return True
