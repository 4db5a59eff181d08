# The one place where a job is timed among machines that wait for each other. `slots` are machines, and then tools.

from libc.stdint cimport int64_t


cdef inline int64_t time_on(const MachineKind* kind, int job) noexcept nogil:
    """Without any setup."""
    return kind.jobs[job].length - kind.least_setups[job]


cdef inline bint is_next(const MachineKind* kind, int last, int job) noexcept nogil:
    """Whether a machine that can run the job may do so after that one: its frozen jobs come first."""
    return not kind.head_count or kind.places[job] == (min(kind.places[last] + 1, kind.head_count) if last >= 0 else 0)


cdef inline bint is_pooled(const MachineKind* kind) noexcept nogil:
    """Whether its machines differ in nothing but when they are free."""
    return not ((<Problem>kind.problem).changes or kind.head_count)


cdef inline Timed timed_after(const MachineKind* kind, int job, int64_t free, int64_t setup,
                              int64_t ready) noexcept nogil:
    """Its setup may begin once its machine and its tool are `free`, and it may itself once it is `ready`."""
    cdef int64_t time = time_on(kind, job), start
    if not kind.breaks.count:
        start = max(free + setup, ready)
        return Timed(start, start + time, setup)
    start = max(worked(&kind.breaks, free) + setup, worked(&kind.breaks, ready))
    cdef int64_t end = max(elapsed(&kind.breaks, start + time), free, ready)
    return Timed(elapsed(&kind.breaks, start + 1) - 1 if time else end, end, setup)


cdef inline Timed timed(Shop shop, const Resource* slots, int machine, int job, int64_t ready) noexcept nogil:
    cdef const MachineKind* kind = &shop.kinds[shop.kind_of[machine]]
    cdef int64_t free = slots[machine].free, setup = (<Problem>kind.problem).setup(slots[machine].last, job)
    if shop.links.tools[job] >= 0:
        free = max(free, slots[shop.m + shop.links.tools[job]].free)
    return timed_after(kind, job, free, setup + kind.least_setups[job], ready)


cdef inline void occupy(Shop shop, Resource* slots, int machine, int job, int64_t end) noexcept nogil:
    slots[machine] = Resource(end, job)
    if shop.links.tools[job] >= 0:
        slots[shop.m + shop.links.tools[job]] = Resource(end, job)


cdef inline void clear_slots(Shop shop, Resource* slots) noexcept nogil:
    cdef int index
    for index in range(shop.m + shop.links.tool_count):
        slots[index] = Resource(0, -1)


cdef inline bint may_run(Shop shop, const Resource* slots, int machine, int job) noexcept nogil:
    """Next, on that machine."""
    cdef const MachineKind* kind = &shop.kinds[shop.kind_of[machine]]
    return kind.eligible[job] and is_next(kind, slots[machine].last, job) and (
        not (<Problem>kind.problem).forbids(slots[machine].last, job)
    )
