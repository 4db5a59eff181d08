"""Jobs, and what they pay for time. With the other .pyx files here, this makes the module `_compiled`."""

from libc.stdint cimport int64_t

import numpy as np

from .data import need

cdef extern from *:
    ctypedef long long wide "__int128"  # no sum of 64-bit prices or scales times a 61-bit figure can overflow it

cdef int64_t NEVER = 1LL << 61


cdef struct Job:
    int64_t length, w, d, e, fee, first, last  # a row of `Model.jobs`


cdef inline int64_t cost_of(const Job* job, int64_t end) noexcept:
    return job.w * (end - job.d) + job.fee if end > job.d else job.e * (job.d - end)


cdef inline int64_t settled(const Job* job) noexcept:
    return max(job.first, job.d if job.e else 0)


cdef object as_integer(wide value):
    return int(<int64_t>(value >> 63 >> 1)) * 2**64 + int(<unsigned long long>value)


cdef need_32_bits(int64_t count):
    need(count < 1LL << 31, "its search is too large")


cdef inline void* address(array) except? NULL:
    return <void*><size_t>array.ctypes.data


cdef class Prices:
    cdef object arrays
    cdef const int64_t* values  # by stretch, and one more
    cdef wide* sums
    cdef int64_t width, scale

    def __init__(self, values, int64_t width, int64_t scale):
        self.arrays = values, np.zeros(2 * len(values), np.int64)
        self.values, self.sums = <int64_t*>address(values), <wide*>address(self.arrays[1])
        self.width, self.scale = width, scale
        cdef int64_t stretch
        for stretch in range(1, len(values)):
            self.sums[stretch] = self.sums[stretch - 1] + <wide>width * self.values[stretch - 1]

    cdef inline wide paid(self, int64_t time) noexcept:
        if time <= 0:
            return 0
        return self.sums[time // self.width] + <wide>(time % self.width) * self.values[time // self.width]

    cdef inline wide priced(self, const Job* job, int64_t end) noexcept:
        return <wide>self.scale * cost_of(job, end) + self.paid(end) - self.paid(end - job.length)

    cdef wide scan(self, const Job* job, int64_t* window, wide most) noexcept:
        """Lemma 3: the least priced cost in a window. Cuts from its ends the pieces that cost more than `most`."""
        cdef int64_t end = window[0], last = window[1], lag = self.width - job.length % self.width, following
        cdef wide here = self.priced(job, end), least = here, there
        window[0], window[1] = end if here <= most else NEVER, end if here <= most else -1
        while end < last:
            following = min(last, end + self.width - max(end % self.width, (end + lag) % self.width))
            following = job.d if end < job.d < following else following
            there = self.priced(job, following)
            if here <= most or there <= most:
                window[0], window[1] = min(window[0], end), following
            least, end, here = there if there < least else least, following, there
        return least

    def bound(self, model, ends, int64_t limit, guard):
        """Lemma 4: W, rounded up. Trims the windows, which must not be empty, for a cost of at most `limit`."""
        cdef const Job* jobs = <Job*>address(model.jobs)
        cdef int64_t* windows = <int64_t*>address(ends)
        cdef int64_t[2] window
        cdef wide total = -self.paid(model.horizon)
        scratch = np.zeros(2 * model.n, np.int64)
        cdef wide* least = <wide*>address(scratch)
        cdef int job
        for job in range(model.n):
            guard(0)
            window[0], window[1] = windows[2 * job], windows[2 * job + 1]
            least[job] = self.scan(&jobs[job], window, 0)
            total += least[job]
        for job in range(model.n if limit < NEVER else 0):
            guard(0)
            self.scan(&jobs[job], windows + 2 * job, least[job] + <wide>self.scale * limit - total)
        total = (total + self.scale - 1) // self.scale if total > 0 else 0
        return <int64_t>total if total < NEVER else NEVER

    @property
    def unit(self):
        return self.scale

    def total(self, int64_t time):
        return as_integer(self.paid(time))

    def least_price(self, int64_t first, int64_t last):
        """Of the slots between two times."""
        return int(self.arrays[0][first // self.width : (last - 1) // self.width + 1].min())

    def by_period(self, model, int job, int64_t first, int64_t last, period, int periods):
        """A job's least priced cost among its ends in each period, or a cost beyond all others where it has none."""
        cdef const Job* jobs = <Job*>address(model.jobs)
        cdef int64_t[2] window
        costs = []
        for index in range(periods):
            window[0], window[1] = max(first, index * period + 1 if index else 0), min(last, (index + 1) * period)
            costs.append(as_integer(self.scan(&jobs[job], window, 0)) if window[0] <= window[1] else 2**200)
        return costs
