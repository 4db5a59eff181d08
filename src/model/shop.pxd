# A canonical optimum is one with the least sum of `tie_cost`. There may be several, and every rule keeps them all.

cimport cython
from libc.stdint cimport int64_t, uint64_t, uint8_t
from libc.string cimport memcmp

from .runtime cimport Memory


cdef enum:
    NEXT_MACHINE = -1  # in a schedule, stands between one machine's jobs and the next one's

cdef struct MachineKind:
    # Machines with the same times, setups and breaks.
    void* problem            # all the jobs, as one of them sees them: in its working time
    const Job* jobs
    const Job* dated         # the same jobs with their dates as given, for their costs
    Breaks breaks
    const uint8_t* eligible  # by job
    int* classes             # by job: the first one that needs the same setups, before it and after
    int64_t* firsts          # by job: its soonest end, after its predecessors
    int64_t* least_setups    # by job: the setup that is part of its length,
    int64_t* charges         # and the cost of that
    const int* head          # the frozen jobs, which open the sequence of its one machine,
    int head_count
    int* places              # and by job: its place among them, or their count. NULL without them
    int count
    int64_t horizon          # every canonical optimum has ended on them by then


@cython.final
cdef class Shop:
    # Nothing here changes once it is made, so threads share it freely.
    cdef Memory memory
    cdef tuple arguments  # to pickle it, and to keep the problems alive
    cdef readonly int n, m
    cdef int words        # in a set of jobs
    cdef const Job* jobs  # with their dates as given
    cdef Links links      # None, unless machines wait for each other. The horizon then counts true time
    cdef MachineKind* kinds
    cdef int kind_count
    cdef int* kind_of     # by machine
    cdef readonly int64_t horizon
    cdef int64_t* lengths  # by job: on its quickest machine
    cdef int64_t total_length
    cdef readonly int64_t shortest  # of those; or 0 where no graph or pair rule holds
    cdef int64_t longest  # of any job on any machine, with its setup
    cdef int64_t total_weight, total_fee
    cdef int64_t ceiling  # more than any schedule costs
    cdef int64_t setup_weight
    cdef bint has_setups, has_breaks
    cdef const int* batches  # by job: its family on some kind whose jobs are batched. NULL if there is none
    cdef bint has_precedences  # or frozen jobs. Each holds on one kind, which alone can run the first of its two jobs
    # Identical machines with no setups and no reason to wait. Were a job to start after another machine
    # has stopped, it would do better there. So the machine that is free first always takes a job.
    cdef bint list_scheduling
    cdef int64_t least_load  # of a machine, in that case

    cdef int add_kind(self, MachineKind* kind, Problem problem, bytes eligible, bytes head, bytes breaks) except -1
    cdef bint ends_in_break(self) noexcept
    cdef void extend_horizon(self) noexcept
    cdef int freeze(self, MachineKind* kind, bytes head) except -1
    cdef int limit_loads(self) except -1

    cdef inline const Breaks* breaks_of(self, int machine) noexcept nogil:
        return &self.kinds[self.kind_of[machine]].breaks

    cdef inline int64_t last_end(self, const MachineKind* kind, int job) noexcept nogil:
        """In a canonical optimum. With list scheduling, every machine is busy until the job starts."""
        cdef const Job* data = &kind.jobs[job]
        if self.list_scheduling:
            return min(data.latest, (self.total_length - data.length) // self.m + data.length)
        return min(data.latest, kind.horizon) if kind.eligible[job] else -1

    cdef inline int64_t setup_cost(self, const MachineKind* kind, int previous, int job) noexcept nogil:
        return kind.charges[job] + self.setup_weight * (<Problem>kind.problem).setup(previous, job)

    cdef inline int64_t tie_cost(self, const MachineKind* kind, int job, int64_t end) noexcept nogil:
        """It falls if a job ends sooner, or if two neighbours swap to put the lower rank first."""
        return (self.n - job) * kind.jobs[job].length * end


cdef Shop alone(Problem problem)


cdef inline int64_t cost_of(const MachineKind* kind, int job, int64_t end) noexcept nogil:
    """At an end in working time. It is linear between the due date and the breaks, and can only jump up after each."""
    return job_cost(&kind.dated[job], elapsed(&kind.breaks, end))


cdef inline int64_t least_cost_of(const MachineKind* kind, int job, int64_t earliest, int64_t latest) noexcept nogil:
    return cost_of(kind, job, max(min(kind.jobs[job].due, latest), earliest))


cdef inline int64_t last_end_within(const MachineKind* kind, int job, int64_t cost) noexcept nogil:
    """At which a job costs no more than that."""
    return worked(&kind.breaks, latest_within(&kind.dated[job], cost))


cdef inline bint is_ordered(const MachineKind* kind) noexcept nogil:
    return kind.head_count or (<Problem>kind.problem).before != NULL


cdef inline bint precedes(const MachineKind* kind, int first, int second) noexcept nogil:
    if kind.head_count and kind.places[first] < kind.places[second]:
        return True
    return (<Problem>kind.problem).precedes(first, second)


cdef inline bint may_begin(const MachineKind* kind, const int* jobs, int count, uint64_t* scratch) noexcept nogil:
    """Whether a machine's first jobs keep its frozen ones and the precedences. The scratch holds a set."""
    if kind.head_count and memcmp(jobs, kind.head, min(count, kind.head_count) * sizeof(int)):
        return False
    return keeps_order(<Problem>kind.problem, jobs, count, scratch)


cdef inline bint may_follow(const MachineKind* kind, int first, int second, int64_t time) noexcept nogil:
    """Whether `first`, ending at `time`, can come just before `second`, which is alike, in a canonical optimum."""
    # A swap moves no other job. So the pair goes if the swap is allowed, and lowers the cost or else the tie cost.
    cdef const Job* a = &kind.jobs[first]
    cdef const Job* b = &kind.jobs[second]
    cdef int64_t end = time + b.length
    cdef int64_t extra = cost_of(kind, first, end) - cost_of(kind, first, time)
    extra += cost_of(kind, second, end - a.length) - cost_of(kind, second, end)
    return (extra + (first < second) > 0) | (end > a.latest) | (end - a.length < b.earliest)


cdef inline int64_t next_end(Problem problem, int previous, int job, int64_t time) noexcept nogil:
    """The soonest end of a job on a machine that is free from `time`. It may be outside the job's window."""
    time += problem.setup(previous, job) + problem.jobs[job].length
    return max(time, problem.jobs[job].earliest) if problem.may_wait else time


cdef inline int run_length(const int* schedule, int first, int size) noexcept nogil:
    """How many jobs the machine has whose jobs begin at this place."""
    cdef int last = first
    while last < size and schedule[last] != NEXT_MACHINE:
        last += 1
    return last - first
