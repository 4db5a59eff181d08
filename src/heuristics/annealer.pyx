"""Simulated annealing: ever longer coolings of the whole schedule, and then reheatings of parts of several."""

cimport cython
from libc.math cimport INFINITY, exp2, log, log2, pow, round, sqrt
from libc.stdint cimport INT64_MAX, int64_t

from .model cimport Part, Problem, is_free
from .runtime cimport RUNNING

# Effort for each job:
cdef double FIRST_WORK = 60_000    # of the first cooling,
cdef double POLISH_WORK = 120_000  # of one that mends a schedule,
cdef double REHEAT_WORK = 700_000  # and of a reheating, at most
cdef double MOST_SHORT_WORK = 3e8  # in all, of either of the first two
cdef double LONGEST_WORK = 60_000  # for the square of the jobs: a longer cooling gains less than reheatings do
cdef double GROWTH = 3             # from one cooling to the next
cdef double REHEAT_SHARE = 0.05    # of all the effort so far, at most
cdef int REHEATED_JOBS = 90        # that a reheating moves, on average and for each group
cdef int FIRST_WIDTH = 32          # jobs, among which the smallest first batches are formed
cdef double DESCENT_GAIN = 0.01    # that earns a descent another turn

# Temperatures.
cdef double MELTING = 0.8          # a cooling's first, against what a changeover costs;
cdef double LEAST_HOT = 0.8, MOST_HOT = 40  # and its limits, against the heat
cdef double WARM = 0.25            # factor on that after a cooling that failed
cdef double LEAST_REHEAT = 2, MOST_REHEAT = 1.5  # a reheating's first, against a cooling's last and its first
cdef double COLD = 0.005, BATCH_COLD = 0.075  # the last, against the first. Batches freeze sooner than single jobs
cdef double COOL = 0.02            # the first of one that only mends, against the heat
cdef double FEE_HEAT = 0.12        # of the mean fee, in the heat: plans differ by the smallest fees
cdef double PRESSURE = 2           # temperatures that a mean job's time costs, or free moves would waste all slack

# The same where machines wait for each other.
cdef double LIST_PAIR_WORK = 5000  # for each pair of jobs, that earns a first temperature of one heat;
cdef double LEAST_LIST_HOT = 1     # and its least
cdef double LIST_COLD = 0.07       # the last, against the mean of the first and the heat
cdef double LIST_PRESSURE = 0.1
cdef double LIST_HEAT = 0.7        # against what a mean job's time costs an order, if that job has one machine

# Its effort against all other.
cdef double SHARE_A_GAP = 5        # for each unit of relative gap
cdef double LEAST_SHARE = 0.05, MOST_SHARE = 3
cdef double MINOR_SHARE = 0.5      # up to which no cooling is fitted to a time limit
cdef double RAMP_WORK = 1.5e10     # by which the most is reached, as a quick proof needs little annealing;
cdef double RAMP_SHARE = 0.3       # or else by this share of a time limit
cdef double SHORT_RAMP = 1.2e9     # below which a limit leaves no time for a beam, so a gap counts for more
cdef double LONGEST_WAIT = 0.1     # share of the time left that it may be owed
cdef double WIDE_GAP = 0.08        # that no search closes, beyond so many jobs


