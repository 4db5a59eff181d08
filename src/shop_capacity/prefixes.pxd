cimport cython
from libc.stdint cimport int64_t, uint8_t

from .model cimport Part


cdef class Prefixes(Part):
    cdef ShopPricing pricing
    cdef int* jobs        # a row of n for each machine
    cdef int* counts      # by machine
    cdef uint8_t* placed  # by job: it is in one of them or, after `leave_only`, absent

    cdef bint open(self) noexcept nogil
    cdef void clear(self) noexcept nogil
    # Take a caller's prefix, and `focus`. Returns what that does, or BAD_JOB.
    cdef int64_t load(self, const int* prefix, int length) noexcept nogil
    # With no prefix, these jobs are to be bounded alone. False if one is out of range, or named twice.
    cdef bint leave_only(self, const int* jobs, int count) noexcept nogil
    # Then a machine is free for them from this time on, and needs at least such a setup beyond a job's least.
    cdef void start_at(self, int machine, int64_t start, int64_t setup) noexcept nogil
    # Must follow a push or a pop, before the next `focus`.
    cdef void retime(self, int machine) noexcept nogil
    # Turn the bound to the jobs that are left. Returns what the others cost at least, or `unlimited`.
    cdef int64_t focus(self) noexcept nogil

    cdef inline void push(self, int machine, int job) noexcept nogil:
        self.jobs_on(machine)[self.counts[machine]], self.placed[job] = job, True
        self.counts[machine] += 1

    cdef inline int64_t extend(self, int machine, int job) noexcept nogil:
        """By a job, until the next `pop`. Returns what `focus` does."""
        self.push(machine, job)
        self.retime(machine)
        return self.focus()

    cdef inline void pop(self, int machine) noexcept nogil:
        self.placed[self.last_on(machine)] = False
        self.counts[machine] -= 1

    cdef inline int* jobs_on(self, int machine) noexcept nogil:
        return self.jobs + <int64_t>machine * self.shop.n

    cdef inline int last_on(self, int machine) noexcept nogil:
        return self.jobs_on(machine)[self.counts[machine] - 1] if self.counts[machine] else -1


@cython.final
cdef class UnlinkedPrefixes(Prefixes):
    cdef ShopCapacity capacity
    cdef int64_t* costs  # by machine: the least that its jobs cost, or `unlimited`
