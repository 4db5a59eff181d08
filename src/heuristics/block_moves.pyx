"""Local search where a move can shift all later jobs, or break a window or a precedence.

A move exchanges two neighbouring stretches of the sequence, or two jobs. It is first estimated in constant time, from
sums of slopes, and the few that promise a gain are then timed. Costs are floats, as fines could overflow integers.
"""

cimport cython
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from .model cimport Job, Problem, cost_slope, fee_of, unlimited

cdef int LONGEST_BLOCK = 2        # jobs in the shorter of two stretches
cdef int LONGEST_SETUP_BLOCK = 16  # with setups, good neighbours must be able to move together


cdef bint breaks_order(Problem problem, const int* sequence, const Segment* stretches, int count) noexcept nogil:
    """Each stretch passes those that stood before it, and come after it in the list."""
    cdef int index, other, place, passed
    for index in range(count):
        for other in range(index + 1, count):
            for passed in range(stretches[other].first, min(stretches[other].last, stretches[index].first)):
                for place in range(stretches[index].first, stretches[index].last):
                    if problem.precedes(sequence[passed], sequence[place]):
                        return True
    return False


cdef void rearrange(int* sequence, int* spare, const Segment* stretches, int count, int first) noexcept nogil:
    """Put the stretches, in this order, in the places from `first` on."""
    cdef int filled = 0, index, size
    for index in range(count):
        size = stretches[index].last - stretches[index].first
        memcpy(spare + filled, sequence + stretches[index].first, size * sizeof(int))
        filled += size
    memcpy(sequence + first, spare, filled * sizeof(int))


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
        self.measure(0, self.problem.n)
        return self.slots[self.problem.n].costs

    cdef void measure(self, int first, int last) noexcept nogil:
        """Time the sequence, which has changed from `first` to before `last`."""
        cdef Slot* slot
        cdef Slot old, new
        cdef const Job* data
        cdef int n = self.problem.n, place, job, previous, stop = n, block_end
        cdef bint chooses = self.problem.waits and self.problem.early
        cdef int64_t time, gap
        if chooses:
            first, last, chooses = 0, n, self.best.timing.schedule(self.sequence, self.ends) < unlimited()
            self.run.work += self.best.timing.work
        previous = self.sequence[first - 1] if first else -1
        time = self.slots[first - 1].end if first else 0
        for place in range(first, n):
            slot, job = &self.slots[place], self.sequence[place]
            data = &self.problem.jobs[job]
            old = slot[1]
            old.end, old.idle = slot.end, slot.idle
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
            if place >= last and time == old.end:
                stop, new = place + 1, slot[1]
                new.idle = slot.idle
                break
        # From there on the times stand, and the sums only shift.
        for place in range(stop, n):
            slot = &self.slots[place]
            slot.idle += new.idle - old.idle
            slot[1].costs += new.costs - old.costs
            slot[1].slopes += new.slopes - old.slopes
            slot[1].fees += new.fees - old.fees
        for place in range(stop - 1, -1, -1):
            slot = &self.slots[place]
            block_end = place + 1 if place + 1 == n or slot[1].idle > slot.idle else slot[1].block_end
            if place < first - 1 and block_end == slot.block_end:
                break
            slot.block_end = block_end
        self.run.work += 12 * (stop - first) + 2 * (n - stop)

    cdef bint improve(self, int* sequence, int reach) noexcept nogil:
        cdef bint gained = False
        cdef int a
        self.score(sequence)
        for a in range(self.problem.n - 1):
            gained |= self.try_from(a, reach)
            if self.run.spend(10):
                return False
        return gained

    cdef bint try_from(self, int a, int reach) noexcept nogil:
        """Make the first move that gains, of those that start at place `a`."""
        cdef int limit = min(a + reach + 1, self.problem.n), m, b
        cdef int longest = min(LONGEST_SETUP_BLOCK if self.problem.changes else LONGEST_BLOCK, 1 + reach // 4)
        cdef double most = -0.5 - 1e-12 * self.cost()  # more than rounding can hide
        for m in range(a + 1, limit):
            for b in range(m + 1, (limit if m - a <= longest else min(m + longest, limit)) + 1):
                if self.problem.precedes(self.sequence[a], self.sequence[b - 1]):
                    break
                if self.exchange(a, m, b, most):
                    return True
            if m > a + 1 and self.swap(a, m, most):
                return True
        return False

    cdef inline bint exchange(self, int a, int m, int b, double most) noexcept nogil:
        """Of the places from `a` to `m` with those from there to `b`, if that costs less than `most` more."""
        cdef Segment[2] parts = [Segment(m, b), Segment(a, m)]
        return self.attempt(parts, 2, a, b, most)

    cdef inline bint swap(self, int a, int b, double most) noexcept nogil:
        """The same for two jobs with others between."""
        cdef Segment[3] parts = [Segment(b, b + 1), Segment(a + 1, b), Segment(a, a + 1)]
        return self.attempt(parts, 3, a, b + 1, most)

    cdef inline double estimate(self, Segment stretch, int* previous, int64_t* time) noexcept nogil:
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

    cdef inline bint attempt(self, const Segment* stretches, int count, int a, int b, double most) noexcept nogil:
        """Put the stretches, in this order, in places `a` to `b`, if that costs less than `most` more."""
        cdef int n = self.problem.n, previous = self.sequence[a - 1] if a else -1, index
        cdef int64_t time = self.start_of(a)
        cdef double change = 0
        self.run.work += 25
        for index in range(count):
            change += self.estimate(stretches[index], &previous, &time)
        if b < n:
            if self.slots[b].hold:
                time = max(time, self.start_of(b))
            change += self.estimate(Segment(b, n), &previous, &time)
        if change >= most or self.simulate(stretches, count, a, b, most) >= most:
            return False
        if self.problem.before and breaks_order(self.problem, self.sequence, stretches, count):
            return False
        rearrange(self.sequence, self.spare, stretches, count, a)
        self.measure(a, b)
        return True

    cdef double simulate(self, const Segment* stretches, int count, int a, int b, double most) noexcept nogil:
        """The change in cost, under a timing that keeps the old choices to wait. May stop once it reaches `most`."""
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
            self.run.work += 8 * (stretches[index].last - stretches[index].first)
            if total >= old + most:
                return most
        for place in range(b, n):
            job = self.sequence[place]
            time, previous = max(self.end_after(previous, time, job), slots[place].hold), job
            if time == slots[place].end or (
                time > slots[place].end and total >= slots[place].costs + most and not self.problem.early
            ):
                return total - slots[place].costs
            total += self.cost_of(&self.problem.jobs[job], time)
            self.run.work += 8
        return total - old
