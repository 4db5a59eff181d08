"""Precedences between jobs and windows of end times, each tightening the other."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memset

from .kernels cimport lowest_bit
from .runtime cimport PRECEDENCE, RUNNING, Phase, Task, flip, has, sort_by, transpose_word

cdef int MOST_ROUNDS = 5  # each costs n squared, and late ones find little


cdef inline double density_of(const Job* job) noexcept nogil:
    return <double>weight_of(job) / job.length if job.length else INFINITY


@cython.final
cdef class Precedence(Part):
    cdef bint open(self) noexcept nogil:
        cdef const Job* jobs = self.problem.jobs
        cdef int n = self.problem.n, job
        if self.latest:
            return True
        if not (
            self.run.reserve(&self.before, n + 1, 8 * self.problem.words)
            and self.run.reserve(&self.after, n + 1, 8 * self.problem.words)
            and self.run.reserve(&self.order, 2 * n, sizeof(int))
            and self.run.reserve(&self.keys, 3 * n, sizeof(int64_t))
            and self.run.reserve(&self.shortlists, self.problem.words, sizeof(Shortlist))
            and self.run.reserve(&self.earliest, n + 1, sizeof(int64_t))
            and self.run.reserve(&self.latest, n + 1, sizeof(int64_t))
        ):
            return False
        for job in range(n + 1):
            self.earliest[job], self.latest[job] = jobs[job].earliest, min(jobs[job].latest, self.problem.horizon)
        for job in range(n):
            self.order[job], self.order[2 * n - 1 - job], self.keys[2 * n + job] = job, job, jobs[job].length
        self.restart()
        return True

    cdef void restart(self) noexcept nogil:
        """Forget the precedences that were derived, and derive anew from the windows as they stand."""
        cdef int n = self.problem.n, job, other
        self.calm_from = self.late_from = unlimited()
        memset(self.before, 0, <int64_t>n * 8 * self.problem.words)
        memset(self.after, 0, <int64_t>n * 8 * self.problem.words)
        for job in range(n):
            for other in range(n if self.problem.before else 0):
                if self.problem.precedes(other, job):
                    flip(self.predecessors(job), other)
                    flip(self.successors(other), job)
        if self.problem.before:
            self.narrow_windows()
        self.check_windows(self.earliest, self.latest)
        self.derive()

    cdef void derive(self) noexcept nogil:
        cdef int _round
        cdef Phase outer = self.run.enter(PRECEDENCE)
        for _round in range(MOST_ROUNDS):
            self.afford()
            if self.run.stop != RUNNING or not self.order_pairs():
                break
            self.narrow_windows()
            self.check_windows(self.earliest, self.latest)
        self.run.enter(outer)

    cdef void check_windows(self, const int64_t* earliest, const int64_t* latest) noexcept nogil:
        """With nowhere for a job to end, nothing cheaper than the upper bound exists."""
        cdef int job
        for job in range(self.problem.n):
            if earliest[job] > latest[job]:
                self.best.exhaust()

    cdef void afford(self) noexcept nogil:
        """Every job costs at least its least in its window. No job can cost more than that leaves."""
        cdef const Job* jobs = self.problem.jobs
        cdef int64_t least = 0, most
        cdef int job
        if self.run.stop != RUNNING or not self.rules.windows:
            return
        for job in range(self.problem.n):
            least += least_cost(&jobs[job], self.earliest[job], self.latest[job])
        self.best.prove(least)
        for job in range(self.problem.n if least < self.best.upper else 0):
            most = self.best.upper - 1 - least + least_cost(&jobs[job], self.earliest[job], self.latest[job])
            self.earliest[job] = max(self.earliest[job], earliest_within(&jobs[job], most))
            self.latest[job] = min(self.latest[job], latest_within(&jobs[job], most))

    cdef bint order_pairs(self) noexcept nogil:
        """Whether any precedence is new."""
        cdef bint found = False
        cdef int word
        if not (self.rules.windows or self.rules.emmons or self.rules.smith):
            return False
        self.find_seasons()
        self.fill_shortlists()
        self.run.share(<Task>Precedence.find_successors, <void*>self, self.problem.n, 2 * self.problem.n)
        for word in range(self.problem.words):
            if self.run.spend(8 * self.problem.n):
                return False
            found |= self.mirror(word)
        return found

    cdef void find_seasons(self) noexcept nogil:
        """A job counts against a stretch of time only if its window reaches into it."""
        cdef const Job* job
        cdef int64_t gone, calm
        cdef int index
        self.calm_from = 0 if self.rules.emmons else unlimited()
        self.late_from = 0 if self.rules.smith else unlimited()
        self.early_until = self.problem.horizon if self.rules.smith and self.problem.packed else -1
        for index in range(self.problem.n):
            job = &self.problem.jobs[index]
            gone, calm = self.latest[index] - job.length + 1, settled_from(job) - job.length
            self.calm_from = max(self.calm_from, min(gone, calm))
            if job.length and job.latest == unlimited():
                self.late_from = max(self.late_from, min(gone, max(calm, job.due - job.length)))
            else:
                self.late_from = max(self.late_from, gone)
            self.early_until = min(
                self.early_until, max(self.earliest[index] - 1, job.due if job.length == job.earliest > 0 else -1)
            )

    cdef void fill_shortlists(self) noexcept nogil:
        cdef const Job* job
        cdef Shortlist* keys
        cdef int index, bit
        for index in range(self.problem.n):
            job, keys, bit = &self.problem.jobs[index], &self.shortlists[index >> 6], index & 63
            keys.end[bit], keys.due[bit], keys.length[bit] = self.earliest[index], -job.due, -job.length
            keys.weight[bit] = weight_of(job)
            keys.density[bit] = density_of(job) if self.earliest[index] - job.length >= self.late_from else INFINITY

    cdef uint64_t shortlist(self, int job, int word) noexcept nogil:
        """Of 64 jobs, all that `must_precede` or `denser` could put after this one, and few others."""
        cdef const Job* data = &self.problem.jobs[job]
        cdef const Shortlist* keys = &self.shortlists[word]
        return (
            self.kernels.select(keys.due, -self.latest[job])
            | self.kernels.select(keys.length, -data.length) & self.kernels.select(keys.weight, weight_of(data))
            | self.kernels.select(keys.density, density_of(data))
        )

    cdef void find_successors(self, int job) noexcept nogil:
        cdef const Job* jobs = self.problem.jobs
        cdef const int64_t* earliest = self.earliest
        cdef int64_t latest = self.latest[job]
        cdef int word, other, bit, left
        cdef uint64_t undecided, found
        cdef int64_t calm_from = self.calm_from, late_from = self.late_from, start
        cdef bint early = latest <= self.early_until, setups = self.problem.changes != NULL
        for word in range(self.problem.words):
            undecided = ~(self.predecessors(job)[word] | self.successors(job)[word])
            undecided &= ~(<uint64_t>(word == job >> 6) << (job & 63))
            left = self.problem.n - 64 * word
            if left < 64:
                undecided &= ((<uint64_t>1) << left) - 1
            if not undecided:
                continue
            # Even at its earliest, one of these would push the job past its window.
            found = undecided & ~self.kernels.select(self.shortlists[word].end, latest - jobs[job].length)
            undecided &= ~found if early else ~found & self.shortlist(job, word)
            while undecided:
                bit = lowest_bit(undecided)
                undecided &= undecided - 1
                other = 64 * word + bit
                start = earliest[other] - jobs[other].length
                found |= <uint64_t>(
                    ((start >= calm_from) & must_precede(jobs, job, other, latest, earliest[other], setups)
                     & (not setups or self.problem.alike(job, other)))
                    | (start >= late_from and denser(jobs, job, other)) | (early and sparser(jobs, job, other))
                ) << bit
            self.successors(job)[word] |= found

    cdef bint mirror(self, int word) noexcept nogil:
        """Derive 64 jobs' predecessors from everyone's successors, and say whether any changed."""
        return transpose_word(self.predecessors(0), self.successors(0), self.problem.n, self.problem.words, word)

    cdef void narrow_windows(self) noexcept nogil:
        cdef int n = self.problem.n, job
        if not self.rules.windows:
            return
        for job in range(n):
            self.keys[job] = self.earliest[job] - self.problem.jobs[job].length
            self.keys[n + job] = -self.latest[job]
        sort_by(self.order, n, self.keys)
        sort_by(self.order + n, n, self.keys + n)
        self.run.share(<Task>Precedence.narrow_word, <void*>self, self.problem.words, 25 * n)

    cdef void narrow_word(self, int word) noexcept nogil:
        """A job ends after its predecessors can, run in order of release. Likewise, in reverse, for successors."""
        cdef int64_t[64] ready, due
        cdef int n = self.problem.n, words = self.problem.words, bit, job
        cdef const int64_t* lengths = self.keys + 2 * n
        for bit in range(64):
            ready[bit], due[bit] = 0, -self.problem.horizon
        self.kernels.queue(ready, self.after + word, words, self.order, self.keys, lengths, n)
        self.kernels.queue(due, self.before + word, words, self.order + n, self.keys + n, lengths, n)
        for job in range(64 * word, min(64 * word + 64, n)):
            self.earliest[job] = max(self.earliest[job], ready[job & 63] + lengths[job])
            self.latest[job] = min(self.latest[job], -due[job & 63])

    cdef double open_jobs(self) noexcept nogil:
        """How many windows hold a time, on average."""
        cdef double total = 0
        cdef int job
        for job in range(self.problem.n if self.latest else 0):
            total += self.latest[job] - self.earliest[job] + 1
        return total / (self.problem.horizon + 1) if self.latest else self.problem.n

    cdef bint overtakes(self, const uint64_t* members, int job, int64_t end) noexcept nogil:
        """Whether a job, given that it ends then, must follow one that is not in the set."""
        cdef const Job* jobs = self.problem.jobs
        cdef int64_t start = end - jobs[job].length
        cdef int word, other, count = 0, index
        cdef uint64_t left
        cdef const int* family
        if start < self.calm_from:
            return False
        if self.problem.changes:
            family = self.problem.members_of(self.problem.family[job], &count)
            for index in range(count):
                if not has(members, family[index]) and self.goes_first(family[index], job, end):
                    return True
            return False
        for word in range(self.problem.words):
            left = ~(members[word] | self.successors(job)[word])
            while left:
                other = 64 * word + lowest_bit(left)
                left &= left - 1
                if other >= self.problem.n:
                    return False
                if other != job and (
                    must_precede(jobs, other, job, self.latest[other], end, False)
                    or (start >= self.late_from and denser(jobs, other, job))
                ):
                    return True
        return False

    cdef bint may_adjoin(self, int first, int second) noexcept nogil:
        """Whether `second` can come just after `first`: it need not be earlier, nor any job between."""
        cdef int word
        if (first == second and first < self.problem.n) or has(self.predecessors(first), second):
            return False
        for word in range(self.problem.words):
            if self.successors(first)[word] & self.predecessors(second)[word]:
                return False
        return True
