"""Simulated annealing on block moves, for setups. Their local optima are too many and too deep for kicks.

Most moves join a job to one of its neighbours, and are refused on their estimate alone.
"""

cimport cython
from libc.math cimport INFINITY, fabs, log, pow
from libc.stdint cimport INT64_MAX, int64_t, uint64_t
from libc.string cimport memcpy

from .model cimport Part
from .runtime cimport HEURISTIC, RUNNING, Phase, shift, sort_by


cdef enum:
    MOST_CUTS = 9  # in a chain

cdef int NEIGHBOURS = 8
cdef int CHAIN_NEIGHBOURS = 5
cdef double CHAIN_SLACK = 0.07        # of a mean setup: how far a chain may lose before it must gain
cdef int NEIGHBOUR_CELLS = 4_000_000  # jobs times the others that are looked at for neighbours
cdef int FIRST_BATCHES = 30           # a job, in the first cooling
cdef double LONGER = 1.3              # from one cooling to the next,
cdef int MOST_BATCHES = 500           # up to this
cdef int MOVE_SPAN = 60
cdef int BATCH = 100                  # moves at one temperature,
cdef int CHAINS = 60                  # of which these are chains
cdef double COLD = 0.015              # the last temperature, against what a delay by a mean setup costs
cdef double LEAST_HEAT = 3            # the first is drawn from this many times that, which mends details,
cdef double MOST_HEAT = 40            # up to this, which changes which jobs are late,
cdef double POOLED_HEAT = 10          # or to this from the pool
cdef double POOLED = 0.75             # share of the coolings that start there
cdef int FAILURES = 6                 # after which a member is melted, and keeps whatever comes of that


@cython.final
cdef class Annealer(Part):
    def __cinit__(self, Part _other):
        self.moves, self.member = BlockMoves(self), -1
        for member in range(<int>POOL):
            self.costs[member] = INFINITY

    cdef bint open(self) noexcept nogil:
        cdef int n = self.problem.n, span = min(n, max(NEIGHBOUR_CELLS // n, NEIGHBOURS + 1)), job, index, first
        cdef int64_t* keys = <int64_t*>self.run.allocate(n, sizeof(int64_t))
        self.degree = min(NEIGHBOURS, n - 1)
        if not (
            keys and self.moves.open()
            and self.run.reserve(&self.sequence, n, sizeof(int))
            and self.run.reserve(&self.pool, n, POOL * sizeof(int))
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

    cdef void suggest(self, const int* sequence, double cost) noexcept nogil:
        """A relaxation knows better than a walk which jobs should be late."""
        cdef int worst = 0, member
        for member in range(<int>POOL):
            worst = member if self.costs[member] > self.costs[worst] else worst
        if self.mean_setup and worst != self.member:
            self.keep(worst, sequence, cost)

    cdef void keep(self, int member, const int* sequence, double cost) noexcept nogil:
        memcpy(self.pool + member * self.problem.n, sequence, self.problem.n * sizeof(int))
        self.costs[member], self.failures[member] = cost, 0

    cdef void reheat(self) noexcept nogil:
        cdef int n = self.problem.n, place
        cdef double delay = <double>self.problem.total_weight / n
        delay += self.problem.total_fee / (self.problem.total_length + 1.0)
        cdef int member = self.member
        if member >= 0 and (self.moves.slots[n].costs < self.costs[member] or self.failures[member] > FAILURES):
            self.keep(member, self.sequence, self.moves.slots[n].costs)
        member = <int>(self.run.uniform() * POOL / POOLED)
        self.member = member = member if member < POOL and self.costs[member] < INFINITY else -1
        memcpy(self.sequence, self.pool + member * n if member >= 0 else self.best.sequence, n * sizeof(int))
        self.moves.score(self.sequence)
        for place in range(n):
            self.places[self.sequence[place]] = place
            delay += fabs(self.moves.slots[n].slopes - self.moves.slots[place].slopes) / n
        self.delay = delay
        self.cold = COLD * delay * self.mean_setup
        self.heat = LEAST_HEAT * pow((POOLED_HEAT if member >= 0 else MOST_HEAT) / LEAST_HEAT, self.run.uniform())
        if member >= 0:
            self.failures[member] += 1
            self.heat = MOST_HEAT if self.failures[member] > FAILURES else self.heat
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
            for _move in range(CHAINS):
                self.chain(temperature)
            for _move in range(BATCH - CHAINS):
                self.propose(temperature)
            self.done += 1
        self.run.enter(outer)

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
            self.moved(a, b)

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
        cdef Stretch[<int>MOST_CUTS] stretches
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
            stretches[found] = Stretch(start, end)
        if not self.moves.attempt(stretches, count - 1, first, last, most):
            return False
        self.moved(first, last)
        return True

    cdef void moved(self, int first, int last) noexcept nogil:
        cdef int place
        for place in range(first, last):
            self.places[self.sequence[place]] = place
        if self.moves.slots[self.problem.n].costs < self.best.cost:
            self.best.offer(self.sequence)
