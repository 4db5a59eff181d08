"""Which job of a family may come just before which, chunk by chunk from the last.

At one time the pair rule is nearly an order, so the jobs' sets of successors are nearly nested. In a large family, a
chain of shared vertices holds what those sets have in common, and a job needs arcs only for the rest.
"""

cimport cython
from libc.stdint cimport int64_t, uint16_t

from .clock cimport Buckets
from .kernels cimport CELL
from .model cimport Part, Precedence, pair_stays, pair_turn
from .runtime cimport has, sort_by

cdef unsigned ALL_LANES = (1u << CELL) - 1


@cython.final
cdef class Neighbours(Part):
    def __cinit__(self, Buckets clock, Precedence precedence):
        self.clock, self.precedence = clock, precedence

    cdef bint open(self, int chunks) noexcept nogil:
        """False if memory runs out or the run stops."""
        cdef int n = self.problem.n, job, index, count
        cdef int64_t used = 0, end = <int64_t>chunks * CELL * self.clock.tick - 1
        cdef const int* members
        cdef bint shares
        if not (
            self.run.reserve(&self.rows, n, sizeof(int64_t)) and self.run.reserve(&self.keys, n, sizeof(int64_t))
            and self.run.reserve(&self.groups, n, sizeof(int)) and self.run.reserve(&self.entries, n, sizeof(int))
            and self.run.reserve(&self.order, n, sizeof(int))
        ):
            return False
        for job in range(n):
            members, self.rows[job] = self.problem.members_of(self.problem.family[job], &count), used
            if not self.run.reserve(&self.meetings, used + count + 2, sizeof(Meeting)) or self.run.spend(50 * count):
                return False
            shares, self.groups[job], self.entries[job] = self.group_count(self.problem.family[job]), -1, n
            for index in range(count + 1):
                self.meetings[used + index] = self.begin(job, members[index] if index < count else n, end, shares)
            # What a job takes beyond its length is unknown to the pair rule.
            self.meetings[used + count + 1] = (
                Meeting(-1, True) if self.problem.lead[job] else self.begin(n, job, end, 0)
            )
            used += count + 2
        return self.run.reserve(&self.lanes, used, sizeof(uint16_t))

    cdef void close(self) noexcept nogil:
        self.run.release(&self.meetings)
        self.run.release(&self.lanes)

    cdef Meeting begin(self, int first, int second, int64_t time, bint shares) noexcept nogil:
        """Where vertices are shared, a pair stays although some job must come between: its gap would cost more arcs."""
        if first == second or (
            has(self.precedence.predecessors(first), second) if shares
            else not self.precedence.may_adjoin(first, second)
        ):
            return Meeting(-1, False)
        if not (self.rules.pairs and (max(first, second) == self.problem.n or self.problem.alike(first, second))):
            return Meeting(-1, True)
        cdef bint stays = pair_stays(self.problem, first, second, time)
        return Meeting(pair_turn(self.problem, first, second, time, 0, stays), stays)

    cdef void turn_to(self, int chunk, int family) noexcept nogil:
        """Each family must be turned to every chunk, from the last back."""
        cdef int n = self.problem.n, count, index, other, job
        cdef const int* members = self.problem.members_of(family, &count)
        cdef int64_t begin = <int64_t>chunk * CELL * self.clock.tick
        cdef Meeting* meetings
        cdef uint16_t* lanes
        cdef bint changed = False
        cdef unsigned found
        for index in range(count):
            job = members[index]
            meetings, lanes = self.meetings + self.rows[job], self.lanes + self.rows[job]
            for other in range(count + 2):
                if meetings[other].turn < begin:
                    found = ALL_LANES * meetings[other].stays
                elif other > count:
                    found = self.find_lanes(n, job, meetings + other, begin)
                else:
                    found = self.find_lanes(job, members[other] if other < count else n, meetings + other, begin)
                changed |= (found == ALL_LANES) != (lanes[other] == ALL_LANES)
                lanes[other] = found
        if changed and self.group_count(family):
            self.share(family)
        self.run.work += 2 * count * count

    cdef unsigned find_lanes(self, int first, int second, Meeting* meeting, int64_t begin) noexcept nogil:
        """Those that stand for some time at which the pair may meet, in the chunk that begins then."""
        cdef int64_t time = begin + CELL * self.clock.tick - 1
        cdef unsigned lanes = 0
        while True:
            if meeting.stays and meeting.turn < time:
                lanes |= lanes_between(self.clock.tick_of(max(meeting.turn + 1 - begin, 0)),
                                       self.clock.tick_of(time - begin))
            if meeting.turn < begin:
                return lanes
            time, meeting.stays = meeting.turn, not meeting.stays
            meeting.turn = pair_turn(self.problem, first, second, time, 0, meeting.stays)

    cdef void share(self, int family) noexcept nogil:
        """Group the jobs by their count of successors. A group's vertex leads to those that all later ones share."""
        cdef int count, groups = self.group_count(family), index, other, job
        cdef const int* members = self.problem.members_of(family, &count)
        cdef const uint16_t* lanes
        for index in range(count):
            job, lanes = members[index], self.lanes + self.rows[members[index]]
            self.order[index], self.keys[job], self.entries[job] = job, 0, 0
            for other in range(count):
                self.keys[job] += lanes[other] == ALL_LANES
        sort_by(self.order, count, self.keys)
        for index in range(count):
            job, lanes = self.order[index], self.lanes + self.rows[self.order[index]]
            self.groups[job] = groups - 1 - min((count - 1 - index) // GROUP, groups)
            for other in range(count):
                if lanes[other] != ALL_LANES:
                    self.entries[members[other]] = self.groups[job] + 1
        self.run.work += 3 * count * count
