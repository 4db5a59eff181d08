"""Upper bounds: greedy schedules, repaired relaxations, and iterated dynasearch."""

cimport cython
from libc.stdint cimport int64_t
from libc.string cimport memcpy, memmove, memset

from .kernels cimport int64_t
from .model cimport Job, Part, cost_slope, job_cost, sequence_cost, weight_of
from .runtime cimport HEURISTIC, RUNNING, Phase, sort_by


cdef enum:
    NEAR = 12          # span of the cheap passes that come before each full one
    FAR = 1000         # longest move; a pass costs n times this
    KICK_SWAPS = 4     # random swaps in a kick: more escape further, and take longer to mend
    KICK_SPAN = 60
    DESCENT_WORK = 100_000_000  # at thousands of jobs, a full descent would starve the bound
    GREEDY_JOBS = 20_000  # the backward rule is quadratic

cdef enum Move:
    STAY, SWAP, TO_FRONT, TO_BACK


cdef inline void shift(int* sequence, int source, int target) noexcept nogil:
    cdef int job = sequence[source]
    if source < target:
        memmove(sequence + source, sequence + source + 1, (target - source) * sizeof(int))
    else:
        memmove(sequence + target + 1, sequence + target, (source - target) * sizeof(int))
    sequence[target] = job


cdef inline void consider(Place* after, int64_t change, int source, Move move) noexcept nogil:
    if change < after.change:
        after.change = change
        after.source = source
        after.move = move


