from libc.stdint cimport int64_t

from .capacity cimport Capacity, State
from .kernels cimport lowest_bit
from .model cimport Span, job_cost
from .search cimport Bound, Child, Prefix


cdef enum:
    FAIR_TRY = 250_000_000  # effort of a beam, before which its forecast is not trusted

cdef enum DilationStart:
    # When the r-algorithm takes over from subgradient steps.
    NEVER, AFTER_A_SEARCH, WHEN_SLOW, AT_ONCE

cdef struct Traits:
    # What the loop needs to know of a kind of graph.
    DilationStart dilation     # the less that the capacity bound sees of what shapes it, the sooner
    bint has_core      # it can be built in part, and the first multipliers are near enough to say which
    bint timed         # it finds multipliers for each precedence and period itself
    bint crawls        # its bound can stay near 0 for long, and then rise to the optimum
    int prefix_effort  # what it typically takes to expand a prefix in a beam
    double slow        # under the r-algorithm, a gap that shrinks by less than this between removals calls the search
    int warm_up        # removals in a branch before its ascent can count as slow, as the first steps are too long


cdef class Graph(Bound):
    # A set of paths that holds the canonical optimum. A prefix's credit is the sum of the other jobs' multipliers.
    cdef Traits traits
    cdef Multipliers multipliers
    cdef Penalties penalties
    cdef bint partial  # only the core is built, which need not hold that optimum

    # Whether its labels can be exact and its offsets fit their types, and there is memory to begin.
    cdef bint may_fit(self) noexcept nogil
    # How many times a node can end at.
    cdef int64_t ticks(self) noexcept nogil
    # Take what it needs of the capacity bound's prices, and set the first multipliers. False when out of memory.
    cdef bint take_prices(self, Capacity capacity, const State* state) noexcept nogil
    # Make it, at the present multipliers. False if memory runs out or the run stops.
    # Past `large` nodes, it may make only its core: the nodes on paths within this share of the gap.
    cdef bint build(self, int64_t large, double share) noexcept nogil
    # Find the cheapest path, record its bound, and step.
    cdef void iterate(self) noexcept nogil
    # Remove what lies on no path within the cutoff, and tighten the windows.
    cdef void reduce(self) noexcept nogil
    # The same, after a split has cut a window.
    cdef void narrow(self) noexcept nogil
    # Make ready for a search, with penalties for this many jobs.
    cdef void find_penalties(self, int jobs) noexcept nogil
    # Whether branches promise more than a wider beam, after one that took this effort and left this share of the gap.
    cdef bint prefers_branches(self, int64_t effort, double left) noexcept nogil
    # Whether a branch is of any use yet, even against a flood of ties.
    cdef bint may_branch(self, int64_t effort) noexcept nogil
    cdef int64_t size(self) noexcept nogil  # in nodes
    cdef int64_t effort(self) noexcept nogil  # of an iteration
    cdef void close(self) noexcept nogil

    cdef inline int64_t known(self, const Prefix* prefix, int64_t time) noexcept nogil:
        """Scaled: what a schedule costs beyond its tail, at least, if it goes on from the prefix at `time`."""
        # The completion is a path that pays each remaining multiplier once. And a job whose
        # predecessor is done starts at that time or later, which makes up for its slope.
        cdef int64_t known = prefix.span.cost * self.multipliers.scale + prefix.credit
        if not self.multipliers.ordering.count:
            return known
        return known + time * self.multipliers.ordering.crossing(prefix.members)

    cdef inline Child child_of(self, const Prefix* prefix, int job, int64_t end, int node, double value) noexcept nogil:
        """`value` is its scaled bound."""
        cdef int64_t scale = self.multipliers.scale
        return Child(
            (<int64_t>value + scale - 1) >> lowest_bit(scale), prefix.credit - self.multipliers.credit_of(job),
            Span(end, end, prefix.span.cost + job_cost(&self.problem.jobs[job], end), 0), node, job
        )
