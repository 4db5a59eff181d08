"""What a bounder offers to other people's searches.

It derives no precedence, window or removal, so its values hold for every completion of any prefix.
Calls allocate nothing. They return a bound, which is never negative, or one of the BAD codes. The bound is
INT64_MAX where no completion can be feasible.
"""

from cpython.bytes cimport PyBytes_FromStringAndSize
from libc.stdint cimport INT64_MAX, int64_t
from libc.string cimport memcpy

from .model cimport Part
from .runtime cimport data_of


cdef class Service(Part):
    cdef int64_t bound_prefix(self, const int* prefix, int length, int64_t cutoff, int iterations,
                              State* state) noexcept nogil:
        return BAD_STATE

    cdef int64_t bound_remaining(self, const int* jobs, int count, int64_t start, int64_t cutoff,
                                 int iterations, State* state) noexcept nogil:
        return BAD_STATE

    cdef int64_t bound_children(self, const int* prefix, int length, int64_t cutoff, int iterations,
                                State* state, int64_t* bounds) noexcept nogil:
        return BAD_STATE

    cdef int64_t lower_level(self, const int* prefix, int length, const double* prices, double* value,
                             int64_t* starts, double* subgradient) noexcept nogil:
        return BAD_STATE

    # For Python callers. States are bytes, never changed once returned, and None is a cold start.

    cdef int take(self, jobs) except -2:
        cdef int count = 0
        for job in jobs:
            if count == self.n + self.m - 1 or not -(self.m > 1) <= job < self.n:
                return BAD_JOB
            self.jobs[count] = <Py_ssize_t>job
            count += 1
        return count

    cdef bytes copy_of(self, bytes state):
        cdef bytes copy = PyBytes_FromStringAndSize(NULL, self.state_bytes)
        if state is not None and len(state) == len(copy):
            memcpy(<char*>copy, <char*>state, len(copy))
        else:
            (<State*><char*>copy).tag = 0 if state is None else -1
        return copy

    def bound(self, jobs, start, int64_t cutoff, int iterations, bytes state):
        """Bound a prefix or, given a start, a set of remaining jobs. Returns the value and the new state."""
        cdef int count = self.take(jobs)
        cdef bint is_prefix = start is None
        cdef int64_t value, time = 0 if is_prefix else min(max(start, -1), INT64_MAX)
        state = self.copy_of(state)
        cdef State* data = <State*><char*>state
        with nogil:
            if is_prefix:
                value = self.bound_prefix(self.jobs, count, cutoff, iterations, data)
            else:
                value = self.bound_remaining(self.jobs, count, time, cutoff, iterations, data)
        return value, state

    def children(self, prefix, int64_t cutoff, int iterations, bytes state):
        cdef int count = self.take(prefix)
        cdef int64_t value
        state = self.copy_of(state)
        cdef State* data = <State*><char*>state
        with nogil:
            value = self.bound_children(self.jobs, count, cutoff, iterations, data, self.bounds)
        return value, state, {at: self.bounds[at] for at in range(self.n * self.m) if self.bounds[at] >= 0}

    def evaluate(self, prefix, bytes prices):
        cdef double value = 0
        cdef bytes subgradient = PyBytes_FromStringAndSize(NULL, 8 * self.rows * self.stretches)
        cdef int64_t bound = self.lower_level(
            self.jobs, self.take(prefix), <const double*>data_of(prices, self.rows * self.stretches, 8), &value,
            self.bounds, <double*><char*>subgradient
        )
        return bound, value, (<char*>self.bounds)[:8 * self.n], subgradient
