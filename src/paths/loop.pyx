"""The engine's loop: ascend, remove what is too dear, find penalties, search, branch."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t

from .capacity cimport Capacity, State
from .heuristics cimport Heuristic
from .model cimport Part
from .runtime cimport PENALTIES, PRUNED, RUNNING
from .search cimport Memo

cdef int TRACKED = 128           # jobs with penalties at a time, at first; each costs two bytes a node
cdef double ASCENT_SHARE = 0.5   # least effort of an ascent, against that of the search that failed before it
cdef double SETTLED = 0.96       # a gap that shrinks by less than this between searches is left to them
cdef double BRANCH_SEARCH = 0.1  # allowance of a search in a branch, against the root's effort
cdef double SHORTER_REACH = 0.8  # after a search that fails


@cython.final
cdef class PathLoop(Part):
    def __cinit__(self, Graph graph, Heuristic heuristic, Memo memo, str search):
        """Tests choose a `search`: "depth-first", "branching", or "large" to treat any graph as that."""
        self.graph, self.multipliers, self.precedence = graph, graph.multipliers, graph.precedence
        self.branches = PathBranches(self.multipliers, self.precedence)
        self.tightening = Tightening(graph, heuristic, self.branches, search == "large")
        self.exploration = Exploration(graph, heuristic, self.branches, memo, search == "depth-first")
        self.branching, self.tracked = search == "branching", 2 if search == "large" else TRACKED

    cdef bint open(self, Capacity capacity, const State* state) noexcept nogil:
        """From the capacity bound's prices. False when out of memory."""
        if not self.precedence.open():
            return False
        self.branches.earliest, self.branches.latest = self.precedence.earliest, self.precedence.latest
        return (
            self.multipliers.open(self.multipliers.may_dilate() and not self.graph.traits.timed)
            and self.graph.take_prices(capacity, state)
        )

    cdef void resume(self, const double* point) noexcept nogil:
        """In a branch that another run made."""
        self.multipliers.resume(point, 1)
        if self.branches.open():
            self.solve()

    cdef void solve(self) noexcept nogil:
        """Close the branch in hand, and then each open one. Leaves the run going only if memory ran out."""
        self.began, self.last_gap = self.run.work, INFINITY
        while True:
            if self.going() and self.tightening.build():
                self.close_branch()
            self.multipliers.recall()
            self.multipliers.note()
            self.graph.close()
            self.graph.penalties.close()
            if self.run.stop != PRUNED:
                break
            self.branches.take_next()
        self.branches.give_up()

    cdef void close_branch(self) noexcept nogil:
        """The numbers are those of the steps in docs/design.md."""
        cdef Verdict verdict
        self.tightening.begin()
        while self.going():
            # 6 and 7: ascend, and remove what is too dear, until that slows.
            self.tightening.converge(<int64_t>(ASCENT_SHARE * self.searched))
            if self.run.stop != RUNNING:
                return
            verdict = BRANCH
            if self.is_worth_a_search():
                # 8: find penalties.
                self.searched = self.run.work
                self.run.enter(PENALTIES)
                self.graph.find_penalties(self.tracked if self.at_root() else self.problem.n)
                # 9: search.
                verdict = self.search_root() if self.at_root() else self.search_branch()
                self.graph.penalties.close()
            if verdict == NO_MEMORY or self.run.stop != RUNNING:
                return
            # 10: branch, and go on with one side.
            if verdict == BRANCH:
                if not self.branches.split():
                    return
                self.searched = 0
                self.tightening.begin()

    cdef bint is_worth_a_search(self) noexcept nogil:
        """In a branch, only at a gap like those that searches have closed, or with no job to branch on."""
        return self.at_root() or not self.branches.choose() or self.multipliers.gap() < self.reach

    cdef Verdict search_root(self) noexcept nogil:
        cdef double gap = self.multipliers.gap()
        cdef bint complete = self.tracked >= self.problem.n or self.graph.penalties.complete()
        cdef bint crawls = self.graph.traits.crawls and 2 * gap > self.best.upper
        cdef Verdict verdict = self.exploration.search(self.run.work - self.began,
                                                       complete and gap > SETTLED * self.last_gap and not crawls)
        if verdict == FLOODED:  # by ties. The ascent may go on for as long as it gains
            verdict = BRANCH if self.multipliers.gap() > UNSETTLED * self.last_gap else ASCEND
        if verdict == ASCEND:
            self.tightening.dilate_if(AFTER_A_SEARCH)
        self.reach, self.allowance = SHORTER_REACH * gap, <int64_t>(BRANCH_SEARCH * (self.run.work - self.began))
        self.searched = 0 if self.exploration.depth_first else self.run.work - self.searched
        self.last_gap, self.tracked = gap, min(2 * self.tracked, self.problem.n)
        return verdict

    cdef Verdict search_branch(self) noexcept nogil:
        cdef double gap = self.multipliers.gap()
        cdef bint splits = self.branches.choose()
        if self.exploration.search(self.allowance, not splits) == NO_MEMORY:
            return NO_MEMORY
        self.reach = SHORTER_REACH * gap if self.run.stop == RUNNING else max(self.reach, gap / SHORTER_REACH)
        self.searched = 0
        return BRANCH if splits else ASCEND

    cdef bint going(self) noexcept nogil:
        self.branches.hand_over()
        return self.run.stop == RUNNING
