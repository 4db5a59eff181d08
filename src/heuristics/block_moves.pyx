"""Local search where a move can shift all later jobs, or break a window or a precedence.

A move exchanges two neighbouring stretches of the sequence, or two jobs. It is first estimated in constant time, from
sums of slopes, and the few that promise a gain are then timed. Costs are floats, as fines could overflow integers.
"""

cimport cython
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from .kernels cimport int64_t
from .model cimport Job, cost_slope, fee_of, unlimited

cdef int LONGEST_BLOCK = 2        # jobs in the shorter of two stretches
cdef int LONGEST_SETUP_BLOCK = 16  # with setups, good neighbours must be able to move together


@cython.final
cdef class BlockMoves(LocalSearch):
    cdef bint open(self) noexcept nogil:
        self.fine = self.problem.total_weight + self.problem.total_fee + 1.0
        return (
            self.run.reserve(&self.slots, self.problem.n + 1, sizeof(Slot))
            and self.run.reserve(&self.spare, self.problem.n, sizeof(int))
            and self.run.reserve(&self.ends, self.problem.n, sizeof(int64_t))
        )

    cdef double score(self, const int* sequence) noexcept nogil:
        self.sequence = <int*>sequence
        self.measure(0)
        return self.slots[self.problem.n].costs

    cdef void measure(self, int first) noexcept nogil:
        """Time the sequence, which has changed from `first` on."""
        cdef Slot* slot
        cdef const Job* data
        cdef int n = self.problem.n, place, job, previous
        cdef bint chooses = self.problem.waits and self.problem.early
        cdef int64_t time, gap
        if chooses:
            first, chooses = 0, self.best.timing.schedule(self.sequence, self.ends) < unlimited()
            self.run.work += self.best.timing.work
        previous = self.sequence[first - 1] if first else -1
        time = self.slots[first - 1].end if first else 0
        for place in range(first, n):
            slot, job = &self.slots[place], self.sequence[place]
            data = &self.problem.jobs[job]
            slot.end = self.ends[job] if chooses else self.end_after(previous, time, job)
            gap = slot.end - time - data.length - self.problem.setup(previous, job)
            slot.hold = slot.end if chooses and gap else 0
            slot.idle = gap + (self.slots[place - 1].idle if place else 0)
            slot[1].costs = slot.costs + self.cost_of(data, slot.end)
            slot[1].slopes = slot.slopes + cost_slope(data, slot.end) + self.fine * (
                (slot.end > data.latest) - (slot.end < data.earliest)
            )
            slot[1].fees = slot.fees + fee_of(data) * (slot.end > data.due)
            previous, time = job, slot.end
        self.slots[n - 1].block_end = n
        for place in range(n - 2, -1, -1):
            slot = &self.slots[place]
            slot.block_end = place + 1 if slot[1].idle > slot.idle else slot[1].block_end
        self.run.work += 8 * n

    cdef bint improve(self, int* sequence, int reach) noexcept nogil:
        cdef bint gained = False
        cdef int a
        self.sequence = sequence
        self.measure(0)
        for a in range(self.problem.n - 1):
            gained |= self.try_from(a, reach)
            if self.run.spend(10):
                return False
        return gained

    cdef bint try_from(self, int a, int reach) noexcept nogil:
        """Make the first move that gains, of those that start at place `a`."""
        cdef Stretch[3] parts
        cdef int limit = min(a + reach + 1, self.problem.n), m, b
        cdef int longest = min(LONGEST_SETUP_BLOCK if self.problem.changes else LONGEST_BLOCK, 1 + reach // 4)
        cdef bint stuck = False
        for m in range(a + 1, limit):
            for b in range(m + 1, (limit if m - a <= longest else min(m + longest, limit)) + 1):
                if self.blocks(a, m, self.sequence[b - 1]):
                    break
                parts[0], parts[1] = Stretch(m, b), Stretch(a, m)
                if self.attempt(parts, 2, a, b):
                    return True
            stuck = stuck or self.blocks(a, a + 1, self.sequence[m])
            if m > a + 1 and not stuck and not self.blocks(a, m, self.sequence[m]):
                parts[0], parts[1], parts[2] = Stretch(m, m + 1), Stretch(a + 1, m), Stretch(a, a + 1)
                if self.attempt(parts, 3, a, m + 1):
                    return True
        return False

    cdef inline bint blocks(self, int first, int last, int job) noexcept nogil:
        """Whether a job of those places must come before `job`."""
        cdef int place
        for place in range(first, last if self.problem.before else 0):
            if self.problem.precedes(self.sequence[place], job):
                return True
        return False

    cdef inline double estimate(self, Stretch stretch, int* previous, int64_t* time) noexcept nogil:
        """A hopeful figure for the change in a stretch's cost, were it to follow. Moves on to its last job."""
        cdef const Slot* slot = &self.slots[stretch.first]
        cdef const Slot* after = &self.slots[stretch.last]
        cdef const Slot* last = after - 1
        cdef int job = self.sequence[stretch.first]
        cdef int64_t end = self.end_after(previous[0], time[0], job), delay = end - slot.end
        cdef double change = self.cost_of(&self.problem.jobs[job], end) - (slot[1].costs - slot.costs)
        previous[0] = self.sequence[stretch.last - 1]
        if delay < 0:
            time[0] = last.end + delay
            return change + delay * (after.slopes - slot[1].slopes) - (after.fees - slot[1].fees)
        time[0] = last.end + max(delay - (last.idle - slot.idle), 0)
        return change + delay * (self.slots[min(slot.block_end, stretch.last)].slopes - slot[1].slopes)

    cdef inline bint attempt(self, const Stretch* stretches, int count, int a, int b) noexcept nogil:
        """Put the stretches, in this order, in places `a` to `b`, if that gains."""
        cdef int n = self.problem.n, previous = self.sequence[a - 1] if a else -1, index, filled = 0, size
        cdef int64_t time = self.start_of(a)
        cdef double change = 0
        self.run.work += 12
        for index in range(count):
            change += self.estimate(stretches[index], &previous, &time)
        if b < n:
            if self.slots[b].hold:
                time = max(time, self.start_of(b))
            change += self.estimate(Stretch(b, n), &previous, &time)
        if change > -0.5 or self.simulate(stretches, count, a, b) > -0.5 - 1e-12 * self.slots[n].costs:
            return False
        for index in range(count):
            size = stretches[index].last - stretches[index].first
            memcpy(self.spare + filled, self.sequence + stretches[index].first, size * sizeof(int))
            filled += size
        memcpy(self.sequence + a, self.spare, filled * sizeof(int))
        self.measure(a)
        return True

    cdef double simulate(self, const Stretch* stretches, int count, int a, int b) noexcept nogil:
        """The change in cost, under a timing that keeps the old choices to wait. May stop once it cannot gain."""
        cdef const Slot* slots = self.slots
        cdef int n = self.problem.n, previous = self.sequence[a - 1] if a else -1, index, place, job
        cdef int64_t time = self.start_of(a)
        cdef double total = slots[a].costs, old = slots[n].costs
        for index in range(count):
            for place in range(stretches[index].first, stretches[index].last):
                job = self.sequence[place]
                time, previous = self.end_after(previous, time, job), job
                if index and place != a:
                    time = max(time, slots[place].hold)
                total += self.cost_of(&self.problem.jobs[job], time)
            self.run.work += 5 * (stretches[index].last - stretches[index].first)
            if total >= old:
                return 0
        for place in range(b, n):
            job = self.sequence[place]
            time, previous = max(self.end_after(previous, time, job), slots[place].hold), job
            if time == slots[place].end or (time > slots[place].end and total >= slots[place].costs
                                            and not self.problem.early):
                return total - slots[place].costs
            total += self.cost_of(&self.problem.jobs[job], time)
            self.run.work += 5
        return total - old
