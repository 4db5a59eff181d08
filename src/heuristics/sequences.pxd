cimport cython
from libc.stdint cimport int64_t

from .model cimport MachineKind, Part, Problem


cdef struct Progress:
    # Of a machine after some of its jobs, each at its soonest end.
    int64_t end
    int64_t setups  # their time
    double cost     # of the jobs, with what they overrun
    double slope    # the weights of those that are late

cdef struct Sequence:
    # One machine's jobs.
    const MachineKind* kind
    int* jobs
    Progress* after  # none of them, one, two...
    float* columns   # by place: how late its job ends, and then its weight. NULL unless segments shift as a whole
    int count, machine
    double cost      # of the jobs, at their best timing
    double energy
    char[64] padding  # keeps threads off each other's cache lines

cdef struct Piece:
    # A segment of some machine's jobs.
    const Sequence* source
    int first, last
    int64_t delay    # by which it shifts, if its cost is so far only estimated,
    double estimate  # and what that was taken to add

cdef struct Proposal:
    # A new sequence for a machine: so many of its first jobs, and then the pieces.
    Sequence* line
    int kept, count
    Piece[4] pieces
    Progress total

cdef struct Energy:
    # What annealing lowers: a sum over the machines, with these rates for
    double cost    # the objective,
    double setups  # setup time,
    double end     # the last end,
    double square  # and its square, which evens the loads

cdef struct Place:
    int machine, index


@cython.final
cdef class Sequences(Part):
    cdef Sequence* lines  # by machine
    cdef Place* places    # by job
    cdef Energy rates
    cdef double overrun   # the cost of each unit of time outside a window
    cdef int stride       # from one of a machine's columns to the next
    cdef bint shifts      # with tardiness alone and no window, a segment shifts as a whole, at a convex cost
    cdef bint slides      # a job may wait for its due date, so soonest ends give only a lower bound

    cdef bint open(self) noexcept nogil
    cdef void load(self, const int* schedule) noexcept nogil
    cdef void write(self, int* schedule) noexcept nogil
    cdef void weigh(self, Energy rates) noexcept nogil
    cdef double cost(self) noexcept nogil
    cdef void retime(self, Sequence* line, int first) noexcept nogil
    cdef double estimate(self, Proposal* proposal, double most, int64_t* work) noexcept nogil
    cdef double correct(self, const Proposal* proposal, double most, int64_t* work) noexcept nogil
    cdef double best_timing(self, int machine, const int* jobs, int count, double otherwise) noexcept nogil
    cdef void advance(self, Progress* progress, const MachineKind* kind, int previous, int job) noexcept nogil

    cdef inline double energy(self, const Progress* total) noexcept nogil:
        return (
            self.rates.cost * (total.cost + <double>self.shop.setup_weight * total.setups)
            + self.rates.setups * total.setups + (self.rates.end + self.rates.square * total.end) * total.end
        )


cdef inline int place_at(const Sequence* line, int64_t time) noexcept nogil:
    """How many jobs have ended by then."""
    cdef int low = 0, size = line.count + 1, half
    while size > 1:
        half = size // 2
        low += half * (line.after[low + half].end <= time)
        size -= half
    return low


cdef inline bint in_one_batch(const Sequence* line, int place) noexcept nogil:
    """Whether there are jobs on both sides of a border, and of one family."""
    cdef const int* family = (<Problem>line.kind.problem).family
    return 0 < place < line.count and (<Problem>line.kind.problem).changes and (
        family[line.jobs[place - 1]] == family[line.jobs[place]]
    )
