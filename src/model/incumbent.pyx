"""The best schedule so far."""

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy, memmove

from .runtime cimport Run


cdef int64_t cost_with_breaks(const MachineKind* kind, const int* jobs, int count) noexcept nogil:
    """A job of no length may be released during a break. It then ends within that, and holds back the next."""
    cdef const Job* data
    cdef int64_t cost = 0, time = 0, end = 0
    cdef int index
    for index in range(count):
        data = &kind.dated[jobs[index]]
        time = next_end(<Problem>kind.problem, jobs[index - 1] if index else -1, jobs[index], time)
        end = max(end, elapsed(&kind.breaks, time), data.earliest)
        if end > data.latest:
            return unlimited()
        cost += job_cost(data, end)
    return cost


@cython.final
cdef class Incumbent(Bounds):
    def __cinit__(self, Run run, Problem problem, Shop shop):
        self.problem, self.shop, self.job_count = problem, shop, problem.n if shop is None else shop.n
        self.size = self.job_count + (0 if shop is None else shop.m - 1)
        if shop is not None and shop.links is not None:
            self.size = 2 * shop.n
        self.sequence = <int*>copy_of(run, NULL, self.size, sizeof(int))
        self.scratch = <uint64_t*>copy_of(run, NULL, self.job_count // 64 + 2, sizeof(uint64_t))
        if shop is None:
            self.begin_on_one()
        else:
            self.begin_on_several()
        self.timings = <void**>copy_of(run, NULL, len(self.kept_timings), sizeof(void*))
        for kind, timing in enumerate(self.kept_timings):
            self.timings[kind] = <void*>timing

    cdef int begin_on_one(self) except -1:
        cdef Problem problem = self.problem
        cdef int job
        self.timing, self.ends = Timing(problem), <int64_t*>copy_of(self.run, NULL, problem.n, sizeof(int64_t))
        self.kept_timings = [self.timing]
        for job in range(problem.n):
            self.sequence[job] = job
            self.ends[job] = min(problem.jobs[job].latest, problem.horizon)
        if not problem.simple:
            sort_in_order(problem, self.sequence, self.ends)
        self.cost = self.timing.schedule(self.sequence, self.ends)
        self.upper = min(self.cost, problem.ceiling)
        return 0

    cdef int begin_on_several(self) except -1:
        cdef int kind
        self.kept_timings = [Timing(<Problem>self.shop.kinds[kind].problem) for kind in range(self.shop.kind_count)]
        self.upper = self.shop.ceiling
        if self.shop.links is not None:
            self.ends = <int64_t*>copy_of(self.run, NULL, self.shop.n, sizeof(int64_t))
            self.slots = <Resource*>copy_of(self.run, NULL, self.shop.m + self.shop.links.tool_count, sizeof(Resource))
        return 0

    cdef bint offer(self, const int* sequence) noexcept nogil:
        """Keep a schedule if it is feasible and better."""
        if self.shop is not None:
            return self.offer_to_several(sequence) if self.shop.links is None else self.offer_list(sequence)
        cdef int64_t cost = self.timing.score(sequence, self.problem.n)
        self.run.work += self.timing.work
        if cost >= self.cost + self.takes_ties or not keeps_order(self.problem, sequence, self.problem.n, self.scratch):
            return False
        memcpy(self.sequence, sequence, self.problem.n * sizeof(int))
        if not self.problem.simple:
            self.timing.schedule(self.sequence, self.ends)
        self.improve(cost)
        return True

    cdef bint offer_to_several(self, const int* schedule) noexcept nogil:
        cdef int64_t cost = 0, end = 0, makespan = 0
        cdef int first = 0, machine, count
        for machine in range(self.shop.m):
            count = run_length(schedule, first, self.size)
            cost += self.cost_on(machine, schedule + first, count, &end)
            if cost >= self.cost + self.takes_ties:
                return False
            first, makespan = first + count + 1, max(makespan, end)
        memmove(self.sequence, schedule, self.size * sizeof(int))
        self.makespan = makespan
        self.improve(cost)
        return True

    cdef bint offer_list(self, const int* schedule) noexcept nogil:
        cdef int64_t cost = self.cost_of_list(schedule, self.cost + self.takes_ties)
        cdef int job
        if cost == unlimited():
            return False
        memmove(self.sequence, schedule, self.size * sizeof(int))
        self.makespan = 0
        for job in range(self.shop.n):
            self.makespan = max(self.makespan, self.ends[job])
        self.improve(cost)
        return True

    cdef int64_t cost_of_list(self, const int* schedule, int64_t limit) noexcept nogil:
        """It is `unlimited` if the list is not feasible, or costs as much as the limit."""
        cdef int64_t cost = 0, ready
        cdef int n = self.shop.n, index, job
        cdef Timed times
        clear_slots(self.shop, self.slots)
        for job in range(n):
            self.ends[job] = unlimited()
        self.run.work += 20 * n
        for index in range(n):
            job = schedule[index]
            ready = self.shop.links.ready(self.shop.jobs, job, self.ends)
            if ready >= unlimited() or not may_run(self.shop, self.slots, schedule[n + job], job):
                return unlimited()
            times = timed(self.shop, self.slots, schedule[n + job], job, ready)
            cost += job_cost(&self.shop.jobs[job], times.end) + self.shop.setup_weight * times.setup
            if times.end > self.shop.jobs[job].latest or cost >= limit:
                return unlimited()
            occupy(self.shop, self.slots, schedule[n + job], job, times.end)
            self.ends[job] = times.end
        return cost

    cdef int64_t cost_on(self, int machine, const int* jobs, int count, int64_t* end) noexcept nogil:
        """Of some jobs in this order, at their best timing, or `unlimited`. Sets the soonest end that is as cheap."""
        cdef int kind = self.shop.kind_of[machine], index
        cdef int64_t setups = 0
        for index in range(count):
            if not self.shop.kinds[kind].eligible[jobs[index]]:
                return unlimited()
            setups += self.shop.setup_cost(&self.shop.kinds[kind], jobs[index - 1] if index else -1, jobs[index])
        if not may_begin(&self.shop.kinds[kind], jobs, count, self.scratch):
            return unlimited()
        cdef int64_t cost = (<Timing>self.timings[kind]).cost(jobs, count, 0)
        self.run.work += (<Timing>self.timings[kind]).work
        if cost < unlimited():
            end[0] = (<Timing>self.timings[kind]).spans[(<Timing>self.timings[kind]).count - 1].last
            if self.shop.kinds[kind].breaks.count:
                cost = cost_with_breaks(&self.shop.kinds[kind], jobs, count)
        return min(cost + setups, unlimited())

    cdef dict outcome(self):
        return self.figures(self.sequence, self.size)