@cython.final
cdef class Heuristic(Part):
    def __cinit__(self, Part _other, bint enabled):
        self.enabled = enabled

    cdef bint open(self) noexcept nogil:
        cdef int n = self.problem.n
        self.walk_cost = -1
        return (
            self.run.reserve(&self.sequence, n, sizeof(int))
            and self.run.reserve(&self.walk, n, sizeof(int))
            and self.run.reserve(&self.keys, n, sizeof(int64_t))
            and self.run.reserve(&self.places, n + 1, sizeof(Place))
        )

    cdef void construct(self) noexcept nogil:
        """Improve the best of the incumbent, the ratio order and a backward greedy schedule."""
        cdef const Job* jobs = self.problem.jobs
        cdef int* sequence = self.sequence
        cdef int n = self.problem.n, job, left, index, chosen
        cdef int64_t time = self.problem.horizon
        cdef double ratio, least, ratio_key
        if not self.enabled:
            return
        for job in range(n):
            sequence[job] = job
            # Positive doubles sort as their bit patterns do.
            ratio_key = (jobs[job].length + 1e-9) / (weight_of(&jobs[job]) + 1e-9)
            memcpy(&self.keys[job], &ratio_key, sizeof(double))
        sort_by(sequence, n, self.keys)
        self.best.offer(sequence)
        if n <= GREEDY_JOBS:
            for left in range(n - 1, 0, -1):
                least = 1e300
                chosen = left
                for index in range(left, -1, -1):
                    job = sequence[index]
                    ratio = job_cost(&jobs[job], time) / (jobs[job].length + 1e-9)
                    if ratio < least:
                        least = ratio
                        chosen = index
                shift(sequence, chosen, left)
                time -= jobs[sequence[left]].length
                if self.run.spend(3 * left):
                    break
            self.best.offer(sequence)
        self.polish(self.best.sequence)

    cdef void polish(self, const int* sequence) noexcept nogil:
        if self.enabled:
            memcpy(self.sequence, sequence, self.problem.n * sizeof(int))
            self.descend()

    cdef void repair(self, const int* path, int length) noexcept nogil:
        """Make a schedule of a relaxed one, in which jobs may repeat or be missing, and improve it."""
        cdef int count = 0, index, job
        if not self.enabled:
            return
        memset(self.keys, 0, self.problem.n * sizeof(int64_t))
        for index in range(length):
            job = path[index]
            if job < self.problem.n and not self.keys[job]:
                self.keys[job] = 1
                self.sequence[count] = job
                count += 1
        for index in range(self.problem.n):
            job = self.best.sequence[index]
            if not self.keys[job]:
                self.insert(job, count)
                count += 1
                if self.run.spend(4 * count):
                    return
        self.descend()

    cdef void insert(self, int job, int count) noexcept nogil:
        """Put a job in its cheapest place among the first `count` of the sequence."""
        cdef const Job* jobs = self.problem.jobs
        cdef const Job* other
        cdef int64_t length = jobs[job].length, time = 0, saved = 0, cost
        cdef int64_t least = job_cost(&jobs[job], length)
        cdef int place = 0, index
        for index in range(count):
            other = &jobs[self.sequence[index]]
            time += other.length
            saved += job_cost(other, time + length) - job_cost(other, time)
            cost = job_cost(&jobs[job], time + length) - saved
            if cost <= least:
                least = cost
                place = index + 1
        self.sequence[count] = job
        shift(self.sequence, count, place)

    cdef void explore(self, int64_t work) noexcept nogil:
        """Kick and descend until the effort is spent."""
        cdef int n = self.problem.n, span = min(n, KICK_SPAN), first, a, b, _swap
        cdef int64_t until = self.run.work + work, cost
        while self.enabled and self.run.work < until and self.run.stop == RUNNING:
            if self.walk_cost < 0 or self.run.uniform() < 0.1:
                memcpy(self.walk, self.best.sequence, n * sizeof(int))
                self.walk_cost = self.best.cost
            memcpy(self.sequence, self.walk, n * sizeof(int))
            for _swap in range(KICK_SWAPS):
                first = <int>(self.run.uniform() * (n - span + 1))
                a = first + <int>(self.run.uniform() * span)
                b = first + <int>(self.run.uniform() * span)
                self.sequence[a], self.sequence[b] = self.sequence[b], self.sequence[a]
            cost = self.descend()
            memcpy(self.walk, self.sequence, n * sizeof(int))
            self.walk_cost = cost

    cdef int64_t descend(self) noexcept nogil:
        """Take the sequence toward a local optimum, offer it, and return its cost."""
        cdef Phase outer = self.run.enter(HEURISTIC)
        cdef int64_t until = self.run.work + DESCENT_WORK
        while self.run.stop == RUNNING and self.run.work < until:
            while self.run.work < until and self.improve(NEAR):
                pass
            self.best.offer(self.sequence)
            if self.run.work >= until or not self.improve(FAR):
                break
        self.best.offer(self.sequence)
        self.run.enter(outer)
        return sequence_cost(self.problem.jobs, self.sequence, self.problem.n, 0)

    cdef bint improve(self, int reach) noexcept nogil:
        """One dynasearch pass: apply the best set of swaps and insertions whose spans do not overlap."""
        cdef Place* places = self.places
        cdef Place* front
        cdef Place* back
        cdef int* sequence = self.sequence
        cdef int n = self.problem.n, a, b, k
        cdef int64_t time = 0, pushed, early, late, change, delay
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
            back[1].change = back.change
            back[1].move = STAY
            # Moves that end at a job that is on time seldom gain, so they are not tried.
            if back.cost == 0:
                continue
            pushed = 0
            for a in range(b - 1, max(b - reach, 0) - 1, -1):
                front = &places[a]
                delay = back.job.length - front.job.length
                pushed += job_cost(&front.job, front.end + back.job.length) - front.cost
                front.pulled += job_cost(&back.job, back.end - front.job.length) - back.cost
                early = front.change + job_cost(&back.job, front.end + delay) - back.cost
                late = job_cost(&front.job, back.end) - front.cost
                consider(back + 1, early + pushed, a, TO_FRONT)
                consider(back + 1, front.change + late + front.pulled, a, TO_BACK)
                # Slopes bound the change of the jobs between from below, and rule out most swaps.
                change = early + late
                if change + delay * (back.slopes - front[1].slopes) < back[1].change:
                    for k in range(a + 1, b):
                        change += job_cost(&places[k].job, places[k].end + delay) - places[k].cost
                    self.run.work += b - a
                    consider(back + 1, change, a, SWAP)
            if self.run.spend(6 * min(b, reach)):
                return False

        b = n
        while b > 0:
            a = b - 1 if places[b].move == STAY else places[b].source
            if places[b].move == SWAP:
                sequence[a], sequence[b - 1] = sequence[b - 1], sequence[a]
            elif places[b].move == TO_FRONT:
                shift(sequence, b - 1, a)
            elif places[b].move == TO_BACK:
                shift(sequence, a, b - 1)
            b = a
        return not self.run.spend(10 * n) and places[n].change < 0
