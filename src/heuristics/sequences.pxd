cimport cython
from libc.stdint cimport int64_t, uint64_t

from .model cimport MachineKind, Part, Problem, elapsed, worked


cdef enum:
    MOST_PIECES = 9

cdef struct Progress:
    # Of a machine after some of its jobs, each at its soonest end.
    int64_t end     # in working time
    int64_t setups  # their time
    double cost     # of the jobs, with what they overrun
    float slope     # the weights of those that are late, less those of the early ones
    float fees      # of those that are late

cdef struct Sequence:
    # One machine's jobs.
    const MachineKind* kind
    const int* family  # by job, or NULL
    int* jobs
    Progress* after  # none of them, one, two...
    float* columns   # by place: what the kernel `shifted` reads. NULL unless segments shift
    int count, machine
    int fixed, trailing  # how many of its first jobs, and of its last, may not move
    const int* saved  # its jobs before the splices of the move in hand, or NULL,
    int saved_count, unchanged  # and how many of its first ones those have left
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
    Piece[<int>MOST_PIECES] pieces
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
    cdef JobList jobs     # where machines wait for each other, this is the schedule, and the lines stay empty
    cdef Sequence* lines  # by machine
    cdef Place* places    # by job
    cdef Energy rates
    cdef double overrun   # the cost of each unit of time outside a window
    cdef double ramp      # a fee is charged only up to this for each unit of lateness, which shows the way to lose it
    cdef int stride       # from one of a machine's columns to the next
    cdef bint shifts      # with no window and no idle time, a segment shifts as a whole,
    cdef bint irregular   # and its jobs have earliness weights or fees
    cdef bint rises       # no job gains by ending later
    cdef bint is_local    # a move needs no look at a whole sequence, for its timing or its precedences
    cdef bint slides      # a job may wait for its due date, so soonest ends give only a lower bound

    cdef bint open(self) noexcept nogil
    cdef void load(self, const int* schedule) noexcept nogil
    cdef void write(self, int* schedule) noexcept nogil
    cdef double weigh(self, Energy rates) noexcept nogil
    cdef void set_ramp(self, double ramp) noexcept nogil
    cdef double cost(self) noexcept nogil
    cdef int64_t makespan(self) noexcept nogil
    cdef void retime(self, Sequence* line, int first) noexcept nogil
    cdef double estimate(self, Proposal* proposal, double most, int64_t* work) noexcept nogil
    cdef double correct(self, const Proposal* proposal, double most, int64_t* work) noexcept nogil
    cdef double best_timing(self, int machine, const int* jobs, int count, double otherwise) noexcept nogil
    cdef double shifted(self, const Sequence* source, int first, int count, int64_t delay) noexcept nogil
    cdef void advance(self, Progress* progress, const MachineKind* kind, int previous, int job) noexcept nogil

    cdef inline double energy(self, const MachineKind* kind, const Progress* total) noexcept nogil:
        cdef double end = elapsed(&kind.breaks, total.end) if self.rates.square else total.end
        return (
            self.rates.cost * self.cost_with(kind, total, total.cost)
            + self.rates.setups * total.setups + (self.rates.end + self.rates.square * end) * end
        )

    cdef inline double cost_with(self, const MachineKind* kind, const Progress* total, double cost) noexcept nogil:
        """Of a machine whose jobs cost that. Only a forbidden setup takes it past its problem's horizon."""
        if total.end > (<Problem>kind.problem).horizon:
            cost += self.overrun * total.end
        return cost + <double>self.shop.setup_weight * total.setups


cdef inline int64_t time_at(const Sequence* line, int place) noexcept nogil:
    """When so many jobs have ended, on the clock that all machines share."""
    return elapsed(&line.kind.breaks, line.after[place].end)


cdef inline int place_at(const Sequence* line, int64_t time) noexcept nogil:
    """How many jobs have ended by then."""
    cdef int low = 0, size = line.count + 1, half
    time = worked(&line.kind.breaks, time)
    while size > 1:
        half = size // 2
        low += half * (line.after[low + half].end <= time)
        size -= half
    return low


cdef inline int last_free(const Sequence* line) noexcept nogil:
    """The place after the last job that may move."""
    return line.count - line.trailing


cdef inline int free_place_near(const Sequence* line, int64_t time, uint64_t bits, int stride) noexcept nogil:
    """By four bits: up to three strides from the place at that time."""
    cdef int place = place_at(line, time) + stride * (<int>(bits & 3) + <int>(bits >> 2 & 3) - 3)
    return min(max(place, line.fixed), last_free(line))


cdef inline bint are_relatives(const Sequence* line, int one, int other) noexcept nogil:
    return line.family != NULL and line.family[one] == line.family[other]


cdef inline bint in_one_batch(const Sequence* line, int place) noexcept nogil:
    """Whether the jobs on both sides of a border may move, and are of one family."""
    return line.fixed < place < last_free(line) and are_relatives(line, line.jobs[place - 1], line.jobs[place])


cdef inline void propose(Proposal* proposal, Sequence* line, int kept) noexcept nogil:
    proposal.line, proposal.kept, proposal.count = line, kept, 0


cdef inline void add_piece(Proposal* proposal, const Sequence* source, int first, int last) noexcept nogil:
    cdef Piece* piece = &proposal.pieces[proposal.count]
    piece.source, piece.first, piece.last = source, first, last
    proposal.count += 1
