"""Lemma 21: the search on several machines. It places one job at each level, and drops no state but by a lemma."""

from libc.stdint cimport int32_t, int64_t, uint64_t, uint8_t
from libc.string cimport memcmp, memcpy, memset

import numpy as np


cdef struct Vertex:
    int64_t job, end, cost, key, back_key, tie  # a row of `Graph.vertices`

cdef enum:
    SPENT, TIES, CODE, MEMBERS  # a state's words. After its set come its machines' vertices, in the order of their keys


cdef inline int64_t vertex_in(int64_t word) noexcept:
    """On a coarse clock, a machine's word also holds how far it has got into its node's tick."""
    return word & 0xFFFFFFFFLL


cdef inline uint8_t saturated(uint8_t one, uint8_t other) noexcept:
    return one + min(other, <uint8_t>~one)


cdef inline uint8_t join(uint8_t* to, const uint8_t* others, const uint8_t* row, int half) noexcept:
    """By job, `others` has the penalty if no further machine takes it, and then if one does. Returns the largest."""
    cdef uint8_t largest = 0, least
    cdef int job
    for job in range(half):
        least = min(saturated(others[job], row[job]), saturated(others[half + job], row[half + job]))
        to[job], largest = least, max(largest, least)
    for job in range(half):
        to[half + job] = saturated(others[half + job], row[job])
    return largest


