"""Upper bounds: greedy schedules, repaired relaxations, and iterated local search."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t
from libc.string cimport memcpy, memset

from .model cimport Job, Part, fee_of, job_cost, sort_in_order, unlimited, weight_of
from .runtime cimport HEURISTIC, RUNNING, Phase, shift, sort_by


cdef enum:
    NEAR = 12          # span of the cheap passes that come before each full one
    FAR = 1000         # longest move; a pass costs n times this
    TIMED_CELLS = 150_000  # n times that, where moves must be timed
    KICK_SWAPS = 4     # random swaps in a kick: more escape further, and take longer to mend
    KICK_SPAN = 60
    DESCENT_WORK = 100_000_000  # at thousands of jobs, a full descent would starve the bound
    GREEDY_JOBS = 20_000  # the backward rule is quadratic
    DISPATCH_CELLS = 10_000_000  # and so is the forward one, unless it looks only so far ahead

cdef double OPENING = 100         # effort of annealing before any bound, for the cube of the jobs,
cdef double MOST_OPENING = 1.5e9  # and in all
cdef double BRIEF_OPENING = 0.15  # the share of that for a first look
cdef int BATCH_REACH = 100  # longest move of a descent with families
cdef double REPAIR_PAUSE = 8  # and the effort between repairs, against their own
cdef double RETURN_CHANCE = 0.1  # that a kick starts from the incumbent
cdef double LOST_TIME = 4  # how heavily setup and idle time, in mean lengths, count against a job


@cython.final
cdef class Heuristic(Part):
    def __cinit__(self, Part _other, bint enabled, bint anneals=True):
        self.enabled = enabled
        self.moves = Dynasearch(self) if self.problem.simple else BlockMoves(self)
        self.annealer = Annealer(self, enabled) if anneals and enabled and self.problem.changes else None

    cdef bint open(self) noexcept nogil:
        cdef int n = self.problem.n
        self.walk_cost = -1
        return (
            self.run.reserve(&self.sequence, n, sizeof(int))
            and self.run.reserve(&self.walk, n, sizeof(int))
            and self.run.reserve(&self.keys, n, sizeof(int64_t))
            and self.moves.open() and (self.annealer is None or self.annealer.open())
        )

    cdef void construct(self, bint thoroughly=True) noexcept nogil:
        """Improve the best of the incumbent and some greedy schedules."""
        if not self.enabled:
            return
        if self.problem.simple:
            self.build_backward()
        elif self.annealer is not None and self.problem.batched:
            self.dispatch()
            self.best.offer(self.sequence)
            self.annealer.try_batches()
        else:
            self.dispatch()
            self.descend()
        self.polish(self.best.sequence)
        if self.annealer is not None:
            self.annealer.anticipate(
                min(OPENING * self.n * self.n * self.n, MOST_OPENING) * (1 if thoroughly else BRIEF_OPENING)
            )

    cdef void settle(self) noexcept nogil:
        """Improve the incumbent, by moves that make it no dearer."""
        if self.annealer is not None:
            self.annealer.descend()
        else:
            self.polish(self.best.sequence)

    cdef void dispatch(self) noexcept nogil:
        """Always run next the job with the least time to its due date, or else to its end, for its weight."""
        cdef const Job* job
        cdef int* sequence = self.sequence
        cdef int n = self.problem.n, previous = -1, done, index, chosen
        cdef int64_t time = 0, end, chosen_end = 0
        cdef double least, urgency, lost, per_length = LOST_TIME * n / (self.problem.total_length + 1.0)
        for index in range(n):
            sequence[index], self.keys[index] = index, self.problem.jobs[index].earliest
        sort_by(sequence, n, self.keys)
        for done in range(n):
            least, chosen = INFINITY, done
            for index in range(done, min(n, done + DISPATCH_CELLS // n + 1)):
                job = &self.problem.jobs[sequence[index]]
                end = max(time + self.problem.setup(previous, sequence[index]) + job.length, job.earliest)
                lost = 1 + (end - time - job.length) * per_length
                urgency = lost * lost * max(job.length, min(job.due, job.latest) - time) / (
                    weight_of(job) + fee_of(job) / (job.length + 1.0) + 1e-3
                )
                if urgency < least:
                    least, chosen, chosen_end = urgency, index, end
            shift(sequence, chosen, done)
            previous, time = sequence[done], chosen_end
        self.run.spend(5 * min(<int64_t>n * n, <int64_t>DISPATCH_CELLS))
        for index in range(n):
            self.keys[sequence[index]] = index
        sort_in_order(self.problem, sequence, self.keys)

    cdef void build_backward(self) noexcept nogil:
        """Offer the ratio order, and the schedule that always puts last the job that is cheapest there."""
        cdef const Job* jobs = self.problem.jobs
        cdef int* sequence = self.sequence
        cdef int n = self.problem.n, job, left, index, chosen
        cdef int64_t time = self.problem.horizon
        cdef double ratio, least, ratio_key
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

    cdef void polish(self, const int* sequence) noexcept nogil:
        if self.enabled:
            memcpy(self.sequence, sequence, self.problem.n * sizeof(int))
            self.descend()

    cdef void repair(self, const int* path, int length, const int64_t* ends) noexcept nogil:
        """Make a schedule of a relaxed one, in which jobs may repeat or be missing, and improve it."""
        cdef int count = 0, index, job
        cdef int64_t began = self.run.work
        if not self.enabled or began < self.next_repair:
            return
        if not self.problem.simple:
            for job in range(self.problem.n):
                self.sequence[job] = self.best.sequence[job]
                self.keys[job] = ends[job] if ends[job] >= 0 else (
                    self.best.ends[job] if self.best.found() else self.problem.jobs[job].earliest
                )
            self.arrange()
            self.descend()
            if self.annealer is not None:
                self.annealer.suggest(self.sequence)
            if self.problem.batched:
                self.next_repair = self.run.work + <int64_t>(REPAIR_PAUSE * (self.run.work - began))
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

    cdef void arrange(self) noexcept nogil:
        """Sort the sequence by the keys. Where that would wait for a release, take the next job that is ready."""
        cdef const Job* jobs = self.problem.jobs
        cdef int* sequence = self.sequence
        cdef int n = self.problem.n, done, index, chosen
        cdef int64_t time = 0, start, soonest
        sort_in_order(self.problem, sequence, self.keys)
        if not self.problem.released or self.problem.early or self.problem.before or self.problem.changes:
            return
        for done in range(n):
            soonest, chosen = unlimited(), done
            for index in range(done, min(n, done + DISPATCH_CELLS // n + 1)):
                start = max(jobs[sequence[index]].earliest - jobs[sequence[index]].length, time)
                if start < soonest:
                    soonest, chosen = start, index
                if start == time:
                    break
            self.run.work += 2 * (index - done)
            shift(sequence, chosen, done)
            time = soonest + jobs[sequence[done]].length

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
        """Anneal, or else kick and descend, until the effort is spent."""
        cdef int n = self.problem.n
        cdef int64_t until = self.run.work + work
        cdef double cost
        if self.annealer is not None:
            self.annealer.anticipate(work)
            return
        while self.enabled and self.run.work < until and self.run.stop == RUNNING:
            if self.walk_cost < 0 or (self.run.uniform() < RETURN_CHANCE and self.best.found()):
                memcpy(self.walk, self.best.sequence, n * sizeof(int))
                self.walk_cost = self.best.cost
            memcpy(self.sequence, self.walk, n * sizeof(int))
            self.kick()
            cost = self.descend()
            memcpy(self.walk, self.sequence, n * sizeof(int))
            self.walk_cost = cost

    cdef void learn(self, const int* path, int length) noexcept nogil:
        """From a graph's cheapest path."""
        if self.annealer is not None:
            self.annealer.cooler.successors.learn(path, length)

    cdef void catch_up(self) noexcept nogil:
        """Beside the work on a graph. With setups, a beam finds poor schedules."""
        if self.annealer is not None:
            self.annealer.catch_up()

    cdef void kick(self) noexcept nogil:
        cdef int n = self.problem.n, span = min(n, KICK_SPAN), first, a, b, _swap
        for _swap in range(KICK_SWAPS):
            first = <int>(self.run.uniform() * (n - span + 1))
            a = first + <int>(self.run.uniform() * span)
            b = first + <int>(self.run.uniform() * span)
            self.sequence[a], self.sequence[b] = self.sequence[b], self.sequence[a]
        if self.problem.before:
            for a in range(n):
                self.keys[self.sequence[a]] = a
            sort_in_order(self.problem, self.sequence, self.keys)

    cdef double descend(self) noexcept nogil:
        """Take the sequence toward a local optimum, offer it, and return its cost."""
        cdef Phase outer = self.run.enter(HEURISTIC)
        cdef int64_t until = self.run.work + DESCENT_WORK
        cdef int reach = FAR if self.problem.simple else max(TIMED_CELLS // self.problem.n, NEAR)
        reach = BATCH_REACH if self.problem.batched else reach
        while self.run.stop == RUNNING and self.run.work < until:
            while self.run.work < until and self.moves.improve(self.sequence, NEAR):
                pass
            self.best.offer(self.sequence)
            if self.run.work >= until or not self.moves.improve(self.sequence, reach):
                break
        self.cut_short = self.run.work >= until
        self.best.offer(self.sequence)
        self.run.enter(outer)
        return self.moves.score(self.sequence)
