"""From an instance's whole numbers to the jobs that the solver sees, and back."""

cimport cython
from libc.stdint cimport int64_t
from libc.stdlib cimport free, malloc, qsort

from .kernels cimport int64_t


cdef struct Item:
    Job job
    int position


cdef inline int compare(int64_t one, int64_t other) noexcept nogil:
    return (one > other) - (one < other)


cdef int by_rank(const void* first, const void* second) noexcept nogil:
    cdef const Item* a = <const Item*>first
    cdef const Item* b = <const Item*>second
    return (
        compare(a.job.due, b.job.due) or compare(a.job.length, b.job.length)
        or compare(weight_of(&b.job), weight_of(&a.job)) or compare(a.position, b.position)
    )


cdef int64_t common_divisor(int64_t one, int64_t other) noexcept nogil:
    while one != 1 and other:
        one, other = other, one % other
    return one


@cython.final
cdef class Reduction:
    """Jobs that take no time go first, and those with no weight last; neither delays a job that matters.

    With `peel`, so does each job that is on time even after all the others that remain. The rest get due
    dates clipped to their horizon, times divided by any common divisor, and rank order.
    """

    cdef Problem source
    cdef list first, last
    cdef readonly list jobs
    cdef readonly bytes table
    cdef readonly Problem problem
    cdef readonly int64_t horizon, divisor, offset, alone

    def __cinit__(self, Problem source, bint peel=False):
        self.source = source
        cdef Item* items = <Item*>malloc((source.n + 1) * sizeof(Item))
        if not items:
            raise MemoryError
        try:
            self.tabulate(items, self.rank(items, peel))
        finally:
            free(items)

    cdef int rank(self, Item* items, bint peel) except -1:
        """Put the jobs that remain in order, and return their number."""
        cdef int count = 0, position, index
        cdef Job job
        self.first, self.last = [], []
        for position in range(self.source.n):
            job = self.source.jobs[position]
            self.offset += job_cost(&job, 0)
            self.alone += job_cost(&job, job.length)
            if job.length and weight_of(&job):
                items[count] = Item(job, position)
                self.horizon += job.length
                count += 1
            else:
                (self.last if job.length else self.first).append(position)
        for index in range(count):
            move_job(&items[index].job, 0, self.horizon)
        qsort(items, count, sizeof(Item), by_rank)
        cdef int kept = count
        while peel and kept and items[kept - 1].job.due >= self.horizon:
            kept -= 1
            self.horizon -= items[kept].job.length
        self.last[:0] = [items[index].position for index in range(kept, count)]
        return kept

    cdef int tabulate(self, const Item* items, int count) except -1:
        cdef bytearray table = bytearray(24 * count)
        cdef int64_t* values = <int64_t*><char*>table
        cdef int index
        for index in range(count):
            self.divisor = common_divisor(common_divisor(self.divisor, items[index].job.length), items[index].job.due)
        self.divisor = max(self.divisor, 1)
        self.horizon //= self.divisor
        for index in range(count):
            values[index] = items[index].job.length // self.divisor
            values[count + index] = weight_of(&items[index].job)
            values[2 * count + index] = items[index].job.due // self.divisor
        self.jobs, self.table = [items[index].position for index in range(count)], bytes(table)
        self.problem = Problem(self.table)
        return 0

    def cost(self, core_cost):
        return self.offset + self.divisor * core_cost

    def core_cutoff(self, cost):
        """The least cost in the core that comes to at least `cost`."""
        return max(-((self.offset - cost) // self.divisor), 0)

    def sequence(self, ranks):
        return self.first + [self.jobs[rank] for rank in ranks] + self.last

    def ranks(self, sequence):
        """The order that a whole schedule gives the core's jobs."""
        cdef dict rank_of = {job: rank for rank, job in enumerate(self.jobs)}
        cdef bytearray order = bytearray(sizeof(int) * len(self.jobs))
        cdef int count = 0
        for job in sequence:
            if job in rank_of:
                (<int*><char*>order)[count] = rank_of.pop(job)
                count += 1
        return bytes(order)
