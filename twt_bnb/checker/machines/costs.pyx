"""Lemmas 18 and 29: what jobs cost in the working time of one kind of machine, and the pair rule."""

from libc.stdint cimport int64_t

import numpy as np


cdef class Costs:
    cdef object arrays
    cdef readonly int n
    cdef const Job* jobs   # in working time,
    cdef const Job* dated  # and with the dates as given
    cdef const int64_t* begins  # of the breaks, and then NEVER
    cdef const int64_t* lost    # before each of those
    cdef int breaks

    def __init__(self, kind):
        rows = kind.jobs, kind.dated, [*kind.calendar.begins, NEVER], kind.calendar.lost
        self.arrays, self.n = [np.ascontiguousarray(row, np.int64) for row in rows], len(kind.jobs)
        self.jobs, self.dated = <Job*>address(self.arrays[0]), <Job*>address(self.arrays[1])
        self.begins, self.lost = <int64_t*>address(self.arrays[2]), <int64_t*>address(self.arrays[3])
        self.breaks = len(kind.calendar.begins)

    cdef inline int passed(self, int64_t time) noexcept:
        """How many breaks begin before that."""
        cdef int low = 0, high = self.breaks, middle
        while low < high:
            middle = (low + high) // 2
            if self.begins[middle] < time:
                low = middle + 1
            else:
                high = middle
        return low

    cdef inline int64_t elapsed(self, int64_t time) noexcept:
        return time + self.lost[self.passed(time)]

    cdef inline int64_t worked(self, int64_t moment) noexcept:
        cdef int low = 0, high = self.breaks, middle
        while low < high:
            middle = (low + high) // 2
            if self.begins[middle] + self.lost[middle] < moment:
                low = middle + 1
            else:
                high = middle
        return max(moment - self.lost[low], self.begins[low - 1]) if low else moment

    cdef inline int64_t start_of(self, int64_t end, int64_t work) noexcept:
        """The latest, in true time."""
        return self.elapsed(self.worked(end) - work + 1) - 1 if work and self.breaks else end - work

    cdef inline int64_t at(self, int job, int64_t end) noexcept:
        return cost_of(&self.dated[job], end + self.lost[self.passed(end)] if self.breaks else end)

    cdef inline bint is_canonical(self, int first, int second, int64_t time) noexcept:
        """Two jobs that are alike, of which the first ends then."""
        cdef const Job* a = &self.jobs[first]
        cdef const Job* b = &self.jobs[second]
        cdef int64_t end = time + b.length, extra = self.at(first, end) - self.at(first, time)
        extra += self.at(second, end - a.length) - self.at(second, end)
        return extra + (first < second) > 0 or end > a.last or end - a.length < b.first

    cdef inline bint is_canonical_beside(self, int first, int second, int64_t time) noexcept:
        return self.is_canonical(first, second, time) or self.is_canonical(first, second, time + 1)

    cdef bint is_ever_canonical(self, int first, int second, int64_t soonest, int64_t latest) noexcept:
        """Between two times. The rule is linear between its kinks, so their two sides and the ends decide."""
        cdef const Job* a = &self.jobs[first]
        cdef const Job* b = &self.jobs[second]
        cdef int64_t[4] kinks = [a.d, a.d - b.length, b.d - b.length, b.d - b.length + a.length]
        cdef int64_t[3] leads = [0, b.length, b.length - a.length]
        cdef int index, passed
        for index in range(4):
            if soonest <= kinks[index] < latest and self.is_canonical_beside(first, second, kinks[index]):
                return True
        for index in range(3 if self.breaks else 0):
            for passed in range(self.passed(soonest + leads[index]), self.breaks):
                if self.begins[passed] - leads[index] >= latest:
                    break
                if self.is_canonical_beside(first, second, self.begins[passed] - leads[index]):
                    return True
        return self.is_canonical(first, second, soonest) or self.is_canonical(first, second, latest)

    def least_priced(self, Prices prices, int job, int64_t first, int64_t last):
        """Between two ends. From one break to the next, a job is like one that is due sooner by the time lost."""
        cdef Job data = self.dated[job]
        cdef int64_t[2] window
        cdef wide least = <wide>NEVER * NEVER
        cdef int passed = self.passed(first)
        while first <= last and (data.e or <wide>prices.scale * self.at(job, first) < least):
            data.d, window[0], window[1] = self.dated[job].d - self.lost[passed], first, min(self.begins[passed], last)
            first, passed = window[1] + 1, passed + 1
            least = min(least, prices.scan(&data, window, 0))
        return as_integer(least)
