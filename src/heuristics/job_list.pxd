cimport cython
from libc.stdint cimport int64_t, uint8_t

from .model cimport Part, Resource, Timed


cdef enum:
    ANY_MACHINE = -1
    SNAPSHOT_EVERY = 16  # places
    PEERS = 4            # machines of a kind, at most, for a plain job

cdef struct Plain:
    # A job with no more than two predecessors, no tool and no setup; on one kind of machine, which has no break.
    # Most are so, and they are timed without a branch.
    int64_t time         # or -1, if it is not
    int64_t release
    int64_t[2] lags
    int[2] before        # or n
    int[<int>PEERS] machines  # the last is repeated

cdef struct Placed:
    Timed times
    double cost   # with its setup, and what it overruns
    int machine
    int cause     # the job that it waited for, or -1


@cython.final
cdef class JobList(Part):
    cdef int* order       # the list, about by start
    cdef int* positions   # by job: in that
    cdef Plain* plain     # by job
    cdef Placed* placed   # by job
    cdef int64_t* ends    # the same, but those of the trial while one is timed
    cdef int64_t* floors  # by place: the soonest start from there on
    cdef int* options     # the machines that can run each job in turn,
    cdef int* first_option  # and where those begin
    cdef uint8_t* pooled  # by machine
    cdef int width        # of all the slots
    cdef Resource* slots      # scratch
    cdef Resource* snapshots  # the slots before some places
    cdef int* waiting     # scratch, by job
    cdef int64_t ready    # scratch: when the job in hand is
    cdef int64_t reach    # how long after a job's end it can still hold up a start
    cdef double overrun   # the cost of each unit of time past a deadline
    cdef double cost
    cdef int* costly      # the jobs that cost anything, in order
    cdef int costly_count
    cdef double pressure  # the energy of each unit of time in each job's end
    cdef int64_t work

    cdef bint open(self) noexcept nogil
    cdef void describe(self, int job) noexcept nogil
    cdef void load(self, const int* schedule) noexcept nogil
    cdef void write(self, int* schedule) noexcept nogil
    cdef void dispatch(self, const int* ranked, const int* machines, int width, double patience) noexcept nogil
    cdef bint can_place(self, int job) noexcept nogil
    cdef Timed best_place(self, int job, int machine, int* taken) noexcept nogil
    cdef Placed place_plain(self, int job) noexcept nogil
    cdef Placed place_any(self, int job, int machine) noexcept nogil
    cdef Placed place(self, int job, int machine) noexcept nogil
    cdef void restore(self, int first) noexcept nogil
    cdef double trial(self, int first, int last, double most) noexcept nogil
    cdef void retime(self, int first) noexcept nogil
    cdef double energy(self) noexcept nogil
    cdef int64_t makespan(self) noexcept nogil
    cdef int costly_after(self, int position) noexcept nogil
    cdef int place_at(self, int64_t time) noexcept nogil
