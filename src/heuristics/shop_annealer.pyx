"""Simulated annealing across machines. Its one move exchanges two blocks of jobs, of which one may be empty."""

cimport cython
from libc.math cimport INFINITY, log, pow
from libc.stdint cimport INT64_MAX, int64_t, uint64_t
from libc.string cimport memcpy

from .model cimport (
    NEXT_MACHINE, Job, MachineKind, Pair, Part, Problem, fee_of, job_cost, may_begin, next_end, run_length,
    steepness_of, unlimited
)
from .runtime cimport HEURISTIC, RUNNING, TIME_LIMIT, Phase, sort_by

# Moves for each job. The first run is short, and each later one twice as long.
cdef int64_t FIRST_MOVES = 300
cdef int64_t POLISH_MOVES = 1000
cdef int64_t DESCENT_MOVES = 3000
cdef int64_t MOST_STEPS = 60_000  # jobs times a machine's jobs, past which those are cut, as a move retimes a machine
# Temperatures, as shares of the heat.
cdef double[3] HOT = [0.05, 0.2, 0.8]  # at which runs begin, in turn: changeovers need the hottest
cdef double COOL = 0.02
cdef double COLD = 0.003  # at which they end
cdef int STAGES = 32
cdef double PRESSURE = 3  # temperatures that a mean job's time costs, or moves that are free would waste all slack
cdef int64_t PARTING_WORK = 10_000_000  # on less setup time, once a time limit has passed
cdef double SHARE = 0.1   # of a solve's effort


cdef inline int* append(int* to, const int* jobs, int count) noexcept nogil:
    memcpy(to, jobs, count * sizeof(int))
    return to + count


cdef inline int place_at(const Sequence* line, int64_t time) noexcept nogil:
    """How many jobs have ended by then."""
    cdef int low = 0, size = line.count + 1, half
    while size > 1:
        half = size // 2
        low += half * (line.ends[low + half] <= time)
        size -= half
    return low


