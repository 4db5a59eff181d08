"""The best timing where jobs have earliness but no fees, in n log n steps.

The cost of the jobs so far, given that at most so much idle time lies before the last, is convex and never rises.
A heap holds its kinks (Garey, Tarjan and Wilfong, 1988).
"""

cimport cython
from libc.stdint cimport int64_t

from .runtime cimport Memory


@cython.final
cdef class ConvexTiming(Memory):
    def __cinit__(self, Problem problem):
        self.problem = problem
        self.heap = <Kink*>copy_of(self, NULL, problem.n + 1, sizeof(Kink))
        self.idle = <int64_t*>copy_of(self, NULL, problem.n + 1, 8)

    cdef int64_t schedule(self, const int* sequence, int count, int64_t* ends) noexcept nogil:
        cdef const Job* job
        cdef Kink* heap = self.heap
        cdef int64_t busy = 0, least = 0, total = 0, most = unlimited(), weight
        cdef int position
        self.count = 0
        for position in range(count):
            job = &self.problem.jobs[sequence[position]]
            busy += self.problem.setup(sequence[position - 1] if position else -1, sequence[position]) + job.length
            least, weight = max(least, job.earliest - busy), weight_of(job)
            if least > job.latest - busy or busy > self.problem.horizon:
                return unlimited()
            # The job's tardiness makes the cost rise at the end, and waiting less would be better there.
            self.push(Kink(job.due - busy, earliness_of(job) + weight))
            while self.count and heap.weight <= weight:
                weight -= self.pop()
            heap.weight -= weight
            weight = 0
            while self.count and heap.idle > job.latest - busy:
                weight += self.pop()
            self.push(Kink(job.latest - busy, weight))
            self.idle[position] = max(least, heap.idle) if self.count else least
        for position in range(count - 1, -1, -1):
            job, most = &self.problem.jobs[sequence[position]], min(most, self.idle[position])
            total += job_cost(job, busy + most)
            if ends:
                ends[sequence[position]] = busy + most
            busy -= self.problem.setup(sequence[position - 1] if position else -1, sequence[position]) + job.length
        return total

    cdef void push(self, Kink kink) noexcept nogil:
        cdef int place = self.count
        if kink.weight:
            self.count += 1
            while place and self.heap[(place - 1) // 2].idle < kink.idle:
                self.heap[place] = self.heap[(place - 1) // 2]
                place = (place - 1) // 2
            self.heap[place] = kink

    cdef int64_t pop(self) noexcept nogil:
        """Remove the latest kink, and return its weight."""
        cdef Kink* heap = self.heap
        cdef int64_t weight = heap.weight
        cdef int place = 0, child = 1
        self.count -= 1
        while child < self.count:
            child += heap[child + 1].idle > heap[child].idle
            if heap[child].idle <= heap[self.count].idle:
                break
            heap[place] = heap[child]
            place, child = child, 2 * child + 1
        heap[place] = heap[self.count]
        return weight
