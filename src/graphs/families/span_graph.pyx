"""The family graph where a job has too many ends to list, so that a child stands for a span of them."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t

from .model cimport MOST_PARTS, Span, cheapest_of, cost_at, follow, job_cost, pair_stays, unlimited
from .paths cimport Focus
from .runtime cimport BY_BOUND, Tally, has
from .search cimport Child, Prefix, last_job, latest_start


@cython.final
cdef class SpanGraph(FamilyGraph):
    def __cinit__(self, *_arguments):
        self.spans, self.traits.prefix_effort = True, 40_000

    cdef int list_children(self, Prefix* prefix, Child* children, int piece, Tally* tally) noexcept nogil:
        cdef Focus* focus = self.penalties.focuses + piece
        cdef Span[<int>MOST_PARTS] spans
        cdef int64_t idle_until = min(prefix.idle_until, latest_start(self, prefix)), until
        cdef int count = 0, family, size, index, job, part
        cdef const int* members
        if self.penalties.band_count:
            self.penalties.focus(focus, prefix.members, 0)
        for family in range(self.problem.families):
            members, until = self.problem.members_of(family, &size), self.last_wait(prefix, family, idle_until)
            for index in range(size):
                job = members[index]
                if not has(prefix.members, job) and self.precedence.allows(prefix.members, job):
                    for part in range(follow(self.problem, &prefix.span, until, last_job(prefix), job, spans, 0)):
                        count += self.trim(prefix, job, spans[part], children + count, focus, tally)
        tally.work += 30 * self.problem.n
        return count

    cdef int64_t last_wait(self, const Prefix* prefix, int family, int64_t idle_until) noexcept nogil:
        """A time past which it is too dear to stay idle, before changing over to a family."""
        if not prefix.depth:
            return idle_until
        if self.rules.pairs and not pair_stays(self.problem, last_job(prefix), self.problem.n, prefix.span.last):
            return prefix.span.last
        cdef int64_t change = self.problem.changeover(self.problem.family[last_job(prefix)], family)
        cdef int64_t low = prefix.span.last + self.graph.clock.tick, high = min(idle_until, self.problem.horizon) + 1
        cdef int64_t middle
        cdef double cutoff = (self.best.upper - 1 + prefix.span.cost - cheapest_of(&prefix.span)) * (
            self.multipliers.scale
        ) - self.known(prefix, prefix.span.last)
        while high - low > self.graph.clock.tick:  # a longer wait passes through every tick but its first
            middle = low + min((high - low) // 2, 2 * (low - prefix.span.last))
            low, high = (middle, high) if self.may_start(family, WAIT, middle + change, cutoff) else (low, middle)
        return high - 1

    cdef bint trim(self, const Prefix* prefix, int job, Span span, Child* child, Focus* focus,
                   Tally* tally) noexcept nogil:
        """Make a child of the ticks of a span that are within the cutoff. False if none is."""
        cdef const int32_t* rows = (<FamilyPenalties>self.penalties).rows
        cdef int64_t scale = self.multipliers.scale, width = self.graph.clock.tick, tick, low, high
        cdef int64_t first = max(span.first, self.precedence.earliest[job])
        cdef int64_t last = min(span.last, self.precedence.latest[job])
        cdef Span kept = Span(unlimited(), -1, 0, span.slope)
        cdef double known = self.known(prefix, prefix.span.first) - prefix.span.cost * scale, least = INFINITY, value
        cdef double cutoff = (self.best.upper - 1) * scale
        for tick in range(first // width, last // width + 1 if first <= last else 0):
            # A span lies on one side of the due date, so the bound is linear within a tick.
            low, high = max(first, tick * width), min(last, (tick + 1) * width - 1)
            value = known + min(self.through(job, &span, low), self.through(job, &span, high))
            if value <= cutoff and self.penalties.band_count:
                value += self.penalties.largest(rows[self.graph.units[job].origin + tick], focus)
                tally.work += 60 + self.penalties.width // 8
            if value <= cutoff:
                kept.first, kept.last, least = min(kept.first, low), high, min(least, value)
            tally.work += 20
        if least == INFINITY:
            tally.prunes[<int>BY_BOUND] += 1
            return False
        child[0], kept.cost = self.child_of(prefix, job, kept.first, 0, least), cost_at(&span, kept.first)
        child.span = kept
        return True

    cdef inline double through(self, int job, const Span* span, int64_t end) noexcept nogil:
        """The cost of what comes before a job that ends within its span, and of the cheapest path from it."""
        cdef int64_t before = cost_at(span, end) - job_cost(&self.problem.jobs[job], end)
        return before * self.multipliers.scale + self.tail(job, end)
