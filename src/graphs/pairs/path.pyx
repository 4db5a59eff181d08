"""The path dual: the cheapest chain of jobs from time 0 to the horizon, with repeats allowed."""

cimport cython
from libc.math cimport INFINITY, NAN
from libc.stdint cimport int64_t

from .kernels cimport CHUNK, LANES, Step
from .model cimport Job, Part, Precedence, job_cost, step_cost, step_of
from .paths cimport Multipliers
from .runtime cimport RUNNING, Task, reverse, sort_by

cdef int64_t CELLS_A_CALL = 4_000_000  # keeps a long sweep interruptible
cdef int64_t WORK_A_LOOK = 200_000


cdef inline int64_t chunk_of(int64_t time) noexcept nogil:
    return (time - 1) // CHUNK


@cython.final
cdef class PathDual(Part):
    def __cinit__(self, Multipliers multipliers, Precedence precedence):
        self.multipliers = multipliers
        self.precedence = precedence
        self.idle_cost = INFINITY if self.problem.packed else 0
        self.strict = self.problem.limited or self.problem.total_fee > 0

    cdef bint open(self) noexcept nogil:
        cdef int n = self.problem.n, job, side
        cdef int64_t margin, time
        cdef Sweep* sweep
        cdef int64_t* keys = <int64_t*>self.run.allocate(n, sizeof(int64_t))
        if not (keys and self.run.reserve(&self.by_length, n, sizeof(int))):
            return False
        for job in range(n):
            self.by_length[job] = job
            keys[job] = -self.problem.jobs[job].length
        sort_by(self.by_length, n, keys)
        self.run.release(&keys)
        margin = self.problem.jobs[self.by_length[0]].length
        for side in range(2):
            sweep = &self.backward if side else &self.forward
            if not (
                self.run.reserve(&sweep.memory, margin + self.problem.horizon + CHUNK + 1, sizeof(double))
                and self.run.reserve(&sweep.moves, n + 1, sizeof(Move))
                and self.run.reserve(&sweep.active, n + 1, sizeof(Step))
            ):
                return False
            for time in range(margin):
                sweep.memory[time] = INFINITY
            sweep.labels = sweep.memory + margin
        self.count = n + (self.idle_cost < INFINITY)
        return True

    cdef void close(self) noexcept nogil:
        self.run.release(&self.forward.memory)
        self.run.release(&self.backward.memory)

    cdef void prepare(self, Sweep* sweep) noexcept nogil:
        """Price each job's step. Unless strict, windows are widened to whole chunks, which only adds paths."""
        cdef int64_t horizon = self.problem.horizon, earliest, latest
        cdef const Job* job
        cdef Move* move
        cdef bint forward = sweep == &self.forward
        cdef int index
        for index in range(self.problem.n):
            move = &sweep.moves[index]
            move.job = self.by_length[index]
            job = &self.multipliers.jobs[move.job]
            earliest, latest = job.earliest, min(job.latest, horizon)
            if self.precedence is not None:
                earliest, latest = self.precedence.earliest[move.job], self.precedence.latest[move.job]
            move.step = step_of(job, self.multipliers.values[move.job],
                                0 if forward else horizon + job.length, forward)
            if not forward:
                earliest, latest = horizon + job.length - latest, horizon + job.length - earliest
            if self.strict:
                move.step.first, move.step.last = earliest, latest
            move.first, move.last = chunk_of(earliest), chunk_of(latest)
        cdef Step idle = step_of(&self.problem.jobs[self.problem.n], -self.idle_cost, 0, True)
        sweep.moves[self.problem.n] = Move(idle, 0, chunk_of(horizon), self.problem.n)

    cdef double label(self) noexcept nogil:
        """Label every time going forward, and return the cheapest path's cost. Void if the run stops meanwhile."""
        self.walk(False)
        self.run.spend(self.forward.work)
        return self.forward.labels[self.problem.horizon]

    cdef void walk(self, int backward) noexcept nogil:
        """The labelling itself, which any thread may do."""
        cdef Sweep* sweep = &self.backward if backward else &self.forward
        cdef int64_t chunk = 0, chunks = chunk_of(self.problem.horizon) + 1, until, work = 0, looked = 0
        cdef int index, count, chunk_long, vector_long
        cdef const Move* move
        cdef bint active
        self.prepare(sweep)
        while chunk < chunks:
            # The set of steps changes only where a window opens or closes.
            until = min(chunks, chunk + 1 + CELLS_A_CALL // (CHUNK * self.count))
            count = chunk_long = vector_long = 0
            for index in range(self.count):
                move = &sweep.moves[index]
                active = (move.first <= chunk) & (chunk <= move.last)
                sweep.active[count] = move.step
                count += active
                chunk_long += active & (move.step.length >= CHUNK)
                vector_long += active & (move.step.length >= LANES)
                until = min(until, move.first if move.first > chunk else until)
                until = min(until, move.last + 1 if active else until)
            self.kernels.sweep(sweep.labels, 1 + chunk * CHUNK, 1 + until * CHUNK, sweep.active,
                               chunk_long, vector_long, count, self.strict)
            work += (until - chunk) * (8 * count + 100) + 2 * self.count
            if work - looked > WORK_A_LOOK:
                looked = work
                if self.run.cancelled():
                    break
            chunk = until
        sweep.work = work

    cdef void trace(self) noexcept nogil:
        """Read the cheapest path off the forward labels."""
        cdef const double* labels = self.forward.labels
        cdef const Move* move
        cdef int* path = self.multipliers.path
        cdef int64_t time = self.problem.horizon, chunk
        cdef int length = 0
        while time > 0:
            move = self.forward.moves
            chunk = chunk_of(time)
            while not (
                (labels[time - move.step.length] + step_cost(&move.step, time) == labels[time])
                and move.first <= chunk <= move.last and move.step.first <= time <= move.step.last
            ):
                move += 1
            path[length] = move.job
            length += 1
            time -= move.step.length
        reverse(path, length)
        self.multipliers.path_length = length
        self.run.work += <int64_t>length * self.count

    cdef double iterate(self) noexcept nogil:
        """One ascent iteration. Returns the bound at the point that it leaves, or NaN if the run stopped."""
        cdef double cheapest = self.label(), value = cheapest + self.multipliers.total
        if self.run.stop != RUNNING:
            return NAN
        self.multipliers.record(cheapest)
        if cheapest == INFINITY:
            return NAN
        self.trace()
        self.multipliers.step(cheapest)
        return value / self.multipliers.scale

    cdef void narrow_windows(self) noexcept nogil:
        """Label both ways at the present multipliers, and trim the ends of every window."""
        cdef int64_t cells = self.problem.n * self.problem.horizon
        if not self.rules.windows or self.run.divide(<Task>PathDual.walk, <void*>self, 2, cells // 4):
            return
        if self.run.share(<Task>PathDual.narrow_window, <void*>self, self.problem.n, 1 + self.problem.horizon // 2):
            return
        self.precedence.check_windows(self.precedence.earliest, self.precedence.latest)
        self.precedence.derive()

    cdef void narrow_window(self, int job) noexcept nogil:
        """Close it in from both sides, to the first ends that are not too dear."""
        cdef int64_t first = self.precedence.earliest[job], last = self.precedence.latest[job]
        cdef double cutoff = self.multipliers.cutoff()
        while first <= last and self.through(job, first) > cutoff:
            first += 1
        while first <= last and self.through(job, last) > cutoff:
            last -= 1
        self.precedence.earliest[job], self.precedence.latest[job] = first, last

    cdef inline double through(self, int job, int64_t end) noexcept nogil:
        # A schedule in which the job ends here is a path through this step,
        # so it costs at least the cheapest way there, the step, and the cheapest way on.
        cdef const Job* data = &self.multipliers.jobs[job]
        return (
            self.forward.labels[end - data.length]
            + (job_cost(data, end) - self.multipliers.values[job])
            + self.backward.labels[self.problem.horizon - end]
        )
