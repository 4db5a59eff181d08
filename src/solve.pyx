"""The core's entry for solving: jobs in rank order in, a schedule and a bound out.

Jobs must have positive times and weights, and due dates from 0 to the horizon.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX, int64_t
from libc.string cimport memcpy

from .capacity cimport Capacity, CapacityBound, default_stretches
from .entries cimport SolveEntry
from .graphs cimport LONG_JOBS, graph_for
from .heuristics cimport Heuristic, Polisher
from .model cimport Pair, Part, Precedence
from .paths cimport Multipliers, PathLoop
from .runtime cimport MEMORY_LIMIT, RUNNING, data_of
from .search cimport Memo, Search

cdef int STRETCHES_A_JOB = 4          # finer prices give a better bound, and slower iterations
cdef double NETWORK_EFFORT = 40       # typical effort of the network bound, for each job and tick
cdef double SEARCH_EFFORT = 5000      # and of the capacity search, for the cube of the number of jobs
cdef double TRIAL_SHARE = 4           # effort of a first capacity search for long jobs, against the network's
cdef int LAST_TURNS = 6               # without room to search; a slow rule would gain a little at each for ever
cdef int64_t FOREVER = 1LL << 60
cdef int MOST_ORDERED = 2000          # jobs up to which precedences, which are quadratic, come before prices


cdef bytes words_of(const void* words, int count):
    return (<const char*>words)[:8 * count] if count else b""


cdef int copy_words(void* words, bytes data, int count) except -1:
    if count:
        memcpy(words, data_of(data, count, 8), 8 * count)
    return 0


@cython.final
cdef class Solver(SolveEntry):
    cdef Heuristic heuristic
    cdef Precedence precedence
    cdef Capacity prices
    cdef CapacityBound capacity
    cdef Search search
    cdef PathLoop loop
    cdef int64_t tree_bound  # the last that the capacity search proved, or 0

    def __cinit__(self, Part _first, dict rule, bint heuristics=True, str search="", int trail=0, int64_t tick=0,
                  str graph=""):
        """`trail` is the detail with which to record a proof. Tests overrule the `tick` and the `graph`."""
        self.trail.detail = trail
        self.heuristic = Heuristic(self, heuristics)
        self.precedence = Precedence(self)
        memo = Memo(self, self.run.memory_limit // 2)
        self.prices = Capacity(self, rule, default_stretches(self.problem, STRETCHES_A_JOB))
        self.capacity = CapacityBound(self.prices, Polisher(self, heuristics), self.precedence)
        self.search = Search(self.capacity, memo)
        self.loop = PathLoop(graph_for(self.precedence, rule, graph, tick), self.heuristic, memo, search)
        self.pricing, self.queue = self.prices, self.loop.branches

    def solve(self, str bound, int64_t known):
        """Under "auto", "network" or "capacity". "schedule" and "descent" only seek a schedule, or improve the first.

        No schedule costs less than what is `known`.
        """
        cdef bint network = bound != "capacity", capacity = bound != "network"
        cdef bint searches = bound not in ("schedule", "descent"), descends = bound == "descent"
        with nogil:
            self.best.prove(known)
            self.run.poll()
            if self.run.stop == RUNNING and self.heuristic.open():
                if descends and self.best.found():
                    self.heuristic.settle()
                else:
                    self.heuristic.construct(searches)
                if searches:
                    self.solve_with(capacity, network)
            if searches:
                self.run.halt(MEMORY_LIMIT)
        return self.best.outcome()

    cdef dict shared_by_branches(self):
        cdef Multipliers multipliers = self.loop.multipliers
        return {
            "prices": words_of(self.prices.prices(self.capacity.states[0]), self.prices.stretches),
            "centres": words_of(multipliers.ordering.centres, self.n if multipliers.ordering.count else 0),
            "reach": self.loop.reach,
            "allowance": self.loop.allowance,
        }

    def resume(self, int64_t bound, dict branch):
        """Solve one branch of another run on the same problem. What this proves holds for that branch alone."""
        cdef Multipliers multipliers = self.loop.multipliers
        cdef int n = self.problem.n
        cdef bytes record = branch["record"]
        cdef const double* point
        if self.heuristic.open() and self.precedence.open() and self.capacity.open():
            copy_words(self.prices.prices(self.capacity.states[0]), branch["prices"], self.prices.stretches)
            copy_words(self.precedence.earliest, record[8:8 + 8 * n], n)
            copy_words(self.precedence.latest, record[8 + 8 * n:8 + 16 * n], n)
            self.best.enter(bound, INT64_MAX)
            self.precedence.restart()
            if self.loop.graph.may_fit() and self.loop.open(self.prices, self.capacity.states[0]) and (
                self.run.stop == RUNNING
            ):
                copy_words(multipliers.ordering.centres, branch["centres"], n if multipliers.ordering.count else 0)
                point = <const double*>data_of(record, self.queue.words(), 8) + 1 + 2 * n
                self.loop.reach, self.loop.allowance = branch["reach"], branch["allowance"]
                with nogil:
                    self.loop.resume(point)
            with nogil:
                if self.run.stop == RUNNING:
                    self.capacity.improve_root(0, 0)  # which takes the windows
                self.search_capacity(FOREVER)
        self.run.halt(MEMORY_LIMIT)
        return self.best.outcome()

    def evidence(self):
        cdef Multipliers multipliers = self.loop.multipliers
        cdef const Pair* pairs = multipliers.ordering.pairs
        return SolveEntry.evidence(self) | {
            "tree_bound": self.tree_bound,
            "precedences": [[pairs[index].first, pairs[index].second] for index in range(multipliers.ordering.count)],
        }

    cdef void solve_with(self, bint capacity, bint network) noexcept nogil:
        """Leaves the run going only if memory ran out."""
        cdef double network_effort = NETWORK_EFFORT * self.problem.n * self.loop.graph.ticks()
        if self.problem.n <= MOST_ORDERED and self.run.stop == RUNNING:
            self.precedence.open()
        if self.run.stop != RUNNING or not self.capacity.open():
            return
        network = network and self.loop.graph.may_fit()
        self.capacity.feeds_network = network and self.problem.packed
        self.capacity.improve_root(
            network_effort if network else SEARCH_EFFORT * self.problem.n * self.problem.n * self.problem.n, FOREVER
        )
        if not network:
            self.capacity.bound_changeovers()
        cdef int64_t ticks = self.problem.horizon if not self.problem.packed else self.loop.graph.ticks()
        if network and capacity and ticks > <int64_t>LONG_JOBS * self.problem.n:
            self.search_capacity(<int64_t>(network_effort * TRIAL_SHARE))
        if network and self.run.stop == RUNNING:
            self.searched_capacity = False
            if self.loop.open(self.prices, self.capacity.states[0]):
                self.loop.solve()
        self.search_capacity(FOREVER)

    cdef void search_capacity(self, int64_t work) noexcept nogil:
        """Search in ever longer turns. Between them, improve the schedule and the root while that pays."""
        cdef int64_t until = self.run.work + work, turn = 100_000 * <int64_t>self.problem.n, gap, lower
        cdef double share = 1
        cdef int turns_left = LAST_TURNS
        self.searched_capacity |= self.run.stop == RUNNING
        cdef bint searching = self.run.stop == RUNNING and self.search.start()
        while self.run.stop == RUNNING and self.run.work < until and turns_left:
            lower = self.best.lower
            searching = searching and self.search.advance(min(turn, until - self.run.work))
            self.tree_bound = self.best.lower if self.best.lower > lower else self.tree_bound
            turns_left -= not searching
            gap = self.best.upper - self.best.lower
            self.heuristic.explore(<int64_t>(share * turn / 4))
            if self.run.stop == RUNNING:
                self.capacity.improve_root(INFINITY, <int64_t>(share * turn / 2))
            if self.best.upper - self.best.lower < 0.99 * gap:
                share = min(2 * share, 4)
            elif searching:
                share /= 3
            else:
                return
            turn = min(2 * turn, 1LL << 40)