cdef class Sweep:
    cdef object guard, children, table
    cdef list arrays
    cdef list clocks             # by kind; none on the exact clock
    cdef int64_t tick
    cdef int64_t returned        # to the machines that have just stopped, for their time
    cdef const Vertex* vertices
    cdef const Arc* arcs
    cdef const int64_t* offsets  # by vertex: its first arc
    cdef const int64_t* own
    cdef const int64_t* tails
    cdef const int64_t* lengths  # NULL, unless the loads of list scheduling are chosen first
    cdef uint8_t* rows           # of penalties, by vertex: without each job, and then with each once
    cdef uint8_t* scratch
    cdef int32_t* stack
    cdef int n, m, half, words, size
    cdef bint never_stops
    cdef const int64_t* before   # NULL, or by kind and job: the set of its predecessors
    cdef int64_t rate, cutoff, grain, total, born, used
    cdef int64_t sink            # of any kind: where a machine stands that has stopped
    cdef int64_t* parent
    cdef int64_t* states         # of the next level
    cdef int32_t* slots
    cdef int64_t room

    def __init__(self, shop, graph, own, int64_t rate, int64_t cutoff, bint backward, guard, list clocks):
        self.clocks, self.tick = clocks, (<Buckets>clocks[0]).tick if clocks else 0
        self.n, self.m, self.cutoff, self.guard, self.arrays = shop.n, shop.m, cutoff, guard, []
        self.rate = rate
        if shop.ordered:
            before = np.stack([np.pad(kind.before.T, ((0, 0), (0, -shop.n % 64))) for kind in shop.kinds])
            self.before = <int64_t*>self.keep(np.packbits(before, axis=2, bitorder="little"))
        self.half, self.words = (shop.n + 15) // 16 * 16, (shop.n + 63) // 64
        self.size, self.never_stops, self.total = MEMBERS + self.words + self.m, shop.list_scheduling, shop.total
        self.used = len(own) * (2 * self.half + 100) + 36 * len(graph.arcs)
        guard(self.used)
        vertices, tails = graph.vertices.copy(), tails_of(graph.arcs, own, rate, graph.ends)
        vertices[graph.ends[:, 1], 3], self.sink = 2 * NEVER, graph.ends[0, 1]
        self.vertices, self.arcs = <Vertex*>self.keep(vertices), <Arc*>self.keep(graph.arcs)
        self.own, self.tails = <int64_t*>self.keep(own), <int64_t*>self.keep(tails)
        places = np.arange(len(own) + 1, dtype=np.int32)
        self.offsets = <int64_t*>self.keep(np.searchsorted(graph.arcs[:, 0], places).astype(np.int64))
        self.stack = <int32_t*>self.keep(np.zeros(2 * len(own) + 1, np.int32))
        self.scratch = <uint8_t*>self.keep(np.zeros(4 * self.half, np.uint8))
        if backward and shop.list_scheduling:
            self.lengths = <int64_t*>self.keep(shop.kinds[0].jobs[:, 0].copy())
        sources = [source for source, kind in zip(graph.ends[:, 0].tolist(), shop.kinds) for _ in kind.machines]
        self.children = np.array([[0] * (MEMBERS + self.words) + sources], np.int64)
        cheapest = sum(tails[sources].tolist())
        self.born = cheapest <= cutoff and tails[sources].max() < NEVER
        self.grain = 1 + max(cutoff - cheapest, 0) // 254
        rows = np.full((len(own), 2 * self.half), 255, np.uint8)
        rows[graph.ends[:, 1], :self.half] = 0
        self.rows = <uint8_t*>self.keep(rows)
        self.find_penalties(len(own))

    cdef void* keep(self, array) except? NULL:
        self.arrays.append(np.ascontiguousarray(array))
        return address(self.arrays[len(self.arrays) - 1])

    cdef inline uint8_t* row(self, int64_t vertex) noexcept:
        return self.rows + vertex * 2 * self.half

    cdef inline int64_t key_in(self, int64_t word) noexcept:
        return self.vertices[vertex_in(word)].key + (word - vertex_in(word))

    cdef inline int64_t time_in(self, int64_t word) noexcept:
        return self.vertices[vertex_in(word)].end + (word >> 32)

    cdef inline int64_t onward(self, int64_t word) noexcept:
        return self.tails[vertex_in(word)] - self.own[vertex_in(word)]

    cdef inline Buckets clock_at(self, int64_t node):
        return self.clocks[self.vertices[node].key & 255]

    cdef int find_penalties(self, int64_t count) except -1:
        cdef int64_t vertex, arc, cost
        cdef int half = self.half, job, place
        cdef uint8_t* row
        cdef const uint8_t* onward
        cdef uint8_t steps, lift
        for vertex in range(count - 1, -1, -1):
            row, job, lift = self.row(vertex), self.vertices[vertex].job, 0
            for arc in range(self.offsets[vertex], self.offsets[vertex + 1]):
                onward = self.row(self.arcs[arc].end)
                cost = self.tails[self.arcs[arc].end] + self.rate * self.arcs[arc].setup + self.own[vertex]
                steps = min((cost - self.tails[vertex]) // self.grain, 255)
                for place in range(2 * half if self.tails[self.arcs[arc].end] < NEVER else 0):
                    row[place] = min(row[place], saturated(onward[place], steps))
            if job < self.n:
                row[half + job], row[job] = row[job], 255
                for place in range(half):
                    lift = max(lift, min(row[place], row[half + place]))
                for place in range(2 * half):
                    row[place] = max(row[place], lift)
            if vertex % 4096 == 0:
                self.guard(0)
        return 0

    def finds_schedule(self):
        cdef int64_t index
        cdef int depth
        for depth in range(self.n + 1):
            parents, self.born, self.room = self.children[:self.born], 0, 0
            self.children = parents[:0]
            self.grow(parents.nbytes)
            for index in range(len(parents)):
                self.parent = <int64_t*>address(parents) + index * self.size if not index else self.parent + self.size
                if self.expand(depth == self.n):
                    return True
                if index % 1024 == 0:
                    self.guard(self.used + parents.nbytes + 8 * (self.size + 1) * self.room)
        return False

    cdef int grow(self, int64_t held) except -1:
        cdef int64_t index, slot
        self.room = max(2 * self.room, 1024)
        self.guard(self.used + held + 8 * (self.size + 1) * self.room)
        need_32_bits(2 * self.room)
        children, self.table = np.empty((self.room, self.size), np.int64), np.zeros(2 * self.room, np.int32)
        children[:self.born] = self.children[:self.born]
        self.children, self.states, self.slots = children, <int64_t*>address(children), <int32_t*>address(self.table)
        for index in range(self.born):
            slot = self.states[index * self.size + CODE] & (2 * self.room - 1)
            while self.slots[slot]:
                slot = (slot + 1) & (2 * self.room - 1)
            self.slots[slot] = index + 1
        return 0

    cdef int expand(self, bint complete) except -1:
        """The machine with the least key takes a job; or it stops, and the next one does. True for a schedule."""
        cdef const int64_t* at = self.parent + MEMBERS + self.words
        cdef int64_t value = self.parent[SPENT], paid
        cdef int place, twins = 0
        cdef bint stops = True
        for place in range(self.m):
            value += self.onward(at[place])
        place = self.returned = 0
        while stops and place < self.m and self.key_in(at[place]) < 2 * NEVER:
            value -= self.onward(at[place])
            twins = 0
            while place + twins + 1 < self.m and at[place + twins + 1] == at[place]:
                twins += 1
            self.join_others(place)
            stops = self.take_next(place, twins, value) and (complete or not self.never_stops)
            if self.tick and self.key_in(at[place]) >= 0:
                paid = self.clock_at(vertex_in(at[place])).paid(self.time_in(at[place]))
                value, self.returned = value - paid, self.returned + paid
            value, place = value - twins * self.tails[vertex_in(at[place])], place + twins + 1
        return stops and complete and value <= self.cutoff

    cdef void join_others(self, int place) noexcept:
        """The penalties of the machines after this place, whose rows each have their latest job."""
        cdef const int64_t* at = self.parent + MEMBERS + self.words
        cdef uint8_t* others = self.scratch
        cdef int job, other
        memset(others, 0, self.half)
        for job in range(self.n):
            others[job] = (self.parent[MEMBERS + (job >> 6)] >> (job & 63) & 1) - 1
        for other in range(place + 1, self.m):
            if self.vertices[vertex_in(at[other])].job < self.n:
                others[self.vertices[vertex_in(at[other])].job] = 255
        for job in range(self.half):
            others[self.half + job] = ~others[job]
        for other in range(place + 1, self.m):
            join(others + 2 * self.half, others, self.row(vertex_in(at[other])), self.half)
            memcpy(others, others + 2 * self.half, 2 * self.half)

    cdef int take_next(self, int place, int twins, int64_t value) except -1:
        """Try each node that this machine can go on to. Says whether it can stop instead."""
        cdef int64_t word = self.parent[MEMBERS + self.words + place], start = vertex_in(word)
        cdef int64_t time = self.time_in(word), arc, node, vertex, rest, bound, cost, end
        cdef int count = 1, job
        cdef bint stops = False
        self.stack[0] = start
        while count:
            count -= 1
            vertex = self.stack[count]
            rest = vertex + 1 if twins else start  # twins have not begun, and are left with the rest of their chain
            for arc in range(self.offsets[vertex], self.offsets[vertex + 1]):
                node, job = self.arcs[arc].end, self.vertices[self.arcs[arc].end].job
                bound = value + self.rate * self.arcs[arc].setup + self.tails[node]
                stops |= self.vertices[node].key == 2 * NEVER
                if bound > self.cutoff or self.vertices[node].key == 2 * NEVER:
                    continue
                if job == self.n:
                    self.stack[count], count = node, count + 1
                    continue
                cost, end = self.rate * self.arcs[arc].setup, self.vertices[node].end
                if self.tick:
                    end = self.clock_at(node).true_end(self.vertices[start].job, job, time)
                    if not 0 <= end - self.vertices[node].end < self.tick:
                        continue
                    cost = self.clock_at(node).step_after(self.vertices[start].job, job)
                    cost = self.clock_at(node).true_cost(job, cost, time, end) - self.vertices[node].cost
                    bound += cost
                if not (
                    self.is_barred(node) or self.tails[rest] == NEVER
                    or bound + twins * (self.tails[rest] - self.tails[start]) > self.cutoff
                    or (self.lengths and self.vertices[start].key < 0 and not self.loads_fit(node, twins))
                ) and bound + self.grain * join(
                    self.scratch + 2 * self.half, self.scratch, self.row(node), self.half
                ) <= self.cutoff:
                    self.admit(place, node, rest, cost, end)
        return stops

    cdef inline bint is_barred(self, int64_t node) noexcept:
        """Whether its job is done, or has a predecessor that is not."""
        cdef int64_t job = self.vertices[node].job, row = (self.vertices[node].key & 255) * self.n + job
        cdef int word
        for word in range(self.words if self.before else 0):
            if self.before[row * self.words + word] & ~self.parent[MEMBERS + word]:
                return True
        return self.parent[MEMBERS + (job >> 6)] >> (job & 63) & 1

    cdef bint loads_fit(self, int64_t node, int twins) noexcept:
        """Lemma 18: loads, chosen from the longest down, add up to the work, and none is below the last start."""
        cdef const Vertex* last = &self.vertices[node]
        cdef int64_t left = self.total - last.end, start = last.end - self.lengths[last.job]
        cdef int place
        for place in range(twins + 1, self.m):
            last = &self.vertices[self.parent[MEMBERS + self.words + place]]
            if last.job < self.n:
                left, start = left - last.end, max(start, last.end - self.lengths[last.job])
        return start <= self.vertices[node].end and twins * start <= left <= twins * self.vertices[node].end

    cdef int admit(self, int place, int64_t node, int64_t rest, int64_t cost, int64_t end) except -1:
        """Keep the child, or its rival with the same set and keys: whichever is cheaper, or has the less tie cost."""
        if self.born == self.room:
            self.grow(0)
        cdef int64_t* child = <int64_t*>memcpy(self.states + self.born * self.size, self.parent, 8 * self.size)
        cdef int64_t* at = child + MEMBERS + self.words
        cdef int64_t* rival
        cdef int64_t left = at[place], vertex, slot
        cdef uint64_t code = 0
        cdef int index, other, job = self.vertices[node].job
        cdef bint same
        child[SPENT] += cost + self.own[node] - self.returned
        child[TIES] += self.vertices[node].tie * end
        node += (end - self.vertices[node].end) << 32
        child[MEMBERS + (job >> 6)] |= <int64_t>(1ULL << (job & 63))
        for index in range(self.m):
            vertex = rest if at[index] == left else at[index]
            vertex = self.sink if index < place else node if index == place else vertex
            other = index
            while other and self.key_in(at[other - 1]) > self.key_in(vertex):
                at[other], other = at[other - 1], other - 1
            at[other] = vertex
        for index in range(self.words + self.m):
            code ^= child[MEMBERS + index] if index < self.words else self.key_in(at[index - self.words])
            code = (code ^ code >> 29) * 0x9E3779B97F4A7C15ULL
        child[CODE] = code >> 24
        slot = child[CODE] & (2 * self.room - 1)
        while self.slots[slot]:
            rival = self.states + (self.slots[slot] - 1) * <int64_t>self.size
            same = not memcmp(rival + CODE, child + CODE, 8 * (1 + self.words))
            for index in range(self.m if same else 0):
                same &= self.key_in(rival[MEMBERS + self.words + index]) == self.key_in(at[index])
            if same:
                if child[SPENT] < rival[SPENT] or (child[SPENT] == rival[SPENT] and child[TIES] < rival[TIES]):
                    memcpy(rival, child, 8 * self.size)
                return 0
            slot = (slot + 1) & (2 * self.room - 1)
        self.born += 1
        self.slots[slot] = self.born
        return 0
