"""Simulated annealing on block moves, for setups. Their local optima are too many and too deep for kicks.

Most moves join a job to one of its neighbours, and are refused on their estimate alone.
"""

cimport cython
from libc.math cimport fabs, log, pow
from libc.stdint cimport INT64_MAX, int64_t, uint64_t
from libc.string cimport memcpy

from .model cimport Part
from .runtime cimport HEURISTIC, RUNNING, Phase, sort_by

cdef int NEIGHBOURS = 10
cdef int NEIGHBOUR_CELLS = 4_000_000  # jobs times the others that are looked at for neighbours
cdef int FIRST_BATCHES = 30           # a job, in the first cooling
cdef double LONGER = 1.3              # from one cooling to the next,
cdef int MOST_BATCHES = 3000          # up to this
cdef int MOVE_SPAN = 60
cdef int BATCH = 100                  # moves at one temperature
cdef double COLD = 0.02               # the last temperature, against what a delay by a mean setup costs
cdef double LEAST_HEAT = 3            # the first is drawn from this many times that, which mends details,
cdef double MOST_HEAT = 40            # up to this, which changes which jobs are late


@cython.final
cdef class Annealer(Part):
    def __cinit__(self, Part _other):
        self.moves = BlockMoves(self)

    cdef bint open(self) noexcept nogil:
        cdef int n = self.problem.n, span = min(n, max(NEIGHBOUR_CELLS // n, NEIGHBOURS + 1)), job, index, first
        cdef int64_t* keys = <int64_t*>self.run.allocate(n, sizeof(int64_t))
        self.degree = min(NEIGHBOURS, n - 1)
        if not (
            keys and self.moves.open()
            and self.run.reserve(&self.sequence, n, sizeof(int))
            and self.run.reserve(&self.places, n, sizeof(int))
            and self.run.reserve(&self.neighbours, n, self.degree * sizeof(int))
        ):
            self.run.release(&keys)
            return False
        for job in range(n):
            # Jobs come by due date, so among equal setups those of nearby rank are the likeliest to follow.
            first = min(max(job - span // 2, 0), n - span)
            for index in range(first, first + span):
                self.sequence[index - first] = index
                keys[index] = min(self.problem.setup(job, index), 1LL << 40) * n + max(index - job, job - index)
                self.mean_setup += <double>self.problem.setup(job, index) * (index != job) / n / span
            keys[job] = INT64_MAX
            sort_by(self.sequence, span, keys)
            memcpy(self.neighbours + job * self.degree, self.sequence, self.degree * sizeof(int))
            if self.run.spend(100 * span):
                break
        self.run.release(&keys)
        return self.run.stop == RUNNING

    cdef void reheat(self) noexcept nogil:
        cdef int n = self.problem.n, place
        cdef double delay = <double>self.problem.total_weight / n
        delay += self.problem.total_fee / (self.problem.total_length + 1.0)
        memcpy(self.sequence, self.best.sequence, n * sizeof(int))
        self.moves.score(self.sequence)
        for place in range(n):
            self.places[self.sequence[place]] = place
            delay += fabs(self.moves.slots[n].slopes - self.moves.slots[place].slopes) / n
        self.cold = COLD * delay * self.mean_setup
        self.heat = LEAST_HEAT * pow(MOST_HEAT / LEAST_HEAT, self.run.uniform())
        self.done = 0
        self.length = min(max(<int64_t>(LONGER * self.length), FIRST_BATCHES * n), MOST_BATCHES * n)

    cdef void advance(self, int64_t work) noexcept nogil:
        cdef int64_t until = self.run.work + work
        cdef double temperature
        cdef int _move
        if self.problem.n < 3 or not (self.mean_setup or self.open()):
            return
        cdef Phase outer = self.run.enter(HEURISTIC)
        while self.run.work < until and not self.run.spend(30 * BATCH):
            if self.done == self.length:
                self.reheat()
            temperature = self.cold * pow(self.heat, 1 - <double>self.done / self.length)
            temperature *= -log(1 - self.run.uniform())  # one draw serves a batch
            for _move in range(BATCH):
                self.propose(temperature)
            self.done += 1
        self.run.enter(outer)

    cdef inline void propose(self, double most) noexcept nogil:
        cdef uint64_t bits = self.run.random_bits()
        cdef int n = self.problem.n, a = (bits & 0xFFFFF) * n >> 20, m, b, room, place
        cdef int pick = bits >> 20 & 0x3FF, size = bits >> 30 & 0x3FF, kind = bits >> 40 & 15
        cdef bint moved
        if kind < 2 or a == 0:
            m = min(max(a + (pick * (2 * MOVE_SPAN + 1) >> 10) - MOVE_SPAN, 0), n - 1)
        else:
            m = self.places[self.neighbours[self.sequence[a - 1] * self.degree + (pick * self.degree >> 10)]]
        room = min(n - m if m > a else a - 1 - m, MOVE_SPAN)
        if m == a or room <= 0:
            return
        # Short blocks are far likelier to fit.
        size = 1 + ((size * size >> 10) * size * room >> 20) if bits >> 44 & 3 else 1
        if kind % 8 == 0 and max(m - a, a - m) > 1:
            a, b = min(a, m), max(a, m) + 1
            moved = self.moves.swap(a, b - 1, most)
        elif m > a:
            b = m + size
            moved = self.moves.exchange(a, m, b, most)
        else:
            a, b = m, a
            moved = self.moves.exchange(a, a + size, b, most)
        if moved:
            for place in range(a, b):
                self.places[self.sequence[place]] = place
            if self.moves.slots[n].costs < self.best.cost:
                self.best.offer(self.sequence)
