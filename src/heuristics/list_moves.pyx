"""Moves in a list of jobs. Each keeps every job after its predecessors, so machines never wait in a circle."""

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy

from .model cimport Link, Part

# Of 64 moves, those below each of these are on a critical path, and of a whole order. The rest pass a few rivals.
cdef int ON_PATH = 42, OF_ORDER = 47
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
        )

    cdef void take_turn(self, int64_t work, double temperature) noexcept nogil:
        cdef uint64_t bits
        self.temperature, self.plan.work = temperature, 0
        while self.plan.work < work and self.first < self.last:
            bits, self.plan.work = self.run.random_bits(), self.plan.work + 60
            if <int>(bits & 63) < ON_PATH:
                self.swap_critical(bits >> 6)
            elif <int>(bits & 63) < OF_ORDER:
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
        cdef int place = self.plan.positions[job], machine = self.plan.placed[job].machine, other = job, _look
        cdef bint joins = self.shop.batches != NULL and not self.plan.pooled[machine] and bits >> 4 & 1
        for _look in range(MOST_PASSED):
            if not (count and 0 <= place + step < self.n):
                break
            place, other = place + step, self.plan.order[place + step]
            count -= self.are_rivals(job, other) and not (joins and self.shop.batches[job] != self.shop.batches[other])
        if (joins or bits >> 5 & 1) and self.can_replace(job, other):
            machine = self.plan.placed[other].machine
        elif bits >> 6 & 1:
            count = self.plan.first_option[job + 1] - self.plan.first_option[job]
            machine = self.plan.options[self.plan.first_option[job] + below(bits >> 10, count)]
        self.plan.work += 2 * max(place - self.plan.positions[job], self.plan.positions[job] - place)
        self.drag(job, place - step if joins and bits & 128 and other != job else place, machine)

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
        self.drag(job, self.plan.positions[cause], self.plan.placed[job].machine)

    cdef void shift_order(self, uint64_t bits) noexcept nogil:
        """A job, and all that precedences tie to it, move by about the same time."""
        cdef int count = self.gather(self.drawn()), first = self.n, last = 0, index, position, taken = 0, job
        cdef double share = ((bits & 255) + 1) / 256.0
        cdef int64_t shift = <int64_t>(FARTHEST_SHIFT * share * share * self.shop.total_length / self.n) + 1
        shift = shift if bits >> 8 & 1 else -shift
        for index in range(count):
            position = self.plan.positions[self.moving[index]]
            job = self.plan.place_at(self.plan.floors[position] + shift)
            first, last = min(first, position, job), max(last, position + 1, job)
        memcpy(self.saved, self.plan.order + first, (last - first) * sizeof(int))
        for position in range(first, last):
            if self.marks[self.plan.order[position]]:
                self.moving[taken], taken = self.plan.order[position], taken + 1
        position, taken = first, 0
        for index in range(last - first + 1):
            while taken < count and (
                index == last - first
                or self.plan.placed[self.moving[taken]].times.start + shift <= self.plan.floors[first + index]
            ):
                self.plan.order[position], position, taken = self.moving[taken], position + 1, taken + 1
            if index < last - first and not self.marks[self.saved[index]]:
                self.plan.order[position], position = self.saved[index], position + 1
        for index in range(count):
            self.marks[self.moving[index]] = False
        if count:
            self.attempt(first, last, self.moving[0], self.plan.placed[self.moving[0]].machine)

    cdef int gather(self, int job) noexcept nogil:
        """Mark the jobs of its order, and return their count; or none, if they are too many."""
        cdef const Link* link
        cdef int count = 1, index = 0, side
        self.moving[0], self.marks[job] = job, True
        while index < count <= MOST_CARRIED:
            for side in range(2):
                link = self.shop.links.into(side * self.n + self.moving[index])
                while link < self.shop.links.into(side * self.n + self.moving[index] + 1):
                    if not self.marks[link.job]:
                        self.moving[count], self.marks[link.job], count = link.job, True, count + 1
                    link += 1
            index += 1
        self.plan.work += 10 * count
        for index in range(count if count > MOST_CARRIED else 0):
            self.marks[self.moving[index]] = False
        return count * (count <= MOST_CARRIED)

    cdef void drag(self, int job, int target, int machine) noexcept nogil:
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
        self.attempt(first, last, job, machine)

    cdef inline void attempt(self, int first, int last, int job, int machine) noexcept nogil:
        """Keep the list as it stands between two places, with the job on that machine; or else undo that."""
        cdef double most = self.temperature * EXPONENTIALS[self.run.random_bits() >> 56]
        cdef int before = self.plan.placed[job].machine
        self.plan.placed[job].machine = machine
        if self.plan.trial(first, last, most) > most:
            self.plan.placed[job].machine = before
            memcpy(self.plan.order + first, self.saved, (last - first) * sizeof(int))
            return
        self.plan.retime(first)
        if self.plan.cost < self.best.cost - 0.5 and self.plan.cost < self.shop.ceiling and self.n <= MOST_SEARCHED:
            self.plan.write(self.schedule)
            self.best.offer(self.schedule)
