# A machine's breaks. The solver counts each machine's *working time*, which stands still in them. So a break changes
# no job's length and no setup: it is only a step in the cost of each job that ends after it.

from libc.stdint cimport int64_t


cdef struct Breaks:
    int count
    const int64_t* begins  # in working time, rising; and then `unlimited`
    const int64_t* lost    # the time of all the breaks before each of those


cdef inline int count_less(const int64_t* rising, int count, int64_t time) noexcept nogil:
    cdef int low = 0, size = count + 1, half
    while size > 1:
        half = size // 2
        low += half * (rising[low + half - 1] < time)
        size -= half
    return low


cdef inline int breaks_before(const Breaks* breaks, int64_t time) noexcept nogil:
    """How many have passed once the machine has worked so long. One that begins just then has not."""
    return count_less(breaks.begins, breaks.count, time)


cdef inline int64_t last_break_before(const Breaks* breaks, int64_t time) noexcept nogil:
    cdef int passed = breaks_before(breaks, time)
    return breaks.begins[passed - 1] if passed else -unlimited()


cdef inline int64_t elapsed(const Breaks* breaks, int64_t time) noexcept nogil:
    """When the machine has worked so long."""
    return time + breaks.lost[breaks_before(breaks, time)] if breaks.count else time


cdef inline int64_t worked(const Breaks* breaks, int64_t moment) noexcept nogil:
    """How long the machine has worked by then."""
    cdef int low = 0, size = breaks.count + 1, half
    while size > 1:
        half = size // 2
        low += half * (breaks.begins[low + half - 1] + breaks.lost[low + half - 1] < moment)
        size -= half
    return max(moment - breaks.lost[low], breaks.begins[low - 1]) if low else moment


cdef inline double slowness(const Breaks* breaks, int64_t time) noexcept nogil:
    """The mean time that passes for a unit of work, from the first unit until then."""
    return (elapsed(breaks, time + 1) - elapsed(breaks, 1) + 1.0) / (time + 1)
