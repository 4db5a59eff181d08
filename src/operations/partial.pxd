cimport cython
from libc.stdint cimport int64_t, uint8_t

from .model cimport Link, MachineKind, Part, Resource, Timed, elapsed, worked


@cython.final
cdef class PartialList(Part):
    cdef Resource* slots   # the machines, and then the tools
    cdef uint8_t* placed   # by job
    cdef int64_t* ends     # by job: its own, or else the soonest that it can have,
    cdef int64_t* lasts    # and the latest. These follow those, and together they are the windows
    cdef int64_t* readies  # by job that is left: its soonest start,
    cdef int64_t* frees    # and by kind: when its first machine is free
    cdef int64_t now       # no job that is left starts sooner
    cdef bint has_least_setups

    cdef bint open(self) noexcept nogil
    cdef bint find_heads(self) noexcept nogil
    cdef int64_t soonest_on(self, int kind, int job) noexcept nogil

    cdef inline bint is_available(self, int job) noexcept nogil:
        """Whether it is left, and its predecessors are not."""
        cdef const Link* link = self.shop.links.into(job)
        while link < self.shop.links.into(job + 1) and self.placed[link.job]:
            link += 1
        return link == self.shop.links.into(job + 1) and not self.placed[job]


cdef inline int64_t latest_start(const MachineKind* kind, int64_t end, int64_t work) noexcept nogil:
    if not (kind.breaks.count and work):
        return end - work
    return elapsed(&kind.breaks, worked(&kind.breaks, end) - work + 1) - 1
