"""Among schedules of equal cost, prefers less setup time. It proves nothing."""

from libc.stdint cimport int64_t
from libc.string cimport memcpy

from .model cimport Problem, first_part
from .runtime cimport data_of

cdef int64_t WORK_A_JOB = 200_000


def tidied(Problem problem, bytes sequence, int64_t most_work):
    """A walk by moves that add neither cost nor setup time. Returns where it ends, which costs no more."""
    cdef int n = problem.n
    cdef BatchMoves moves = BatchMoves(first_part(problem))
    cdef int* kept = moves.best.sequence
    cdef int64_t until = min(WORK_A_JOB * n, most_work), cost
    memcpy(kept, data_of(sequence, n, sizeof(int)), n * sizeof(int))
    moves.tidying, moves.best.cost = True, 0  # so that it offers nothing
    if problem.changes and n > 1 and moves.open():
        with nogil:
            cost = moves.best.timing.score(kept, n)
            moves.load(kept)
            while moves.run.work < until:
                moves.wander(0.5)
                # The moves' own costs are floats.
                if moves.best.timing.score(moves.sequence, n) <= cost:
                    memcpy(kept, moves.sequence, n * sizeof(int))
                else:
                    moves.load(kept)
                moves.run.work += 10 * n
    return [kept[place] for place in range(n)]
