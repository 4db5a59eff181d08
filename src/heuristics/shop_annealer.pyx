"""Simulated annealing across machines. A large shop is cut into groups of machines, anew for each turn."""

cimport cython
from libc.math cimport INFINITY, fabs, pow
from libc.stdint cimport INT64_MAX, int64_t

from .model cimport Part, Problem
from .runtime cimport HEURISTIC, INTERRUPTED, RUNNING, TIME_LIMIT, Phase, Stop, Task, scramble, sort_by

# Effort for each job:
cdef double FIRST_WORK = 45_000     # of the first cooling,
cdef double POLISH_WORK = 120_000   # of one that mends a search's schedule,
cdef double SETTLING_WORK = 600_000  # of a descent,
cdef double TIDY_WORK = 20_000      # of the first that only tidies,
cdef double TURN_WORK = 2000        # and of a turn, which has one temperature and one grouping
# And in all:
cdef double MOST_SHORT_WORK = 3e8   # of any of the first three
cdef double MOST_TIDY_WORK = 1e9
cdef double PARTING_WORK = 1e7      # for tidying, once a time limit has passed
cdef double MOST_TURN_WORK = 2e6    # of one group; keeps a turn interruptible
cdef int FEWEST_TURNS = 32
cdef double GROWTH = 3              # from one cooling to the next
cdef double TIDY_GAIN = 0.01        # that earns a longer one

cdef double MELTING = 0.4           # the highest temperature, against what a changeover costs;
cdef double LEAST_HEAT = 0.06, MOST_HEAT = 20  # and its limits, against the heat
cdef double COLD = 0.05             # share of that at which a cooling ends
cdef double LEAST_HOT = 0.4         # share of the heat at which one begins, at least,
cdef double WARM = 0.25             # and the factor on that after one that failed
cdef double COOL = 0.02             # the same share, for one that only mends
cdef double FREEZING = 0.15         # the last share of a cooling, in which the temperature falls on to 0
# Temperatures that a mean job's time costs, or moves that are free would waste all slack. With setups, that much would
# keep batches from forming anew.
cdef double PRESSURE = 3, SETUP_PRESSURE = 1

cdef double SHARE_A_GAP = 5         # its effort against all other, for each unit of relative gap,
cdef double LEAST_SHARE = 0.1, MOST_SHARE = 3
cdef double LONGEST_WAIT = 0.1      # share of the time left that it may be owed
cdef double TIME_MARGIN = 0.98      # of a time limit, by which a cooling has ended
cdef int GROUP_MACHINES = 4, GROUP_JOBS = 150  # the least that a group should have
cdef int SETUP_SAMPLES = 500


