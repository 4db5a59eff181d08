"""Makes an earlier plan cheaper by moving few of its jobs. Each step gains the most for each job that it moves.

The jobs that have *moved* are the fewest without which the others have their old machines and order. That count does
not add up over a sequence's segments, so the annealer cannot price it.
"""

cimport cython
from libc.stdint cimport int64_t, uint64_t, uint8_t
from libc.string cimport memcpy, memset

from .model cimport Link, Part, Problem, alone, copy_of, first_part, unlimited
from .runtime cimport data_of

cdef int64_t TRIES_A_PAIR = 4      # of a job that may move and another, in a step;
cdef int64_t MOST_TRIES = 60_000   # but no more
cdef int NEARBY = 8                # places in the list, for each machine
cdef int MOST_RELOCATED = 4


def repaired(data, dict limits, bytes schedule, bytes homes, int64_t budget, int most_moved):
    """It stops within the budget, or where no step gains, or before more jobs would have moved than it may."""
    cdef Repair repair = Repair(first_part(alone(data) if isinstance(data, Problem) else data, limits), homes)
    repair.adopt(<const int*>data_of(schedule, 2 * repair.n, sizeof(int)))
    with nogil:
        repair.descend(budget, most_moved)
    return repair.run.outcome() | {"sequence": [repair.schedule[index] for index in range(2 * repair.n)]}


