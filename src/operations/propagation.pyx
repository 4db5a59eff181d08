"""Narrows the windows of the jobs that are left: along their orders, and on each machine and tool. See lemma 34."""

cimport cython
from libc.stdint cimport int64_t

from .model cimport Link, Part, Timed, may_run, timed, unlimited

cdef int MOST_ROUNDS = 4


cdef bint find_edges(Interval* jobs, int count) noexcept nogil:
    """Set each one's `later`. They are in order of release. False if some cannot all meet their deadlines."""
    cdef Interval* own
    cdef int64_t deadline, end, load, most
    cdef int index, other
    for index in range(count):
        # A job comes after all those that must start before it can end.
        own, end = &jobs[index], -2 * unlimited()
        for other in range(count):
            if other != index and jobs[other].deadline - jobs[other].length < own.release + own.length:
                end = max(end, jobs[other].release) + jobs[other].length
        own.later = max(own.later, end)
        # And after all that are due by some deadline, if with them it could not end by then.
        deadline, end, load, most = own.deadline, -2 * unlimited(), 0, -2 * unlimited()
        for other in range(count):
            if jobs[other].deadline <= deadline:
                end, load = max(end, jobs[other].release) + jobs[other].length, load + jobs[other].length
        if end > deadline:
            return False
        for other in range(count):
            own = &jobs[other]
            if own.deadline <= deadline:
                most, load = max(most, own.release + load), load - own.length
            elif max(most, own.release + load) + own.length > deadline:
                own.later = max(own.later, end)
    return True


@cython.final
cdef class Propagation(Part):
    def __cinit__(self, PartialList partial):
        self.partial = partial

    cdef bint open(self) noexcept nogil:
        cdef int slots = self.m + self.shop.links.tool_count, count = 0, slot, job, kind, machines
        if not (
            self.run.reserve(&self.users, 2 * self.n, sizeof(int))
            and self.run.reserve(&self.first_user, slots + 1, sizeof(int))
            and self.run.reserve(&self.intervals, self.n, sizeof(Interval))
        ):
            return False
        for slot in range(slots):
            for job in range(self.n):
                machines = 0
                if slot < self.m and self.shop.kinds[self.shop.kind_of[slot]].eligible[job]:
                    for kind in range(self.shop.kind_count):
                        machines += self.shop.kinds[kind].eligible[job] * self.shop.kinds[kind].count
                if machines == 1 or (slot >= self.m and self.shop.links.tools[job] == slot - self.m):
                    self.users[count], count = job, count + 1
            self.first_user[slot + 1] = count
        return True

    cdef bint narrow(self) noexcept nogil:
        """False if some window is empty."""
        cdef int slot, _round
        if not self.partial.find_heads():
            return False
        self.delay_passed_over()
        for _round in range(MOST_ROUNDS):
            if not self.partial.find_heads():
                return False
            self.find_tails()
            self.changed = False
            for slot in range(self.m + self.shop.links.tool_count):
                if not (self.separate(slot, False) and self.separate(slot, True)):
                    return False
            if not self.changed:
                break
        self.find_tails()
        return self.partial.find_heads()

    cdef void delay_passed_over(self) noexcept nogil:
        """A job comes next on some machine, and starts no sooner than now; or it waits for a rival to end."""
        cdef const int* tools = self.shop.links.tools
        cdef int64_t* ends = self.partial.ends
        cdef int64_t ready, head
        cdef int job, other, machine, kind
        cdef Timed times
        for job in range(self.n):
            if not self.partial.is_available(job):
                continue
            ready, head = self.shop.links.ready(self.shop.jobs, job, ends), unlimited()
            for machine in range(self.m):
                if may_run(self.shop, self.partial.slots, machine, job):
                    times = timed(self.shop, self.partial.slots, machine, job, ready)
                    head = min(head, times.end if times.start >= self.partial.now else head)
            for kind in range(self.shop.kind_count if head > ends[job] else 0):
                for other in range(self.n if self.shop.kinds[kind].eligible[job] else 0):
                    if other != job and not self.partial.placed[other] and (
                        self.shop.kinds[kind].eligible[other] or tools[other] == tools[job] >= 0
                    ):
                        head = min(head, ends[other] + self.shop.lengths[job])
            ends[job] = max(ends[job], head)
            self.run.work += 10 * self.m + self.n

    cdef void find_tails(self) noexcept nogil:
        cdef const Link* link
        cdef int64_t* lasts = self.partial.lasts
        cdef int index, job
        for index in range(self.n - 1, -1, -1):
            job = self.shop.links.order[index]
            link = self.shop.links.into(job)
            while link < self.shop.links.into(job + 1) and lasts[job] < unlimited():
                lasts[link.job] = min(lasts[link.job], lasts[job] - self.shop.jobs[job].length - link.lag)
                link += 1

    cdef bint separate(self, int slot, bint backward) noexcept nogil:
        """The jobs of a machine or a tool hold it for at least their lengths, up to their ends."""
        cdef int64_t* ends = self.partial.ends
        cdef int64_t* lasts = self.partial.lasts
        cdef Interval* jobs = self.intervals
        cdef Interval own
        cdef int count = 0, index, place
        for index in range(self.first_user[slot], self.first_user[slot + 1]):
            own.job = self.users[index]
            if self.partial.placed[own.job]:
                continue
            own.length, place, count = self.shop.lengths[own.job], count, count + 1
            own.release, own.deadline = ends[own.job] - own.length, lasts[own.job]
            if backward:
                own.release, own.deadline = -own.deadline, -own.release
            own.later = own.release
            while place and jobs[place - 1].release > own.release:
                jobs[place], place = jobs[place - 1], place - 1
            jobs[place] = own
        self.run.work += 5 * count * count
        if not find_edges(jobs, count):
            return False
        for index in range(count):
            own = jobs[index]
            if own.later > own.release and not backward:
                ends[own.job], self.changed = own.later + own.length, True
            elif own.later > max(own.release, -unlimited() // 2):
                lasts[own.job], self.changed = -own.later, True
        return True
