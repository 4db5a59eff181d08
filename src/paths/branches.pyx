"""Which job to branch on, on one machine."""

cimport cython
from libc.math cimport sqrt

from .ascent cimport Moments
from .model cimport Precedence
from .search cimport Branches

cdef double FLAT_SLOPE = 0.001  # of the mean weight: what a job that costs nothing where it is counts for
cdef double BLUR = 2            # ticks of a coarse clock, within which a cut would part no paths
cdef double PULLED = 0.2        # of the number of jobs: how much a precedence's multiplier counts, against a slope


@cython.final
cdef class PathBranches(Branches):
    def __cinit__(self, Multipliers multipliers, Precedence precedence):
        self.multipliers, self.precedence = multipliers, precedence

    cdef bint choose(self) noexcept nogil:
        """Paths take timed multipliers as given. The programme that found them knows better what is in doubt."""
        cdef const Guess* guess
        cdef double most = 0
        cdef int job
        for job in range(self.n if self.multipliers.timed.count else 0):
            guess = &self.multipliers.timed.guesses[job]
            if guess.cost_in_doubt > most and self.earliest[job] <= guess.end < self.latest[job]:
                most, self.job, self.time = guess.cost_in_doubt, job, guess.end
        return most > 0 or Branches.choose(self)

    cdef double promise(self, int job, const Moments* moments, double variance) noexcept nogil:
        """How far apart its ends are, for what time costs it. The figure is the slope of its cost."""
        cdef double flat = FLAT_SLOPE * (self.problem.total_weight + 1.0) / self.n
        cdef double blur = BLUR * (self.multipliers.tick - 1), slope = moments.figures / moments.visits + flat
        slope += self.multipliers.ordering.pull(job) / self.multipliers.scale * PULLED * self.n
        return slope * sqrt(max(variance - blur * blur, 0))

    cdef void narrow(self) noexcept nogil:
        self.precedence.derive()

    cdef bint restart(self) noexcept nogil:
        self.precedence.restart()
        return True
