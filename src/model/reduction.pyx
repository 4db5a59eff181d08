"""From an instance's whole numbers to the jobs that the solver sees, and back."""

cimport cython
from libc.stdint cimport int64_t, uint8_t
from libc.stdlib cimport qsort
from libc.string cimport memset

from .runtime cimport Memory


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


cdef int64_t restate(Problem problem, int64_t origin) except -1:
    """Start a copy's clock at `origin`, and bring its due dates within the horizon. Returns the cost that drops."""
    cdef int64_t dropped = 0
    cdef int job
    if origin:
        for job in range(problem.n):
            dropped += move_job(&problem.jobs[job], origin, unlimited())
    problem.summarise()
    for job in range(problem.n):
        dropped += move_job(&problem.jobs[job], 0, problem.horizon)
    problem.summarise()
    return dropped


def restated(Problem source, list positions):
    """Some jobs as they are, with due dates within the horizon; and the cost that the rest of it comes to."""
    cdef Problem problem = source.subset(positions)
    cdef int64_t dropped = restate(problem, 0)
    cdef int job
    for job in set(range(source.n)).difference(positions):
        dropped += job_cost(&source.jobs[job], 0)
    return problem, dropped


@cython.final
cdef class Reduction:
    """Jobs that take no time go first, and those that cost nothing last, where that delays no job that matters.

    With `peel`, so does each job that is on time even after all the others that remain. The rest get due
    dates clipped to their horizon, a clock that starts when the first can, times divided by any common
    divisor, and rank order. They may also be mirrored in time.
    """

    cdef Problem source
    cdef Memory memory
    cdef uint8_t* tied  # by job: whether a setup or a precedence forbids setting it aside
    cdef readonly bint mirrored
    cdef list first, last
    cdef readonly list kept
    cdef readonly Problem problem
    cdef readonly int64_t origin, unit, offset, alone

    def __cinit__(self, Problem source, bint peel=False):
        cdef int index
        self.source, self.memory = source, Memory()
        self.tied = <uint8_t*>copy_of(self.memory, NULL, source.n, 1)
        memset(self.tied, source.changes != NULL, source.n)
        for index in range(source.pair_count):
            self.tied[source.pairs[index].first] = self.tied[source.pairs[index].second] = True
        cdef Item* items = <Item*>copy_of(self.memory, NULL, source.n, sizeof(Item))
        cdef int count = self.rank(items, peel)
        self.kept = [items[index].position for index in range(count)]
        self.problem = source.subset(self.kept)
        for index in range(count):
            self.problem.jobs[index] = items[index].job
        self.origin = self.first_start()
        self.offset += restate(self.problem, self.origin)
        self.divide()
        self.memory.release(&items)

    cdef bint may_go_last(self, const Job* job, int position, int64_t horizon) noexcept:
        """Whether the others lose nothing without it, and it can always follow them."""
        return self.source.sooner_is_better and not self.tied[position] and job.latest >= horizon

    cdef int rank(self, Item* items, bint peel) except -1:
        """Put the jobs that remain in order, and return their number."""
        cdef int64_t horizon = self.source.horizon
        cdef int count = 0, position, index
        cdef Job* job
        self.first, self.last = [], []
        for position in range(self.source.n):
            job = &self.source.jobs[position]
            self.alone += least_cost(job, job.earliest, min(job.latest, self.source.horizon))
            if job.length == 0 and may_end(job, 0) and not (earliness_of(job) or self.tied[position]):
                self.first.append(position)
                self.offset += job_cost(job, 0)
            elif is_free(job) and self.may_go_last(job, position, self.source.horizon):
                self.last.append(position)
                horizon -= job.length
            else:
                items[count] = Item(job[0], position)
                count += 1
        if peel:
            self.mirror(items, count)
        for index in range(count):
            job = &items[index].job
            if job.latest >= self.source.horizon:
                job.latest = unlimited()
            if is_free(job):
                job.due = horizon
            self.offset += move_job(job, 0, max(min(job.latest, horizon), 0))
        qsort(items, count, sizeof(Item), by_rank)
        cdef int kept = count
        while peel and kept:
            job = &items[kept - 1].job
            if job.due < horizon or earliness_of(job) or not self.may_go_last(job, items[kept - 1].position, horizon):
                break
            kept -= 1
            horizon -= job.length
        self.last[:0] = [items[index].position for index in range(kept, count)]
        return kept

    cdef void mirror(self, Item* items, int count) noexcept:
        """With earliness and no idle time, the problem read backward is one of the same kind.

        Gaps arise near the due dates, and a search should meet them while it has few prefixes. So it begins at
        the end of the horizon that is nearer to them.
        """
        cdef Problem source = self.source
        cdef double lateness = 0
        cdef Job* job
        cdef int index
        if source.may_wait or source.total_fee or not (source.simple and source.early):
            return
        for index in range(count):
            lateness += min(max(items[index].job.due, 0), source.horizon) - source.horizon / 2.0
        self.mirrored = lateness > 0
        for index in range(count if self.mirrored else 0):
            job = &items[index].job
            self.offset += move_job(job, 0, source.horizon)
            job[0] = job_of(job.length, earliness_of(job), source.horizon + job.length - job.due, weight_of(job), 0)

    cdef int64_t first_start(self) noexcept:
        """A time before which some optimum starts nothing."""
        cdef const Job* jobs = self.problem.jobs
        cdef int64_t release = unlimited(), due = unlimited(), length = 0
        cdef int job
        if not (self.problem.n and self.source.waits) or self.source.changes:
            return 0
        for job in range(self.problem.n):
            release = min(release, jobs[job].earliest - jobs[job].length)
            due, length = min(due, jobs[job].due), length + jobs[job].length
        # Jobs that start sooner than all could run before the first due date can be put off at no loss.
        return min(max(release, due - length if self.source.early else 0), self.source.anchor)

    cdef int divide(self) except -1:
        self.each_time(False)
        self.unit = max(self.unit, 1)
        if self.unit > 1:
            self.each_time(True)
        return self.problem.summarise()

    cdef void each_time(self, bint divide) noexcept:
        """Find the common divisor of all that is measured in time, or divide by it. A fee is a weight times one."""
        cdef Problem problem = self.problem
        cdef Job* job
        cdef int index
        for index in range(problem.n):
            job = &problem.jobs[index]
            self.visit(&job.length, 1, divide)
            self.visit(&job.due, 1, divide)
            self.visit(&job.lines[<int>LATE].jump, 1, divide)
            self.visit(&job.earliest, 1, divide)
            self.visit(&job.latest, job.latest < unlimited(), divide)
        if problem.changes:
            self.visit(problem.changes, problem.families * problem.families, divide)
            self.visit(problem.lead, 3 * problem.n, divide)

    cdef void visit(self, int64_t* times, int count, bint divide) noexcept:
        cdef int index
        for index in range(count):
            if divide:
                times[index] //= self.unit
            else:
                self.unit = common_divisor(self.unit, max(times[index], -times[index]))

    def schedule(self, ranks):
        return self.first + [self.kept[rank] for rank in ranks][::-1 if self.mirrored else 1] + self.last

    def ranks(self, sequence):
        """The order that a whole schedule gives the core's jobs."""
        cdef dict rank_of = {job: rank for rank, job in enumerate(self.kept)}
        cdef bytearray order = bytearray(sizeof(int) * len(self.kept))
        cdef int count = 0
        for job in reversed(sequence) if self.mirrored else sequence:
            if job in rank_of:
                (<int*><char*>order)[count] = rank_of.pop(job)
                count += 1
        return bytes(order)
