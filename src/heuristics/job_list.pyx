"""A schedule of machines that wait for each other, timed; and what a change to a part of its list would cost.

A job keeps its machine. But among machines that differ only in when they are free, it takes the one that fits best.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t
from libc.string cimport memcpy, memmove

from .model cimport (
    Job, Link, MachineKind, Part, Resource, Timed, clear_slots, count_less, is_next, is_pooled, job_cost, may_run,
    occupy, timed, unlimited
)


@cython.final
cdef class JobList(Part):
    cdef bint open(self) noexcept nogil:
        cdef int n = self.n, count = 0, job, machine
        self.width, self.reach = self.m + self.shop.links.tool_count, self.shop.links.longest_lag
        self.overrun = self.shop.total_weight + self.shop.total_fee + <double>self.shop.setup_weight * n + 1
        self.reach += self.shop.longest * self.shop.has_setups
        if not (
            self.run.reserve(&self.order, n, sizeof(int)) and self.run.reserve(&self.positions, n, sizeof(int))
            and self.run.reserve(&self.placed, n, sizeof(Placed)) and self.run.reserve(&self.ends, n + 1, 8)
            and self.run.reserve(&self.plain, n, sizeof(Plain)) and self.run.reserve(&self.costly, n, sizeof(int))
            and self.run.reserve(&self.floors, n + 1, 8) and self.run.reserve(&self.waiting, n, sizeof(int))
            and self.run.reserve(&self.first_option, n + 1, sizeof(int)) and self.run.reserve(&self.pooled, self.m, 1)
            and self.run.reserve(&self.options, <int64_t>n * self.m, sizeof(int))
            and self.run.reserve(&self.slots, self.width, sizeof(Resource))
            and self.run.reserve(&self.snapshots, (n // <int>SNAPSHOT_EVERY + 1LL) * self.width, sizeof(Resource))
        ):
            return False
        for machine in range(self.m):
            self.pooled[machine] = is_pooled(&self.shop.kinds[self.shop.kind_of[machine]])
        for job in range(n):
            for machine in range(self.m):
                if self.shop.kinds[self.shop.kind_of[machine]].eligible[job]:
                    self.options[count], count = machine, count + 1
            self.first_option[job + 1] = count
            self.describe(job)
        clear_slots(self.shop, self.snapshots)
        return True

    cdef void describe(self, int job) noexcept nogil:
        cdef const int* options = self.options + self.first_option[job]
        cdef const MachineKind* kind = &self.shop.kinds[self.shop.kind_of[options[0]]]
        cdef const Link* links = self.shop.links.into(job)
        cdef Plain* own = &self.plain[job]
        cdef int count = self.first_option[job + 1] - self.first_option[job], index
        cdef int before = self.shop.links.into(job + 1) - links
        own.time, own.release = -1, self.shop.jobs[job].earliest - self.shop.jobs[job].length
        if kind.count == count <= PEERS and before <= 2 and self.shop.links.tools[job] < 0:
            if is_pooled(kind) and not (kind.breaks.count or kind.least_setups[job]):
                own.time = kind.jobs[job].length
        for index in range(PEERS):
            own.machines[index] = options[min(index, count - 1)]
        for index in range(2):
            own.before[index] = links[index].job if index < before else self.n
            own.lags[index] = links[index].lag if index < before else 0

    cdef void load(self, const int* schedule) noexcept nogil:
        cdef int job
        for job in range(self.n if schedule else 0):
            self.order[job], self.placed[job].machine = schedule[job], schedule[self.n + job]
        self.retime(0)

    cdef void write(self, int* schedule) noexcept nogil:
        cdef int job
        for job in range(self.n):
            schedule[job], schedule[self.n + job] = self.order[job], self.placed[job].machine

    cdef void dispatch(self, const int* ranked, const int* machines, int width, double patience) noexcept nogil:
        """Giffler and Thompson's rule, among the first `width` of the ranked jobs whose predecessors are placed.

        The first is taken that can start before any other has done the share `patience` of its work.
        """
        cdef int* ready = self.order  # their ranks, in order, from the end of the list so far
        cdef const Link* link
        cdef Placed* own
        cdef int count = 0, position, index, job, chosen, rank
        cdef int64_t until
        clear_slots(self.shop, self.slots)
        for rank in range(self.n):
            job = ranked[rank]
            self.positions[job], self.waiting[job] = rank, self.shop.links.into(job + 1) - self.shop.links.into(job)
            if not self.waiting[job]:
                ready[count], count = rank, count + 1
        for position in range(self.n):
            until, index, chosen = unlimited(), position, position
            while index < count and (index < position + width or until == unlimited()):
                job, index = ranked[ready[index]], index + 1
                own = &self.placed[job]
                own.times.start = 2 * unlimited()
                if self.can_place(job):  # if none can, the first has to overrun
                    own.times = self.best_place(job, machines[job] if machines else ANY_MACHINE, &own.machine)
                    until = min(until, own.times.start + <int64_t>(patience * (own.times.end - own.times.start)))
            self.work += 20 * (index - position)
            while until < unlimited() and self.placed[ranked[ready[chosen]]].times.start > until:
                chosen += 1
            job = ranked[ready[chosen]]
            memmove(ready + position + 1, ready + position, (chosen - position) * sizeof(int))
            self.order[position], self.placed[job] = job, self.place(job, machines[job] if machines else ANY_MACHINE)
            link = self.shop.links.out_of(job)
            while link < self.shop.links.out_of(job + 1):
                self.waiting[link.job] -= 1
                if not self.waiting[link.job]:
                    index, count = count, count + 1
                    while index > position + 1 and ready[index - 1] > self.positions[link.job]:
                        ready[index], index = ready[index - 1], index - 1
                    ready[index] = self.positions[link.job]
                link += 1
        self.retime(0)

    cdef bint can_place(self, int job) noexcept nogil:
        cdef int index
        for index in range(self.first_option[job], self.first_option[job + 1]):
            if may_run(self.shop, self.slots, self.options[index], job):
                return True
        return False

    cdef inline Timed best_place(self, int job, int machine, int* taken) noexcept nogil:
        """Next, in the slots: on that machine or one that is just like it; or else where it ends soonest."""
        cdef int64_t ready = self.shop.links.ready(self.shop.jobs, job, self.ends), score, least = 0
        cdef const int* kind_of = self.shop.kind_of
        cdef Timed times
        cdef int best = machine, index, other
        if machine == ANY_MACHINE:
            for index in range(self.first_option[job], self.first_option[job + 1]):
                other = self.options[index]
                times = timed(self.shop, self.slots, other, job, ready)
                score = times.end + times.setup + (1LL << 61) * (not may_run(self.shop, self.slots, other, job))
                if best == ANY_MACHINE or score < least:
                    best, least = other, score
        if self.pooled[best] and self.shop.kinds[kind_of[best]].count > 1:
            # The last that is free by the time that the job is ready, or else the first that is free.
            machine, least = best, 1LL << 62
            for index in range(self.first_option[job], self.first_option[job + 1]):
                other = self.options[index]
                score = self.slots[other].free - ready + self.shop.kinds[kind_of[other]].least_setups[job]
                score = -score if score <= 0 else score + (1LL << 61)
                if (kind_of[other] == kind_of[machine]) & (score < least):
                    best, least = other, score
        taken[0], self.ready = best, ready
        return timed(self.shop, self.slots, best, job, ready)

    cdef inline Placed place(self, int job, int machine) noexcept nogil:
        cdef const Job* data = &self.shop.jobs[job]
        cdef Placed new = self.place_plain(job) if self.plain[job].time >= 0 else self.place_any(job, machine)
        new.cost += job_cost(data, new.times.end) + self.overrun * max(new.times.end - data.latest, 0)
        self.ends[job] = new.times.end
        return new

    cdef inline Placed place_plain(self, int job) noexcept nogil:
        cdef const Plain* own = &self.plain[job]
        cdef int64_t ready = max(
            own.release, self.ends[own.before[0]] + own.lags[0], self.ends[own.before[1]] + own.lags[1]
        )
        cdef int64_t least = 1LL << 62, wait
        cdef int index
        for index in range(PEERS):
            wait = self.slots[own.machines[index]].free - ready
            least = min(least, PEERS * max(-wait, (wait + (1LL << 59)) * (wait > 0)) + index)
        cdef int machine = own.machines[least % PEERS]
        cdef Resource before = self.slots[machine]
        cdef int64_t start = max(before.free, ready)
        self.slots[machine] = Resource(start + own.time, job)
        return Placed(Timed(start, start + own.time, 0), 0, machine, before.last | -<int>(start == ready))

    cdef Placed place_any(self, int job, int machine) noexcept nogil:
        cdef Placed best
        best.times = self.best_place(job, machine, &best.machine)
        cdef const MachineKind* kind = &self.shop.kinds[self.shop.kind_of[best.machine]]
        best.cause = self.slots[best.machine].last
        best.cost = <double>self.shop.setup_weight * best.times.setup
        if best.times.setup > self.shop.longest or not is_next(kind, best.cause, job):  # forbidden, or out of turn
            best.cost += self.shop.ceiling
        if best.times.start == self.ready:
            best.cause = -1
        elif self.shop.links.tools[job] >= 0 and (
            self.slots[self.m + self.shop.links.tools[job]].free > self.slots[best.machine].free
        ):
            best.cause = self.slots[self.m + self.shop.links.tools[job]].last
        occupy(self.shop, self.slots, best.machine, job, best.times.end)
        return best

    cdef inline void restore(self, int first) noexcept nogil:
        """Set the slots to what they are before that place."""
        cdef int position, job
        memcpy(self.slots, self.snapshots + <int64_t>(first // <int>SNAPSHOT_EVERY) * self.width,
               self.width * sizeof(Resource))
        for position in range(first - first % <int>SNAPSHOT_EVERY, first):
            job = self.order[position]
            occupy(self.shop, self.slots, self.placed[job].machine, job, self.ends[job])

    cdef inline double trial(self, int first, int last, double most) noexcept nogil:
        """What the changes between two places add to the energy: about, or anything above `most`.

        It is infinite if they change no end. Timing stops at the first place that they cannot reach.
        """
        cdef int64_t changed = -1, gained = -1  # the latest starts that can be moved, and be moved forward
        cdef const Placed* old
        cdef Placed new
        cdef double added = 0
        cdef int position = first, index
        self.restore(first)
        while position < last or (position < self.n and self.floors[position] <= (gained if added > most else changed)):
            old = &self.placed[self.order[position]]
            new, position = self.place(self.order[position], old.machine), position + 1
            if new.times.end != old.times.end or new.cost != old.cost:
                added += new.cost - old.cost + self.pressure * (new.times.end - old.times.end)
                changed = max(changed, max(new.times.end, old.times.end) + self.reach)
                if new.times.end < old.times.end or position <= last:
                    gained = max(gained, old.times.end + self.reach)
        for index in range(first, position):
            self.ends[self.order[index]] = self.placed[self.order[index]].times.end
        self.work += 60 + 10 * (position - first)
        return added if changed >= 0 else INFINITY

    cdef void retime(self, int first) noexcept nogil:
        """The list has changed from that place on. Sorts it by start again, which keeps every order that matters."""
        cdef int position, index, job
        self.restore(first)
        for position in range(first, self.n):
            job, index = self.order[position], position
            self.placed[job] = self.place(job, self.placed[job].machine)
            while index and self.placed[self.order[index - 1]].times.start > self.placed[job].times.start:
                self.order[index], index = self.order[index - 1], index - 1
            self.order[index], first, self.work = job, min(first, index), self.work + position - index
        self.restore(first)
        for position in range(first, self.n):
            job = self.order[position]
            if position % <int>SNAPSHOT_EVERY == 0:
                memcpy(self.snapshots + <int64_t>(position // <int>SNAPSHOT_EVERY) * self.width, self.slots,
                       self.width * sizeof(Resource))
            occupy(self.shop, self.slots, self.placed[job].machine, job, self.ends[job])
            self.positions[job], self.floors[position] = position, self.placed[job].times.start
        self.cost, self.costly_count = 0, 0
        for position in range(self.n):
            job = self.costly[self.costly_count] = self.order[position]
            self.cost += self.placed[job].cost
            self.costly_count += self.placed[job].cost > 0
        self.work += 14 * (self.n - first) + self.n

    cdef double energy(self) noexcept nogil:
        cdef double total = self.cost
        cdef int job
        for job in range(self.n):
            total += self.pressure * self.ends[job]
        return total

    cdef int64_t makespan(self) noexcept nogil:
        cdef int64_t last = 0
        cdef int job
        for job in range(self.n):
            last = max(last, self.ends[job])
        return last

    cdef int costly_after(self, int position) noexcept nogil:
        """One of the first few jobs from that place on that cost anything, or else the last."""
        cdef int index = 0
        while index < self.costly_count and self.positions[self.costly[index]] < position:
            index += 1
        return self.costly[min(index + <int>(self.run.random_bits() & 3), self.costly_count - 1)]

    cdef int place_at(self, int64_t time) noexcept nogil:
        """How many jobs start before then."""
        return count_less(self.floors, self.n, time)