@cython.final
cdef class ShopAnnealer(Part):
    def __cinit__(self, Part _other, bint enabled):
        cdef double n = max(self.n, 1)
        self.enabled, self.plan = enabled, Sequences(self)
        self.dispatcher, self.work, self.group_count = Dispatcher(self.plan), min(FIRST_WORK * n, MOST_SHORT_WORK), 1
        self.heat = (self.shop.total_weight * (self.shop.total_length / n) + self.shop.total_fee) / n + 1
        self.heat += self.shop.setup_weight * (self.shop.total_length / n) / 4
        self.rates = Energy(1, 0, SETUP_PRESSURE if self.shop.has_setups else PRESSURE, 0)
        while not (self.plan.slides or self.shop.has_precedences) and 2 * self.group_count <= min(
            <int>MOST_GROUPS, self.m // GROUP_MACHINES, self.n // GROUP_JOBS
        ):
            self.group_count *= 2
        self.kept_groups = [ShopMoves(self.plan) for _ in range(self.group_count)]
        for group in range(self.group_count):
            self.groups[group] = <void*>self.kept_groups[group]

    cdef bint open(self) noexcept nogil:
        cdef int job, other, index
        if not (
            self.plan.open() and self.dispatcher.open()
            and self.run.reserve(&self.schedule, self.best.size, sizeof(int))
            and self.run.reserve(&self.relatives, self.n, sizeof(int))
            and self.run.reserve(&self.shuffled, 2 * self.m, sizeof(int))
        ):
            return False
        for index in range(self.group_count):
            if not (<ShopMoves>self.groups[index]).open():
                return False
        for job in range(self.n):
            self.relatives[job], self.dispatcher.keys[job] = job, 0
        for index in range(self.shop.kind_count):
            if (<Problem>self.shop.kinds[index].problem).batched:
                for job in range(self.n):
                    self.dispatcher.keys[job] = (<Problem>self.shop.kinds[index].problem).family[job]
                sort_by(self.relatives, self.n, self.dispatcher.keys)
                break
        for index in range(self.m):
            self.shuffled[index] = index
        for index in range(SETUP_SAMPLES if self.n else 0):
            job, other = index % self.n, scramble(index + 1) % self.n
            self.changeover += (<Problem>self.shop.kinds[index % self.shop.kind_count].problem).setup(job, other)
        self.changeover /= SETUP_SAMPLES
        self.least = INFINITY
        return True

    cdef void construct(self) noexcept nogil:
        """Improve the best schedule that dispatching gives."""
        cdef int rule, machine
        for rule in range(<int>DISPATCHING_RULES if self.enabled else 1):
            self.dispatcher.follow(rule)
            self.keep()
            if self.best.found() and self.run.poll():
                return
        for machine in range(self.m):
            if not (self.best.found() or (<Problem>self.shop.kinds[0].problem).may_wait or self.run.stop != RUNNING):
                self.dispatcher.bridge_releases(machine)
                self.keep()
        self.explore()

    cdef void keep(self) noexcept nogil:
        """Offer the plan. While no schedule is feasible, the one that overruns least stands in."""
        cdef double cost = self.plan.cost()
        cdef int machine
        self.plan.write(self.schedule)
        if not self.best.offer(self.schedule) and not self.best.found() and cost < self.least:
            self.plan.write(self.best.sequence)
            self.best.makespan = 0
            for machine in range(self.m):
                self.best.makespan = max(
                    self.best.makespan, self.plan.lines[machine].after[self.plan.lines[machine].count].end
                )
        self.least = min(self.least, cost)
        self.run.work += 10 * self.n

    cdef double share(self) noexcept nogil:
        """The wider the gap, the less a proof can do with the time. But coolings that find nothing earn less."""
        cdef double gap = 1 - max(self.best.lower, self.hope) / max(self.best.upper, 1)
        gap = gap if self.run.node_limit else 0  # with no node, a bound is all that is wanted
        return max(min(SHARE_A_GAP * gap, MOST_SHARE) / (1 + self.failures), LEAST_SHARE)

    cdef void catch_up(self) noexcept nogil:
        """Cool once more, if the other work has earned half of that, or a time limit draws near."""
        cdef double left = (self.run.deadline - self.run.time()) * (self.spent + 1) / (self.seconds + 1e-9)
        cdef int64_t began = self.spent
        self.owed += self.share() * (self.run.work - self.spent - self.last_turn)
        if self.enabled and self.run.stop == RUNNING and self.owed > min(self.work / 2, LONGEST_WAIT * left):
            self.work = max(self.work, self.owed)
            self.explore()
        self.owed, self.last_turn = self.owed - (self.spent - began), self.run.work - self.spent

    cdef void anticipate(self, double work) noexcept nogil:
        """Cool for so long now, on account of later turns."""
        if self.enabled and work > self.work:
            self.work, self.owed = work, self.owed - work
            self.explore()

    cdef void explore(self) noexcept nogil:
        """One cooling, from the best schedule. If a time limit leaves no room for the next, this takes its time too."""
        self.plan.load(self.best.sequence)
        cdef double melting = self.melting_point(), hot = max(melting, LEAST_HOT * self.heat), share = self.share()
        cdef double room = (self.run.deadline - self.run.time()) * (1 if self.alone else share / (1 + share))
        cdef bint warm = self.failures % 2 or not self.coolings
        cdef Cooling cooling = Cooling(self.work, 0, WARM * hot if warm else hot, COLD * melting)
        if self.spent and (1 + GROWTH) * self.work * self.seconds / self.spent > room:
            cooling.seconds, cooling.first = room, hot if room > self.seconds else WARM * hot
        cdef int64_t before = self.best.cost
        self.anneal(cooling, self.rates)
        self.failures = 0 if self.best.cost < before else self.failures + 1
        self.coolings, self.work = self.coolings + 1, GROWTH * self.work

    cdef double melting_point(self) noexcept nogil:
        """The temperature at which the plan's batches part: about what a changeover costs the late jobs after it."""
        cdef const Sequence* line
        cdef double delay = 0
        cdef int machine, place
        for machine in range(self.m):
            line = &self.plan.lines[machine]
            for place in range(line.count):
                delay += fabs(line.after[line.count].slope - line.after[place].slope) / self.n
        return min(max(MELTING * delay * self.changeover, LEAST_HEAT * self.heat), MOST_HEAT * self.heat)

    cdef void polish(self, bint lines) noexcept nogil:
        """A short, cool run: from the plan as it stands, or from the best schedule."""
        self.plan.load(NULL if lines else self.best.sequence)
        cdef double work = min((FIRST_WORK / 3 if lines else POLISH_WORK) * self.n, MOST_SHORT_WORK)
        cdef double cold = COLD * self.melting_point()
        self.anneal(Cooling(work, 0, max(cold, COOL * self.heat), cold / 2), self.rates)

    cdef void go_on_alone(self) noexcept nogil:
        """Take all the time that is left, unless there is no time limit, or the run has other aims."""
        self.alone = self.enabled and self.run.deadline < INFINITY and self.run.node_limit == INT64_MAX
        while self.alone and self.run.stop == RUNNING:
            self.explore()

    cdef void descend(self) noexcept nogil:
        """Improve the best schedule, by moves that make it no dearer."""
        self.plan.load(self.best.sequence)
        cdef double work = min(SETTLING_WORK * self.n, MOST_SHORT_WORK)
        self.anneal(Cooling(work, 0, 0.01, 0.01), self.rates)

    cdef void tidy(self) noexcept nogil:
        """Once the run is over, seek a schedule of the same cost with less setup time, and then with evener loads."""
        cdef Stop stop = self.run.stop
        cdef double length = (self.shop.total_length + 1.0) / self.n, wall = 8.0 * self.shop.longest * self.n
        cdef double most = PARTING_WORK if stop == TIME_LIMIT else MOST_TIDY_WORK, setup = 0
        cdef int machine
        self.plan.load(self.best.sequence)
        for machine in range(self.m):
            setup += <double>self.plan.lines[machine].after[self.plan.lines[machine].count].setups / self.n
        self.run.stop, self.run.uninterruptible = RUNNING, stop == TIME_LIMIT
        if self.tidy_by(Energy(wall, 1, 0, 0), setup, most) and self.m > 1:
            self.tidy_by(Energy(1e4 * wall, wall, 0, self.m / (2 * length * self.n)), length / 20, most / 4)
        self.run.uninterruptible = False
        self.plan.write(self.schedule)
        if self.run.stop != INTERRUPTED:
            self.run.stop = stop
        self.best.takes_ties = True
        self.best.offer(self.schedule)

    cdef bint tidy_by(self, Energy rates, double heat, double most) noexcept nogil:
        """Leave in the plan the best that ever longer coolings find, while they gain. False if the run stops."""
        cdef double work = min(TIDY_WORK * self.n, most), cost = self.plan.cost(), before, after
        cdef int machine
        while heat and work <= most and self.run.stop == RUNNING:
            self.plan.write(self.schedule)
            self.plan.weigh(Energy(0, rates.setups, 0, rates.square))
            before = after = 0
            for machine in range(self.m):
                before += self.plan.lines[machine].energy
            self.anneal(Cooling(work, 0, heat, COLD * heat), rates)
            self.plan.weigh(Energy(0, rates.setups, 0, rates.square))
            for machine in range(self.m):
                after += self.plan.lines[machine].energy
            if after >= before or self.plan.cost() > cost:
                self.plan.load(self.schedule)
            if after > (1 - TIDY_GAIN) * before:
                break
            work, most, cost = GROWTH * work, most - work, self.plan.cost()
        return self.run.stop == RUNNING

    cdef void anneal(self, Cooling cooling, Energy rates) noexcept nogil:
        """From the plan as it stands. The rate for ends is given in temperatures for a mean job's time."""
        if not self.enabled:
            return
        cdef Phase outer = self.run.enter(HEURISTIC)
        cdef int64_t began = self.run.work
        cdef double started = self.run.time(), done = 0, temperature
        cdef double pressure = rates.end * self.n / max(self.shop.total_length, 1)
        cdef double left = self.run.deadline - started if not self.run.uninterruptible else INFINITY
        cdef bint tidies = rates.cost != 1
        cdef double seconds = min(cooling.seconds, left) if cooling.seconds else left
        cdef double turn = min(TURN_WORK * self.n, cooling.work / FEWEST_TURNS) / self.group_count
        self.turn = 1 + <int64_t>min(turn, MOST_TURN_WORK)
        while done < 1 and not self.run.spend(0):
            temperature = cooling.first * pow(cooling.last / cooling.first, done) * min((1 - done) / FREEZING, 1)
            rates.end = pressure * temperature
            self.plan.weigh(rates)
            self.regroup(temperature)
            (<ShopMoves>self.groups[0]).watches = self.group_count == 1 and not tidies
            if self.group_count == 1:
                self.wander(0)
            else:
                self.run.divide(<Task>ShopAnnealer.wander, <void*>self, self.group_count, self.turn * self.group_count)
            self.run.work += self.turn * (self.group_count == 1) + 5 * self.n
            if not tidies and self.plan.cost() < (self.best.cost if self.best.found() else self.least) - 0.5:
                self.keep()
            done = (self.run.time() - started) / (TIME_MARGIN * seconds)
            if not cooling.seconds:  # if the time runs out first, it must still end cold
                done = max((self.run.work - began) / cooling.work, 2 * done - 1)
        self.spent, self.seconds = self.spent + self.run.work - began + 1, self.seconds + self.run.time() - started
        self.run.enter(outer)

    cdef void regroup(self, double temperature) noexcept nogil:
        cdef int* group_of = self.shuffled + self.m
        cdef int index, other, group, job
        for index in range(self.m if self.group_count > 1 else 0):
            other = <int>(self.run.uniform() * (index + 1))
            self.shuffled[index], self.shuffled[other] = self.shuffled[other], self.shuffled[index]
        for group in range(self.group_count):
            (<ShopMoves>self.groups[group]).begin(temperature, self.run.random_bits())
        for index in range(self.m):
            group_of[self.shuffled[index]] = index % self.group_count
            (<ShopMoves>self.groups[index % self.group_count]).add_machine(self.shuffled[index])
        for index in range(self.n):
            job = self.relatives[index]
            (<ShopMoves>self.groups[group_of[self.plan.places[job].machine]]).add_job(job)

    cdef void wander(self, int group) noexcept nogil:
        (<ShopMoves>self.groups[group]).wander(self.turn)