@cython.final
cdef class ShopAnnealer(Part):
    def __cinit__(self, Part _other, bint enabled):
        cdef double n = max(self.shop.n, 1)
        self.enabled, self.jobs = enabled, <int64_t>min(n, MOST_STEPS * self.shop.m / n + 1)
        self.moves, self.until = FIRST_MOVES * self.jobs, INT64_MAX
        self.overrun = self.shop.total_weight + self.shop.total_fee + self.shop.setup_weight * n + 1
        self.heat = (self.shop.total_weight * (self.shop.total_length / n) + self.shop.total_fee) / n + 1
        self.heat += self.shop.setup_weight * (self.shop.total_length / n) / 4

    cdef bint open(self) noexcept nogil:
        cdef int n = self.shop.n, machine
        if not (
            self.run.reserve(&self.lines, self.shop.m + 2, sizeof(Sequence))
            and self.run.reserve(&self.schedule, self.best.size, sizeof(int))
            and self.run.reserve(&self.order, n, sizeof(int))
            and self.run.reserve(&self.keys, n, sizeof(int64_t))
        ):
            return False
        for machine in range(self.shop.m + 2):
            if not (
                self.run.reserve(&self.lines[machine].jobs, n, sizeof(int))
                and self.run.reserve(&self.lines[machine].ends, n + 1, sizeof(int64_t))
                and self.run.reserve(&self.lines[machine].costs, n + 1, sizeof(double))
            ):
                return False
        self.least = INFINITY
        return True

    cdef void construct(self) noexcept nogil:
        """The best of three orders: by due date, by the last start that is on time, and by Smith's rule."""
        cdef const Job* job
        cdef int rule, index
        for rule in range(3 if self.enabled else 1):
            for index in range(self.shop.n):
                job = &self.shop.kinds[0].jobs[index]
                self.keys[index] = min(job.due, job.latest) - rule * job.length
                if rule == 2:
                    self.keys[index] = <int64_t>(1024 * log((job.length + 1) / (steepness_of(job) + fee_of(job) + 1.0)))
            self.dispatch(NULL)
            if self.best.found() and self.run.poll():
                return
        for index in range(self.shop.m):
            if not (self.best.found() or (<Problem>self.shop.kinds[0].problem).may_wait or self.run.stop != RUNNING):
                self.bridge_releases(index)
        self.explore()

    cdef void bridge_releases(self, int bridge) noexcept nogil:
        """Where no machine may wait: by release date, and with one machine kept busy until the last release."""
        cdef const MachineKind* kind = &self.shop.kinds[self.shop.kind_of[bridge]]
        cdef int index, job
        cdef int64_t needed = 0
        for job in range(self.shop.n):
            self.keys[job] = kind.jobs[job].earliest - kind.jobs[job].length
        self.sort()
        for index in range(self.shop.n - 1, -1, -1):
            job = self.order[index]
            self.keys[job] = needed  # the end from which the machine can run all later jobs by itself
            if kind.eligible[job]:
                needed = max(needed, kind.jobs[job].earliest) - kind.jobs[job].length
        self.deal(NULL, bridge)

    cdef void dispatch(self, const int* machines) noexcept nogil:
        """In the order of `keys`, give each job to its machine or, with NULL or -1, to where it ends soonest."""
        self.sort()
        self.deal(machines, -1)

    cdef void sort(self) noexcept nogil:
        """Fill `order` by `keys`, as nearly as the precedences and the frozen jobs allow."""
        cdef const MachineKind* kind
        cdef int index, machine
        cdef Pair pair
        for index in range(self.shop.n):
            self.order[index] = index
        for machine in range(self.shop.kind_count):
            kind = &self.shop.kinds[machine]
            for index in range((<Problem>kind.problem).pair_count - 1, -1, -1):
                pair = (<Problem>kind.problem).pairs[index]
                self.keys[pair.first] = min(self.keys[pair.first], self.keys[pair.second] - 1)
            for index in range(kind.head_count):
                self.keys[kind.head[index]] = index - 2 * unlimited()
        sort_by(self.order, self.shop.n, self.keys)

    cdef void deal(self, const int* machines, int bridge) noexcept nogil:
        """The machine `bridge`, unless that is -1, takes each job whose key it has not reached, or no other can."""
        cdef const MachineKind* kind
        cdef Sequence* line
        cdef int index, job, machine, chosen
        cdef int64_t end, score, least, chosen_end = 0
        for machine in range(self.shop.m):
            self.lines[machine].count = 0
        for index in range(self.shop.n):
            job, least, chosen = self.order[index], INT64_MAX, 0
            for machine in range(self.shop.m):
                line, kind = &self.lines[machine], &self.shop.kinds[self.shop.kind_of[machine]]
                if kind.eligible[job] and not (machines and machines[job] not in (-1, machine)):
                    end = next_end(<Problem>kind.problem, line.jobs[line.count - 1] if line.count else -1, job,
                                   line.ends[line.count])
                    score = end + (unlimited() if bridge >= 0 and end < kind.jobs[job].earliest else 0)
                    if machine == bridge and line.ends[line.count] < self.keys[job]:
                        score = -1
                    if score < least:
                        least, chosen, chosen_end = score, machine, end
            line = &self.lines[chosen]
            line.jobs[line.count], line.ends[line.count + 1] = job, chosen_end
            line.count += 1
        self.load(NULL)
        self.keep()

    cdef void load(self, const int* schedule) noexcept nogil:
        """Time the lines: as they stand, or as in a schedule."""
        cdef int first = 0, machine
        cdef Sequence* line
        self.total = 0
        for machine in range(self.shop.m):
            line = &self.lines[machine]
            if schedule:
                line.count = run_length(schedule, first, self.best.size)
                append(line.jobs, schedule + first, line.count)
                first += line.count + 1
            line.cost = self.time_line(<Problem>self.shop.kinds[self.shop.kind_of[machine]].problem, machine, line, 0,
                                       INFINITY)
            self.total += line.cost

    cdef void keep(self) noexcept nogil:
        """Offer the lines. While no schedule is feasible, the one that overruns least stands in."""
        cdef int* end = self.schedule
        cdef int machine
        cdef int64_t makespan = 0
        for machine in range(self.shop.m):
            if machine:
                end[0], end = NEXT_MACHINE, end + 1
            end = append(end, self.lines[machine].jobs, self.lines[machine].count)
            makespan = max(makespan, self.lines[machine].ends[self.lines[machine].count])
        if not self.best.offer(self.schedule) and not self.best.found() and self.total < self.least:
            append(self.best.sequence, self.schedule, self.best.size)
            self.best.makespan = makespan
        self.least = min(self.least, self.total)
        self.run.work += 10 * self.shop.n

    cdef void catch_up(self) noexcept nogil:
        while self.enabled and self.run.stop == RUNNING and self.spent < SHARE * self.run.work:
            self.explore()

    cdef void explore(self) noexcept nogil:
        """One run, from the best schedule."""
        self.load(self.best.sequence)
        self.anneal(self.moves, HOT[self.runs % 3], COLD)
        self.runs, self.moves = self.runs + 1, 2 * self.moves

    cdef void polish(self, bint lines) noexcept nogil:
        """A short, cool run: from the lines as they stand, or from the best schedule."""
        self.load(NULL if lines else self.best.sequence)
        self.anneal((FIRST_MOVES // 3 if lines else POLISH_MOVES) * self.jobs, COOL, COLD)

    cdef void descend(self, int64_t moves=DESCENT_MOVES) noexcept nogil:
        """Improve the best schedule, by moves that make it no dearer."""
        self.load(self.best.sequence)
        self.anneal(moves * self.jobs, 0.01 / self.heat, 0.01 / self.heat)

    cdef void tidy(self) noexcept nogil:
        """Once the run is over, look briefly for a schedule of the same cost that spends less time on setups."""
        self.run.uninterruptible = True
        self.until = self.run.work + PARTING_WORK if self.run.stop == TIME_LIMIT else INT64_MAX
        self.descend(FIRST_MOVES)
        self.run.uninterruptible, self.best.takes_ties = False, True
        self.keep()

    cdef void anneal(self, int64_t moves, double hottest, double coldest) noexcept nogil:
        """From the lines as they stand."""
        cdef Phase outer = self.run.enter(HEURISTIC)
        cdef int64_t began = self.run.work, _move
        cdef double temperature
        cdef int stage
        for stage in range(STAGES if self.enabled else 0):
            temperature = self.heat * hottest * pow(coldest / hottest, stage / (STAGES - 1.0))
            self.pressure = PRESSURE * temperature * self.shop.n / max(self.shop.total_length, 1)
            for _move in range(moves // STAGES):
                if self.run.spend(100) or self.run.work > self.until:
                    break
                self.try_move(-temperature * log(1 - self.run.uniform()))
                if self.total < (self.best.cost if self.best.found() else self.least) - 0.5:
                    self.keep()
            self.load(NULL)  # sums in floating point drift
            if self.run.spend(0) or self.run.work > self.until:
                break
        self.spent += self.run.work - began + 1
        self.run.enter(outer)

    cdef void try_move(self, double allowed) noexcept nogil:
        """Most are between places that are near in time."""
        cdef uint64_t bits = self.run.random_bits(), more = self.run.random_bits()
        cdef int machine = 0, place = (bits & 0xFFFFFFFFULL) * self.shop.n >> 32, style = bits >> 32 & 31
        cdef int target = (more & 0xFFFFULL) * self.shop.m >> 16, offset = (more >> 16 & 3) + (more >> 18 & 3) - 3
        while place >= self.lines[machine].count:
            place -= self.lines[machine].count
            machine += 1
        cdef const MachineKind* kind = &self.shop.kinds[self.shop.kind_of[target]]
        cdef const Sequence* line = &self.lines[target]
        cdef int job = self.lines[machine].jobs[place], other
        if not kind.eligible[job]:
            target, line = machine, &self.lines[machine]
        if style < 4:
            other = (more >> 32) * (line.count + 1) >> 32
        else:
            other = place_at(line, kind.jobs[job].due if style < 8 else self.lines[machine].ends[place])
            other = min(max(other + offset * (style < 31), 0), line.count)
        cdef int[8] sizes = [1, 1, 1, 1, 1, 2, 3, -1]
        cdef int[8] other_sizes = [0, 0, 0, 1, 1, 1, 2, -1]
        if style == 31 and target != machine:  # the two machines' tails
            self.exchange(Block(machine, place, self.lines[machine].count - place),
                          Block(target, other, line.count - other), allowed)
        else:
            self.exchange(self.block_at(machine, place, sizes[bits >> 40 & 7]),
                          self.block_at(target, other, other_sizes[bits >> 43 & 7]), allowed)

    cdef inline Block block_at(self, int machine, int first, int count) noexcept nogil:
        """A count of -1 asks for the batch around that place or, with no setups, for one job."""
        cdef const Sequence* line = &self.lines[machine]
        cdef const MachineKind* kind = &self.shop.kinds[self.shop.kind_of[machine]]
        cdef const int* family = (<Problem>kind.problem).family
        cdef int last = min(first + (count if count >= 0 else 1), line.count)
        if count < 0 and first < last and (<Problem>kind.problem).changes:
            while first and family[line.jobs[first - 1]] == family[line.jobs[first]]:
                first -= 1
            while last < line.count and family[line.jobs[last]] == family[line.jobs[first]]:
                last += 1
        return Block(machine, first, last - first)

    cdef bint exchange(self, Block one, Block other, double allowed) noexcept nogil:
        """If that adds no more than is allowed to the cost."""
        cdef Block[2] blocks = [one, other]
        cdef int sides = 1 + (one.machine != other.machine), side, index
        cdef const Sequence* line
        cdef const MachineKind* kind
        cdef Sequence* trial
        cdef const int* incoming
        cdef int* end
        if sides == 1 and 2 * other.first + other.count < 2 * one.first + one.count:
            blocks[0], blocks[1] = other, one
        if sides == 1 and blocks[0].first + blocks[0].count > blocks[1].first:
            return False
        for side in range(sides):
            line = &self.lines[blocks[side].machine]
            allowed += line.cost + self.pressure * line.ends[line.count]
        for side in range(sides):
            one, other = blocks[side], blocks[1 - side]
            line, trial = &self.lines[one.machine], &self.lines[self.shop.m + side]
            kind = &self.shop.kinds[self.shop.kind_of[one.machine]]
            incoming = self.lines[other.machine].jobs + other.first
            for index in range(other.count):
                if not kind.eligible[incoming[index]]:
                    return False
            end = append(append(trial.jobs, line.jobs, one.first), incoming, other.count)
            index = one.first + one.count
            if sides == 1:
                end = append(append(end, line.jobs + index, other.first - index), line.jobs + one.first, one.count)
                index = other.first + other.count
            trial.count = append(end, line.jobs + index, line.count - index) - trial.jobs
            if not may_begin(kind, trial.jobs, trial.count, self.best.scratch):
                return False
            trial.ends[one.first], trial.costs[one.first] = line.ends[one.first], line.costs[one.first]
            trial.cost = self.time_line(<Problem>kind.problem, one.machine, trial, one.first, allowed)
            allowed -= trial.cost + self.pressure * trial.ends[trial.count]
            if allowed < 0:
                return False
        for side in range(sides):
            self.adopt(blocks[side].machine, &self.lines[self.shop.m + side], blocks[side].first)
        return True

    cdef inline double time_line(self, Problem problem, int machine, Sequence* line, int first,
                                 double most) noexcept nogil:
        """Its cost, from what is known of its first jobs; or else anything above `most`."""
        cdef const Job* job
        cdef bint slides = problem.waits and problem.early
        cdef int64_t end = line.ends[first], cost
        cdef double total = line.costs[first]
        cdef int place, previous = line.jobs[first - 1] if first else -1
        for place in range(first, line.count):
            job = &problem.jobs[line.jobs[place]]
            if self.shop.setup_weight:
                total += self.shop.setup_cost(&self.shop.kinds[self.shop.kind_of[machine]], previous, line.jobs[place])
            end, previous = next_end(problem, previous, line.jobs[place], end), line.jobs[place]
            total += job_cost(job, max(end, job.due) if slides else end)
            if problem.limited:
                total += self.overrun * (max(end - job.latest, 0) + max(job.earliest - end, 0))
            line.ends[place + 1], line.costs[place + 1] = end, total
        self.run.work += 2 * (line.count - first) + (2 * line.count * problem.words if problem.before else 0)
        if slides and total <= most:
            cost = self.best.cost_on(machine, line.jobs, line.count, &end)
            return cost if cost < unlimited() else total + self.shop.ceiling
        return total

    cdef inline void adopt(self, int machine, Sequence* trial, int first) noexcept nogil:
        cdef Sequence* line = &self.lines[machine]
        self.total += trial.cost - line.cost
        line.jobs, trial.jobs = trial.jobs, line.jobs
        line.count, line.cost = trial.count, trial.cost
        memcpy(line.ends + first, trial.ends + first, (trial.count + 1 - first) * sizeof(int64_t))
        memcpy(line.costs + first, trial.costs + first, (trial.count + 1 - first) * sizeof(double))
