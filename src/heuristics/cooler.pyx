"""One cooling of a plan. A large shop is cut into groups of machines, anew for each turn."""

cimport cython
from libc.math cimport INFINITY, fabs, pow
from libc.stdint cimport int64_t

from .model cimport Part, Problem, alone, slowness
from .runtime cimport HEURISTIC, Phase, Task, scramble, sort_by

cdef double TURN_WORK = 2000       # for each job. A turn has one temperature and one grouping
cdef double MOST_TURN_WORK = 2e6   # of one group; keeps a turn interruptible
cdef int FEWEST_TURNS = 32
cdef double FREEZING = 0.15        # the last share of a cooling, in which the temperature falls on to 0
cdef double TIME_MARGIN = 0.98     # of a time limit, by which a cooling has ended
cdef int GROUP_MACHINES = 4, GROUP_JOBS = 150  # the least that a group should have
cdef double RAMP = 0.12            # share of a mean fee that is charged for being late by a mean job, until it freezes
cdef int SETUP_SAMPLES = 500
# Shares of the effort; exchanges have the rest.
cdef double RUINING = 0.2, BATCH_RUINING = 0.6
cdef double CHAINING = 0.5         # on one machine. On several, most chains would leave theirs at once


@cython.final
cdef class Cooler(Part):
    def __cinit__(self, Part _other):
        if self.shop is None:
            self.shop = alone(self.problem)
        self.plan, self.successors, self.group_count = Sequences(self), Successors(self), 1
        self.moves = None if self.plan.jobs is None else ListMoves(self.plan.jobs)
        while self.plan.is_local and 2 * self.group_count <= min(
            <int>MOST_GROUPS, self.m // GROUP_MACHINES, self.n // GROUP_JOBS
        ):
            self.group_count *= 2
        self.kept_groups = [Group(self.plan, self.successors, number) for number in range(self.group_count)]
        for number in range(self.group_count):
            self.groups[number] = <void*>self.kept_groups[number]

    cdef bint open(self) noexcept nogil:
        cdef int job, other, index
        cdef void* problem
        if not (
            self.plan.open() and (self.successors.open() if self.moves is None else self.moves.open())
            and self.run.reserve(&self.schedule, self.best.size, sizeof(int))
            and self.run.reserve(&self.relatives, self.n, sizeof(int))
            and self.run.reserve(&self.owners, self.n, sizeof(int))
            and self.run.reserve(&self.shuffled, 2 * self.m, sizeof(int))
        ):
            return False
        for index in range(SETUP_SAMPLES if self.n else 0):
            job, other = index % self.n, scramble(index + 1) % self.n
            problem = self.shop.kinds[index % self.shop.kind_count].problem
            self.changeover += min((<Problem>problem).setup(job, other), (<Problem>problem).longest_setup(other))
        self.changeover, self.least = self.changeover / SETUP_SAMPLES, INFINITY
        for index in range(self.group_count):
            if not (<Group>self.groups[index]).open():
                return False
            (<Group>self.groups[index]).owners = self.owners
            (<Group>self.groups[index]).changeover = self.changeover
        for index in range(self.m):
            self.shuffled[index] = index
        cdef int64_t* keys = (<Group>self.groups[0]).keys
        for job in range(self.n):
            self.relatives[job], keys[job] = job, self.shop.jobs[job].due
        sort_by(self.relatives, self.n, keys)
        if self.shop.batches:
            for job in range(self.n):
                keys[self.relatives[job]] = <int64_t>self.shop.batches[self.relatives[job]] * self.n + job
            sort_by(self.relatives, self.n, keys)
        return True

    cdef void keep(self) noexcept nogil:
        """Offer the plan. While no schedule is feasible, the one that overruns least stands in."""
        cdef double cost = self.plan.cost()
        cdef int machine
        self.plan.write(self.schedule)
        if not self.best.offer(self.schedule) and not self.best.found() and cost < self.least:
            self.plan.write(self.best.sequence)
            self.best.makespan = 0 if self.moves is None else min(self.plan.makespan(), self.shop.horizon)
            for machine in range(self.m):
                self.best.makespan = max(
                    self.best.makespan, self.plan.lines[machine].after[self.plan.lines[machine].count].end
                )
        self.least = min(self.least, cost)
        self.run.work += 10 * self.n

    cdef int focus(self, int64_t first, int64_t last) noexcept nogil:
        """Until the next load, only the batches between two times may move. Returns how many jobs those have."""
        cdef Sequence* line
        cdef int machine, begin, end, count = 0
        if self.moves is not None:  # here it holds for one cooling, and other jobs may move too
            self.moves.first, self.moves.last = self.plan.jobs.place_at(first), self.plan.jobs.place_at(last)
            return self.moves.last - self.moves.first
        for machine in range(self.m):
            line = &self.plan.lines[machine]
            begin, end = max(place_at(line, first), line.fixed), max(place_at(line, last), line.fixed)
            while in_one_batch(line, begin):
                begin -= 1
            while in_one_batch(line, end):
                end += 1
            line.fixed, line.trailing, count = begin, line.count - end, count + end - begin
        return count

    cdef double find_delay(self) noexcept nogil:
        """What a unit of time costs the late jobs after a job that may move, on average."""
        cdef const Sequence* line
        cdef double total = 0, factor
        cdef int machine, place, count = 0
        for machine in range(self.m):
            line = &self.plan.lines[machine]
            factor = slowness(&line.kind.breaks, line.after[line.count].end)
            for place in range(line.fixed, last_free(line)):
                total, count = total + factor * fabs(line.after[line.count].slope - line.after[place].slope), count + 1
        return total / max(count, 1)

    cdef int count_on_time(self) noexcept nogil:
        cdef const Sequence* line
        cdef int job, count = 0
        if self.moves is not None:
            return self.n
        for job in range(self.n):
            line = &self.plan.lines[self.plan.places[job].machine]
            count += line.after[self.plan.places[job].index + 1].end <= line.kind.jobs[job].due
        return count

    cdef void anneal(self, Cooling cooling, Energy rates) noexcept nogil:
        """From the plan as it stands. The rate for ends is in temperatures for a mean job's time, if none is late."""
        cdef Phase outer = self.run.enter(HEURISTIC)
        cdef int64_t began = self.run.work
        cdef double started = self.run.time(), done = 0, thaw, temperature
        cdef double pressure = rates.end * self.count_on_time() / max(self.shop.total_length, 1)
        cdef double left = self.run.deadline - started if not self.run.uninterruptible else INFINITY
        cdef bint tidies = rates.cost != 1
        cdef bint eases = self.shop.total_fee and self.shop.total_length and self.plan.is_local and not tidies
        cdef double seconds = min(cooling.seconds, left) if cooling.seconds else left
        cdef double turn = min(TURN_WORK * self.n, cooling.work / FEWEST_TURNS) / self.group_count
        self.turn = 1 + <int64_t>min(turn, MOST_TURN_WORK)
        self.delay = 1 if tidies else self.find_delay() + self.shop.setup_weight + (
            (self.shop.total_weight + 1.0) / self.n + self.shop.total_fee / (self.shop.total_length + 1.0)
        )
        while done < 1 and not self.run.spend(0):
            thaw = min((1 - done) / FREEZING, 1)
            temperature = cooling.first * pow(cooling.last / cooling.first, done) * thaw
            rates.end = pressure * temperature
            if eases:
                self.plan.set_ramp(RAMP * self.shop.total_fee / self.shop.total_length / thaw)
            self.plan.weigh(rates)
            (<Group>self.groups[0]).watches = self.group_count == 1 and not tidies
            if self.moves is not None:
                self.moves.take_turn(self.turn, temperature)
            elif self.group_count == 1:
                self.regroup(temperature)
                self.wander(0)
            else:
                self.regroup(temperature)
                self.run.divide(<Task>Cooler.wander, <void*>self, self.group_count, self.turn * self.group_count)
            self.run.work += self.turn * (self.group_count == 1) + 5 * self.n
            if not tidies and self.plan.cost() < (self.best.cost if self.best.found() else self.least) - 0.5:
                self.keep()
            done = (self.run.time() - started) / (TIME_MARGIN * seconds)
            if not cooling.seconds:  # if the time runs out first, it must still end cold
                done = max((self.run.work - began) / cooling.work, 2 * done - 1)
        self.plan.set_ramp(INFINITY)
        if self.moves is not None:
            self.moves.first, self.moves.last = 0, self.n
        self.spent, self.seconds = self.spent + self.run.work - began + 1, self.seconds + self.run.time() - started
        self.run.enter(outer)

    cdef void regroup(self, double temperature) noexcept nogil:
        cdef int* group_of = self.shuffled + self.m
        cdef const Sequence* line
        cdef int index, other, job
        for index in range(self.m if self.group_count > 1 else 0):
            other = <int>(self.run.uniform() * (index + 1))
            self.shuffled[index], self.shuffled[other] = self.shuffled[other], self.shuffled[index]
        for index in range(self.group_count):
            (<Group>self.groups[index]).begin(temperature, self.run.random_bits())
        for index in range(self.m):
            group_of[self.shuffled[index]] = index % self.group_count
            (<Group>self.groups[index % self.group_count]).add_machine(self.shuffled[index])
        for index in range(self.n):
            job = self.relatives[index]
            line, self.owners[job] = &self.plan.lines[self.plan.places[job].machine], -1
            if line.fixed <= self.plan.places[job].index < last_free(line):
                self.owners[job] = group_of[line.machine]
                (<Group>self.groups[self.owners[job]]).add_job(job)

    cdef void wander(self, int number) noexcept nogil:
        take_turn(<Group>self.groups[number], self.turn, self.delay)


cdef void take_turn(Group group, int64_t work, double delay) noexcept nogil:
    """Each move has its share of the effort."""
    cdef double ruining = (BATCH_RUINING if group.shop.batches else RUINING) if group.plan.is_local else 0
    cdef double chaining = CHAINING / group.m if group.successors.jobs else 0
    cdef int64_t ruined = 0, chained = 0, before
    while group.work < work and group.count:
        before = group.work
        if ruined < ruining * before:
            ruin_and_recreate(group)
            ruined += group.work - before
        elif chained < chaining * before:
            follow_chain(group, group.allowance(group.random_bits()), delay)
            chained += group.work - before
        else:
            exchange_blocks(group)
