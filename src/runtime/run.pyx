"""One run's limits, threads and statistics."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX, int64_t, uint64_t

cdef extern from * nogil:
    """
    #define read_stop(stop) __atomic_load_n(stop, __ATOMIC_RELAXED)
    """
    Stop read_stop(const Stop* stop)

cdef int64_t POLL_WORK = 200_000   # effort between looks at the clock
cdef int64_t BATCH_WORK = 4_000_000  # effort of a shared loop between looks at the clock
cdef int CHUNKS_A_THREAD = 8  # into which a shared loop is cut: more balance better, at more cost
cdef int64_t SHARED_WORK = 30_000  # least effort that is worth sharing
cdef double REPORT_SECONDS = 0.05  # time between callbacks and checks for Ctrl-C, which take the GIL

STOP_NAMES = (None, "solved", "time_limit", "node_limit", "memory_limit", "gap", "callback", "interrupted", "divided")
PHASE_NAMES = ("heuristic", "precedence", "capacity", "build", "pairs", "penalties", "search")
PRUNE_NAMES = ("bound", "precedence", "pair", "rearrangement", "penalty", "memo")


@cython.final
cdef class Run(Memory):
    def __cinit__(self):
        self.threads = 1
        self.deadline = INFINITY
        self.node_limit = self.split_after = INT64_MAX
        self.started = self.phase_started = now()
        self.next_report = self.phase_started + REPORT_SECONDS

    def limit(self, seconds, nodes, memory, report, uint64_t seed, int threads, split_after):
        if seconds is not None:
            self.deadline = now() + seconds
        if nodes is not None:
            self.node_limit = min(nodes, INT64_MAX)
        if split_after is not None:
            self.split_after = split_after
        if report is not None:
            self.next_report = 0
        self.memory_limit = min(memory, INT64_MAX)
        self.report, self.random_state = report, seed
        self.threads, self.team = threads, Team(threads) if threads > 1 else None

    cdef bint share(self, Task task, void* context, int count, int64_t work) noexcept nogil:
        """Run `count` independent turns of about `work` each, on all threads. True if the run must stop."""
        cdef int batch = self.threads * (1 + BATCH_WORK // work), first = 0, last, grain
        while first < count:
            last = min(first + batch, count)
            if self.team is None or (last - first) * work < SHARED_WORK:
                take_turns(task, context, first, last)
            else:
                grain = 1 + (last - first) // (CHUNKS_A_THREAD * self.threads)
                self.team.post(&self.team.foreground, task, context, first, last, grain)
                self.finish(&self.team.foreground)
            if self.spend((last - first) * work):
                return True
            first = last
        return False

    cdef bint divide(self, Task task, void* context, int count, int64_t work) noexcept nogil:
        """Like `share`, for a few long turns of `work` in all. Each must ask `cancelled` now and then."""
        if self.team is None or work < SHARED_WORK:
            take_turns(task, context, 0, count)
        else:
            self.team.post(&self.team.foreground, task, context, 0, count, 1)
            self.finish(&self.team.foreground)
        return self.spend(work)

    cdef void finish(self, Loop* loop) noexcept nogil:
        while self.team.pull(loop, False):
            pass
        while atomic_read(&loop.unfinished):
            self.poll()
            yield_thread()

    cdef bint cancelled(self) noexcept nogil:
        """Whether the run must stop. The one call on a run that helpers may make."""
        if self.uninterruptible:
            return False
        if self.team is None or self.team.leads():
            return self.poll()
        return read_stop(&self.stop) != RUNNING

    cdef double time(self) noexcept nogil:
        """In seconds, as the deadline is."""
        return now()

    cdef bint poll(self) noexcept nogil:
        cdef double time = now()
        self.next_poll = self.work + POLL_WORK
        if self.parent is not None:
            if self.parent.cancelled():
                self.halt(CALLBACK)
        elif time >= self.deadline:
            self.halt(TIME_LIMIT)
        elif time >= self.next_report and self.stop == RUNNING:
            with gil:
                self.call_back()
            self.next_report = now() + REPORT_SECONDS
        return self.stop != RUNNING

    cdef void call_back(self) noexcept:
        try:
            PyErr_CheckSignals()
            if self.report is not None and self.report(self.statistics()):
                self.halt(CALLBACK)
        except KeyboardInterrupt:
            self.halt(INTERRUPTED)
        except BaseException as error:
            self.error = error
            self.halt(CALLBACK)

    cdef Phase enter(self, Phase phase) noexcept nogil:
        """Charge the time from now on to `phase`. Returns the phase that this ends."""
        cdef double time = now()
        self.seconds[<int>self.phase] += time - self.phase_started
        self.phase_started = time
        self.phase, phase = phase, self.phase
        return phase

    cdef void halt(self, Stop reason) noexcept nogil:
        if self.stop == RUNNING:
            self.stop = reason

    cdef void mark(self, int64_t cost, int64_t lower) noexcept nogil:
        """Record the best schedule's cost and the lower bound. Callbacks get the latest record."""
        cdef int count = self.milestone_count, index
        if count and self.milestones[count - 1].cost == cost and self.milestones[count - 1].lower == lower:
            return
        if count == MILESTONES:
            count //= 2
            for index in range(count):
                self.milestones[index] = self.milestones[2 * index]
        self.milestones[count] = Milestone(now() - self.started, cost, lower)
        self.milestone_count = count + 1

    cdef dict statistics(self):
        self.enter(self.phase)
        cdef Milestone latest = self.milestones[max(self.milestone_count - 1, 0)]
        return {"cost": latest.cost, "lower": latest.lower, "nodes": self.nodes}

    cdef dict outcome(self):
        """The final figures. Raises what a callback raised."""
        if self.error is not None:
            try:
                raise self.error
            finally:
                self.error = None
        return self.statistics() | {
            "stop": STOP_NAMES[<int>self.stop],
            "milestones": [self.milestones[index] for index in range(self.milestone_count)],
            "iterations": self.iterations,
            "root_bound": self.root_bound,
            "peak_memory": self.peak_memory,
            "prunes": dict(zip(PRUNE_NAMES, self.prunes)),
            "seconds": dict(zip(PHASE_NAMES, self.seconds)),
        }
