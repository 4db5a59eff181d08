"""The problem's data, as whole numbers that the caller has validated."""

cimport cython
from libc.stdint cimport int64_t
from libc.stdlib cimport free, malloc

from .kernels cimport int64_t
from .runtime cimport data_of


cdef bint follows_its_lines(const Job* job, int64_t horizon) noexcept nogil:
    """Whether `job_cost` agrees, at both ends of each side, with what the kernels are told."""
    cdef int64_t due = min(max(job.due, 0), horizon), end
    cdef int64_t[4] ends = [0, due, min(due + 1, horizon), horizon]
    cdef int side
    for end in ends:
        side = end > job.due
        if job_cost(job, end) != job.lines[side].slope * (end - job.due) + job.lines[side].jump:
            return False
    return True


@cython.final
cdef class Problem:
    def __cinit__(self, bytes table):
        """`table` holds 64-bit rows of processing times, weights and due dates."""
        cdef int n = len(table) // 24, job
        cdef const int64_t* values = <const int64_t*>data_of(table, n, 24)
        self.n, self.words = n, (n + 63) // 64
        self.jobs = <Job*>malloc((n + 1) * sizeof(Job))
        if not self.jobs:
            raise MemoryError
        for job in range(n):
            self.jobs[job] = job_of(values[job], values[n + job], values[2 * n + job])
            self.horizon += self.jobs[job].length
            self.total_weight += weight_of(&self.jobs[job])
        for job in range(n):
            if not follows_its_lines(&self.jobs[job], self.horizon):
                raise AssertionError("job_cost departs from the lines that the kernels and bounds use")

    def __dealloc__(self):
        free(self.jobs)

    def cost(self, sequence):
        """Of a schedule or a prefix, whose positions the caller has checked."""
        cdef int64_t time = 0, total = 0
        cdef int job
        for job in sequence:
            time += self.jobs[job].length
            total += job_cost(&self.jobs[job], time)
        return total
