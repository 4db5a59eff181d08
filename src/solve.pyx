"""The core's entry for solving: jobs in rank order in, a schedule and a bound out.

Jobs must have positive times and weights, and due dates from 0 to the horizon.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t

from .capacity cimport Capacity, CapacityBound, default_stretches
from .heuristics cimport Heuristic, Polisher
from .model cimport Pair, Part, Precedence, Problem, first_part
from .network cimport Multipliers, NetworkBound, NetworkPlan
from .runtime cimport MEMORY_LIMIT, RUNNING, data_of
from .search cimport Memo, Search
from .setups cimport SetupBound

cdef int STRETCHES_A_JOB = 4          # finer prices give a better bound, and slower iterations
cdef double NETWORK_EFFORT = 40       # typical effort of the network bound, for each job and unit of time
cdef double SEARCH_EFFORT = 5000      # and of the capacity search, for the cube of the number of jobs
cdef int LONG_JOBS = 1000             # mean length from which the capacity search is tried first
cdef double TRIAL_SHARE = 0.02        # its effort, against the network's
cdef double RICH_TRIAL_SHARE = 4      # beyond the plain problem, whose rules keep the network small
cdef int LAST_TURNS = 6               # without room to search; a slow rule would gain a little at each for ever
cdef int64_t FOREVER = 1LL << 60
cdef int MOST_ORDERED = 2000          # jobs up to which precedences, which are quadratic, come before prices


def first_jobs(Problem problem):
    """The jobs that the canonical optimum may start with."""
    cdef Precedence precedence = Precedence(first_part(problem))
    precedence.run.patient = True
    precedence.best.upper += 1  # the optimum must be among the schedules sought
    if not precedence.open():
        raise MemoryError
    return [
        job for job in range(problem.n)
        if not any([precedence.predecessors(job)[word] for word in range(problem.words)])
    ]


@cython.final
cdef class Solver(Part):
    cdef Heuristic heuristic
    cdef Precedence precedence
    cdef CapacityBound capacity
    cdef Search search
    cdef NetworkPlan network
    cdef bint searched_capacity  # and that search had the last word

    def __cinit__(self, Part _first, dict rule, bint heuristics=True, str search="", int trail=0):
        """`trail` is the detail with which to record the steps of a proof."""
        self.trail.detail = trail
        self.heuristic = Heuristic(self, heuristics)
        self.precedence = Precedence(self)
        memo = Memo(self, self.run.memory_limit // 2)
        self.capacity = CapacityBound(
            Capacity(self, rule, default_stretches(self.problem, STRETCHES_A_JOB)),
            Polisher(self, heuristics), self.precedence
        )
        self.search = Search(self.capacity, memo)
        multipliers = Multipliers(self, rule)
        if self.problem.changes:
            paths = SetupBound(multipliers, self.precedence)
        else:
            paths = NetworkBound(multipliers, self.precedence)
        self.network = NetworkPlan(paths, self.heuristic, memo, search)

    def start_from(self, bytes sequence):
        self.best.offer(<const int*>data_of(sequence, self.problem.n, sizeof(int)))

    def cut_off(self, int64_t cost):
        """Seek only schedules cheaper than `cost`."""
        self.best.upper = min(self.best.upper, cost)

    def solve(self, str bound):
        cdef bint network = bound != "capacity", capacity = bound != "network"
        with nogil:
            self.best.prove(0)
            self.run.poll()
            if self.run.stop == RUNNING and self.heuristic.open():
                self.heuristic.construct()
                self.solve_with(capacity, network)
            self.run.halt(MEMORY_LIMIT)
        return self.best.outcome()

    def evidence(self):
        """The trail, and what its numbers mean."""
        cdef Multipliers multipliers = self.network.multipliers
        cdef const Pair* pairs = multipliers.tilts.pairs
        return {
            "trail": self.trail.entries(),
            "searched_capacity": self.searched_capacity,
            "width": self.capacity.capacity.width,
            "price_scale": self.capacity.capacity.scale,
            "scale": multipliers.scale,
            "tilts": [[pairs[index].first, pairs[index].second] for index in range(multipliers.tilts.count)],
        }

    cdef void solve_with(self, bint capacity, bint network) noexcept nogil:
        """Leaves the run going only if memory ran out."""
        cdef double network_effort = NETWORK_EFFORT * self.problem.n * self.problem.horizon
        if self.problem.n <= MOST_ORDERED and self.run.stop == RUNNING:
            self.precedence.open()
        if self.run.stop != RUNNING or not self.capacity.open():
            return
        network = network and self.network.paths.may_fit()
        self.capacity.improve_root(
            network_effort if network else SEARCH_EFFORT * self.problem.n * self.problem.n * self.problem.n, FOREVER
        )
        if network and capacity and self.problem.horizon > <int64_t>LONG_JOBS * self.problem.n:
            self.search_capacity(<int64_t>(network_effort * (TRIAL_SHARE if self.problem.plain else RICH_TRIAL_SHARE)))
        if network and self.run.stop == RUNNING:
            self.searched_capacity = False
            self.network.solve(self.capacity.capacity.least(self.capacity.states[0]),
                               self.capacity.capacity.scale)
        self.search_capacity(FOREVER)

    cdef void search_capacity(self, int64_t work) noexcept nogil:
        """Search in ever longer turns. Between them, improve the schedule and the root while that pays."""
        cdef int64_t until = self.run.work + work, turn = 100_000 * <int64_t>self.problem.n, gap
        cdef double share = 1
        cdef int turns_left = LAST_TURNS
        self.searched_capacity |= self.run.stop == RUNNING
        cdef bint searching = self.run.stop == RUNNING and self.search.start()
        while self.run.stop == RUNNING and self.run.work < until and turns_left:
            searching = searching and self.search.advance(min(turn, until - self.run.work))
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
