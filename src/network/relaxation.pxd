from libc.stdint cimport int64_t

from .kernels cimport int64_t, lowest_bit
from .model cimport Precedence, Span, job_cost
from .search cimport Bound, Child, Prefix


cdef class Relaxation(Bound):
    # A set of paths that holds the canonical optimum. A prefix's credit is the sum of the other jobs' multipliers.
    cdef Multipliers multipliers
    cdef Precedence precedence
    cdef Penalties penalties

    # Whether its labels can be exact and its offsets fit their types, and there is memory to begin.
    cdef bint may_fit(self) noexcept nogil
    # Make it, at the present multipliers. False if memory runs out or the run stops.
    cdef bint build(self) noexcept nogil
    # Find the cheapest path, record its bound, and step.
    cdef void iterate(self) noexcept nogil
    # Remove what lies on no path within the cutoff, and tighten the windows.
    cdef void reduce(self) noexcept nogil
    # Make ready for a search, with penalties for this many jobs.
    cdef void survey(self, int jobs) noexcept nogil
    cdef int64_t size(self) noexcept nogil  # in nodes
    cdef void close(self) noexcept nogil

    cdef inline Child child_of(self, const Prefix* prefix, int job, int64_t end, int node, double tail) noexcept nogil:
        # A completion is a path from the child that pays each
        # remaining multiplier once, so it costs at least their sum and the tail.
        cdef int64_t scale = self.multipliers.scale, known = prefix.span.cost * scale + prefix.credit
        return Child(
            (known + <int64_t>tail + scale - 1) >> lowest_bit(scale),
            prefix.credit - <int64_t>self.multipliers.values[job],
            Span(end, end, prefix.span.cost + job_cost(&self.problem.jobs[job], end), 0), node, job
        )

    cdef inline double dearest_tail(self, const Prefix* prefix) noexcept nogil:
        return (self.best.upper - 1 - prefix.span.cost) * self.multipliers.scale - prefix.credit
