"""Precedences between jobs and windows of end times, each tightening the other."""

cimport cython

from .jobs cimport Job, must_precede
from .kernels cimport flip, has, lowest_bit
from .run cimport PRECEDENCE, RUNNING, Phase, sort_by

cdef int MOST_ROUNDS = 5  # each costs n squared, and late ones find little


cdef void narrow_each(void* precedence, int first, int last) noexcept nogil:
    cdef int job
    for job in range(first, last):
        (<Precedence>precedence).narrow_window(job)


@cython.final
cdef class Precedence:
    def __cinit__(self, Run run, bint enabled):
        self.run = run
        self.enabled = enabled

    cdef bint open(self) noexcept nogil:
        cdef int n = self.run.n, job
        if self.latest:
            return True
        if not (
            self.run.reserve(&self.before, n, 8 * self.run.words)
            and self.run.reserve(&self.after, n, 8 * self.run.words)
            and self.run.reserve(&self.order, 2 * n, sizeof(int))
            and self.run.reserve(&self.keys, 2 * n, sizeof(int64_t))
            and self.run.reserve(&self.earliest, n, sizeof(int64_t))
            and self.run.reserve(&self.latest, n, sizeof(int64_t))
        ):
            return False
        for job in range(n):
            self.earliest[job] = self.run.jobs[job].length
            self.latest[job] = self.run.horizon
        self.derive()
        return True

    cdef void derive(self) noexcept nogil:
        cdef int _round, job
        if not self.enabled:
            return
        cdef Phase outer = self.run.enter(PRECEDENCE)
        for _round in range(MOST_ROUNDS):
            if self.run.stop != RUNNING or not self.order_pairs():
                break
            self.narrow_windows()
            for job in range(self.run.n):
                # With nowhere for a job to end, nothing cheaper than the upper bound exists.
                if self.earliest[job] > self.latest[job]:
                    self.run.prove(self.run.upper)
        self.run.enter(outer)

    cdef bint order_pairs(self) noexcept nogil:
        cdef const Job* jobs = self.run.jobs
        cdef int n = self.run.n, i, j, word
        cdef uint64_t undecided
        cdef bint found = False
        for i in range(n):
            for word in range(self.run.words):
                undecided = ~(self.predecessors(i)[word] | self.successors(i)[word])
                while undecided:
                    j = 64 * word + lowest_bit(undecided)
                    undecided &= undecided - 1
                    if j >= n:
                        break
                    # The first test: even at its earliest, j would push i past its window.
                    if j != i and (
                        self.earliest[j] + jobs[i].length > self.latest[i]
                        or must_precede(jobs, i, j, self.latest[i], self.earliest[j])
                    ):
                        flip(self.successors(i), j)
                        flip(self.predecessors(j), i)
                        found = True
            if self.run.spend(3 * n):
                break
        return found

    cdef void narrow_windows(self) noexcept nogil:
        cdef int n = self.run.n, job
        for job in range(n):
            self.order[job] = self.order[n + job] = job
            self.keys[job] = self.earliest[job] - self.run.jobs[job].length
            self.keys[n + job] = self.latest[job]
        sort_by(self.order, n, self.keys)
        sort_by(self.order + n, n, self.keys + n)
        self.run.share(narrow_each, <void*>self, n, 4 * n)

    cdef void narrow_window(self, int job) noexcept nogil:
        """A job ends after its predecessors can, run in order of release. Likewise for successors."""
        cdef const Job* jobs = self.run.jobs
        cdef const uint64_t* before = self.predecessors(job)
        cdef const uint64_t* after = self.successors(job)
        cdef const int* order = self.order
        cdef const int64_t* keys = self.keys
        cdef int n = self.run.n, other, index
        cdef int64_t ready = 0, due = self.run.horizon
        for index in range(n):
            other = order[index]
            ready += (max(keys[other] - ready, 0) + jobs[other].length) & -<int64_t>has(before, other)
            other = order[2 * n - 1 - index]
            due -= (max(due - keys[n + other], 0) + jobs[other].length) & -<int64_t>has(after, other)
        self.earliest[job] = max(self.earliest[job], ready + jobs[job].length)
        self.latest[job] = min(self.latest[job], due)

    cdef bint may_adjoin(self, int first, int second) noexcept nogil:
        """Whether `second` can come just after `first`: it need not be earlier, nor any job between."""
        cdef int word
        if first == second or has(self.predecessors(first), second):
            return False
        for word in range(self.run.words):
            if self.successors(first)[word] & self.predecessors(second)[word]:
                return False
        return True
