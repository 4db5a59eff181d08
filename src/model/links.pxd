# What makes machines wait for each other: precedences between them, with their lags, and tools that exist once.
#
# A schedule is then a *list* of all the jobs, and after it each job's machine. Jobs are timed in the list's order,
# each as soon as it can be, so the list says who has a machine or a tool first.

cimport cython
from libc.stdint cimport int64_t

from .runtime cimport Memory


cdef struct Link:
    int job  # at its other end
    int64_t lag

cdef struct Resource:
    # A machine or a tool, after some of the list.
    int64_t free
    int last  # its job, or -1

cdef struct Timed:
    int64_t start, end
    int64_t setup  # its time


@cython.final
cdef class Links:
    # Nothing here changes once it is made, so threads share it freely.
    cdef Memory memory
    cdef tuple arguments
    cdef int n, tool_count
    cdef const int* order  # the jobs, each after its predecessors
    cdef const int* tools  # by job, or -1
    cdef Link* links       # into each job in turn, and then out of each,
    cdef int* first_link   # and where those begin
    cdef int64_t longest_lag, total_lag

    cdef inline const Link* into(self, int job) noexcept nogil:
        """Up to those into the next job."""
        return self.links + self.first_link[job]

    cdef inline const Link* out_of(self, int job) noexcept nogil:
        return self.links + self.first_link[self.n + job]

    cdef inline int64_t ready(self, const Job* jobs, int job, const int64_t* ends) noexcept nogil:
        """The soonest start that its release and its predecessors allow."""
        cdef const Link* link = self.into(job)
        cdef int64_t time = jobs[job].earliest - jobs[job].length
        while link < self.into(job + 1):
            time, link = max(time, ends[link.job] + link.lag), link + 1
        return time
