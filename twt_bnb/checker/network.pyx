"""Paths through the network, and the removal of what lies on no cheap one: lemma 9."""

from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memset

import numpy as np

cdef extern from *:
    void prefetch "__builtin_prefetch" (const void* address)


cdef struct Label:
    int64_t best, second  # the cheapest path, and the cheapest whose neighbouring job is not
    int tag               # this one

cdef Label NO_PATH = Label(NEVER, NEVER, -2)
cdef int AHEAD = 2  # ticks by which nodes are fetched early


cdef inline void offer(Label* label, int64_t cost, int tag) noexcept:
    if tag != label.tag:
        label.second = min(label.second, max(label.best, cost))
    if cost < label.best:
        label.best, label.tag = cost, tag


cdef inline int64_t avoiding(const Label* label, int job) noexcept:
    return label.second if label.tag == job else label.best


cdef inline void hand_on(Label* into, const Label* label, int source, int target, int64_t cost) noexcept:
    """Extend paths along an arc between two jobs, of which either may be -1 for idle time."""
    if source >= 0:
        offer(into, plus(avoiding(label, target), cost), source)
        return
    if label.tag != target:
        offer(into, plus(label.best, cost), label.tag)
    offer(into, plus(label.second, cost), -2)


cdef class Network(Arcs):
    cdef Label* heads  # by node, with its own cost
    cdef Label* tails
    cdef object starts  # by tick, where lengths are fixed: the jobs whose node that starts there has a tail

    cdef int build(self) except -1:
        cdef int64_t nodes = self.list_nodes(8 * self.words + 2 * sizeof(Label))
        self.used += 8 * self.words * self.ticks
        self.guard(self.used)
        self.starts = np.empty((self.ticks + 1, self.words), np.uint64)
        self.heads = <Label*>self.keep(np.empty(2 * nodes * sizeof(Label), np.uint8))
        self.tails = self.heads + nodes
        return 0 if self.windows.closed else self.list_arcs(nodes)

    cdef inline void add_own(self, Label* label, int unit, int64_t end) noexcept:
        label.best += self.own(unit, end) if label.best < NEVER else 0
        label.second += self.own(unit, end) if label.second < NEVER else 0

    cdef inline int64_t visit(self, int unit, int64_t time, int ahead) noexcept:
        """A node that remains, or -1. Fetches one that the pass will soon reach, which no processor foresees."""
        cdef int64_t node = self.node_at(unit, time), later = self.node_at(unit, time + ahead)
        cdef int word
        if later >= 0 and self.rows[later]:
            prefetch(self.heads + later)
            prefetch(self.tails + later)
            for word in range(0, self.words + 7, 8):
                prefetch(self.arcs + later * self.words + min(word, self.words - 1))
        return node if node >= 0 and self.rows[node] else -1

    cdef int64_t label_tails(self) except -1:
        """Within the windows and precedences as they now stand. Returns how many nodes have a tail."""
        self.clock.fit()
        self.take_windows()
        self.starts.fill(0 if self.fixed else 2**64 - 1)
        adjoining = self.windows.ordering.adjoining()
        cdef const uint64_t* allowed = <uint64_t*>address(adjoining)
        cdef uint64_t* starts = <uint64_t*>address(self.starts)
        cdef int64_t time, node, count = 0
        cdef int place, unit, index
        cdef Label tail
        for time in range(self.ticks, -1, -1):
            for place in range(self.list_units(time) - 1, -1, -1):  # a job can lead to idle time in its own tick
                unit = self.present[place]
                node, tail = self.visit(unit, time, -AHEAD), NO_PATH
                if node < 0:
                    continue
                for index in range(self.words):
                    self.arcs[node * self.words + index] &= (
                        allowed[min(unit, self.n) * self.words + index] & starts[time * self.words + index]
                    )
                offer(&tail, self.finish(unit, time), -2)
                for index in range(self.follow(unit, time)):
                    hand_on(&tail, &self.tails[self.targets[index]], self.real(self.following[index]), self.real(unit),
                            self.costs[index])
                self.add_own(&tail, unit, time)
                self.tails[node], self.heads[node], self.rows[node] = tail, NO_PATH, tail.best < NEVER
                count += self.rows[node]
                if self.fixed and self.rows[node] and time:
                    flip(starts + (time - self.ticks_of(unit)) * self.words, unit)
        return count

    def remove(self, terms, ordering, int64_t scale):
        """Drop the nodes and arcs that lie on no path within the limit, and fit the windows to the rest."""
        cdef int64_t time, node
        cdef int place, unit, index, count, job
        cdef Label* head
        self.terms, self.scale = <int64_t*>self.keep(terms), scale
        self.ordering, self.lines = ordering, <int64_t*>address(ordering.lines)
        self.periods, self.period = ordering.lines.shape[2], ordering.span if ordering.lines.size else 1
        self.cutoff = scale * self.limit - terms[:, 2].sum()
        if not self.rows:
            self.build()
        if self.windows.closed:
            return
        self.label_tails()
        self.clock.close()
        self.heads[self.node_at(self.n, 0)].best = 0
        for time in range(self.ticks + 1):
            for place in range(self.list_units(time)):
                unit = self.present[place]
                node = self.visit(unit, time, AHEAD)
                if node < 0:
                    continue
                head = &self.heads[node]
                self.add_own(head, unit, time)
                self.rows[node] = head.best + self.finish(unit, time) <= self.cutoff
                count = self.follow(unit, time) if head.best < NEVER else 0
                memset(self.arcs + node * self.words, 0, 8 * self.words)
                for index in range(count):
                    job = self.following[index]
                    if self.cutoff - self.costs[index] >= (
                        avoiding(head, self.real(job)) + avoiding(&self.tails[self.targets[index]], self.real(unit))
                    ):
                        hand_on(&self.heads[self.targets[index]], head, self.real(unit), self.real(job),
                                self.costs[index])
                        self.arcs[node * self.words + (job >> 6)] |= <uint64_t>1 << (job & 63)
                        self.rows[node] = 1
                if self.rows[node]:
                    self.widen(unit, time)
        self.clock.hand_back()
