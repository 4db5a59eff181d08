"""The best schedule so far on several machines, and the base of every part that works on them."""

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memmove

from .kernels cimport chosen_kernels
from .model cimport Bounds, Problem, Timing, unlimited
from .runtime cimport Run, Trail


@cython.final
cdef class Plan(Bounds):
    def __cinit__(self, Run run, Shop shop):
        cdef int kind
        self.shop, self.job_count, self.size, self.upper = shop, shop.n, shop.n + shop.m - 1, shop.ceiling
        self.timings = [Timing(<Problem>shop.kinds[kind].problem) for kind in range(shop.kind_count)]
        self.schedule = <int*>zeroed(run, self.size, sizeof(int))
        self.scratch = <uint64_t*>zeroed(run, shop.words + 1, sizeof(uint64_t))
        self.timing = <void**>zeroed(run, shop.kind_count, sizeof(void*))
        for kind in range(shop.kind_count):
            self.timing[kind] = <void*>self.timings[kind]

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
        cdef int64_t cost = (<Timing>self.timing[kind]).cost(jobs, count, 0)
        self.run.work += (<Timing>self.timing[kind]).work
        if cost < unlimited():
            end[0] = (<Timing>self.timing[kind]).spans[(<Timing>self.timing[kind]).count - 1].last
        return min(cost + setups, unlimited())

    cdef bint offer(self, const int* schedule) noexcept nogil:
        """Keep a schedule if it is feasible and better."""
        cdef int64_t cost = 0, end = 0, makespan = 0
        cdef int first = 0, machine, count
        for machine in range(self.shop.m):
            count = run_length(schedule, first, self.size)
            cost += self.cost_on(machine, schedule + first, count, &end)
            if cost >= self.cost + self.takes_ties:
                return False
            first, makespan = first + count + 1, max(makespan, end)
        memmove(self.schedule, schedule, self.size * sizeof(int))
        self.makespan = makespan
        self.improve(cost)
        return True

    cdef dict outcome(self):
        return self.figures(self.schedule, self.size)


cdef class ShopPart:
    def __cinit__(self, ShopPart other, *_arguments, **_options):
        if other is not None:
            self.shop, self.run, self.best = other.shop, other.run, other.best
            self.trail, self.kernels = other.trail, other.kernels


cpdef ShopPart first_shop_part(Shop shop, dict limits=None):
    """Begin a run."""
    cdef ShopPart part = ShopPart(None)
    part.shop, part.run, part.trail, part.kernels = shop, Run(), Trail(), chosen_kernels()
    part.best = Plan(part.run, shop)
    part.best.limit(limits)
    return part
