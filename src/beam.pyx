"""Beam search on the bound's children. A heuristic: it finds schedules and proves nothing."""

cimport cython
from libc.string cimport memcpy, memset

from .jobs cimport job_cost
from .kernels cimport flip
from .run cimport HEURISTIC, RUNNING, Phase, sort_by
from .search cimport code_of, dominated


@cython.final
cdef class Beam:
    def __cinit__(self, Precedence precedence, Bound bound):
        self.run = precedence.run
        self.precedence = precedence
        self.bound = bound

    cdef void run_once(self, int width) noexcept nogil:
        cdef int n = self.run.n, words = self.run.words, count = 1, parents = 0, index, _depth
        if not (
            self.run.reserve(&self.prefixes, 2 * width, sizeof(Prefix))
            and self.run.reserve(&self.codes, 2 * width, sizeof(uint64_t))
            and self.run.reserve(&self.sequences, 2 * width, n * sizeof(int))
            and self.run.reserve(&self.members, 2 * width, 8 * words)
            and self.run.reserve(&self.children, n, sizeof(Child))
            and self.run.reserve(&self.taken, 4 * width, sizeof(uint64_t))
        ):
            self.close()
            return
        cdef Phase outer = self.run.enter(HEURISTIC)
        for index in range(2 * width):
            self.prefixes[index] = Prefix(
                0, self.sequences + <int64_t>index * n, self.members + <int64_t>index * words, 0, 0, 0, 0
            )
        memset(self.members, 0, 8 * words)
        self.codes[0] = 0
        self.bound.begin(self.prefixes)
        for _depth in range(n):
            count = self.next_generation(parents, count, width - parents, width)
            parents = width - parents
        for index in range(count):
            self.run.offer(self.prefixes[parents + index].sequence)
        self.close()
        self.run.enter(outer)

    cdef void close(self) noexcept nogil:
        self.run.release(&self.sequences)
        self.run.release(&self.members)
        self.run.release(&self.candidates)

    cdef int next_generation(self, int parents, int count, int offspring, int width) noexcept nogil:
        """Extend `count` prefixes from index `parents`, and keep the best from index `offspring`."""
        cdef const Prefix* parent
        cdef const Candidate* candidate
        cdef Prefix* prefix
        cdef int total = 0, kept = 0, index, child, job, slot
        for index in range(parents, parents + count):
            if self.run.spend(300) or not (
                self.run.reserve(&self.candidates, total + self.run.n, sizeof(Candidate))
                and self.run.reserve(&self.keys, total + self.run.n, sizeof(int64_t))
                and self.run.reserve(&self.order, total + self.run.n, sizeof(int))
            ):
                return 0
            for child in range(self.bound.branch(&self.prefixes[index], self.children)):
                self.candidates[total] = Candidate(
                    self.children[child], index, self.codes[index] ^ code_of(self.children[child].job)
                )
                self.keys[total] = self.children[child].bound
                self.order[total] = total
                total += 1
        sort_by(self.order, total, self.keys)

        memset(self.taken, 0, 4 * width * sizeof(uint64_t))
        for index in range(total):
            candidate = &self.candidates[self.order[index]]
            parent, job = &self.prefixes[candidate.parent], candidate.child.job
            slot = <unsigned int>candidate.code % <unsigned int>(4 * width)
            if self.taken[slot] == candidate.code or dominated(self.precedence, parent, job):
                continue
            self.taken[slot] = self.codes[offspring + kept] = candidate.code
            prefix = &self.prefixes[offspring + kept]
            memcpy(prefix.sequence, parent.sequence, parent.depth * sizeof(int))
            memcpy(prefix.members, parent.members, 8 * self.run.words)
            prefix.sequence[parent.depth] = job
            flip(prefix.members, job)
            prefix.depth = parent.depth + 1
            prefix.time = parent.time + self.run.jobs[job].length
            prefix.cost = parent.cost + job_cost(&self.run.jobs[job], prefix.time)
            prefix.credit, prefix.node = candidate.child.credit, candidate.child.node
            kept += 1
            if kept == width:
                break
        self.run.work += 60 * total
        return kept if self.run.stop == RUNNING else 0
