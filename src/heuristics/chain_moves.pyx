"""Random moves for a setup between each pair of jobs.

Most join a job to one of its neighbours, and are refused on their estimate alone.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX, int64_t, uint64_t
from libc.string cimport memcpy

from .model cimport Part
from .runtime cimport RUNNING, shift, sort_by


cdef enum:
    MOST_CUTS = 9  # in a chain

cdef int NEIGHBOURS = 8
cdef int CHAIN_NEIGHBOURS = 5
cdef double CHAIN_SLACK = 0.07        # of a mean setup: how far a chain may lose before it must gain
cdef int NEIGHBOUR_CELLS = 4_000_000  # jobs times the others that are looked at for neighbours
cdef int MOVE_SPAN = 60
cdef int CHAINS = 60                  # of a hundred moves


@cython.final
cdef class ChainMoves(RandomMoves):
    def __cinit__(self, Part _other):
        self.moves = BlockMoves(self)
        self.temperatures = Temperatures(cold=0.015, freezes=False, least_heat=3, pooled_heat=10, most_heat=40)
        self.allowance = Allowance(
            first=min(4e4 * self.problem.n * self.problem.n, 5e8), most=3, delay=4e9, total=INFINITY
        )

    cdef bint open(self) noexcept nogil:
        cdef int n = self.problem.n, span = min(n, max(NEIGHBOUR_CELLS // n, NEIGHBOURS + 1)), job, index, first
        cdef int64_t* keys = <int64_t*>self.run.allocate(n, sizeof(int64_t))
        self.degree = min(NEIGHBOURS, n - 1)
        if not (
            keys and self.moves.open()
            and self.run.reserve(&self.sequence, n, sizeof(int))
            and self.run.reserve(&self.places, n, sizeof(int))
            and self.run.reserve(&self.neighbours, n + 1, self.degree * sizeof(int))
        ):
            self.run.release(&keys)
            return False
        for job in range(-1, n):
            # Jobs come by due date, so among equal setups those of nearby rank are the likeliest to follow.
            first = min(max(job - span // 2, 0), n - span)
            for index in range(first, first + span):
                self.sequence[index - first] = index
                keys[index] = min(self.problem.setup(job, index), 1LL << 40) * n + max(index - job, job - index)
                keys[index] = INT64_MAX if index == job else keys[index]
                self.mean_setup += <double>self.problem.setup(job, index) * (index != job) / n / span
            sort_by(self.sequence, span, keys)
            memcpy(self.neighbours + (job + 1) * self.degree, self.sequence, self.degree * sizeof(int))
            if self.run.spend(100 * span):
                break
        self.run.release(&keys)
        return self.run.stop == RUNNING

    cdef void learn(self, const int* path, int length) noexcept nogil:
        """The pairs on a relaxation's recent paths are likelier to be optimal than those with short setups."""
        cdef int* neighbours
        cdef int index, place
        for index in range(length if self.mean_setup else 0):
            neighbours, place = self.neighbours + (path[index - 1] + 1 if index else 0) * self.degree, 0
            while place + 1 < self.degree and neighbours[place] != path[index]:
                place += 1
            neighbours[place] = path[index]
            shift(neighbours, place, 0)

    cdef void load(self, const int* sequence) noexcept nogil:
        memcpy(self.sequence, sequence, self.problem.n * sizeof(int))
        self.moved(0, self.problem.n, self.moves.score(self.sequence))
        self.find_delay(self.moves)

    cdef void wander(self, double most) noexcept nogil:
        cdef int _move
        for _move in range(CHAINS):
            self.chain(most)
        for _move in range(100 - CHAINS):
            self.propose(most)
        self.run.work += 3000

    cdef inline void propose(self, double most) noexcept nogil:
        cdef uint64_t bits = self.run.random_bits()
        cdef int n = self.problem.n, a = (bits & 0xFFFFF) * n >> 20, m, b, room
        cdef int pick = bits >> 20 & 0x3FF, size = bits >> 30 & 0x3FF, kind = bits >> 40 & 15
        cdef bint moved
        if kind < 2:
            m = min(max(a + (pick * (2 * MOVE_SPAN + 1) >> 10) - MOVE_SPAN, 0), n - 1)
        else:
            m = self.places[self.neighbours[(self.before(a) + 1) * self.degree + (pick * self.degree >> 10)]]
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
            self.moved(a, b, self.moves.cost())

    cdef inline void chain(self, double most) noexcept nogil:
        """Cut the sequence, join the loose end to a neighbour, which cuts it again, and so on while setups gain."""
        cdef uint64_t bits = self.run.random_bits()
        cdef int[<int>MOST_CUTS] cuts
        cdef int cut = (bits & 0xFFFFF) * self.problem.n >> 20, first = self.sequence[cut], count, index, job
        cdef int loose = self.before(cut), choices = min(CHAIN_NEIGHBOURS, self.degree)
        cdef int64_t loss = 0, opened = self.problem.setup(loose, first)
        cdef double allowed = most / self.delay
        cuts[0], bits = cut, bits >> 20
        for count in range(1, <int>MOST_CUTS):
            job = self.neighbours[(loose + 1) * self.degree + ((bits & 31) * choices >> 5)]
            cut, bits = self.places[job], bits >> 5
            loss += self.problem.setup(loose, job)
            loose = self.before(cut)
            loss -= self.problem.setup(loose, job)
            if loss > allowed + CHAIN_SLACK * self.mean_setup:
                return
            for index in range(count):
                if cuts[index] == cut:
                    return
            cuts[count] = cut
            # Only an odd number of cuts can close into one sequence.
            if count % 2 == 0 and loss + self.problem.setup(loose, first) - opened <= allowed:
                if self.reconnect(cuts, count + 1, most):
                    return

    cdef bint reconnect(self, const int* cuts, int count, double most) noexcept nogil:
        """Let what comes before each cut go on at the next one, if that leaves no loop and costs little enough."""
        cdef Segment[<int>MOST_CUTS] stretches
        cdef int at = 0, first, last = 0, start, end, found, index
        for index in range(count):
            at, last = index if cuts[index] < cuts[at] else at, max(last, cuts[index])
        first = cuts[at]
        for found in range(count - 1):
            start, end = cuts[at + 1 if at + 1 < count else 0], last + 1
            if start == last:
                return False
            for index in range(count):
                if start < cuts[index] < end:
                    at, end = index, cuts[index]
            stretches[found] = Segment(start, end)
        if not self.moves.attempt(stretches, count - 1, first, last, most):
            return False
        self.moved(first, last, self.moves.cost())
        return True
