"""The pricing problem of column generation: one machine's cheapest paths, when each job pays back a value."""

cimport cython
from cpython.bytes cimport PyBytes_FromStringAndSize
from libc.math cimport INFINITY, isfinite
from libc.stdint cimport int64_t

from .capacity cimport BAD_PRICE
from .model cimport MachineKind, Part, Problem, copy_of, cost_of, elapsed
from .runtime cimport INTERRUPTED, data_of
from .shop_graphs cimport SINK, Builder, Diagram, Vertex

cdef double LARGEST_COST = 2.0 ** 62
cdef double LARGEST_VALUE = 1e100


@cython.final
cdef class PathPricer(Part):
    def __init__(self, Part _first, int machine):
        """Raises OverflowError or MemoryError where no graph serves. Every job must take some time."""
        self.graph, self.kind = Diagram(self), self.shop.kind_of[machine]
        cdef Builder builder = Builder(self.graph, None)
        cdef const MachineKind* kind = &self.shop.kinds[self.kind]
        cdef int64_t horizon = (<Problem>kind.problem).anchor, latest = 0
        cdef bint built
        for job in range(self.n):
            if kind.eligible[job]:
                horizon, latest = horizon + (<Problem>kind.problem).most_time(job), max(latest, kind.jobs[job].latest)
        horizon = min(horizon, latest)
        builder.take_every_completion(INFINITY)
        builder.scale, builder.only_kind = 1, self.kind
        if not builder.open() or builder.effort(horizon) == INFINITY:
            raise MemoryError
        self.most_jobs = horizon // self.shop.shortest + 1
        if <double>self.shop.ceiling * self.most_jobs >= LARGEST_COST:
            raise OverflowError
        self.values = <double*>copy_of(self.run, NULL, self.n + 1, sizeof(double))
        with nogil:
            built = builder.build(horizon)
        self.run.outcome()
        if not built:
            raise KeyboardInterrupt if self.run.stop == INTERRUPTED else MemoryError
        self.run.uninterruptible = True

    def paths(self, bytes values, int most):
        """A list of jobs, ends, cost and reduced cost for each; or an error code."""
        cdef bytes room = PyBytes_FromStringAndSize(NULL, most * sizeof(PricedPath))
        cdef PricedPath* paths = <PricedPath*><char*>room
        cdef const double* given = <const double*>data_of(values, self.n, sizeof(double))
        cdef int count, rank
        with nogil:
            count = self.cheapest(given, most, paths)
        return count if count < 0 else [
            ([job for job in paths[rank].jobs[:paths[rank].length]],
             [end for end in paths[rank].ends[:paths[rank].length]], paths[rank].cost, paths[rank].reduced_cost)
            for rank in range(count)
        ]

    cdef int cheapest(self, const double* values, int most, PricedPath* paths) noexcept nogil:
        """Returns how many there are, up to `most`, or an error code."""
        cdef int job, rank = 0
        for job in range(self.n):
            if not (isfinite(values[job]) and abs(values[job]) < LARGEST_VALUE):
                return BAD_PRICE
            self.values[job] = values[job]
        if most <= 0:
            return 0
        if not (
            self.run.reserve(&self.detours, most, sizeof(Detour)) and self.run.reserve(&self.turns, most, sizeof(int))
            and self.run.reserve(&self.jobs, <int64_t>most * self.most_jobs, sizeof(int))
            and self.run.reserve(&self.ends, <int64_t>most * self.most_jobs, sizeof(int64_t))
        ):
            return NO_MEMORY
        self.graph.label(self.values)
        self.detours[0], self.count = Detour(self.graph.tails[self.graph.sources[self.kind]], -1, -1), 1
        while rank < self.count:
            self.walk(rank, most, &paths[rank])
            rank += 1
        return self.count

    cdef void walk(self, int rank, int most, PricedPath* path) noexcept nogil:
        """List a path's jobs, and offer each detour from it that comes after its own."""
        cdef const MachineKind* kind = &self.shop.kinds[self.kind]
        cdef const double* tails = self.graph.tails
        cdef const Vertex* vertex
        cdef int* jobs = self.jobs + <int64_t>rank * self.most_jobs
        cdef int64_t* ends = self.ends + <int64_t>rank * self.most_jobs
        cdef int at = rank, turns = 0, cheaper, dearer
        while at:
            self.turns[turns], turns, at = self.detours[at].vertex, turns + 1, self.detours[at].earlier
        path[0], at = PricedPath(0, jobs, ends, 0, self.detours[rank].cost), self.graph.sources[self.kind]
        while at != SINK:
            vertex = &self.graph.vertices[at]
            if vertex.job < self.n:
                path.cost += cost_of(kind, vertex.job, vertex.end)
                path.cost += self.shop.setup_cost(kind, jobs[path.length - 1] if path.length else -1, vertex.job)
                jobs[path.length], ends[path.length] = vertex.job, elapsed(&kind.breaks, vertex.end)
                path.length += 1
            cheaper = vertex.one if tails[vertex.one] <= tails[vertex.other] else vertex.other
            dearer = vertex.one + vertex.other - cheaper
            if not turns and tails[dearer] < INFINITY:
                self.offer(Detour(path.reduced_cost + (tails[dearer] - tails[cheaper]), rank, at), most)
            if turns and self.turns[turns - 1] == at:
                cheaper, turns = dearer, turns - 1
            at = cheaper

    cdef void offer(self, Detour detour, int most) noexcept nogil:
        """It costs no less than any path that has been listed, so it goes after those."""
        cdef int place = min(self.count, most - 1)
        if self.count == most and detour.cost >= self.detours[place].cost:
            return
        self.count = place + 1
        while self.detours[place - 1].cost > detour.cost:
            self.detours[place], place = self.detours[place - 1], place - 1
        self.detours[place] = detour
