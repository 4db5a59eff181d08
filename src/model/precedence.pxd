cimport cython
from libc.stdint cimport int64_t, uint64_t


cdef struct Shortlist:
    # Keys of 64 jobs. A rule can put one after another job only if its key is at most that job's limit.
    double[64] end              # its earliest
    double[64] due, length      # both negated
    double[64] weight, density  # its weight for its length; infinite unless it starts where all jobs are late


@cython.final
cdef class Precedence(Part):
    # All of this holds for the canonical optimum, provided that it costs less than best.upper.
    cdef uint64_t* before   # for each job, the set of its predecessors
    cdef uint64_t* after    # and of its successors
    cdef int64_t* earliest  # the window of a job's end time
    cdef int64_t* latest
    cdef int* order         # the jobs by release, then by falling deadline
    cdef int64_t* keys      # scratch, by job: releases, then negated deadlines, then lengths
    cdef Shortlist* shortlists  # by word of a set
    cdef int64_t calm_from    # a job that starts from then on is released, and gains nothing by waiting
    cdef int64_t late_from    # and from then on it is late too, with no deadline
    cdef int64_t early_until  # a job that ends by then is early, and free to move

    cdef bint open(self) noexcept nogil
    cdef void restart(self) noexcept nogil
    cdef void derive(self) noexcept nogil
    cdef void afford(self) noexcept nogil
    cdef bint order_pairs(self) noexcept nogil
    cdef void find_seasons(self) noexcept nogil
    cdef void fill_shortlists(self) noexcept nogil
    cdef uint64_t shortlist(self, int job, int word) noexcept nogil
    cdef void find_successors(self, int job) noexcept nogil
    cdef bint mirror(self, int word) noexcept nogil
    cdef void narrow_windows(self) noexcept nogil
    cdef void narrow_word(self, int word) noexcept nogil
    cdef void check_windows(self, const int64_t* earliest, const int64_t* latest) noexcept nogil
    cdef double open_jobs(self) noexcept nogil
    cdef bint overtakes(self, const uint64_t* members, int job, int64_t end) noexcept nogil
    cdef bint may_adjoin(self, int first, int second) noexcept nogil

    cdef inline uint64_t* predecessors(self, int job) noexcept nogil:
        return self.before + <int64_t>job * self.problem.words

    cdef inline uint64_t* successors(self, int job) noexcept nogil:
        return self.after + <int64_t>job * self.problem.words

    cdef inline bint goes_first(self, int other, int job, int64_t end) noexcept nogil:
        """With setups: whether another job precedes one that ends then."""
        return (
            other != job and end - self.problem.jobs[job].length >= self.calm_from and self.problem.alike(other, job)
            and must_precede(self.problem.jobs, other, job, self.latest[other], end, True)
        )

    cdef inline bint allows(self, const uint64_t* members, int job) noexcept nogil:
        """Whether a set holds all of a job's predecessors."""
        cdef uint64_t missing = 0
        cdef int word
        for word in range(self.problem.words):
            missing |= self.predecessors(job)[word] & ~members[word]
        return missing == 0
