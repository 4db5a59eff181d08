"""The core's entry for solving: jobs in rank order in, a schedule and a bound out.

Jobs must have positive times and weights, and due dates from 0 to the horizon.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t

from .capacity cimport Capacity, default_stretches
from .capacity_bound cimport CapacityBound
from .heuristic cimport Heuristic
from .memo cimport Memo
from .network_plan cimport NetworkPlan
from .polisher cimport Polisher
from .precedence cimport Precedence
from .run cimport MEMORY_LIMIT, RUNNING, SOLVED, Run, data_of, run_for
from .search cimport Search
from .team cimport Team

cdef int STRETCHES_A_JOB = 4          # finer prices give a better bound, and slower iterations
cdef double NETWORK_EFFORT = 40       # typical effort of the network bound, for each job and unit of time
cdef double SEARCH_EFFORT = 5000      # and of the capacity search, for the cube of the number of jobs
cdef int LONG_JOBS = 1000             # mean length from which the capacity search is tried first
cdef double TRIAL_SHARE = 0.02        # its effort, against the network's
cdef int64_t BYTES_A_TIME = 64        # memory that the network needs before it has any nodes
cdef int LAST_TURNS = 6               # without room to search; a slow rule would gain a little at each for ever
cdef int64_t FOREVER = 1LL << 60
cdef int MOST_ORDERED = 2000          # jobs up to which precedences, which are quadratic, come before prices


def first_jobs(bytes table):
    """The jobs that the canonical optimum may start with."""
    cdef Run run = run_for(table)
    cdef Precedence precedence = Precedence(run, True)
    run.patient = True
    run.upper += 1  # the optimum must be among the schedules sought
    if not precedence.open():
        raise MemoryError
    return [
        job for job in range(run.n) if not any([precedence.predecessors(job)[word] for word in range(run.words)])
    ]


@cython.final
cdef class Solver:
    cdef Run run
    cdef Heuristic heuristic
    cdef Precedence precedence
    cdef CapacityBound capacity
    cdef Search search
    cdef NetworkPlan network

    def __cinit__(self, bytes table, dict limits, dict rule, bint heuristics=True, bint proof=False,
                  int threads=1, bint depth_first=False):
        """With `proof`, only the rules that the certificate checker knows are used."""
        cdef Run run = run_for(table)
        run.limit(**limits)
        run.threads, run.team = threads, Team(threads) if threads > 1 else None
        self.run = run
        self.heuristic = Heuristic(run, heuristics)
        self.precedence = Precedence(run, not proof)
        memo = Memo(run, run.memory_limit // 2)
        self.capacity = CapacityBound(
            Capacity(run, rule, default_stretches(run.n, STRETCHES_A_JOB)),
            Polisher(run, table, heuristics), self.precedence
        )
        self.search = Search(self.precedence, self.capacity, memo)
        self.network = NetworkPlan(self.heuristic, self.precedence, memo, rule, depth_first or proof)

    def start_from(self, bytes sequence):
        self.run.offer(<const int*>data_of(sequence, self.run.n, sizeof(int)))

    def cut_off(self, int64_t cost):
        """Seek only schedules cheaper than `cost`."""
        self.run.upper = min(self.run.upper, cost)

    def solve(self, str bound):
        cdef bint network = bound != "capacity", capacity = bound != "network"
        with nogil:
            self.run.prove(0)
            self.run.poll()
            if self.run.stop == RUNNING and self.heuristic.open():
                self.heuristic.construct()
                self.solve_with(capacity, network)
            self.run.halt(MEMORY_LIMIT)
        return self.run.outcome()

    def hints(self):
        """After a proof run: the multipliers' scale, their values at each removal, and the last network's size."""
        cdef int n = self.run.n
        return self.network.multipliers.scale, [
            [int(self.network.network.hints[row * n + job]) for job in range(n)]
            for row in range(self.network.network.hint_count)
        ], self.network.final_nodes

    cdef void solve_with(self, bint capacity, bint network) noexcept nogil:
        """Leaves the run going only if memory ran out."""
        cdef double network_effort = NETWORK_EFFORT * self.run.n * self.run.horizon
        if self.run.n <= MOST_ORDERED and self.run.stop == RUNNING:
            self.precedence.open()
        if self.run.stop != RUNNING or not self.capacity.open():
            return
        network = network and self.network.multipliers.scale > 0 and (
            self.run.horizon < min(self.run.memory_limit // (2 * BYTES_A_TIME), 1 << 30)
        )
        self.capacity.improve_root(
            network_effort if network else SEARCH_EFFORT * self.run.n * self.run.n * self.run.n, FOREVER
        )
        if self.run.stop == SOLVED and not self.precedence.enabled:
            self.run.stop, self.run.lower = RUNNING, 0  # a proof needs multipliers that close the gap themselves
        if network and capacity and self.run.horizon > <int64_t>LONG_JOBS * self.run.n:
            self.search_capacity(<int64_t>(network_effort * TRIAL_SHARE))
        if network and self.run.stop == RUNNING:
            self.network.solve(self.capacity.capacity.least(self.capacity.states[0]),
                               self.capacity.capacity.scale)
        if self.precedence.enabled:
            self.search_capacity(FOREVER)

    cdef void search_capacity(self, int64_t work) noexcept nogil:
        """Search in ever longer turns. Between them, improve the schedule and the root while that pays."""
        cdef int64_t until = self.run.work + work, turn = 100_000 * <int64_t>self.run.n, gap
        cdef double share = 1
        cdef int turns_left = LAST_TURNS
        cdef bint searching = self.run.stop == RUNNING and self.search.start()
        while self.run.stop == RUNNING and self.run.work < until and turns_left:
            searching = searching and self.search.advance(min(turn, until - self.run.work))
            turns_left -= not searching
            gap = self.run.upper - self.run.lower
            self.heuristic.explore(<int64_t>(share * turn / 4))
            if self.run.stop == RUNNING:
                self.capacity.improve_root(INFINITY, <int64_t>(share * turn / 2))
            if self.run.upper - self.run.lower < 0.99 * gap:
                share = min(2 * share, 4)
            elif searching:
                share /= 3
            else:
                return
            turn = min(2 * turn, 1LL << 40)
