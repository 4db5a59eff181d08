cimport cython
from libc.stdint cimport int64_t, uint64_t


cdef enum Stop:
    RUNNING, SOLVED, TIME_LIMIT, NODE_LIMIT, MEMORY_LIMIT, GAP, CALLBACK, INTERRUPTED
    DIVIDED  # the open branches are for other runs
    PRUNED  # the branch in hand is closed. Whoever opened it goes on to the next

cdef enum Phase:
    HEURISTIC, PRECEDENCE, CAPACITY, BUILD, PAIRS, PENALTIES, SEARCH, PHASES

cdef enum Prune:
    BY_BOUND, BY_PRECEDENCE, BY_PAIR, BY_REARRANGEMENT, BY_PENALTY, BY_MEMO, PRUNES

cdef enum:
    MILESTONES = 256  # kept of a run; when full, every other one goes

cdef struct Milestone:
    double seconds
    int64_t cost, lower  # the cost is -1 without a schedule

cdef struct Tally:
    int64_t work  # with the prunes: what a thread has counted, until the run absorbs it
    int64_t[<int>PRUNES] prunes


@cython.final
cdef class Run(Memory):
    cdef Team team                # None for one thread
    cdef int threads
    cdef Run parent               # if any, this run stops when that one does

    cdef Stop stop
    cdef bint uninterruptible             # while set, work that must be finished ignores a stop
    cdef double deadline
    cdef int64_t node_limit
    cdef int64_t split_after         # the effort after which it would rather hand its branches over
    cdef object report            # called with the statistics; a true answer stops the run
    cdef object error             # what `report` or a signal handler raised
    cdef double next_report
    cdef int64_t work             # effort so far, in rough nanoseconds; budgets use it, as it is repeatable
    cdef int64_t next_poll

    cdef int64_t nodes, iterations, root_bound
    cdef int64_t[<int>PRUNES] prunes
    cdef double[<int>PHASES] seconds
    cdef Phase phase
    cdef double started, phase_started
    cdef Milestone[<int>MILESTONES] milestones
    cdef int milestone_count

    cdef uint64_t random_state

    cdef bint share(self, Task task, void* context, int count, int64_t work) noexcept nogil
    cdef bint divide(self, Task task, void* context, int count, int64_t work) noexcept nogil
    cdef void finish(self, Loop* loop) noexcept nogil
    cdef bint cancelled(self) noexcept nogil
    cdef double time(self) noexcept nogil
    cdef bint poll(self) noexcept nogil
    cdef void call_back(self) noexcept
    cdef Phase enter(self, Phase phase) noexcept nogil
    cdef void halt(self, Stop reason) noexcept nogil
    cdef void mark(self, int64_t cost, int64_t lower) noexcept nogil
    cdef dict statistics(self)
    cdef dict outcome(self)

    cdef inline bint spend(self, int64_t work) noexcept nogil:
        """Count effort, and say whether the run must stop."""
        self.work += work
        if self.uninterruptible:
            return False
        return self.poll() if self.work >= self.next_poll else self.stop != RUNNING

    cdef inline void count_prune(self, Prune cause) noexcept nogil:
        self.prunes[<int>cause] += 1

    cdef inline void absorb(self, Tally* tally) noexcept nogil:
        cdef int cause
        for cause in range(<int>PRUNES):
            self.prunes[cause] += tally.prunes[cause]
            tally.prunes[cause] = 0
        self.work += tally.work
        tally.work = 0

    cdef inline uint64_t random_bits(self) noexcept nogil:
        """By SplitMix64."""
        self.random_state += 0x9E3779B97F4A7C15ULL
        return scramble(self.random_state)

    cdef inline double uniform(self) noexcept nogil:
        """The next number in [0, 1)."""
        return (self.random_bits() >> 11) * (1.0 / 9007199254740992.0)
