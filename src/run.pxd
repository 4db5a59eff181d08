cimport cython
from libc.stdint cimport int64_t, uint64_t

from .jobs cimport Job
from .kernels cimport Kernels
from .team cimport Loop, Task, Team


cdef enum Stop:
    RUNNING, SOLVED, TIME_LIMIT, NODE_LIMIT, MEMORY_LIMIT, GAP, CALLBACK, INTERRUPTED

cdef enum Phase:
    HEURISTIC, PRECEDENCE, CAPACITY, BUILD, PAIRS, PENALTIES, SEARCH, PHASES

cdef enum Prune:
    BY_BOUND, BY_PRECEDENCE, BY_PAIR, BY_REARRANGEMENT, BY_PENALTY, BY_MEMO, PRUNES

cdef enum:
    MILESTONES = 256  # kept of a run; when full, every other one goes

cdef struct Milestone:
    double seconds
    int64_t cost, lower

cdef struct Tally:
    int64_t work  # with the prunes: what a thread has counted, until the run absorbs it
    int64_t[<int>PRUNES] prunes

cdef struct Block:
    Block* previous
    Block* following
    int64_t size
    int64_t padding  # keeps what follows aligned to 16 bytes


@cython.final
cdef class Run:
    cdef const Kernels* kernels
    cdef Team team                # None for one thread
    cdef int threads
    cdef Run parent               # if any, this run stops when that one does
    cdef Job* jobs
    cdef int n
    cdef int words                # 64-bit words in a set of jobs
    cdef int64_t horizon
    cdef int64_t total_weight

    cdef int* incumbent           # the best schedule so far
    cdef int64_t incumbent_cost
    cdef int64_t upper            # only schedules cheaper than this are sought
    cdef int64_t lower            # no schedule is cheaper than this; never above `upper`

    cdef Stop stop
    cdef bint patient             # while set, work that must be finished ignores a stop
    cdef double deadline, gap
    cdef double gap_offset        # cost of the jobs that were taken out beforehand
    cdef int64_t node_limit, memory_limit
    cdef object report            # called with the statistics; a true answer stops the run
    cdef object error             # what `report` or a signal handler raised
    cdef double next_report
    cdef int64_t work             # effort so far, in rough nanoseconds; budgets use it, as it is repeatable
    cdef int64_t next_poll

    cdef int64_t nodes, iterations, root_bound, memory, peak_memory
    cdef int64_t[<int>PRUNES] prunes
    cdef double[<int>PHASES] seconds
    cdef Phase phase
    cdef double started, phase_started
    cdef Milestone[<int>MILESTONES] milestones
    cdef int milestone_count

    cdef uint64_t random_state
    cdef Block* blocks            # all memory of the run, freed with it

    cdef int load(self, const int64_t* lengths, const int64_t* weights, const int64_t* dues, int n) except -1
    cdef bint charge(self, int64_t size) noexcept nogil
    cdef void* allocate(self, int64_t count, int64_t size, bint zeroed=*) noexcept nogil
    cdef bint reserve(self, void* pointer, int64_t count, int64_t size) noexcept nogil
    cdef bint reserve_raw(self, void* pointer, int64_t count, int64_t size) noexcept nogil
    cdef void release(self, void* pointer) noexcept nogil
    cdef bint share(self, Task task, void* context, int count, int64_t work) noexcept nogil
    cdef bint divide(self, Task task, void* context, int count, int64_t work) noexcept nogil
    cdef void finish(self, Loop* loop) noexcept nogil
    cdef bint cancelled(self) noexcept nogil
    cdef bint poll(self) noexcept nogil
    cdef void call_back(self) noexcept
    cdef Phase enter(self, Phase phase) noexcept nogil
    cdef void halt(self, Stop reason) noexcept nogil
    cdef bint offer(self, const int* sequence) noexcept nogil
    cdef void prove(self, int64_t bound) noexcept nogil
    cdef void mark(self) noexcept nogil
    cdef dict statistics(self)
    cdef dict outcome(self)

    cdef inline bint spend(self, int64_t work) noexcept nogil:
        """Count effort, and say whether the run must stop."""
        self.work += work
        if self.patient:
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

    cdef inline double uniform(self) noexcept nogil:
        """The next number in [0, 1), by SplitMix64."""
        self.random_state += 0x9E3779B97F4A7C15ULL
        return (scramble(self.random_state) >> 11) * (1.0 / 9007199254740992.0)


cdef inline uint64_t scramble(uint64_t bits) noexcept nogil:
    bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9ULL
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBULL
    return bits ^ (bits >> 31)


cdef inline int64_t divide_up(int64_t value, int64_t divisor) noexcept nogil:
    return (value + divisor - 1) // divisor if value > 0 else -(-value // divisor)


cdef inline void reverse(int* items, int count) noexcept nogil:
    cdef int index
    for index in range(count // 2):
        items[index], items[count - 1 - index] = items[count - 1 - index], items[index]


cdef void sort_by(int* items, int count, const int64_t* keys) noexcept nogil
cdef const void* data_of(bytes data, Py_ssize_t count, Py_ssize_t size) except NULL
cdef Run run_for(bytes table)
