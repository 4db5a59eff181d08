"""The lattice as the engine sees it, and as the search's bound."""

cimport cython
from libc.stdint cimport INT32_MAX, int64_t, uint64_t

from .kernels cimport Labels, lowest_bit
from .model cimport Precedence, settled_from
from .paths cimport AT_ONCE, Graph, Multipliers, Traits
from .runtime cimport BY_PENALTY, BY_PRECEDENCE, RUNNING, Tally, has
from .search cimport Child, Prefix, last_job

cdef double MOST_ARCS = 4e9  # jobs squared times the horizon: the cost of one iteration
cdef int64_t BYTES_A_NODE = 50
cdef double DEAR_BEAM = 1e8    # effort from which a beam gives way to branches,
cdef double DEAR_SHARE = 0.12  # if it was this share of all so far. The next would then cost twice as much as all


@cython.final
cdef class LatticeGraph(Graph):
    def __cinit__(self, Multipliers multipliers, Precedence precedence):
        self.lattice = Lattice(multipliers, precedence)
        self.penalties = LatticePenalties(self.lattice)
        self.traits = Traits(
            dilation=AT_ONCE, has_core=False, timed=False, crawls=False, prefix_effort=8000, slow=0.99, warm_up=2
        )

    cdef bint may_fit(self) noexcept nogil:
        cdef double nodes = <double>self.problem.n * self.lattice.stride
        return (
            self.multipliers.scale > 0 and self.problem.n <= MOST_LATTICE_JOBS and nodes * self.problem.n < MOST_ARCS
            and nodes < min(self.run.memory_limit // (2 * BYTES_A_NODE), INT32_MAX)
        )

    cdef bint build(self, int64_t large, double share) noexcept nogil:
        return self.lattice.open()

    cdef bint label(self) noexcept nogil:
        self.lattice.label(BACKWARD)
        return not self.run.spend(self.lattice.ways[<int>BACKWARD].work)

    cdef void iterate(self) noexcept nogil:
        cdef int64_t end = 0
        cdef int job = 0
        if not self.label():
            return
        cdef double cheapest = self.lattice.cheapest(&job, &end)
        self.multipliers.record(cheapest)
        if self.run.stop == RUNNING:
            self.lattice.trace(job, end)
            self.multipliers.step(cheapest)

    cdef void reduce(self) noexcept nogil:
        self.multipliers.note()
        self.lattice.reduce()

    cdef void find_penalties(self, int jobs) noexcept nogil:
        """The heads, which spare it most arcs, are those of the last removal. That had the same multipliers."""
        cdef int64_t _end, rows = (<LatticePenalties>self.penalties).number()
        cdef int _job
        if not self.label():
            return
        cdef double cheapest = self.lattice.cheapest(&_job, &_end)
        self.multipliers.record(cheapest)
        if rows and self.penalties.tracking.open(
            self.precedence.earliest, self.precedence.latest, self.problem.horizon, 0, jobs
        ):
            self.penalties.find(jobs, rows, cheapest, self.lattice.ways[<int>BACKWARD].work // 2)

    cdef bint prefers_branches(self, int64_t effort, double left) noexcept nogil:
        """Few prefixes merge, and a cut window stops paths from dodging setups."""
        return effort > max(DEAR_BEAM, DEAR_SHARE * self.run.work)

    cdef int64_t size(self) noexcept nogil:
        return self.lattice.nodes

    cdef int64_t effort(self) noexcept nogil:
        return self.lattice.ways[<int>BACKWARD].work

    cdef void close(self) noexcept nogil:
        self.lattice.close()

    cdef bint begin(self, Prefix* prefix) noexcept nogil:
        prefix.node, prefix.credit = 0, <int64_t>self.multipliers.total
        return True

    cdef int list_children(self, Prefix* prefix, Child* children, int piece, Tally* tally) noexcept nogil:
        """A job that gains by waiting gives one more child at each call."""
        cdef const Labels* labels = &self.lattice.ways[<int>BACKWARD].labels
        cdef const int* origin = (<LatticePenalties>self.penalties).origin
        cdef int previous = last_job(prefix), n = self.problem.n, found = 0, count = 0, index, word, job
        cdef int64_t time = prefix.span.first, waited = prefix.waited, end, last
        cdef double known = self.known(prefix, time), tail
        cdef double cutoff = (self.best.upper - 1) * self.multipliers.scale - known
        cdef uint64_t left
        for word in range(self.problem.words):
            left = ~prefix.members[word]
            if prefix.depth and not self.problem.waits:
                left &= self.lattice.mask(BACKWARD, time // self.lattice.width, previous)[word]
            while left and 64 * word + lowest_bit(left) < n:
                job = 64 * word + lowest_bit(left)
                left &= left - 1
                end = last = time + self.lattice.step(previous, job)
                if self.problem.waits:
                    last = min(max(end, settled_from(&self.problem.jobs[job])), prefix.idle_until + (end - time))
                    end, last = max(end, self.precedence.earliest[job]) + waited, min(last, self.precedence.latest[job])
                    prefix.waited = waited + 1 if end < last else prefix.waited
                children[found].job, children[found].span.first = job, end
                if end <= last:
                    found += self.lattice.tail(job, end, -1) <= cutoff
                tally.work += 8
        for index in range(found if self.penalties.band_count else 0):
            self.penalties.fetch(origin[children[index].job] + children[index].span.first)
        if self.penalties.band_count and found:
            self.penalties.focus(&self.penalties.focuses[piece], prefix.members, 0)
            tally.work += found * (30 + self.penalties.width // 16)
        for index in range(found):
            job, end = children[index].job, children[index].span.first
            if not self.precedence.allows(prefix.members, job):
                tally.prunes[<int>BY_PRECEDENCE] += 1
                continue
            # A completion pays the largest of its penalties, and does not go on to a job of the prefix.
            tail = self.lattice.tail(job, end, -1)
            if self.penalties.band_count:
                tail += self.penalties.largest(origin[job] + end, self.penalties.focuses + piece)
            word = labels.next[job * self.lattice.stride + end]
            if word < n and has(prefix.members, word):
                tail = max(tail, self.lattice.tail(job, end, word))
            if tail > cutoff:
                tally.prunes[<int>BY_PENALTY] += 1
            else:
                children[count] = self.child_of(prefix, job, end, 0, known + tail)
                count += 1
        return count
