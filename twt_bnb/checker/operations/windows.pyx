"""Lemma 34: when each job that a list has left can end."""

from libc.stdint cimport int64_t, uint8_t

import numpy as np


cdef class ListWindows:
    """Of one list at a time. A placed job's first end is its own."""

    cdef int n, kinds
    cdef list clocks  # by kind
    cdef const int64_t[:, ::1] times, lengths, eligible  # by kind and job. Lengths have the least setup
    cdef const int64_t[:, ::1] arcs  # first, second and lag, by the place of the second in `order`
    cdef const int64_t[::1] order, arcs_from, tools, releases  # the second by place in that order
    cdef list users  # of each machine and tool: the jobs that cannot do without it
    cdef int64_t[::1] shortest, quickest  # by job: its least length, and time
    cdef int64_t[:, ::1] scratch
    cdef const uint8_t[::1] placed
    cdef const int64_t[::1] free  # by kind, and then by tool
    cdef int64_t now
    cdef int64_t[::1] firsts, lasts, readies

    def __init__(self, shop):
        kinds = shop.shop.kinds
        self.n, self.kinds, self.clocks = shop.n, len(kinds), [Costs(kind) for kind in kinds]
        times, lengths, eligible = (
            np.array(rows, np.int64) for rows in zip(*[(kind.times, kind.jobs[:, 0], kind.eligible) for kind in kinds])
        )
        self.times, self.lengths, self.eligible = times, lengths, eligible
        self.shortest, self.quickest = [np.where(eligible, each, NEVER).min(axis=0) for each in (lengths, times)]
        arcs = [(first, job, lag) for job in shop.order for first, lag in shop.before[job]]
        self.arcs, self.order = np.array(arcs, np.int64).reshape(-1, 3), np.array(shop.order, np.int64)
        self.arcs_from = np.cumsum([0, *[len(shop.before[job]) for job in shop.order]], dtype=np.int64)
        tools = self.tools = np.array(shop.tools, np.int64)
        self.releases = np.array([row[5] for row in shop.rows], np.int64)
        alone = np.array([len(kind.machines) for kind in kinds], np.int64) @ eligible == 1
        users = [alone & kind.eligible for kind in kinds] + [tools == tool for tool in range(tools.max() + 1)]
        self.users = [np.flatnonzero(each).astype(np.int64) for each in users if each.sum() > 1]
        self.scratch = np.zeros((5, self.n), np.int64)

    def turn_to(self, windows, placed, free, int64_t now):
        """The windows are rows of first ends, last ends and soonest starts. Later calls narrow them in place."""
        self.firsts, self.lasts, self.readies = windows
        self.placed, self.free, self.now = placed, free, now

    cdef int64_t soonest_on(self, int kind, int job):
        cdef Costs clock = self.clocks[kind]
        cdef int64_t free = max(self.free[kind], self.free[self.kinds + self.tools[job]] if self.tools[job] >= 0 else 0)
        cdef int64_t end = max(clock.worked(free) + self.lengths[kind, job],
                               clock.worked(self.readies[job]) + self.times[kind, job])
        return max(clock.elapsed(end), free, self.readies[job])

    cpdef bint find_heads(self):
        """False if some window is empty."""
        cdef int64_t head
        cdef int place, job, arc, kind
        for place in range(self.n):
            job, head = self.order[place], NEVER
            if self.placed[job]:
                continue
            self.readies[job] = max(self.releases[job], self.now)
            for arc in range(self.arcs_from[place], self.arcs_from[place + 1]):
                self.readies[job] = max(self.readies[job], self.firsts[self.arcs[arc, 0]] + self.arcs[arc, 2])
            for kind in range(self.kinds):
                if self.eligible[kind, job]:
                    head = min(head, self.soonest_on(kind, job))
            self.firsts[job] = max(self.firsts[job], head)
            if self.firsts[job] > min(self.lasts[job], NEVER - 1):
                return False
        return True

    def after_a_rival(self, int job):
        """Its soonest end, if another job that is left has one of its machines, or its tool, before it."""
        cdef int64_t head = NEVER
        cdef int kind, other
        for kind in range(self.kinds):
            for other in range(self.n if self.eligible[kind, job] else 0):
                if other != job and not self.placed[other]:
                    if self.eligible[kind, other] or self.tools[other] == self.tools[job] >= 0:
                        head = min(head, self.firsts[other] + self.shortest[job])
        return head

    def narrow(self, int rounds):
        """False if some window is empty."""
        cdef int arc, first, second, _round
        cdef bint changed = True
        for _round in range(rounds):
            if not self.find_heads():
                return False
            for arc in range(len(self.arcs) - 1, -1, -1):
                first, second = self.arcs[arc, 0], self.arcs[arc, 1]
                if self.lasts[second] < NEVER:
                    self.lasts[first] = min(self.lasts[first],
                                            self.lasts[second] - self.quickest[second] - self.arcs[arc, 2])
            if not changed:
                break
            changed = False
            for users in self.users:
                for backward in False, True:
                    changed |= self.separate(users, backward)
        return self.find_heads()

    cdef bint separate(self, const int64_t[::1] users, bint backward):
        """Says whether it narrowed any."""
        cdef int64_t* jobs = &self.scratch[0, 0]  # by release
        cdef int64_t* releases = &self.scratch[1, 0]
        cdef int64_t* deadlines = &self.scratch[2, 0]
        cdef int64_t release, deadline, length, start, others, all_of_them
        cdef int count = 0, index, place, job, other, limit
        cdef bint changed = False
        for index in range(len(users)):
            job = users[index]
            if not self.placed[job]:
                release, deadline = self.firsts[job] - self.shortest[job], self.lasts[job]
                if release >= deadline + (not self.shortest[job]) or release + self.shortest[job] >= NEVER:
                    return False  # its window is empty already
                release, deadline = (-deadline, -release) if backward else (release, deadline)
                place, count = count, count + 1
                while place and releases[place - 1] > release:
                    jobs[place], releases[place] = jobs[place - 1], releases[place - 1]
                    deadlines[place], place = deadlines[place - 1], place - 1
                jobs[place], releases[place], deadlines[place] = job, release, deadline
        for index in range(count):
            job, start, others = jobs[index], releases[index], -2 * NEVER
            for other in range(count):
                length = self.shortest[jobs[other]]
                if other != index and deadlines[other] - length < releases[index] + self.shortest[job]:
                    others = max(others, releases[other]) + length
            start = max(start, others)
            for limit in range(count):
                others = all_of_them = -2 * NEVER
                for other in range(count):
                    if other == index or deadlines[other] <= deadlines[limit]:
                        length = self.shortest[jobs[other]]
                        all_of_them = max(all_of_them, releases[other]) + length
                        others = max(others, releases[other]) + length if other != index else others
                if all_of_them > deadlines[limit]:
                    start = max(start, others if deadlines[index] > deadlines[limit] else deadlines[index] + 1)
            if start > max(releases[index], -NEVER // 2):
                changed = True
                if backward:
                    self.lasts[job] = -start
                else:
                    self.firsts[job] = start + self.shortest[job]
        return changed
