"""Paths of (job, end time) with setups between, in which no job comes twice in a row or with just one between.

After job i at time t comes job j at t plus a step that does not depend on t. So the labels of many times follow from
as many others that lie side by side, and the kernels work across time. A path may end once all jobs could have.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.string cimport memcpy, memset

from .kernels cimport CHUNK, LANES, TAGS, count_bits
from .model cimport Part, Precedence, job_cost
from .paths cimport Multipliers
from .runtime cimport RUNNING, Task, flip

cdef int CHUNKS_A_LOOK = 8  # keeps a long pass interruptible


cdef inline void offer_label(double* best, double* second, double label) noexcept nogil:
    """Keep the least label, and the least with another tag."""
    if label < second[0]:
        if best[0] == INFINITY or (<int64_t>label ^ <int64_t>best[0]) & (TAGS - 1):
            second[0] = max(best[0], label)
        best[0] = min(best[0], label)


@cython.final
cdef class Lattice(Part):
    def __cinit__(self, Multipliers multipliers, Precedence precedence):
        self.multipliers, self.precedence = multipliers, precedence
        shortest = min([self.problem.jobs[job].length for job in range(self.problem.n)])
        longest = max([self.problem.most_time(job) for job in range(self.problem.n)])
        self.width = CHUNK if shortest >= CHUNK else max(min(shortest, LANES), 1)
        self.chunks = self.problem.horizon // self.width + 1
        self.stride = (self.problem.horizon + longest + 2 * CHUNK) // LANES * LANES

    cdef bint open(self) noexcept nogil:
        cdef int n = self.problem.n, way, job, other
        cdef int64_t cells = n * self.stride, time, chunk
        cdef Direction* side
        for way in range(2):
            side = &self.ways[way]
            side.labels.jobs, side.labels.words, side.labels.width = n, self.problem.words, self.width
            if not (
                self.run.reserve_raw(&side.labels.best, cells, sizeof(double))
                and self.run.reserve_raw(&side.labels.second, cells, sizeof(double))
                and self.run.reserve_raw(&side.labels.next, cells, 1)
                and self.run.reserve_raw(&side.costs, cells, sizeof(double))
                and self.run.reserve(&side.labels.offsets, n * n, sizeof(int32_t))
                and self.run.reserve(&side.masks, self.chunks * n, 8 * self.problem.words)
                and self.run.reserve(&side.first, n, sizeof(int64_t))
                and self.run.reserve(&side.last, n, sizeof(int64_t))
                and self.run.reserve(&side.waiting, 2 * n, sizeof(double))
            ):
                return False
            memset(side.masks, 0, n * 8 * self.problem.words)
            for job in range(n):
                memset(side.labels.next + job * self.stride, TAGS - 1, self.stride)
                for time in range(job * self.stride, (job + 1) * self.stride):
                    side.labels.best[time] = side.labels.second[time] = side.costs[time] = INFINITY
                for other in range(n):
                    time = self.step(other, job) if way else self.step(job, other)
                    if time <= self.problem.horizon and (
                        self.precedence.may_adjoin(other, job) if way else self.precedence.may_adjoin(job, other)
                    ):
                        side.labels.offsets[job * n + other] = other * self.stride + time
                        flip(self.mask(way, 0, job), other)
                if self.run.spend(4 * self.stride):
                    return False
            for chunk in range(1, self.chunks):
                memcpy(self.mask(way, chunk, 0), side.masks, n * 8 * self.problem.words)
                if chunk % CHUNKS_A_LOOK == 0 and self.run.cancelled():
                    return False
        for job in range(n):
            for time in range(self.precedence.earliest[job], self.precedence.latest[job] + 1):
                self.ways[<int>BACKWARD].costs[job * self.stride + time] = 0
                self.ways[<int>FORWARD].costs[job * self.stride + self.problem.horizon - time] = 0
        self.fit_windows()
        for job in range(n):
            self.price(BACKWARD, job)
            self.price(FORWARD, job)
            if self.run.cancelled():
                return False
        return True

    cdef void close(self) noexcept nogil:
        cdef int way
        for way in range(2):
            self.run.release(&self.ways[way].labels.best)
            self.run.release(&self.ways[way].labels.second)
            self.run.release(&self.ways[way].labels.next)
            self.run.release(&self.ways[way].costs)
            self.run.release(&self.ways[way].masks)

    cdef void fit_windows(self) noexcept nogil:
        """A job that has ended may be followed by idle time, so its labels then go on to the far end."""
        cdef int64_t horizon = self.problem.horizon, earliest, latest
        cdef int job
        self.nodes = 0
        for job in range(self.problem.n):
            earliest, latest = self.precedence.earliest[job], self.precedence.latest[job]
            self.ways[<int>BACKWARD].first[job], self.ways[<int>FORWARD].first[job] = earliest, horizon - latest
            self.ways[<int>BACKWARD].last[job] = horizon if self.problem.waits else latest
            self.ways[<int>FORWARD].last[job] = horizon if self.problem.waits else horizon - earliest
            self.nodes += latest - earliest + 1

    cdef void price(self, int way, int job) noexcept nogil:
        cdef double* costs = self.ways[way].costs + job * self.stride
        cdef int64_t time
        for time in range(self.ways[way].first[job], self.ways[way].last[job] + 1):
            if costs[time] < INFINITY:
                costs[time] = TAGS * job_cost(&self.multipliers.jobs[job], self.problem.horizon - time if way else time)

    cdef void label(self, int way) noexcept nogil:
        """Any thread may do this. Void if the run stops meanwhile."""
        cdef Direction* side = &self.ways[way]
        cdef double[<int>TWO_CHUNKS] onward
        cdef const uint64_t* mask
        cdef int64_t chunk, time, place, arcs = 0
        cdef int job, word
        for job in range(2 * self.problem.n):
            side.waiting[job] = INFINITY
        for job in range(self.problem.n if self.multipliers.ordering.count else 0):
            self.price(way, job)
        for chunk in range(self.chunks - 1, -1, -1):
            time = chunk * self.width
            for job in range(self.problem.n):
                if time > side.last[job] or time + self.width <= side.first[job]:
                    continue
                mask, place = self.mask(way, chunk, job), job * self.stride + time
                self.kernels.gather(&side.labels, job, time, mask, onward)
                self.finish_or_wait(way, job, time, onward)
                self.kernels.settle(&side.labels, place, onward, side.costs + place,
                                    job - TAGS * self.multipliers.values[job])
                for word in range(self.problem.words):
                    arcs += 8 + count_bits(mask[word])
            if chunk % CHUNKS_A_LOOK == 0 and self.run.cancelled():
                break
        side.work = arcs * (3 + self.width // 4)

    cdef void finish_or_wait(self, int way, int job, int64_t time, double* onward) noexcept nogil:
        """Add to a chunk's labels the two other things that can follow a job."""
        cdef double* waiting = self.ways[way].waiting + 2 * job
        cdef int64_t first = self.problem.total_length - time, last = self.width - 1, lane
        if way == FORWARD:
            first = last = self.problem.horizon - self.step(-1, job) - time
        for lane in range(max(first, 0), min(last + 1, self.width)):
            onward[CHUNK + lane] = min(onward[CHUNK + lane], max(onward[lane], TAGS - 2))
            onward[lane] = min(onward[lane], TAGS - 2)
        for lane in range(self.width - 1 if self.problem.waits else -1, -1, -1):
            offer_label(waiting, waiting + 1, onward[lane])
            offer_label(waiting, waiting + 1, onward[CHUNK + lane])
            onward[lane], onward[CHUNK + lane] = waiting[0], waiting[1]

    cdef double cheapest(self, int* first, int64_t* end) noexcept nogil:
        """The cheapest path's cost and first node, from the backward labels."""
        cdef double least = INFINITY
        cdef int64_t time
        cdef int job
        for job in range(self.problem.n):
            if self.problem.forbids(-1, job):
                continue
            time = self.step(-1, job)
            for time in range(time, (self.precedence.latest[job] if self.problem.waits else time) + 1):
                if self.tail(job, time, -1) < least:
                    least, first[0], end[0] = self.tail(job, time, -1), job, time
        return least

    cdef void trace(self, int job, int64_t time) noexcept nogil:
        """List the cheapest path from its first node, with its idle time."""
        cdef int* path = self.multipliers.path
        cdef int n = self.problem.n, previous = -1, length = time - self.step(-1, job), other
        cdef double onward
        for other in range(length):
            path[other] = n
        while job < n:
            path[length] = job
            length += 1
            onward = self.tail(job, time, previous) - self.own(job, time)
            other = n
            while other == n and not (onward == 0 and time >= self.problem.total_length):
                other = 0
                while other < n and (
                    other == job or other == previous or self.problem.forbids(job, other)
                    or self.tail(other, time + self.step(job, other), job) != onward
                ):
                    other += 1
                if other == n:
                    path[length] = n
                    length, time = length + 1, time + 1
            if other < n:
                time += self.step(job, other)
            previous, job = job, other
        self.multipliers.path_length = length
        self.run.work += 4 * length * n

    cdef void reduce(self) noexcept nogil:
        # A schedule cheaper than the upper bound is a path within the cutoff,
        # so every one that was in the lattice still is.
        cdef int n = self.problem.n, _job
        cdef int64_t _end
        if self.run.divide(<Task>Lattice.label, <void*>self, 2, 3 * self.ways[<int>BACKWARD].work):
            return
        self.multipliers.record(self.cheapest(&_job, &_end))
        if self.run.stop != RUNNING or self.run.share(<Task>Lattice.remove_nodes, <void*>self, n, 8 * self.stride):
            return
        self.precedence.check_windows(self.precedence.earliest, self.precedence.latest)
        if self.run.stop == RUNNING:
            self.fit_windows()
            self.run.share(<Task>Lattice.remove_arcs, <void*>self, n, 1 + self.ways[<int>BACKWARD].work // n)

    cdef void remove_nodes(self, int job) noexcept nogil:
        """Also those outside the job's window, which then closes in on the rest."""
        cdef Direction* back = &self.ways[<int>BACKWARD]
        cdef Direction* front = &self.ways[<int>FORWARD]
        cdef int64_t horizon = self.problem.horizon, first = horizon + 1, last = 0, time, here, there
        cdef double cutoff = self.multipliers.cutoff(), through
        for time in range(back.first[job], horizon - front.first[job] + 1):
            here, there = job * self.stride + time, job * self.stride + horizon - time
            through = back.labels.best[here] + front.labels.best[there]
            if back.labels.next[here] == front.labels.next[there] < self.problem.n:
                through = min(back.labels.second[here] + front.labels.best[there],
                              back.labels.best[here] + front.labels.second[there])
            if self.precedence.earliest[job] <= time <= self.precedence.latest[job] and (
                (through - 2 * job) * (1.0 / TAGS) - self.own(job, time) <= cutoff
            ):
                first, last = min(first, time), time
            else:
                back.costs[here] = back.labels.best[here] = back.labels.second[here] = INFINITY
                front.costs[there] = front.labels.best[there] = front.labels.second[there] = INFINITY
        self.precedence.earliest[job], self.precedence.latest[job] = first, last

    cdef void remove_arcs(self, int job) noexcept nogil:
        """Only the backward labels, which every iteration needs, skip arcs chunk by chunk."""
        cdef double[<int>CHUNK] heads
        cdef uint64_t[<int>MOST_WORDS] allowed
        cdef double head = INFINITY, cutoff = self.multipliers.cutoff() * TAGS + (TAGS - 1)
        cdef int64_t chunk, time
        cdef int other, lane
        cdef uint64_t* mask
        memset(allowed, 0, sizeof(allowed))
        for other in range(self.problem.n):
            if self.precedence.may_adjoin(job, other):
                flip(allowed, other)
        for lane in range(CHUNK):
            heads[lane] = INFINITY
        for chunk in range(self.ways[<int>BACKWARD].first[job] // self.width,
                           self.ways[<int>BACKWARD].last[job] // self.width + 1):
            for lane in range(self.width):
                time = min(chunk * self.width + lane, self.problem.horizon)
                head = min(head if self.problem.waits else INFINITY, self.head(job, time) * TAGS)
                heads[lane] = head
            mask = self.mask(BACKWARD, chunk, job)
            for other in range(self.problem.words):
                mask[other] &= allowed[other]
            self.kernels.sift(&self.ways[<int>BACKWARD].labels, job, chunk * self.width, mask, heads, cutoff)
