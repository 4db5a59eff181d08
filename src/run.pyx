"""What every part of one run shares: jobs, incumbent, limits, memory and statistics."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX
from libc.stdlib cimport calloc, free, malloc, realloc
from libc.string cimport memcpy
from posix.time cimport CLOCK_MONOTONIC, clock_gettime, timespec

from .jobs cimport sequence_cost
from .kernels cimport chosen_kernels
from .team cimport atomic_read, sched_yield

cdef extern from * nogil:
    """
    #include <sys/mman.h>
    static void prefer_large_pages(void *block, size_t size) {
    #ifdef MADV_HUGEPAGE
        size_t offset = (size_t)block % 4096;
        if (size >= 4 << 20) madvise((char *)block - offset, size + offset, MADV_HUGEPAGE);
    #endif
    }
    #define read_stop(stop) __atomic_load_n(stop, __ATOMIC_RELAXED)
    """
    Stop read_stop(const Stop* stop)
    void prefer_large_pages(void* block, size_t size)  # page faults are much of the cost of a large network

cdef int64_t POLL_WORK = 200_000   # effort between looks at the clock
cdef int64_t BATCH_WORK = 4_000_000  # effort of a shared loop between looks at the clock
cdef int LOTS_A_THREAD = 8  # into which a shared loop is cut: more balance better, at more cost
cdef int64_t SHARED_WORK = 30_000  # least effort that is worth sharing
cdef double REPORT_SECONDS = 0.05  # time between callbacks and checks for Ctrl-C, which take the GIL

STOP_NAMES = (None, "solved", "time_limit", "node_limit", "memory_limit", "gap", "callback", "interrupted")
PHASE_NAMES = ("heuristic", "precedence", "capacity", "build", "pairs", "penalties", "search")
PRUNE_NAMES = ("bound", "precedence", "pair", "rearrangement", "penalty", "memo")


cdef double now() noexcept nogil:
    cdef timespec time
    clock_gettime(CLOCK_MONOTONIC, &time)
    return time.tv_sec + 1e-9 * time.tv_nsec


cdef void sort_by(int* items, int count, const int64_t* keys) noexcept nogil:
    """Shell sort by keys[item], then by item. Unlike qsort, it never allocates."""
    cdef int stride = 1, index, place, item, other
    while stride < count // 4:
        stride = stride * 9 // 4 + 2
    while stride:
        for index in range(stride, count):
            item = items[index]
            place = index
            while place >= stride:
                other = items[place - stride]
                if keys[other] < keys[item] or (keys[other] == keys[item] and other < item):
                    break
                items[place] = other
                place -= stride
            items[place] = item
        stride = (stride - 1) * 4 // 9 if stride > 3 else stride > 1


cdef const void* data_of(bytes data, Py_ssize_t count, Py_ssize_t size) except NULL:
    """Arrays reach the core as bytes: immutable, so safe to read without the GIL."""
    if len(data) != count * size:
        raise ValueError(f"expected {count} items of {size} bytes, got {len(data)} bytes")
    return <const char*>data


cdef Run run_for(bytes table):
    """A run for 64-bit rows of processing times, weights and due dates, which the caller has validated."""
    cdef int n = len(table) // 24
    cdef const int64_t* first = <const int64_t*>data_of(table, n, 24)
    cdef Run run = Run()
    run.load(first, first + n, first + 2 * n, n)
    return run


@cython.final
cdef class Run:
    def __cinit__(self):
        self.kernels = chosen_kernels()
        self.threads = 1
        self.deadline = INFINITY
        self.node_limit = self.memory_limit = INT64_MAX
        self.started = self.phase_started = now()
        self.next_report = self.phase_started + REPORT_SECONDS

    def __dealloc__(self):
        cdef Block* block
        while self.blocks:
            block = self.blocks
            self.blocks = block.following
            free(block)

    def limit(self, seconds, nodes, memory, double gap, double gap_offset, report, uint64_t seed):
        if seconds is not None:
            self.deadline = now() + seconds
        if nodes is not None:
            self.node_limit = min(nodes, INT64_MAX)
        if report is not None:
            self.next_report = 0
        self.memory_limit = min(memory, INT64_MAX)
        self.gap, self.gap_offset, self.report, self.random_state = gap, gap_offset, report, seed

    cdef int load(self, const int64_t* lengths, const int64_t* weights, const int64_t* dues, int n) except -1:
        cdef int job
        self.n = n
        self.words = (n + 63) // 64
        self.jobs = <Job*>self.allocate(n, sizeof(Job))
        self.incumbent = <int*>self.allocate(n, sizeof(int))
        if not (self.jobs and self.incumbent):
            raise MemoryError
        for job in range(n):
            self.jobs[job] = Job(lengths[job], weights[job], dues[job])
            self.incumbent[job] = job
            self.horizon += lengths[job]
            self.total_weight += weights[job]
        self.upper = self.incumbent_cost = sequence_cost(self.jobs, self.incumbent, n, 0)
        return 0

    cdef bint charge(self, int64_t size) noexcept nogil:
        """Count memory against the limit, if it fits."""
        if size > self.memory_limit - self.memory:
            return False
        self.memory += size
        self.peak_memory = max(self.peak_memory, self.memory)
        return True

    cdef void* allocate(self, int64_t count, int64_t size, bint zeroed=True) noexcept nogil:
        """Memory that lasts until it is released or the run ends. NULL past the limit."""
        cdef Block* block = NULL
        size = count * size + sizeof(Block)
        if size <= self.memory_limit - self.memory:
            block = <Block*>(calloc(1, size) if zeroed else malloc(size))
        if not block:
            return NULL
        block[0] = Block(NULL, self.blocks, size, 0)
        if self.blocks:
            self.blocks.previous = block
        self.blocks = block
        prefer_large_pages(block, size)
        self.charge(size)
        return block + 1

    cdef bint reserve(self, void* pointer, int64_t count, int64_t size) noexcept nogil:
        """Grow the array at *pointer, which may be NULL, to hold `count` items. New items are not zeroed."""
        cdef void** array = <void**>pointer
        if not array[0]:
            array[0] = self.allocate(count, size)
            return array[0] != NULL
        cdef Block* block = <Block*>array[0] - 1
        cdef int64_t extra = count * size + <int64_t>sizeof(Block) - block.size
        if extra <= 0:
            return True
        extra = max(extra, min(block.size // 2, (self.memory_limit - self.memory) // 16))
        if extra > self.memory_limit - self.memory:
            return False
        block = <Block*>realloc(block, block.size + extra)
        if not block:
            return False
        if block.previous:
            block.previous.following = block
        else:
            self.blocks = block
        if block.following:
            block.following.previous = block
        block.size += extra
        prefer_large_pages(block, block.size)
        self.charge(extra)
        array[0] = block + 1
        return True

    cdef bint reserve_raw(self, void* pointer, int64_t count, int64_t size) noexcept nogil:
        """Replace the array at *pointer by one that is not zeroed, so that its pages cost nothing until used."""
        self.release(pointer)
        (<void**>pointer)[0] = self.allocate(count, size, False)
        return (<void**>pointer)[0] != NULL

    cdef void release(self, void* pointer) noexcept nogil:
        """Free the array at *pointer, if any, and set it to NULL."""
        cdef void** array = <void**>pointer
        if not array[0]:
            return
        cdef Block* block = <Block*>array[0] - 1
        if block.previous:
            block.previous.following = block.following
        else:
            self.blocks = block.following
        if block.following:
            block.following.previous = block.previous
        self.memory -= block.size
        free(block)
        array[0] = NULL

    cdef bint share(self, Task task, void* context, int count, int64_t work) noexcept nogil:
        """Run `count` independent turns of about `work` each, on all threads. True if the run must stop."""
        cdef int batch = self.threads * (1 + BATCH_WORK // work), first = 0, last, grain
        while first < count:
            last = min(first + batch, count)
            if self.team is None or (last - first) * work < SHARED_WORK:
                task(context, first, last)
            else:
                grain = 1 + (last - first) // (LOTS_A_THREAD * self.threads)
                self.team.post(&self.team.foreground, task, context, first, last, grain)
                self.finish(&self.team.foreground)
            if self.spend((last - first) * work):
                return True
            first = last
        return False

    cdef bint divide(self, Task task, void* context, int count, int64_t work) noexcept nogil:
        """Like `share`, for a few long turns of `work` in all. Each must ask `cancelled` now and then."""
        if self.team is None or work < SHARED_WORK:
            task(context, 0, count)
        else:
            self.team.post(&self.team.foreground, task, context, 0, count, 1)
            self.finish(&self.team.foreground)
        return self.spend(work)

    cdef void finish(self, Loop* loop) noexcept nogil:
        while self.team.pull(loop, False):
            pass
        while atomic_read(&loop.unfinished):
            self.poll()
            sched_yield()

    cdef bint cancelled(self) noexcept nogil:
        """Whether the run must stop. The one call on a run that helpers may make."""
        if self.patient:
            return False
        if self.team is None or self.team.leads():
            return self.poll()
        return read_stop(&self.stop) != RUNNING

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

    cdef bint offer(self, const int* sequence) noexcept nogil:
        """Keep a schedule if it beats the incumbent."""
        cdef int64_t cost = sequence_cost(self.jobs, sequence, self.n, 0)
        if cost >= self.incumbent_cost:
            return False
        memcpy(self.incumbent, sequence, self.n * sizeof(int))
        self.incumbent_cost = cost
        self.upper = min(self.upper, cost)
        self.prove(self.lower)
        return True

    cdef void prove(self, int64_t bound) noexcept nogil:
        """Record that the optimum is at least `bound`, or else at least `upper`."""
        self.lower = min(max(self.lower, bound), self.upper)
        self.mark()
        if self.lower == self.upper:
            # A proof outranks a limit, but the caller must still learn of Ctrl-C.
            if self.stop != INTERRUPTED:
                self.stop = SOLVED
        elif self.upper - self.lower <= self.gap * (self.upper + self.gap_offset):
            self.halt(GAP)

    cdef void mark(self) noexcept nogil:
        cdef int count = self.milestone_count, index
        if count and (
            self.milestones[count - 1].cost == self.incumbent_cost
            and self.milestones[count - 1].lower == self.lower
        ):
            return
        if count == MILESTONES:
            count //= 2
            for index in range(count):
                self.milestones[index] = self.milestones[2 * index]
        self.milestones[count] = Milestone(now() - self.started, self.incumbent_cost, self.lower)
        self.milestone_count = count + 1

    cdef dict statistics(self):
        self.enter(self.phase)
        return {
            "cost": self.incumbent_cost,
            "lower": self.lower,
            "nodes": self.nodes,
        }

    cdef dict outcome(self):
        """The final figures. Raises what a callback raised."""
        if self.error is not None:
            try:
                raise self.error
            finally:
                self.error = None
        return self.statistics() | {
            "stop": STOP_NAMES[<int>self.stop],
            "sequence": [self.incumbent[position] for position in range(self.n)],
            "milestones": [self.milestones[index] for index in range(self.milestone_count)],
            "iterations": self.iterations,
            "root_bound": self.root_bound if self.nodes else self.lower,
            "peak_memory": self.peak_memory,
            "prunes": dict(zip(PRUNE_NAMES, self.prunes)),
            "seconds": dict(zip(PHASE_NAMES, self.seconds)),
        }
