"""Tries block moves where the machine never waits and no job has a window.

Each stretch then shifts as a whole. Its slopes bound what that costs, and a vector loop gives the cost itself.
"""

cimport cython
from libc.stdint cimport int64_t

from .kernels cimport LANES
from .model cimport Job, Part, cost_slope, earliness_of, fee_of, job_cost, weight_of


cdef enum:
    MOST_STRETCHES = 4  # with the rest of the sequence


@cython.final
cdef class ShiftMoves(Part):
    cdef bint open(self) noexcept nogil:
        self.stride, self.irregular = self.problem.n + LANES, self.problem.early or self.problem.total_fee > 0
        return (
            self.run.reserve(&self.marks, self.problem.n + 1, sizeof(Mark))
            and self.run.reserve(&self.spare, self.problem.n, sizeof(int))
            and self.run.reserve(&self.columns, 4 * self.stride, sizeof(float))
        )

    cdef void load(self, int* sequence) noexcept nogil:
        self.sequence = sequence
        self.measure(0, self.problem.n)

    cdef void measure(self, int first, int last) noexcept nogil:
        """Time the sequence, which has changed from `first` to before `last`."""
        cdef const Job* jobs = self.problem.jobs
        cdef const Job* job
        cdef const int* sequence = self.sequence
        cdef float* columns = self.columns
        cdef Mark* marks = self.marks
        cdef Mark sums = marks[first], old
        cdef int64_t time = self.end_of(first - 1), delay = 0
        cdef int n = self.problem.n, place = first
        while place < n:
            job = &jobs[sequence[place]]
            if place <= last:
                sums.start = time + self.problem.setup(sequence[place - 1] if place else -1, sequence[place])
                delay = sums.start - marks[place].start
                if place == last and not delay:
                    break
                columns[self.stride + place] = weight_of(job)
                columns[2 * self.stride + place], columns[3 * self.stride + place] = earliness_of(job), fee_of(job)
            else:
                sums.start = marks[place].start + delay
            marks[place], time = sums, sums.start + job.length
            columns[place] = time - job.due
            sums.slopes += cost_slope(job, time)
            sums.fees += fee_of(job) * (time > job.due)
            sums.costs += job_cost(job, time)
            place += 1
        self.run.work += 5 * (place - first) + n - place
        old = marks[place]  # from there on the times stand, and the sums only shift
        for place in range(place, n + 1):
            marks[place].slopes += sums.slopes - old.slopes
            marks[place].fees += sums.fees - old.fees
            marks[place].costs += sums.costs - old.costs

    cdef inline bint attempt(self, const Segment* stretches, int count, int a, int b, double most) noexcept nogil:
        """Put the stretches, in this order, in places `a` to `b`, if that costs less than `most` more."""
        cdef const Mark* marks = self.marks
        cdef Segment stretch
        cdef int64_t[<int>MOST_STRETCHES] delays
        cdef double[<int>MOST_STRETCHES] hopes
        cdef int n = self.problem.n, previous = self.sequence[a - 1] if a else -1, index
        cdef int64_t time = self.end_of(a - 1), delay
        cdef double change = 0
        for index in range(count + (b < n)):
            stretch = stretches[index] if index < count else Segment(b, n)
            delay = time + self.problem.setup(previous, self.sequence[stretch.first]) - marks[stretch.first].start
            previous, time = self.sequence[stretch.last - 1], self.end_of(stretch.last - 1) + delay
            delays[index] = delay
            hopes[index] = <double>delay * (marks[stretch.last].slopes - marks[stretch.first].slopes) - (
                (delay < 0) * (marks[stretch.last].fees - marks[stretch.first].fees)
            )
            change += hopes[index]
        for index in range(count + (b < n)):
            if change >= most:
                return False
            if delays[index]:
                stretch = stretches[index] if index < count else Segment(b, n)
                change += self.kernels.shifted(self.columns + stretch.first, self.stride, stretch.last - stretch.first,
                                               delays[index], self.irregular) - hopes[index]
                self.run.work += 15 + (stretch.last - stretch.first) // 4
        if change >= most or self.problem.before and breaks_order(self.problem, self.sequence, stretches, count):
            return False
        rearrange(self.sequence, self.spare, stretches, count, a)
        self.measure(a, b)
        return True
