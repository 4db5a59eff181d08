"""The capacity bound on several machines: each job takes the machine and the time that cost it least.

Prices are for working time. They are never negative, and end at a horizon of their own. All values are exact 64-bit
integers.
"""

cimport cython
from libc.stdint cimport INT64_MAX, int64_t
from libc.string cimport memcpy, memset

from .capacity cimport Grid, State, least_priced, paid_by
from .heuristics cimport Annealer
from .model cimport (
    LATE, Job, MachineKind, Part, Problem, breaks_before, cost_slope, elapsed, job_cost, least_cost_of, move_job,
    next_end, run_length, scale_cost, slowness, unlimited, weight_of
)
from .runtime cimport Task, divide_up

cdef double SCALED_SUMS = 2.0 ** 59  # most that scaled costs, or payments, may add up to
cdef int STRETCHES_A_JOB = 6
cdef int64_t FEWEST_STRETCHES = 64
cdef int64_t MOST_CELLS = 3_000_000  # jobs times prices: the cost of one iteration
cdef double SMOOTHING_WEIGHT = 2
cdef int SUGGEST_EVERY = 25          # iterations between schedules made of the jobs' choices


@cython.final
cdef class ShopCapacity(ShopPricing):
    def __cinit__(self, Part _other, _rule):
        self.rows, self.smoothing = 1 if self.shop.kind_count == 1 else self.shop.m, SMOOTHING_WEIGHT

    cdef int64_t usual_stretches(self) noexcept nogil:
        cdef int64_t n = max(self.shop.n, 1)
        return max(min(STRETCHES_A_JOB * n // self.shop.m, MOST_CELLS // (n * self.rows)), FEWEST_STRETCHES)

    cdef bint open(self, int64_t horizon, int64_t most_stretches) noexcept nogil:
        cdef int n = self.shop.n, job
        self.lay_out(max(horizon, 1), most_stretches)
        self.state_bytes, self.scale = sizeof(State) + 8 * self.size(), 1 << 26
        cdef double spans = 2.0 * self.horizon * (n + self.shop.m)
        while self.scale > 1 and self.scale * (spans * (self.shop.total_weight + 1) + self.shop.ceiling) > SCALED_SUMS:
            self.scale //= 2
        self.price_limit = <int64_t>(SCALED_SUMS / spans)
        if not (
            self.reserve()
            and self.run.reserve(&self.free, self.shop.m, sizeof(int64_t))
            and self.run.reserve(&self.begins, self.rows, sizeof(int64_t))
            and self.run.reserve(&self.grids, 2 * (self.size() + self.rows), sizeof(int64_t))
            and self.run.reserve(&self.choices, n, sizeof(Choice))
        ):
            return False
        self.count = n
        for job in range(n):
            self.members[job] = job
        return True

    cdef void price_by_schedule(self, State* state, const int* schedule) noexcept nogil:
        """Price each time by what a delay then costs the jobs that follow it."""
        cdef double* values = self.ascent.point
        cdef const MachineKind* kind
        cdef int first = 0, machine, place, count, job, row, stretch
        cdef double share
        cdef int64_t end
        memset(values, 0, self.size() * sizeof(double))
        for machine in range(self.shop.m):
            kind, row = &self.shop.kinds[self.shop.kind_of[machine]], self.row_of(machine)
            count, end = run_length(schedule, first, self.best.size), 0
            share = slowness(&kind.breaks, self.shop.total_length // self.m) * self.rows / self.m
            for place in range(first, first + count):
                job = schedule[place]
                end = next_end(<Problem>kind.problem, schedule[place - 1] if place > first else -1, job, end)
                stretch = min((end - kind.jobs[job].length // 2) // self.width, self.stretches - 1)
                values[row * self.stretches + stretch] += cost_slope(&kind.jobs[job], end) * share
            first += count + 1
        for place in range(self.size() - 1, 0, -1):
            values[place - 1] += values[place] if place % self.stretches else 0
        self.set_prices(state, values)

    cdef int64_t evaluate(self, State* state) noexcept nogil:
        # A machine runs one job at a time, so the jobs pay at most for all the time that each one has left.
        cdef int64_t* own
        cdef int64_t total = 0
        cdef int row, index, machine
        cdef Grid grid
        for row in range(self.rows):
            own, self.begins[row] = self.grids + 2 * (self.stretches + 1) * row, unlimited()
            memcpy(own, self.prices(state) + row * self.stretches, self.stretches * sizeof(int64_t))
            for index in range(self.stretches):
                own[self.stretches + 2 + index] = own[self.stretches + 1 + index] + self.width * own[index]
        for machine in range(self.shop.m):
            row = self.row_of(machine)
            grid, self.begins[row] = self.grid(row), min(self.begins[row], self.free[machine])
            total -= paid_by(&grid, self.horizon) - paid_by(&grid, min(self.free[machine], self.horizon))
        self.overdue = 0
        if self.run.share(<Task>ShopCapacity.choose, <void*>self, self.count, 60 * self.rows + self.size()):
            return 0
        for index in range(self.count):
            total += self.choices[self.members[index]].cost
            self.overdue = min(self.overdue + self.choices[self.members[index]].overdue, unlimited())
        return total

    cdef void choose(self, int index) noexcept nogil:
        cdef int job = self.members[index], row
        cdef Choice best = Choice(INT64_MAX, unlimited(), -1, -2), beyond = best
        cdef const MachineKind* kind
        cdef Job data
        cdef Grid grid
        cdef int64_t soonest, cost, start = 0, dropped = 0
        for row in range(self.rows):
            kind = &self.shop.kinds[self.shop.kind_of[row]]
            data = kind.jobs[job]
            soonest = max(data.earliest if self.apart else kind.firsts[job], self.begins[row] + data.length)
            if not kind.eligible[job] or self.begins[row] == unlimited() or soonest > data.latest:
                continue
            if data.latest > self.horizon:
                cost = least_cost_of(kind, job, max(soonest, self.horizon + 1), data.latest) + kind.charges[job]
                if cost < beyond.overdue:
                    beyond = Choice(0, cost, max(soonest, self.horizon + 1) - data.length, -1)
            if soonest <= self.horizon:
                grid, dropped = self.grid(row), move_job(&data, 0, self.horizon)
                scale_cost(&data, self.scale, 0)
                cost = self.least_on(kind, job, &grid, data, soonest, &start) + kind.charges[job] * self.scale
                if cost < best.cost:
                    best = Choice(cost, dropped, start, row)
        if best.row < 0:
            best = beyond if beyond.row == -1 else Choice(0, unlimited(), -1, -2)
        elif beyond.overdue - dropped < divide_up(best.cost, self.scale):
            best = Choice((beyond.overdue - dropped) * self.scale, dropped, beyond.start, -1)
        self.choices[job] = best

    cdef inline int64_t least_on(self, const MachineKind* kind, int job, const Grid* grid, Job data, int64_t soonest,
                                 int64_t* start) noexcept nogil:
        """The least priced cost of a job whose `data` are scaled. Between two breaks, it has the usual two lines."""
        cdef int64_t latest = min(data.latest, self.horizon), least = INT64_MAX, jump = data.lines[<int>LATE].jump
        cdef int64_t due = kind.jobs[job].due, last, cost, where = 0
        if not (kind.breaks.count and weight_of(&data) and due < latest):
            return least_priced(self.kernels, grid, &data, soonest - data.length, latest - data.length, start)
        cdef int passed = breaks_before(&kind.breaks, max(soonest, due))
        while soonest <= latest:
            last = min(kind.breaks.begins[passed], latest)
            if last > due:
                cost = kind.breaks.lost[passed] - (kind.dated[job].due - due)  # since its due date
                data.lines[<int>LATE].jump = jump + weight_of(&data) * cost
            if job_cost(&data, soonest) >= least:  # no price is negative
                break
            cost = least_priced(self.kernels, grid, &data, soonest - data.length, last - data.length, &where)
            if cost < least:
                least, start[0] = cost, where
            soonest, passed = last + 1, passed + 1
        return least

    cdef int64_t to_bound(self, int64_t value) noexcept nogil:
        if self.overdue == unlimited():
            return unlimited()
        return max(self.overdue + divide_up(value, self.scale), 0)

    cdef void find_subgradient(self, const State* state) noexcept nogil:
        cdef const Choice* choice
        cdef int index, job
        for index in range(self.m):
            self.add_load(self.row_of(index), min(self.free[index], self.horizon), self.horizon, -1)
        for index in range(self.count):
            job = self.members[index]
            choice = &self.choices[job]
            if choice.row >= 0:
                self.add_load(choice.row, choice.start,
                              choice.start + self.shop.kinds[self.shop.kind_of[choice.row]].jobs[job].length, 1)
        self.sum_loads()

    cdef double job_span(self) noexcept nogil:
        return max(self.shop.total_length / <double>(self.width * self.n), 1)

    cdef int64_t start_of(self, int job) noexcept nogil:
        """When its choice begins. One past the horizon is taken to be on the first machine."""
        return elapsed(self.shop.breaks_of(max(self.choices[job].row, 0)), self.choices[job].start + 1) - 1

    cdef bint advise(self, Annealer annealer, int64_t iteration) noexcept nogil:
        if iteration % SUGGEST_EVERY == 0:
            self.suggest(annealer)
        return iteration % SUGGEST_EVERY == 0

    cdef void suggest(self, Annealer annealer) noexcept nogil:
        """Make a schedule of the last choices, and leave it with the annealer."""
        cdef int job
        for job in range(self.shop.n):
            annealer.dispatcher.keys[job] = self.start_of(job)
            annealer.cooler.schedule[job] = max(self.choices[job].row, -1) if self.rows > 1 else -1
        annealer.dispatcher.dispatch(annealer.cooler.schedule)
        annealer.cooler.keep()
