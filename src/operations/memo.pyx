"""Lists that the search has met, by their sets of jobs. When full, it takes no more. See lemma 35."""

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcmp, memcpy, memset

from .model cimport Link, MachineKind, Part, Problem, time_on, unlimited
from .runtime cimport scramble

cdef int64_t BUCKETS = 1 << 16
cdef int64_t MOST_WORDS = 1 << 25
cdef int HEADER = sizeof(Arrival) // 8


@cython.final
cdef class ListMemo(Part):
    def __cinit__(self, PartialList partial):
        self.partial, self.used, self.key_size = partial, 1, self.shop.words + self.m

    cdef bint open(self) noexcept nogil:
        cdef int most = self.m + self.shop.links.tool_count + self.n
        return (
            self.run.reserve(&self.buckets, BUCKETS, 8) and self.run.reserve(&self.key, self.key_size, 8)
            and self.run.reserve(&self.times, most, 8) and self.run.reserve(&self.needs, most, 8)
            and self.run.reserve(&self.starts, self.n, 8)
        )

    cdef bint admit(self, int64_t cost) noexcept nogil:
        """Record the list in hand, unless an earlier one can go on as it would, and is cheaper or has sooner ends."""
        cdef int count = self.describe(), index
        cdef uint64_t code = 0
        cdef int64_t ends = 0, size = HEADER + self.key_size + count
        cdef const int64_t* times
        cdef const Arrival* other
        for index in range(self.key_size):
            code = scramble(code + <uint64_t>self.key[index])
        for index in range(self.n):
            ends += self.partial.ends[index] * self.partial.placed[index]
        cdef int64_t* bucket = self.buckets + (code & (BUCKETS - 1))
        cdef int64_t place = bucket[0]
        while place:
            other = <const Arrival*>(self.words + place)
            place, times, index = other.next, <const int64_t*>(other + 1) + self.key_size, 0
            self.run.work += 20
            if (other.cost < cost or other.cost == cost and other.ends < ends) and not memcmp(
                other + 1, self.key, 8 * self.key_size
            ):
                while index < count and times[index] <= self.needs[index]:
                    index += 1
                if index == count:
                    return False
        if self.used + size > self.size:
            if self.size >= MOST_WORDS or not self.run.reserve(&self.words, 2 * (self.used + size), 8):
                return True
            self.size = 2 * (self.used + size)
        (<Arrival*>(self.words + self.used))[0] = Arrival(bucket[0], cost, ends)
        memcpy(self.words + self.used + HEADER, self.key, 8 * self.key_size)
        memcpy(self.words + self.used + HEADER + self.key_size, self.times, 8 * count)
        bucket[0], self.used = self.used, self.used + size
        return True

    cdef int describe(self) noexcept nogil:
        """Fill the key, the times and the needs. Returns how many there are of those."""
        cdef const MachineKind* kind
        cdef const Link* link
        cdef int count = self.m + self.shop.links.tool_count, job, index, tool
        cdef int64_t start, ready
        cdef bint has_setups = self.shop.has_setups or self.partial.has_least_setups
        memset(self.key, 0, 8 * self.shop.words)
        for index in range(self.m, count):
            self.times[index], self.needs[index] = self.partial.slots[index].free, unlimited()
        for job in range(self.n):
            if self.partial.placed[job]:
                (<uint64_t*>self.key)[job >> 6] |= 1ULL << (job & 63)
                continue
            start, ready, link = unlimited(), -1, self.shop.links.into(job)
            for index in range(self.shop.kind_count):
                kind = &self.shop.kinds[index]
                if kind.eligible[job]:
                    start = min(start, latest_start(kind, self.partial.ends[job], time_on(kind, job)))
            self.starts[job], tool = max(start, self.partial.readies[job]), self.m + self.shop.links.tools[job]
            if tool >= self.m:
                self.needs[tool] = min(self.needs[tool], max(self.times[tool], 0 if has_setups else self.starts[job]))
            while link < self.shop.links.into(job + 1):
                ready = max(ready, self.partial.ends[link.job] + link.lag if self.partial.placed[link.job] else -1)
                link += 1
            if ready >= 0:
                self.times[count], self.needs[count], count = ready, self.starts[job], count + 1
        self.describe_machines()
        self.run.work += self.n * (20 + self.m)
        return count

    cdef void describe_machines(self) noexcept nogil:
        """Those of one kind are interchangeable, so they are sorted."""
        cdef int64_t* classes = self.key + self.shop.words
        cdef const MachineKind* kind
        cdef int64_t first, free, own
        cdef int count = 0, index, job, machine, begin, place, last
        cdef bint changes
        for index in range(self.shop.kind_count):
            kind, first, begin = &self.shop.kinds[index], unlimited(), count
            changes = (<Problem>kind.problem).changes != NULL
            for job in range(self.n):
                if kind.eligible[job] and not self.partial.placed[job]:
                    first = min(first, 0 if changes or kind.least_setups[job] else self.starts[job])
            for machine in range(self.m):
                if self.shop.kind_of[machine] != index:
                    continue
                free, last, place = self.partial.slots[machine].free, self.partial.slots[machine].last, count
                own = kind.classes[last] if changes and last >= 0 and first < unlimited() else -1
                while place > begin and (classes[place - 1] - own or self.times[place - 1] - free) > 0:
                    classes[place], self.times[place], place = classes[place - 1], self.times[place - 1], place - 1
                classes[place], self.times[place], count = own, free, count + 1
            for place in range(begin, count):
                self.needs[place] = max(self.times[place], first)
