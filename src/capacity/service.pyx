"""What a bounder offers to other people's searches.

It derives no precedence, window or removal, so its values hold for every completion of any prefix.
Calls allocate nothing. They return a bound, which is never negative, or one of the BAD codes. The bound is
INT64_MAX where no completion can be feasible.
"""

from cpython.bytes cimport PyBytes_FromStringAndSize
from libc.stdint cimport INT64_MAX, int64_t
from libc.string cimport memcpy, memset

from .model cimport Part, copy_of
from .runtime cimport data_of

cdef int64_t LARGEST = 1LL << 60  # of a start time, and of the cost that it adds


cdef class Service(Part):
    def __cinit__(self, *_arguments, **_options):
        self.jobs = <int*>copy_of(self.run, NULL, self.n + self.m, sizeof(int))
        self.bounds = <int64_t*>copy_of(self.run, NULL, <int64_t>self.n * self.m, sizeof(int64_t))
        self.starts = <int64_t*>copy_of(self.run, NULL, self.m, sizeof(int64_t))
        self.lasts = <int*>copy_of(self.run, NULL, self.m, sizeof(int))

    cdef int take_prices(self, PriceAscent pricing) except -1:
        """Once they are laid out."""
        self.pricing, self.rows, self.stretches = pricing, pricing.rows, pricing.stretches
        self.width, self.horizon, self.state_bytes = pricing.width, pricing.horizon, pricing.state_bytes
        self.root = <State*>copy_of(self.run, NULL, 1, self.state_bytes)
        self.spare = <State*>copy_of(self.run, NULL, 1, self.state_bytes)
        return 0

    cdef int64_t bound_prefix(self, const int* prefix, int length, int64_t cutoff, int iterations,
                              State* state) noexcept nogil:
        return BAD_STATE

    cdef int64_t bound_remaining(self, const int* jobs, int count, const int64_t* starts, const int* lasts,
                                 int64_t cutoff, int iterations, State* state) noexcept nogil:
        return BAD_STATE

    cdef int64_t bound_children(self, const int* prefix, int length, int64_t cutoff, int iterations,
                                State* state, int64_t* bounds) noexcept nogil:
        return BAD_STATE

    cdef int64_t lower_level(self, const int* prefix, int length, const double* prices, double* value,
                             int64_t* starts, double* subgradient) noexcept nogil:
        return BAD_STATE

    cdef int get_prices(self, const State* state, double* prices) noexcept nogil:
        """Those of the root, for a state that holds nothing yet."""
        cdef int index
        state = state if state and state.tag else self.root
        if state.tag != self.pricing.tag:
            return BAD_STATE
        for index in range(self.pricing.size()):
            prices[index] = <double>self.pricing.prices(state)[index] / self.pricing.scale
        return 0

    cdef int set_prices(self, State* state, const double* prices) noexcept nogil:
        if not (state and self.are_prices(prices)):
            return BAD_PRICE if state else BAD_STATE
        memset(state, 0, self.state_bytes)
        self.pricing.begin = 0
        self.pricing.set_prices(state, prices)
        return 0

    cdef bint are_prices(self, const double* prices) noexcept nogil:
        cdef int index
        for index in range(self.pricing.size()):
            if not self.pricing.least_price <= prices[index] * self.pricing.scale <= self.pricing.price_limit:
                return False
        return True

    cdef int check_starts(self, const int64_t* starts, const int* lasts) noexcept nogil:
        """Returns 0, or an error."""
        cdef int64_t weight = self.problem.total_weight if self.shop is None else self.shop.total_weight
        cdef int machine
        for machine in range(self.m):
            if lasts and not -1 <= lasts[machine] < self.n:
                return BAD_JOB
            if not starts or not 0 <= starts[machine] <= LARGEST // max(weight, 1):
                return BAD_START
        return 0

    # For Python callers. States are bytes, never changed once returned, and None is a cold start.

    cdef int take(self, jobs) except -2:
        cdef int count = 0
        for job in jobs:
            if count == self.n + self.m - 1 or not -(self.m > 1) <= job < self.n:
                return BAD_JOB
            self.jobs[count] = <Py_ssize_t>job
            count += 1
        return count

    cdef bytes copied(self, bytes state):
        cdef bytes copy = PyBytes_FromStringAndSize(NULL, self.state_bytes)
        if state is not None and len(state) == len(copy):
            memcpy(<char*>copy, <char*>state, len(copy))
        else:
            (<State*><char*>copy).tag = 0 if state is None else -1
        return copy

    def bound(self, prefix, int64_t cutoff, int iterations, bytes state):
        """Returns the value and the new state."""
        cdef int count = self.take(prefix)
        cdef int64_t value
        state = self.copied(state)
        cdef State* data = <State*><char*>state
        with nogil:
            value = self.bound_prefix(self.jobs, count, cutoff, iterations, data)
        return value, state

    def remaining(self, jobs, list starts, list lasts, int64_t cutoff, int iterations, bytes state):
        cdef int count = self.take(jobs), machine
        cdef int64_t value
        for machine in range(self.m):
            self.starts[machine], self.lasts[machine] = min(max(starts[machine], -1), INT64_MAX), lasts[machine]
        state = self.copied(state)
        cdef State* data = <State*><char*>state
        with nogil:
            value = self.bound_remaining(self.jobs, count, self.starts, self.lasts, cutoff, iterations, data)
        return value, state

    def prices_of(self, bytes state):
        """Returns 0 or an error, and the prices."""
        cdef bytes prices = PyBytes_FromStringAndSize(NULL, 8 * self.rows * self.stretches)
        state = self.copied(state)
        return self.get_prices(<State*><char*>state, <double*><char*>prices), prices

    def state_at(self, bytes prices):
        """Returns 0 or an error, and the state."""
        cdef bytes state = self.copied(None)
        return self.set_prices(<State*><char*>state, <double*>data_of(prices, self.rows * self.stretches, 8)), state

    def children(self, prefix, int64_t cutoff, int iterations, bytes state):
        cdef int count = self.take(prefix)
        cdef int64_t value
        state = self.copied(state)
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
