"""Some machines, and the jobs on them that may move. Groups share no data that changes, so each can have a thread."""

cimport cython
from libc.math cimport log
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memmove

from .model cimport Part, Problem, may_begin

cdef int SINGLE = 7  # of 16 blocks are one job

cdef double[256] EXPONENTIALS  # quantiles of the exponential distribution
for _quantile in range(256):
    EXPONENTIALS[_quantile] = -log((_quantile + 0.5) / 256)


cdef inline Block block_at(Sequence* line, int place, int bits) noexcept nogil:
    """By four bits: the job at a place, or the head, the tail or all of its batch. With no batch, a few jobs."""
    cdef int first = place, last = min(place + 1, last_free(line))
    if bits >= SINGLE and place < last:
        while bits & 3 != 1 and in_one_batch(line, first):
            first -= 1
        while bits & 3 != 2 and in_one_batch(line, last):
            last += 1
        if last - first == 1 and bits & 1:
            last = min(last + 1 + (bits >> 1 & 1), last_free(line))
    return Block(line, first, last)


@cython.final
cdef class Group(Part):
    def __cinit__(self, Sequences plan, Successors successors, int number):
        self.plan, self.successors, self.number = plan, successors, number

    cdef bint open(self) noexcept nogil:
        return (
            self.run.reserve(&self.machines, self.m, sizeof(int))
            and self.run.reserve(&self.members, self.n, sizeof(int))
            and self.run.reserve(&self.spare, 2 * self.n + self.m, sizeof(int))
            and self.run.reserve(&self.removed.jobs, self.n, sizeof(int))
            and self.run.reserve(&self.keys, self.n, sizeof(int64_t))
        )

    cdef inline double allowance(self, uint64_t bits) noexcept nogil:
        """By the highest eight bits: what a move may add to the energy."""
        return self.temperature * EXPONENTIALS[bits >> 56]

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
        for side in range(count):
            proposal, jobs = &proposals[side], self.spare + side * self.n
            end = jobs + proposal.kept if self.plan.is_local else append(jobs, proposal.line.jobs, proposal.kept)
            for index in range(proposal.count):
                piece = &proposal.pieces[index]
                end = append(end, piece.source.jobs + piece.first, piece.last - piece.first)
            counts[side] = end - jobs
            self.work += 20 + 5 * (counts[side] - proposal.kept)
            if (<Problem>proposal.line.kind.problem).before:
                self.work += 2 * counts[side] * self.shop.words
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
        self.watch()
        return True

    cdef void splice(self, Sequence* line, int first, int last, const int* jobs, int count) noexcept nogil:
        """Put some jobs in place of those between two places, until `settle`."""
        if not line.saved:
            line.saved, line.saved_count, line.unchanged = self.spare + self.saved, line.count, first
            self.saved = append(self.spare + self.saved, line.jobs, line.count) - self.spare
        memmove(line.jobs + first + count, line.jobs + last, (line.count - last) * sizeof(int))
        append(line.jobs + first, jobs, count)
        line.count, line.unchanged = line.count + count - (last - first), min(line.unchanged, first)
        self.plan.retime(line, first)
        self.work += 60 + 5 * (line.count - first)

    cdef void settle(self, bint undoes) noexcept nogil:
        """Keep the splices, or take them back."""
        cdef Sequence* line
        cdef int index
        for index in range(self.machine_count):
            line = &self.plan.lines[self.machines[index]]
            if line.saved and undoes:
                line.count = append(line.jobs, line.saved, line.saved_count) - line.jobs
                self.plan.retime(line, line.unchanged)
                self.work += 20 + 4 * (line.count - line.unchanged)
            line.saved = NULL
        self.saved = 0
        self.watch()

    cdef inline void watch(self) noexcept nogil:
        if self.watches and self.plan.cost() < self.best.cost - 0.5:
            self.plan.write(self.spare)
            self.best.offer(self.spare)
