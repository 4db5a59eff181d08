# Prices that are constant on stretches of equal width, and what a job pays at them.

from libc.stdint cimport int64_t

from .kernels cimport Bend, Kernels
from .model cimport Job, bend_of, job_cost


cdef struct Grid:
    const int64_t* prices   # by stretch, and one more
    const int64_t* running  # their sum up to each border, from any origin
    int64_t width
    double per_width


cdef inline int64_t stretch_at(const Grid* grid, int64_t time) noexcept nogil:
    """time // width. The product is at most one off, and several times faster than a division."""
    cdef int64_t guess = <int64_t>(time * grid.per_width), rest = time - guess * grid.width
    return guess + (rest >= grid.width) - (rest < 0)


cdef inline int64_t paid_by(const Grid* grid, int64_t time) noexcept nogil:
    cdef int64_t stretch = stretch_at(grid, time)
    return grid.running[stretch] + (time - stretch * grid.width) * grid.prices[stretch]


cdef inline int64_t priced_cost(const Grid* grid, const Job* job, int64_t start) noexcept nogil:
    return job_cost(job, start + job.length) + (paid_by(grid, start + job.length) - paid_by(grid, start))


cdef inline int64_t least_priced(const Kernels* kernels, const Grid* grid, const Job* job, int64_t soonest,
                                 int64_t latest, int64_t* start) noexcept nogil:
    """A job's least priced cost between two starts. Sets the earliest start that gives it."""
    # The priced cost is linear in the start, except where the job starts or ends on a border or ends
    # on its due date, past which it can only jump up. So the minimum is at one of those, or at an end of the range.
    cdef const int64_t* prices = grid.prices
    cdef const int64_t* running = grid.running
    cdef int64_t width = grid.width, whole = stretch_at(grid, job.length), part = job.length - whole * width
    cdef int64_t[5] starts
    cdef int64_t[5] values
    cdef int64_t first, count, where
    cdef Bend cost
    cdef int found = 0, best = 0, index
    if width > 1:
        starts[0], starts[1], starts[2] = soonest, latest, job.due - job.length
        found = 2 + (soonest < starts[2] < latest)
        for index in range(found):
            values[index] = priced_cost(grid, job, starts[index])

    first = stretch_at(grid, soonest + width - 1)
    count = stretch_at(grid, latest) - first + 1
    if count > 0:
        cost = bend_of(job, first * width + job.length, width, stretch_at(grid, job.due - job.length) - first)
        values[found] = kernels.scan(
            running + first + whole, running + first, prices + first + whole, part, &cost, count, &where
        )
        starts[found] = (first + where) * width
        found += 1
    first = stretch_at(grid, soonest + job.length + width - 1)
    count = stretch_at(grid, latest + job.length) - first + 1
    if part and count > 0:
        cost = bend_of(job, first * width, width, stretch_at(grid, job.due) - first)
        values[found] = kernels.scan(
            running + first, running + first - whole - 1, prices + first - whole - 1, part - width, &cost, count, &where
        )
        starts[found] = (first + where) * width - job.length
        found += 1

    for index in range(1, found):
        if values[index] < values[best] or (values[index] == values[best] and starts[index] < starts[best]):
            best = index
    start[0] = starts[best]
    return values[best]
