"""What the capacity bound gains by paying for changeovers.

Time is cut into periods. Each family that ends a job in a period is set up within it, but for one, which may be
mounted already. So a family chooses its periods, pays the least changeover into it at each one's least price, and runs
every job in the best of them. For each family that is a facility location problem on a line.
"""

cimport cython
from libc.stdint cimport INT64_MAX, int64_t
from libc.string cimport memcpy, memset

from .model cimport Part, unlimited
from .runtime cimport divide_up

cdef int TURNS = 2           # a period has room for each family this many times, with one job and its changeover
cdef int MOST_PERIODS = 128


@cython.final
cdef class Changeovers(Part):
    cdef bint open(self, Capacity capacity) noexcept nogil:
        cdef int families = self.problem.families, largest = 0, family, other, count
        cdef int64_t change, lead
        cdef const int* members
        cdef double length = <double>self.problem.total_length / self.problem.n * families
        if not self.run.reserve(&self.times, families, sizeof(int64_t)):
            return False
        for family in range(families):
            members, change, lead = self.problem.members_of(family, &count), unlimited(), unlimited()
            for other in range(families):
                change = min(change, self.problem.changeover(other, family) if other != family else change)
            for other in range(count):
                lead = min(lead, self.problem.lead[members[other]])
            largest, self.times[family] = max(largest, count), change + lead if families > 1 else 0
            length += self.times[family]
        self.span = <int>min(TURNS * length / capacity.width + 1, capacity.stretches)
        self.span = max(self.span, divide_up(capacity.stretches, MOST_PERIODS), 1)
        self.periods = max(divide_up(capacity.stretches, self.span), 1)
        for family in range(families):  # so that all sums stay within 64 bits
            self.times[family] = min(self.times[family], self.span * capacity.width // (2 * families))
            self.longest = max(self.longest, self.times[family])
        return (
            self.run.reserve(&self.cheapest, self.periods, sizeof(int))
            and self.run.reserve(&self.starts, self.problem.n, sizeof(int64_t))
            and self.run.reserve(&self.set_up, self.periods, sizeof(int64_t))
            and self.run.reserve(&self.minima, <int64_t>largest * self.periods, sizeof(Minimum))
            and self.run.reserve(&self.excess, <int64_t>largest * self.periods, sizeof(int64_t))
            and self.run.reserve(&self.best, largest, sizeof(int))
            and self.run.reserve(&self.order, largest, sizeof(int))
            and self.run.reserve(&self.borders, self.periods + 2, sizeof(int))
            and self.run.reserve(&self.previous, self.periods + 1, sizeof(int))
            and self.run.reserve(&self.costs, self.periods + 1, sizeof(int64_t))
        )

    cdef int64_t evaluate(self, Capacity capacity, State* state) noexcept nogil:
        """What to add to a fresh W; void if the run stops. Moves the state's starts to the periods chosen."""
        cdef const int64_t* prices = capacity.prices(state)
        cdef int begin = capacity.stretch_of(capacity.begin), first = min(begin // self.span, self.periods - 1)
        cdef int period, stretch, family, index, last = 0
        cdef int64_t gain = 0
        memset(self.set_up, 0, self.periods * sizeof(int64_t))
        for period in range(first, self.periods):
            self.cheapest[period] = max(period * self.span, begin)
            for stretch in range(self.cheapest[period], min((period + 1) * self.span, capacity.stretches)):
                if prices[stretch] < prices[self.cheapest[period]]:
                    self.cheapest[period] = stretch
            self.set_up[period] = -self.longest
            gain -= self.longest * prices[self.cheapest[period]]
        memcpy(self.starts, capacity.starts(state), self.problem.n * sizeof(int64_t))
        memset(capacity.present, 0, self.problem.n)
        for index in range(capacity.count):
            capacity.present[capacity.members[index]] = True
        for family in range(self.problem.families):
            if self.take_family(capacity, family, first) and not self.run.spend(0):
                gain += self.choose_periods(capacity, family, first, &last)
                self.assign(capacity, state, family, last)
        if gain > 0:
            state.begin = INT64_MAX  # its starts are no longer the cheapest
            return gain
        memcpy(capacity.starts(state), self.starts, self.problem.n * sizeof(int64_t))
        memset(self.set_up, 0, self.periods * sizeof(int64_t))
        return 0

    cdef int take_family(self, Capacity capacity, int family, int first) noexcept nogil:
        """Find what each of its remaining jobs costs in each period. Returns how many there are."""
        cdef int periods = self.periods, count, taken = 0, index, job, period, best
        cdef const int* members = self.problem.members_of(family, &count)
        cdef int64_t length = self.span * capacity.width, most = (1LL << 60) // self.problem.n, least
        cdef Minimum* minima
        cdef int64_t* excess
        memset(self.borders, 0, (periods + 2) * sizeof(int))
        for index in range(count):
            job = members[index]
            if not capacity.present[job]:
                continue
            minima, excess, best = self.minima + taken * periods, self.excess + taken * periods, first
            for period in range(first, periods):
                minima[period].job = job
                capacity.minimise_within(&minima[period], period * length + 1 if period > first else 0,
                                         (period + 1) * length if period + 1 < periods else unlimited())
                best = period if minima[period].cost < minima[best].cost else best
            least = capacity.least(capacity.evaluated)[job]
            for period in range(first, periods):
                excess[period] = min(minima[period].cost - least, most) if minima[period].start >= 0 else most
            for period in range(first + 1, best + 1):
                if excess[period - 1] < excess[period]:
                    excess[period], minima[period] = excess[period - 1], minima[period - 1]
            for period in range(periods - 2, best - 1, -1):
                if excess[period + 1] < excess[period]:
                    excess[period], minima[period] = excess[period + 1], minima[period + 1]
            self.best[taken] = best
            self.borders[best + 2] += 1
            taken += 1
            if self.run.spend(80 * (periods - first) + capacity.stretches):
                return 0
        for period in range(periods + 1):
            self.borders[period + 1] += self.borders[period]
        for index in range(taken):
            self.order[self.borders[self.best[index] + 1]] = index
            self.borders[self.best[index] + 1] += 1
        return taken

    cdef int64_t between(self, int earlier, int later) noexcept nogil:
        """Of the jobs that would rather end after one chosen period, and by the next. -1 and `periods` mean none."""
        cdef const int64_t* excess
        cdef int64_t total = 0
        cdef int index
        for index in range(self.borders[earlier + 1], self.borders[min(later + 1, self.periods)]):
            excess = self.excess + self.order[index] * self.periods
            total += min(excess[earlier] if earlier >= 0 else INT64_MAX,
                         excess[later] if later < self.periods else INT64_MAX)
        return total

    cdef int64_t choose_periods(self, Capacity capacity, int family, int first, int* last) noexcept nogil:
        """The least that the family's changeovers and excess come to, and the last period that it then runs in."""
        # The costs between periods obey the quadrangle inequality, so the best one before never moves back.
        cdef const int64_t* prices = capacity.prices(capacity.evaluated)
        cdef int soonest = first - 1, later, earlier
        cdef int64_t cost
        for later in range(first, self.periods + 1):
            self.costs[later] = INT64_MAX
            for earlier in range(max(soonest, first) if later == self.periods else soonest, later):
                if earlier < first:
                    cost = self.between(-1, later)
                else:
                    cost = self.costs[earlier] + self.between(earlier, later)
                if cost < self.costs[later]:
                    self.costs[later], self.previous[later] = cost, earlier if earlier >= first else -1
            soonest = max(self.previous[later], soonest)
            self.costs[later] += self.times[family] * prices[self.cheapest[later]] if later < self.periods else 0
        last[0] = self.previous[self.periods]
        return self.costs[self.periods]

    cdef void assign(self, Capacity capacity, State* state, int family, int last) noexcept nogil:
        """Start each job in hand where the periods chosen put it, and count their setup time."""
        cdef int later = self.periods, earlier = last, index, row, period
        while later >= 0:
            for index in range(self.borders[earlier + 1], self.borders[min(later + 1, self.periods)]):
                row, period = self.order[index] * self.periods, later
                if later == self.periods or (earlier >= 0 and self.excess[row + earlier] < self.excess[row + later]):
                    period = earlier
                if self.minima[row + period].start >= 0:
                    capacity.starts(state)[self.minima[row + period].job] = self.minima[row + period].start
            if earlier >= 0:
                self.set_up[earlier] += self.times[family]
            later, earlier = earlier, self.previous[earlier] if earlier >= 0 else -1
