"""The path dual: the cheapest chain of jobs from time 0 to the horizon, with repeats allowed."""

cimport cython
from libc.math cimport INFINITY, NAN

from .jobs cimport Job, job_cost
from .kernels cimport CHUNK, LANES
from .run cimport RUNNING, reverse, sort_by

cdef int64_t CELLS_A_CALL = 4_000_000  # keeps a long sweep interruptible
cdef int64_t WORK_A_LOOK = 200_000


cdef inline int64_t chunk_of(int64_t time) noexcept nogil:
    return (time - 1) // CHUNK


cdef void label_each(void* path, int first, int last) noexcept nogil:
    if first == 0:
        (<PathDual>path).walk(&(<PathDual>path).forward)
    if last == 2:
        (<PathDual>path).walk(&(<PathDual>path).backward)


cdef void narrow_each(void* path, int first, int last) noexcept nogil:
    cdef int job
    for job in range(first, last):
        (<PathDual>path).narrow_window(job)


@cython.final
cdef class PathDual:
    def __cinit__(self, Multipliers multipliers, Precedence precedence):
        self.run = multipliers.run
        self.multipliers = multipliers
        self.precedence = precedence

    cdef bint open(self) noexcept nogil:
        cdef int n = self.run.n, job, side
        cdef int64_t margin, time
        cdef Sweep* sweep
        cdef int64_t* keys = <int64_t*>self.run.allocate(n, sizeof(int64_t))
        if not (keys and self.run.reserve(&self.by_length, n, sizeof(int))):
            return False
        for job in range(n):
            self.by_length[job] = job
            keys[job] = -self.run.jobs[job].length
        sort_by(self.by_length, n, keys)
        self.run.release(&keys)
        margin = self.run.jobs[self.by_length[0]].length
        for side in range(2):
            sweep = &self.backward if side else &self.forward
            if not (
                self.run.reserve(&sweep.memory, margin + self.run.horizon + CHUNK + 1, sizeof(double))
                and self.run.reserve(&sweep.entries, n + 1, sizeof(Entry))
                and self.run.reserve(&sweep.active, n + 1, sizeof(Step))
            ):
                return False
            for time in range(margin):
                sweep.memory[time] = INFINITY
            sweep.labels = sweep.memory + margin
        self.count = n + (self.idle_cost > 0)
        return True

    cdef void close(self) noexcept nogil:
        self.run.release(&self.forward.memory)
        self.run.release(&self.backward.memory)

    cdef void prepare(self, Sweep* sweep) noexcept nogil:
        """Price each job's step. Windows are widened to whole chunks, which only adds paths."""
        cdef int64_t horizon = self.run.horizon, earliest, latest
        cdef const Job* job
        cdef Entry* entry
        cdef double slope, floor
        cdef int index
        for index in range(self.run.n):
            entry = &sweep.entries[index]
            entry.job = self.by_length[index]
            job = &self.run.jobs[entry.job]
            earliest, latest = job.length, horizon
            if self.precedence is not None:
                earliest, latest = self.precedence.earliest[entry.job], self.precedence.latest[entry.job]
            slope = job.weight * self.multipliers.scale
            floor = -self.multipliers.values[entry.job]
            if sweep == &self.forward:
                entry.step = Step(slope, floor - slope * job.due, floor, job.length)
            else:
                entry.step = Step(-slope, floor + slope * (horizon + job.length - job.due), floor, job.length)
                earliest, latest = horizon + job.length - latest, horizon + job.length - earliest
            entry.first, entry.last = chunk_of(earliest), chunk_of(latest)
        sweep.entries[self.run.n] = Entry(Step(0, 0, self.idle_cost, 1), 0, chunk_of(horizon), self.run.n)

    cdef double label(self, Sweep* sweep) noexcept nogil:
        """Label every time, and return the cheapest path's cost. Void if the run stops meanwhile."""
        self.run.spend(self.walk(sweep))
        return sweep.labels[self.run.horizon]

    cdef int64_t walk(self, Sweep* sweep) noexcept nogil:
        """The labelling itself, which any thread may do. Returns its effort."""
        cdef int64_t chunk = 0, chunks = chunk_of(self.run.horizon) + 1, until, work = 0, looked = 0
        cdef int index, count, chunk_long, vector_long
        cdef const Entry* entry
        cdef bint active
        self.prepare(sweep)
        while chunk < chunks:
            # The set of steps changes only where a window opens or closes.
            until = min(chunks, chunk + 1 + CELLS_A_CALL // (CHUNK * self.count))
            count = chunk_long = vector_long = 0
            for index in range(self.count):
                entry = &sweep.entries[index]
                active = (entry.first <= chunk) & (chunk <= entry.last)
                sweep.active[count] = entry.step
                count += active
                chunk_long += active & (entry.step.length >= CHUNK)
                vector_long += active & (entry.step.length >= LANES)
                until = min(until, entry.first if entry.first > chunk else until)
                until = min(until, entry.last + 1 if active else until)
            self.run.kernels.sweep(sweep.labels, 1 + chunk * CHUNK, 1 + until * CHUNK, sweep.active,
                                   chunk_long, vector_long, count)
            work += (until - chunk) * (8 * count + 100) + 2 * self.count
            if work - looked > WORK_A_LOOK:
                looked = work
                if self.run.cancelled():
                    break
            chunk = until
        return work

    cdef void trace(self) noexcept nogil:
        """Read the cheapest path off the forward labels."""
        cdef const double* labels = self.forward.labels
        cdef const Entry* entry
        cdef int* path = self.multipliers.path
        cdef int64_t time = self.run.horizon, chunk
        cdef int length = 0
        while time > 0:
            entry = self.forward.entries
            chunk = chunk_of(time)
            while not (
                (labels[time - entry.step.length] + max(entry.step.slope * time + entry.step.base,
                                                        entry.step.floor) == labels[time])
                and entry.first <= chunk <= entry.last
            ):
                entry += 1
            path[length] = entry.job
            length += 1
            time -= entry.step.length
        reverse(path, length)
        self.multipliers.path_length = length
        self.run.work += <int64_t>length * self.count

    cdef double iterate(self) noexcept nogil:
        """One ascent iteration. Returns the bound at the point that it leaves, or NaN if the run stopped."""
        cdef double cheapest = self.label(&self.forward), value = cheapest + self.multipliers.total
        if self.run.stop != RUNNING:
            return NAN
        self.multipliers.record(cheapest)
        self.trace()
        self.multipliers.step(cheapest)
        return value / self.multipliers.scale

    cdef void narrow_windows(self) noexcept nogil:
        """Label both ways at the best multipliers, and trim the ends of every window."""
        cdef int64_t cells = self.run.n * self.run.horizon
        cdef int job
        self.multipliers.recall()
        if not self.precedence.enabled or self.run.divide(label_each, <void*>self, 2, cells // 4):
            return
        if self.run.share(narrow_each, <void*>self, self.run.n, 1 + self.run.horizon // 2):
            return
        for job in range(self.run.n):
            if self.precedence.earliest[job] > self.precedence.latest[job]:
                self.run.prove(self.run.upper)  # the job has nowhere to end
        self.precedence.derive()

    cdef void narrow_window(self, int job) noexcept nogil:
        cdef int64_t earliest = self.precedence.earliest[job], latest = self.precedence.latest[job]
        while earliest <= latest and self.too_dear(job, earliest):
            earliest += 1
        while earliest <= latest and self.too_dear(job, latest):
            latest -= 1
        self.precedence.earliest[job], self.precedence.latest[job] = earliest, latest

    cdef bint too_dear(self, int job, int64_t end) noexcept nogil:
        # A schedule in which the job ends here is a path through this step,
        # so it costs at least the cheapest way there, the step, and the cheapest way on.
        cdef const Job* data = &self.run.jobs[job]
        return (
            self.forward.labels[end - data.length]
            + (job_cost(data, end) * self.multipliers.scale - self.multipliers.values[job])
            + self.backward.labels[self.run.horizon - end]
        ) > self.multipliers.cutoff()
