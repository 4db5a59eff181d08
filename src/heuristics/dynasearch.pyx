"""Local search where every order is a schedule with no gaps, so that a move changes no job outside its span."""

cimport cython
from libc.stdint cimport int64_t

from .model cimport cost_slope, job_cost
from .runtime cimport shift


cdef inline void consider(Choice* best, int64_t change, int source, Move move) noexcept nogil:
    if change < best.change:
        best[0] = Choice(change, source, move)


@cython.final
cdef class Dynasearch(LocalSearch):
    cdef bint open(self) noexcept nogil:
        return self.run.reserve(&self.places, self.problem.n + 1, sizeof(Place))

    cdef bint improve(self, int* sequence, int reach) noexcept nogil:
        """One dynasearch pass: apply the best set of swaps and insertions whose spans do not overlap."""
        cdef Place* places = self.places
        cdef Place* back
        cdef int n = self.problem.n, a, b
        cdef int64_t time = 0
        cdef Move move
        for b in range(n):
            back = &places[b]
            back.job = self.problem.jobs[sequence[b]]
            time += back.job.length
            back.end = time
            back.cost = job_cost(&back.job, time)
            back.pulled = 0
            back[1].slopes = back.slopes + cost_slope(&back.job, time)

        for b in range(n):
            back = &places[b]
            back[1].best = Choice(back.best.change, b, STAY)
            # Moves that end at a job that is on time seldom gain, unless it can be too early.
            if back.cost or self.problem.early:
                back[1].best = self.best_move(b, max(b - reach, 0))
                if self.run.spend(6 * min(b, reach)):
                    return False

        b = n
        while b > 0:
            a, move = places[b].best.source, places[b].best.move
            if move == SWAP:
                sequence[a], sequence[b - 1] = sequence[b - 1], sequence[a]
            elif move == TO_FRONT:
                shift(sequence, b - 1, a)
            elif move == TO_BACK:
                shift(sequence, a, b - 1)
            b = a
        return not self.run.spend(10 * n) and places[n].best.change < 0

    cdef Choice best_move(self, int b, int first) noexcept nogil:
        """Among those that end at place b, and begin no sooner than `first`."""
        cdef Place* places = self.places
        cdef Place back = places[b]
        cdef Place* front
        cdef Choice best = Choice(back.best.change, b, STAY)
        cdef int64_t pushed = 0, early, late, change, delay
        cdef int a, k
        for a in range(b - 1, first - 1, -1):
            front = &places[a]
            delay = back.job.length - front.job.length
            pushed += job_cost(&front.job, front.end + back.job.length) - front.cost
            front.pulled += job_cost(&back.job, back.end - front.job.length) - back.cost
            early = front.best.change + job_cost(&back.job, front.end + delay) - back.cost
            late = job_cost(&front.job, back.end) - front.cost
            consider(&best, early + pushed, a, TO_FRONT)
            consider(&best, front.best.change + late + front.pulled, a, TO_BACK)
            # Slopes bound the change of the jobs between from below, and rule out most swaps.
            change = early + late
            if change + delay * (back.slopes - front[1].slopes) < best.change:
                for k in range(a + 1, b):
                    change += job_cost(&places[k].job, places[k].end + delay) - places[k].cost
                self.run.work += b - a
                consider(&best, change, a, SWAP)
        return best