@cython.final
cdef class Repair(Part):
    def __cinit__(self, Part _other, bytes homes):
        self.homes = <int*>copy_of(self.run, data_of(homes, 2 * self.n, sizeof(int)), 2 * self.n, sizeof(int))
        self.schedule = <int*>copy_of(self.run, NULL, 11 * self.n, sizeof(int))
        self.trial, self.best_trial = self.schedule + 2 * self.n, self.schedule + 4 * self.n
        self.positions, self.loose = self.schedule + 6 * self.n, self.schedule + 7 * self.n
        self.jobs, self.marks = self.schedule + 8 * self.n, <uint8_t*>copy_of(self.run, NULL, self.n, 1)
        self.scores = <Score*>copy_of(self.run, NULL, self.m, sizeof(Score))

    cdef void descend(self, int64_t budget, int most_moved) noexcept nogil:
        cdef Score now = self.adopt(self.schedule), change
        cdef int64_t tries
        cdef double best = 1, gain
        while best and now.cost > budget:
            best, tries = 0, TRIES_A_PAIR * (self.n + self.m) * (self.n if most_moved else self.loose_count)
            for tries in range(min(MOST_RELOCATED * tries, MOST_TRIES)):
                if self.run.spend(20 * self.n) or now.cost <= budget:
                    return
                change = self.try_move(most_moved and (tries & 3 or not self.loose_count))
                if change.cost >= 0 or now.moved + change.moved > most_moved:
                    continue
                gain = -<double>change.cost / max(change.moved, 1)
                if change.moved <= 0:
                    now, best = self.adopt(self.trial), -1
                elif gain > best >= 0:
                    best = gain
                    memcpy(self.best_trial, self.trial, 2 * self.n * sizeof(int))
            if best > 0:
                now = self.adopt(self.best_trial)

    cdef Score adopt(self, const int* schedule) noexcept nogil:
        cdef Score total = Score(0, 0)
        cdef int index
        if schedule != self.schedule:
            memcpy(self.schedule, schedule, 2 * self.n * sizeof(int))
        for index in range(self.n):
            self.positions[schedule[index]] = index
        self.loose_count = 0
        for index in range(self.m):
            self.scores[index] = self.score_on(schedule, index, True)
            if index == 0 and self.shop.links is not None:
                self.scores[0].cost = self.best.cost_of_list(schedule, unlimited())
            total.cost = min(total.cost + self.scores[index].cost, unlimited())
            total.moved += self.scores[index].moved
        return total

    cdef Score score_on(self, const int* schedule, int machine, bint notes_loose) noexcept nogil:
        """Those that stay are a longest run of its jobs whose old places rise."""
        cdef const int* places = self.homes + self.n
        cdef int* lasts = self.jobs + self.n       # by length: the job that ends the best such run,
        cdef int* before = self.jobs + 2 * self.n  # and by job: the one before it in its run
        cdef int count = 0, old = 0, length = 0, index, job, low
        cdef int64_t end
        for index in range(self.n):
            self.jobs[count] = schedule[index]
            count += schedule[self.n + schedule[index]] == machine
        for index in range(count):
            job, low = self.jobs[index], length
            old += self.homes[job] >= 0
            if self.homes[job] == machine:
                while low and places[lasts[low - 1]] > places[job]:
                    low -= 1
                lasts[low], before[job], length = job, lasts[low - 1] if low else -1, max(length, low + 1)
        job = lasts[length - 1] if length else -1
        for index in range(count - 1 if notes_loose else -1, -1, -1):
            if self.jobs[index] == job:
                job = before[job]
            else:
                self.loose[self.loose_count], self.loose_count = self.jobs[index], self.loose_count + 1
        return Score(self.best.cost_on(machine, self.jobs, count, &end) if self.shop.links is None else 0, old - length)

    cdef Score try_move(self, bint any_job) noexcept nogil:
        """Draw one into the trial, and return what it adds. A block goes beside another job, or two jobs swap."""
        cdef uint64_t bits = self.run.random_bits()
        cdef int n = self.n, near = NEARBY * self.m, machine, index
        cdef int job = below(bits, n) if any_job else self.loose[below(bits, self.loose_count)]
        bits = self.run.random_bits()
        cdef int place = below(bits, n)
        bits = self.run.random_bits()
        if bits & 1 and 2 * near < n:
            place = min(max(self.positions[job] + place % (2 * near) - near, 0), n - 1)
        cdef int other = self.schedule[place], source = self.schedule[n + job], target = self.schedule[n + other]
        target = target if bits >> 1 & 7 else below(self.run.random_bits(), self.m)
        target = target if self.shop.kinds[self.shop.kind_of[target]].eligible[job] else source
        memcpy(self.trial, self.schedule, 2 * n * sizeof(int))
        if any_job and bits >> 4 & 3 == 0:
            target = self.schedule[n + other]
            self.trial[self.positions[job]], self.trial[place] = other, job
            self.trial[n + job], self.trial[n + other] = target, source
        else:
            self.relocate(job, 1 + (bits >> 6 & 1) * ((bits >> 8) % MOST_RELOCATED), place + (bits >> 7 & 1), target)
        cdef Score change = Score(0, 0), own
        if self.shop.links is not None:
            change.cost = self.best.cost_of_list(self.trial, self.scores[0].cost) - self.scores[0].cost
            for machine in range(self.m if change.cost < 0 else 0):
                change.moved += self.score_on(self.trial, machine, False).moved - self.scores[machine].moved
            return change
        for index in range(1 + (source != target)):
            machine = target if index else source
            own = self.score_on(self.trial, machine, False)
            if own.cost == unlimited():
                return Score(0, 0)
            change.cost += own.cost - self.scores[machine].cost
            change.moved += own.moved - self.scores[machine].moved
        return change

    cdef void relocate(self, int job, int size, int target, int machine) noexcept nogil:
        """A job, and the next few of its machine, go before that place; with the steps that they would pass."""
        cdef const Link* link
        cdef int n = self.n, source = self.schedule[n + job], count = 0, index = self.positions[job], other, side
        memset(self.marks, 0, n)
        while size and index < n:
            other, index = self.schedule[index], index + 1
            if self.schedule[n + other] == source:
                self.marks[other], self.trial[n + other], size = True, machine, size - 1
        for side in range(2 if self.shop.links is not None else 0):
            for index in range(target if side else n - target):
                other = self.schedule[index if side else n - 1 - index]
                link = self.shop.links.into(side * n + other)
                while self.marks[other] and link < self.shop.links.into(side * n + other + 1):
                    self.marks[link.job] |= (self.positions[link.job] < target) == side
                    link += 1
        for index in range(target):
            self.trial[count], count = self.schedule[index], count + (not self.marks[self.schedule[index]])
        for index in range(n):
            if self.marks[self.schedule[index]]:
                self.trial[count], count = self.schedule[index], count + 1
        for index in range(target, n):
            if not self.marks[self.schedule[index]]:
                self.trial[count], count = self.schedule[index], count + 1
