"""Moves in a list of jobs. Each keeps every job after its predecessors, so machines never wait in a circle."""

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy

from .model cimport Link, Part

# Of 64 moves, so many are on a critical path, and of a whole order. The rest pass a few rivals.
cdef int ON_PATH = 42, OF_ORDER = 5
cdef int FOR_BATCHES = 40     # of 64, with changeovers, before those
cdef int RELATED = 3          # of 8 moves of a batch: those that go beside a job of its family
cdef int MOST_IN_BLOCK = 8
cdef int MOST_DRAWS = 4       # in search of a job that has changeovers
cdef int MOST_CARRIED = 32    # jobs of an order that moves as a whole
cdef int MOST_PASSED = 400    # places, in search of a rival
cdef double FARTHEST_SHIFT = 6  # of an order, in mean jobs


@cython.final
cdef class ListMoves(Part):
    def __cinit__(self, JobList plan):
        self.plan, self.last = plan, self.n

    cdef bint open(self) noexcept nogil:
        return (
            self.run.reserve(&self.saved, self.n, sizeof(int)) and self.run.reserve(&self.moving, self.n, sizeof(int))
            and self.run.reserve(&self.marks, self.n, 1) and self.run.reserve(&self.schedule, 2 * self.n, sizeof(int))
            and self.run.reserve(&self.starts, self.n, 8) and self.run.reserve(&self.before, 2 * self.n, sizeof(int))
        )

    cdef void take_turn(self, int64_t work, double temperature) noexcept nogil:
        cdef uint64_t bits
        self.temperature, self.plan.work = temperature, 0
        while self.plan.work < work and self.first < self.last:
            bits, self.plan.work = self.run.random_bits(), self.plan.work + 60
            if self.shop.has_setups and <int>(bits >> 58) < FOR_BATCHES:
                if bits & 3:
                    self.move_batch(self.run.random_bits())
                else:
                    self.cross_machines(bits >> 2)
            elif <int>(bits & 63) < ON_PATH:
                self.swap_critical(bits >> 6)
            elif <int>(bits & 63) < ON_PATH + OF_ORDER:
                self.shift_order(bits >> 6)
            else:
                self.pass_rivals(bits >> 6)

    cdef inline int drawn(self) noexcept nogil:
        return self.plan.order[self.first + below(self.run.random_bits(), self.last - self.first)]

    cdef inline bint are_rivals(self, int job, int other) noexcept nogil:
        """Whether the job could use the other's machine, or needs its tool."""
        cdef const int* tools = self.shop.links.tools
        return self.can_replace(job, other) or (tools[job] >= 0 and tools[job] == tools[other])

    cdef inline bint can_replace(self, int job, int other) noexcept nogil:
        return self.shop.kinds[self.shop.kind_of[self.plan.placed[other].machine]].eligible[job]

    cdef void pass_rivals(self, uint64_t bits) noexcept nogil:
        """A job passes a few, perhaps onto the last one's machine. With setups, it may go on to one of its family."""
        cdef int job = self.drawn(), step = 1 if bits & 1 else -1, count = 1 + (bits >> 1 & 1) * (bits >> 2 & 3)
        cdef int machine = self.plan.placed[job].machine
        cdef bint joins = self.shop.batches != NULL and not self.plan.pooled[machine] and bits >> 4 & 1
        cdef int other = self.rival_of(job, step, count, joins), place = self.plan.positions[other]
        if (joins or bits >> 5 & 1) and self.can_replace(job, other):
            machine = self.plan.placed[other].machine
        elif bits >> 6 & 1:
            count = self.plan.first_option[job + 1] - self.plan.first_option[job]
            machine = self.plan.options[self.plan.first_option[job] + below(bits >> 10, count)]
        self.assign(job, machine)
        self.drag(job, place - step if joins and bits & 128 and other != job else place)

    cdef void swap_critical(self, uint64_t bits) noexcept nogil:
        """Follow what held up a costly job, to a job that waited for a machine or a tool. One passes the other."""
        cdef const Link* link
        cdef int job = self.drawn(), waited = -1, waits = 0, most = 2 << (bits >> 40 & 3) * 2, cause
        if self.plan.costly_count and self.last - self.first == self.n:
            job = self.plan.costly[below(self.run.random_bits(), self.plan.costly_count)]
        elif self.plan.costly_count:
            job = self.plan.costly_after(self.plan.positions[job])
        while job >= 0 and waits < most:
            cause, link = self.plan.placed[job].cause, self.shop.links.into(job)
            waits += cause >= 0
            waited = job if cause >= 0 and not below(self.run.random_bits(), waits) else waited
            while cause < 0 and link < self.shop.links.into(job + 1):
                cause = link.job if self.plan.ends[link.job] + link.lag == self.plan.placed[job].times.start else -1
                link += 1
            job, self.plan.work = cause, self.plan.work + 10
        if waited < 0:
            return
        cause = self.plan.placed[waited].cause
        while bits >> 1 & 1 and self.plan.placed[cause].cause >= 0:
            cause, bits = self.plan.placed[cause].cause, bits >> 2 << 1 | bits & 1
        job, cause = (waited, cause) if bits & 1 else (cause, waited)
        self.drag(job, self.plan.positions[cause])

    cdef void shift_order(self, uint64_t bits) noexcept nogil:
        cdef double share = ((bits & 255) + 1) / 256.0
        cdef int64_t shift = <int64_t>(FARTHEST_SHIFT * share * share * self.shop.total_length / self.n) + 1
        self.carry(self.drawn(), shift if bits >> 8 & 1 else -shift)
        self.land()

    cdef void exchange(self, int job, int other) noexcept nogil:
        """Two jobs take each other's time, with their orders; and machine, if they can."""
        cdef int machine = self.plan.placed[job].machine
        cdef int64_t shift = self.plan.placed[other].times.start - self.plan.placed[job].times.start
        if job != other and self.can_replace(job, other) and self.can_replace(other, job):
            self.assign(job, self.plan.placed[other].machine)
            self.assign(other, machine)
        self.carry(job, shift)
        self.carry(other, -shift)
        self.land()

    cdef int rival_of(self, int job, int step, int count, bint related) noexcept nogil:
        """So many away along the list, or the last that is near; perhaps of its family. Itself if there is none."""
        cdef int place = self.plan.positions[job], found = job, other, _look
        for _look in range(MOST_PASSED):
            if not (count and 0 <= place + step < self.n):
                break
            place, other = place + step, self.plan.order[place + step]
            if self.are_rivals(job, other) and not (related and self.shop.batches[job] != self.shop.batches[other]):
                found, count = other, count - 1
        self.plan.work += 2 * (place - self.plan.positions[job]) * step
        return found

    cdef int drawn_with_setups(self) noexcept nogil:
        cdef int job = self.drawn(), _draw
        for _draw in range(MOST_DRAWS):
            if self.plan.pooled[self.plan.placed[job].machine]:
                job = self.drawn()
        return job

    cdef void move_batch(self, uint64_t bits) noexcept nogil:
        """A job, or its batch from there on, goes beside a rival, with their orders. Or the two swap."""
        cdef int job = self.drawn_with_setups(), machine = self.plan.placed[job].machine, step = 1 if bits & 1 else -1
        cdef bint related = self.shop.batches != NULL and <int>(bits >> 1 & 7) < RELATED
        cdef int other = self.rival_of(job, step, 1 + (bits >> 4 & 1) * (bits >> 5 & (3 if related else 7)), related)
        if bits >> 20 & 3 == 0:
            self.exchange(job, other)
            return
        cdef int target = self.plan.placed[other].machine, place = self.plan.positions[job], size = 0
        cdef int64_t time = self.plan.placed[other].times.start + (bits >> 8 & 1)
        cdef int most = MOST_IN_BLOCK if bits >> 9 & 1 and self.shop.batches != NULL else 1, member
        step = 1 if bits >> 10 & 1 else -1
        while size < most and 0 <= place < self.n and (place - self.plan.positions[job]) * step < MOST_PASSED:
            member, place = self.plan.order[place], place + step
            if self.plan.placed[member].machine != machine:
                continue
            if member == other or not self.can_replace(member, other) or (
                size and self.shop.batches[member] != self.shop.batches[job]
            ):
                break
            self.assign(member, target)
            self.carry(member, time - self.plan.placed[member].times.start)
            size += 1
        self.land()

    cdef void cross_machines(self, uint64_t bits) noexcept nogil:
        """Two machines exchange their jobs, from one on: a few, or all."""
        cdef int job = self.drawn_with_setups(), other = self.rival_of(job, 1, 1 + (bits & 1), False)
        cdef int one = self.plan.placed[job].machine, two = self.plan.placed[other].machine, machine
        cdef int first = self.plan.positions[job], last = first, most = 2 + (bits >> 2 & 7) if bits & 2 else self.n
        while one != two and last < self.n and self.assigned < 2 * most:
            job, last = self.plan.order[last], last + 1
            machine = self.plan.placed[job].machine
            if machine in (one, two) and self.shop.kinds[self.shop.kind_of[one + two - machine]].eligible[job]:
                self.assign(job, one + two - machine)
        memcpy(self.saved, self.plan.order + first, (last - first) * sizeof(int))
        if self.assigned:
            self.attempt(first, last)

    cdef void carry(self, int job, int64_t shift) noexcept nogil:
        """Take up a job and all that precedences tie to it, to move by that time; unless they are too many."""
        cdef const Link* link
        cdef int first = self.carried, count = first + 1, index = first, side
        if self.marks[job]:
            return
        self.moving[first], self.marks[job] = job, True
        while index < count <= first + MOST_CARRIED:
            for side in range(2):
                link = self.shop.links.into(side * self.n + self.moving[index])
                while link < self.shop.links.into(side * self.n + self.moving[index] + 1):
                    if not self.marks[link.job]:
                        self.moving[count], self.marks[link.job], count = link.job, True, count + 1
                    link += 1
            index += 1
        self.plan.work += 10 * (count - first)
        self.carried = count if count <= first + MOST_CARRIED else first
        for index in range(first, count):
            job = self.moving[index]
            self.marks[job], self.starts[job] = self.carried > first, self.plan.placed[job].times.start + shift

    cdef void land(self) noexcept nogil:
        """Put the jobs that are carried into the list, by their new starts; and attempt that."""
        cdef int count = self.carried, first = self.n, last = 0, index, position, taken = 0, job
        for index in range(count):
            position, job = self.plan.positions[self.moving[index]], self.plan.place_at(self.starts[self.moving[index]])
            first, last = min(first, position, job), max(last, position + 1, job)
        for index in range(0, self.assigned, 2):
            position = self.plan.positions[self.before[index]]
            first, last = min(first, position), max(last, position + 1)
        if first >= last:
            return
        memcpy(self.saved, self.plan.order + first, (last - first) * sizeof(int))
        for position in range(first, last):  # equal starts keep their order
            job, index = self.plan.order[position], taken
            if self.marks[job]:
                while index and self.starts[self.moving[index - 1]] > self.starts[job]:
                    self.moving[index], index = self.moving[index - 1], index - 1
                self.moving[index], taken = job, taken + 1
        position, taken = first, 0
        for index in range(last - first + 1):
            while taken < count and (
                index == last - first or self.starts[self.moving[taken]] <= self.plan.floors[first + index]
            ):
                self.plan.order[position], position, taken = self.moving[taken], position + 1, taken + 1
            if index < last - first and not self.marks[self.saved[index]]:
                self.plan.order[position], position = self.saved[index], position + 1
        for index in range(count):
            self.marks[self.moving[index]] = False
        self.carried = 0
        self.attempt(first, last)

    cdef void drag(self, int job, int target) noexcept nogil:
        """To that place, with those of its predecessors, or of its successors, that it would pass.

        Most often those take along the jobs that they would pass on their own machines, so no other sequence changes.
        """
        cdef uint64_t held = 0, keeps = self.run.random_bits() & 7 != 0  # a bit for each machine, or for several
        cdef const Link* link
        cdef int source = self.plan.positions[job], step = 1 if target > source else -1, side = self.n * (step > 0)
        cdef int first = min(source, target), last = max(source, target) + 1, count = 0, position = source, index, other
        memcpy(self.saved, self.plan.order + first, (last - first) * sizeof(int))
        self.marks[job] = True
        for index in range(last - first):
            other = self.saved[source - first + step * index]
            if not (self.marks[other] or held >> (self.plan.placed[other].machine & 63) & 1):
                self.plan.order[position], position = other, position + step
                continue
            held |= (keeps & (other != job)) << (self.plan.placed[other].machine & 63)
            self.moving[count], self.marks[other], count = other, False, count + 1
            link = self.shop.links.into(side + other)
            while link < self.shop.links.into(side + other + 1):
                self.marks[link.job], link = first <= self.plan.positions[link.job] < last, link + 1
        for index in range(count):
            self.plan.order[position + step * index] = self.moving[index]
        self.attempt(first, last)

    cdef inline void assign(self, int job, int machine) noexcept nogil:
        self.before[self.assigned], self.before[self.assigned + 1] = job, self.plan.placed[job].machine
        self.plan.placed[job].machine, self.assigned = machine, self.assigned + 2

    cdef inline void attempt(self, int first, int last) noexcept nogil:
        """Keep the list as it stands between two places, and the machines that were assigned; or else undo that."""
        cdef double most = self.temperature * EXPONENTIALS[self.run.random_bits() >> 56]
        cdef int assigned = self.assigned
        self.assigned = 0
        if self.plan.trial(first, last, most) > most:
            while assigned:
                assigned -= 2
                self.plan.placed[self.before[assigned]].machine = self.before[assigned + 1]
            memcpy(self.plan.order + first, self.saved, (last - first) * sizeof(int))
            return
        self.plan.retime(first)
        if self.plan.cost < self.best.cost - 0.5 and self.plan.cost < self.shop.ceiling and self.n <= MOST_SEARCHED:
            self.plan.write(self.schedule)
            self.best.offer(self.schedule)
