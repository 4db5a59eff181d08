"""The family graph as the engine sees it, and as the search's bound."""

cimport cython
from libc.stdint cimport INT32_MAX, int32_t, int64_t

from .capacity cimport Capacity, State
from .kernels cimport CELL
from .model cimport Job, Precedence, earliness_of, pair_stays, settled_from, unlimited
from .paths cimport AT_ONCE, FAIR_TRY, WHEN_SLOW, Graph, Multipliers, Traits
from .runtime cimport BY_PENALTY, BY_PRECEDENCE, RUNNING, Tally, has
from .search cimport Child, Prefix, last_job, latest_start

cdef int MOST_UNITS = 65_535    # an arc names its target in 16 bits
cdef double MOST_PAIRS = 4e10   # of jobs within families, and of families, times the ticks: the cost of a build
cdef int64_t BYTES_A_NODE = 30  # with its arcs


cdef class FamilyGraph(Graph):
    def __cinit__(self, Multipliers multipliers, Precedence precedence):
        self.graph = Cells(multipliers, precedence)
        self.estimate = Estimate(self)
        self.layout = Layout(self.graph)
        self.penalties = FamilyPenalties(self.graph)
        self.traits = Traits(
            dilation=AT_ONCE if self.problem.before else WHEN_SLOW, has_core=False, timed=False,
            crawls=self.problem.changes != NULL, prefix_effort=3000, slow=0.96, warm_up=0
        )

    cdef bint may_fit(self) noexcept nogil:
        cdef int units = self.graph.vertex(WAIT, self.problem.families), family, count
        cdef double ticks = self.ticks() + 4 * CELL, pairs = <double>self.problem.families * self.problem.families
        for family in range(self.problem.families):
            self.problem.members_of(family, &count)
            pairs += <double>count * count
        return (
            self.multipliers.scale > 0 and units < MOST_UNITS and pairs * ticks < MOST_PAIRS
            and units * ticks < min(self.run.memory_limit // BYTES_A_NODE, INT32_MAX)
        )

    cdef int64_t ticks(self) noexcept nogil:
        return self.graph.clock.tick_of(self.problem.horizon)

    cdef bint take_prices(self, Capacity capacity, const State* state) noexcept nogil:
        with gil:
            if self.estimate.make():
                capacity, state = self.estimate.capacity, self.estimate.state
            return Graph.take_prices(self, capacity, state) and self.graph.clock.take_rates(capacity, state)

    cdef bint build(self, int64_t large, double share) noexcept nogil:
        cdef int64_t steps = self.ticks() + 1
        return self.run.reserve(&self.multipliers.path_ends, steps, sizeof(int64_t)) and self.layout.build()

    cdef void iterate(self) noexcept nogil:
        if self.graph.label(False):
            self.multipliers.record(self.graph.cheapest())
        if self.run.stop == RUNNING:
            self.graph.trace()
            self.multipliers.step(self.graph.cheapest())

    cdef void reduce(self) noexcept nogil:
        # A schedule cheaper than the upper bound is a path within the cutoff,
        # so every one that was in the graph still is.
        self.multipliers.note()
        self.graph.keep_windows()
        if self.graph.label(True):
            self.multipliers.record(self.graph.cheapest())
        if self.run.stop == RUNNING:
            self.graph.remove(self.multipliers.cutoff())
            self.graph.tighten_windows()

    cdef void find_penalties(self, int jobs) noexcept nogil:
        if not self.graph.label(False):
            return
        self.multipliers.record(self.graph.cheapest())
        cdef int64_t rows = (<FamilyPenalties>self.penalties).number()
        if rows and self.penalties.tracking.open(
            self.precedence.earliest, self.precedence.latest, self.problem.horizon, 0, jobs
        ):
            self.penalties.find(jobs, rows, self.graph.cheapest(), self.graph.effort)

    cdef bint may_branch(self, int64_t effort) noexcept nogil:
        """Where paths dodge most of the cost, they also do so in any window.

        Without setups, what is left is the gain from jumps within buckets, which no window cuts either.
        """
        return self.problem.changes != NULL and effort > FAIR_TRY and self.best.here > self.best.upper // 2

    cdef int64_t size(self) noexcept nogil:
        return self.graph.nodes

    cdef int64_t effort(self) noexcept nogil:
        return self.graph.effort

    cdef void close(self) noexcept nogil:
        self.graph.close()
        self.run.release(&(<FamilyPenalties>self.penalties).rows)

    cdef bint begin(self, Prefix* prefix) noexcept nogil:
        prefix.node, prefix.credit = 0, <int64_t>self.multipliers.total
        return True

    cdef int list_children(self, Prefix* prefix, Child* children, int piece, Tally* tally) noexcept nogil:
        cdef const int32_t* rows = (<FamilyPenalties>self.penalties).rows
        cdef double known = self.known(prefix, prefix.span.first), tail
        cdef double cutoff = (self.best.upper - 1) * self.multipliers.scale - known
        cdef int found = self.list_ends(prefix, cutoff, children), count = 0, index, job
        cdef int64_t end
        tally.work += 6 * self.problem.n
        if self.penalties.band_count and found:
            for index in range(found):
                children[index].node = rows[children[index].node]
                self.penalties.fetch(children[index].node)
            self.penalties.focus(&self.penalties.focuses[piece], prefix.members, 0)
            tally.work += found * (60 + self.penalties.width // 8)
        for index in range(found):
            job, end = children[index].job, children[index].span.first
            if not self.precedence.allows(prefix.members, job):
                tally.prunes[<int>BY_PRECEDENCE] += 1
                continue
            # A completion meets every tracked job's condition,
            # so it pays at least the largest of their penalties.
            tail = self.tail(job, end) + self.penalties.largest(children[index].node, self.penalties.focuses + piece)
            if tail > cutoff:
                tally.prunes[<int>BY_PENALTY] += 1
            else:
                children[count] = self.child_of(prefix, job, end, 0, known + tail)
                count += 1
        return count

    @cython.final
    cdef inline int list_ends(self, Prefix* prefix, double cutoff, Child* children) noexcept nogil:
        """Each job that may come next within the cutoff, with its end and its label's place.

        A job that gains by waiting gives one more end at each call.
        """
        cdef int previous = last_job(prefix), found = 0, family, count, index, job
        cdef int64_t time = prefix.span.first, waited = prefix.waited, longer = unlimited(), soonest, end, last, ready
        cdef int64_t width = self.graph.clock.tick
        cdef const int* members
        cdef const Job* data
        if self.problem.waits and not waited:
            prefix.idle_until = min(prefix.idle_until, latest_start(self, prefix))
        cdef bint may_wait = self.problem.waits and time < prefix.idle_until and (
            previous < 0 or not self.rules.pairs or pair_stays(self.problem, previous, self.problem.n, time)
        )
        cdef bint waits = may_wait, starts = not waited
        for family in range(self.problem.families):
            members = self.problem.members_of(family, &count)
            if previous >= 0:
                ready = time + self.problem.changeover(self.problem.family[previous], family)
                waits = may_wait and (
                    self.may_start(family, WAIT, ready + max(waited, self.graph.clock.least_wait()), cutoff)
                    or (width > 1 and self.may_start(family, WAIT, ready + width, cutoff))
                )
                starts = not waited and (
                    family == self.problem.family[previous] or self.may_start(family, START, ready, cutoff)
                )
            for index in range(count if waits or starts else 0):
                job = members[index]
                if has(prefix.members, job):
                    continue
                data = &self.problem.jobs[job]
                soonest = last = time + self.problem.setup(previous, job) + data.length
                end = soonest + waited
                if waits:
                    last = max(min(settled_from(data), prefix.idle_until + (soonest - time)), soonest)
                    if not earliness_of(data):
                        end = unlimited() if waited else max(soonest, data.earliest)
                    elif max(end + 1, self.precedence.earliest[job]) <= min(last, self.precedence.latest[job]):
                        longer = min(longer, max(end + 1, self.precedence.earliest[job]) - soonest)
                if self.precedence.earliest[job] <= end <= min(last, self.precedence.latest[job]):
                    children[found].job, children[found].span.first = job, end
                    children[found].node = self.graph.units[job].origin + self.graph.clock.tick_of(end)
                    found += self.tail(job, end) <= cutoff
        prefix.waited = longer if longer < unlimited() else waited
        return found
