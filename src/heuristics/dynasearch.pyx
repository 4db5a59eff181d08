"""Local search where every order is a schedule with no gaps, so that a move changes no job outside its span."""

cimport cython
from libc.stdint cimport int64_t

from .kernels cimport LANES, Moves, Places
from .model cimport Job, cost_slope, job_cost
from .runtime cimport shift


cdef inline void consider(Choice* best, int64_t change, int source, Move move) noexcept nogil:
    if change < best.change:
        best[0] = Choice(change, source, move)


@cython.final
cdef class Dynasearch(LocalSearch):
    cdef bint open(self) noexcept nogil:
        cdef Places* places = &self.places
        cdef int64_t** columns[10]
        cdef int n = self.problem.n, index
        columns[:] = [&places.length, &places.due, &places.slope[0], &places.slope[1], &places.jump[0], &places.jump[1],
                      &places.end, &places.cost, &places.slopes, &places.pulled]
        for index in range(10):
            if not self.run.reserve(columns[index], n + LANES, sizeof(int64_t)):
                return False
        return (
            self.run.reserve(&self.choices, n + 1, sizeof(Choice)) and self.run.reserve(&self.moves, n, sizeof(Moves))
        )

    cdef bint improve(self, int* sequence, int reach) noexcept nogil:
        """One dynasearch pass: apply the best set of swaps and insertions whose spans do not overlap."""
        cdef Choice* choices = self.choices
        cdef int n = self.problem.n, a, b
        cdef Move move
        self.lay_out(sequence)
        for b in range(n):
            choices[b + 1] = Choice(choices[b].change, b, STAY)
            # Moves that end at a job that is on time seldom gain, unless it can be too early.
            if self.places.cost[b] or self.problem.early:
                self.try_moves(sequence, b, max(b - reach, 0))
                if self.run.spend(6 * min(b, reach)):
                    return False

        b = n
        while b > 0:
            a, move = choices[b].source, choices[b].move
            if move == SWAP:
                sequence[a], sequence[b - 1] = sequence[b - 1], sequence[a]
            elif move == TO_FRONT:
                shift(sequence, b - 1, a)
            elif move == TO_BACK:
                shift(sequence, a, b - 1)
            b = a
        return not self.run.spend(10 * n) and choices[n].change < 0

    cdef void lay_out(self, const int* sequence) noexcept nogil:
        cdef Places places = self.places
        cdef const Job* job
        cdef int64_t time = 0, slopes = 0
        cdef int b, side
        for b in range(self.problem.n):
            job = &self.problem.jobs[sequence[b]]
            time += job.length
            slopes += cost_slope(job, time)
            places.length[b], places.due[b], places.end[b] = job.length, job.due, time
            places.cost[b], places.slopes[b + 1], places.pulled[b] = job_cost(job, time), slopes, 0
            for side in range(2):
                places.slope[side][b], places.jump[side][b] = job.lines[side].slope, job.lines[side].jump

    cdef void try_moves(self, const int* sequence, int b, int first) noexcept nogil:
        """Those that end at place b, and begin no sooner than `first`."""
        cdef Choice* best = &self.choices[b + 1]
        cdef const Places* places = &self.places
        cdef const Moves* moves
        cdef int64_t before, change, delay
        cdef int index, a, k
        for index in range(self.kernels.screen(places, b, first, self.moves)):
            moves = &self.moves[index]
            a = moves.source
            before = self.choices[a].change
            consider(best, before + moves.to_front, a, TO_FRONT)
            consider(best, before + moves.to_back, a, TO_BACK)
            # Slopes bound the change of the jobs between from below, and rule out most swaps.
            if before + moves.swap_bound < best.change:
                change, delay = before + moves.swap, places.length[b] - places.length[a]
                for k in range(a + 1, b):
                    change += job_cost(&self.problem.jobs[sequence[k]], places.end[k] + delay) - places.cost[k]
                self.run.work += b - a
                consider(best, change, a, SWAP)