@cython.final
cdef class Annealer(Part):
    def __cinit__(self, Part _other, bint enabled):
        cdef double n = max(self.n, 1)
        self.enabled, self.cooler, self.warm = enabled, Cooler(self), True
        self.shop, self.plan = self.cooler.shop, self.cooler.plan
        self.dispatcher, self.pool = Dispatcher(self.plan), Pool(self.plan)
        self.work = min(FIRST_WORK * n, MOST_SHORT_WORK)
        # The limit is rounded, or the clock's jitter would change every run.
        self.ramp = min(RAMP_WORK, RAMP_SHARE * 1e9 * exp2(round(log2(max(self.run.deadline - self.run.time(), 1e-3)))))
        self.heat = (self.shop.total_weight * (self.shop.total_length / n) + FEE_HEAT * self.shop.total_fee) / n
        self.heat += not self.shop.total_fee
        self.heat += self.shop.setup_weight * (self.shop.total_length / n) / 4
        self.heat *= 1 if self.shop.links is None else max(LIST_HEAT * self.steps_a_choice(), 1)
        self.rates = Energy(1, 0, PRESSURE if self.shop.links is None else LIST_PRESSURE, 0)
        self.pool.rates = Energy(1, 0, COOL * self.heat * n / max(self.shop.total_length, 1), 0)

    cdef double steps_a_choice(self) noexcept:
        """The jobs of an order, for each machine that one can take. A move delays a whole order, by less with more."""
        cdef double orders = 0, choices = 0
        cdef int job, kind
        for job in range(self.n):
            orders += not is_free(&self.shop.jobs[job])
            for kind in range(self.shop.kind_count):
                choices += self.shop.kinds[kind].eligible[job] * self.shop.kinds[kind].count
        return self.n / max(orders, 1) * self.n / max(choices, 1)

    cdef bint open(self) noexcept nogil:
        return self.cooler.open() and self.dispatcher.open() and self.pool.open()

    cdef void construct(self) noexcept nogil:
        """Improve the best schedule that dispatching gives."""
        cdef int rule, machine
        for rule in range(<int>DISPATCHING_RULES if self.enabled else 1):
            self.dispatcher.follow(rule)
            self.cooler.keep()
            if self.best.found() and self.run.poll():
                return
        for machine in range(self.m):
            if not (self.best.found() or (<Problem>self.shop.kinds[0].problem).may_wait or self.run.stop != RUNNING):
                self.dispatcher.bridge_releases(machine)
                self.cooler.keep()
        self.try_batches()
        if self.shop.links is None or not self.best.found():  # prices give a better start
            self.explore()

    cdef void try_batches(self) noexcept nogil:
        """Of several sizes. At thousands of jobs, moves would take long to form them."""
        cdef int width = FIRST_WIDTH
        while self.enabled and self.shop.batches and self.shop.links is None and width < self.n and not self.run.poll():
            self.dispatcher.form_batches(width)
            self.cooler.keep()
            width *= 2

    cdef double share(self) noexcept nogil:
        """The wider the gap, the less a proof can do with the time. But coolings that find nothing earn less."""
        cdef double gap = 1 - <double>self.best.lower / max(self.best.upper, 1)
        cdef double futility = log(<double>self.cooler.spent / self.fruitful) / log(GROWTH) if self.fruitful else 0
        gap = gap if self.run.node_limit else 0  # with no node, a bound is all that is wanted
        gap *= max(SHORT_RAMP / self.ramp, 1)
        return max(min(SHARE_A_GAP * gap, MOST_SHARE * min(self.run.work / self.ramp, 1) / (1 + futility)), LEAST_SHARE)

    cdef void catch_up(self) noexcept nogil:
        """Cool once more, if the other work has earned half of that, or a time limit draws near."""
        cdef double left = (self.run.deadline - self.run.time()) / self.cooler.pace()
        cdef int64_t began
        self.owed += self.share() * (self.run.work - self.cooler.spent - self.last_turn)
        while self.enabled and self.run.stop == RUNNING and self.owed > min(self.work / 2, LONGEST_WAIT * left):
            began, self.work = self.cooler.spent, max(self.work, self.owed)
            self.explore()
            self.owed -= self.cooler.spent - began
        self.last_turn = self.run.work - self.cooler.spent

    cdef void anticipate(self, double work) noexcept nogil:
        """Cool for so long now, on account of later turns."""
        cdef int64_t began = self.cooler.spent
        while self.enabled and self.run.stop == RUNNING and began + work - self.cooler.spent > self.work:
            self.work = began + work - self.cooler.spent
            self.explore()
        self.owed -= self.cooler.spent - began

    cdef bint gap_is_hopeless(self) noexcept nogil:
        return self.n > MOST_SEARCHED and self.best.lower < (1 - WIDE_GAP) * self.best.upper

    cdef void go_on_alone(self, bint while_hopeless) noexcept nogil:
        """Take all the time that is left, unless there is no time limit, or the run has other aims."""
        self.alone = self.enabled and self.run.deadline < INFINITY and self.run.node_limit == INT64_MAX
        while self.alone and self.run.stop == RUNNING and (self.gap_is_hopeless() or not while_hopeless):
            self.explore()
        self.alone = False

    cdef void explore(self) noexcept nogil:
        """One more cooling."""
        cdef int64_t before = self.best.cost
        if not self.enabled:
            return
        if self.reheats:
            self.reheat()
        else:
            self.cool_all()
        self.warm = not self.warm and self.best.cost == before
        if self.best.cost < before or not self.fruitful:
            self.fruitful = self.cooler.spent
        if self.reheats:
            self.work = min(REHEAT_SHARE * self.cooler.spent, REHEAT_WORK * min(self.n, REHEATED_JOBS))

    cdef void cool_all(self) noexcept nogil:
        """From the best schedule. If a time limit leaves no room for the next, this takes its time too."""
        cdef double longest = LONGEST_WORK * self.n * self.n, work = min(self.work, longest), share = self.share()
        cdef double room = (self.run.deadline - self.run.time()) * (1 if self.alone else share / (1 + share))
        cdef double later = min(GROWTH * work, longest) if work < longest else 0
        self.plan.load(self.best.sequence)
        cdef Cooling cooling = self.cooling_for(work)
        if self.cooler.spent and (self.alone or share > MINOR_SHARE) and (work + later) * self.cooler.pace() > room:
            cooling.seconds, self.warm = room, room < self.cooler.seconds
        cooling.first *= WARM if self.warm else 1
        self.cooler.anneal(cooling, self.rates)
        self.pool.add()
        self.work, self.reheats = GROWTH * work, cooling.seconds or not later

    cdef void reheat(self) noexcept nogil:
        """Some of the jobs of some schedule, to some temperature."""
        cdef Member* member = self.pool.draw()
        cdef double jobs = REHEATED_JOBS * self.cooler.group_count * (0.5 + self.run.uniform()), span, first
        cdef double end = self.plan.makespan()
        cdef int count = self.n
        if jobs < self.n and not self.pool.is_stale(member):
            span = end * jobs / self.n
            first = min(max(self.run.uniform() * end - span / 2, 0), end - span)
            count = self.cooler.focus(<int64_t>first, <int64_t>(first + span) + 1)
        cdef Cooling cooling = self.cooling_for(min(REHEAT_SHARE * self.cooler.spent, REHEAT_WORK * count) + 1)
        if not self.pool.is_stale(member):
            first = LEAST_REHEAT * cooling.last
            cooling.first = first * pow(MOST_REHEAT * cooling.first / first, self.run.uniform())
        self.cooler.anneal(cooling, self.rates)
        self.pool.offer(member)

    cdef Cooling cooling_for(self, double work) noexcept nogil:
        """Of the plan. Its batches part at about what a changeover costs the late jobs after it."""
        cdef double hot = MELTING * self.cooler.find_delay() * self.cooler.changeover
        if self.shop.links is not None:  # the more effort for each pair, the less of the start is worth keeping
            hot = min(max(max(work, self.cooler.spent) / (LIST_PAIR_WORK * self.n * self.n), LEAST_LIST_HOT), MOST_HOT)
            return Cooling(work, 0, hot * self.heat, LIST_COLD * sqrt(hot) * self.heat)
        hot = min(max(hot, LEAST_HOT * self.heat), MOST_HOT * self.heat)
        return Cooling(work, 0, hot, hot * (BATCH_COLD if self.shop.batches else COLD))

    cdef void suggest(self, const int* schedule) noexcept nogil:
        """For the pool. A relaxation knows better than a walk which jobs should be late."""
        self.plan.load(schedule)
        self.pool.add()

    cdef void polish(self, bint lines) noexcept nogil:
        """A short, cool run: from the plan as it stands, or from the best schedule."""
        self.plan.load(NULL if lines else self.best.sequence)
        cdef double work = min((FIRST_WORK / 3 if lines else POLISH_WORK) * self.n, MOST_SHORT_WORK)
        cdef Cooling cooling = self.cooling_for(work)
        cooling.first, cooling.last = max(cooling.last, COOL * self.heat), cooling.last / 2
        if self.enabled:
            self.cooler.anneal(cooling, self.rates)

    cdef void descend(self) noexcept nogil:
        """Improve the best schedule, by moves that make it no dearer."""
        cdef int failures = 0
        cdef int64_t before
        self.plan.load(self.best.sequence)
        while self.enabled and failures < 2 and self.run.stop == RUNNING:
            before = self.best.cost
            self.cooler.anneal(Cooling(min(POLISH_WORK * self.n, MOST_SHORT_WORK), 0, 0.01, 0.01), self.rates)
            failures += self.best.cost > (1 - DESCENT_GAIN) * before
