"""Schedules that reheatings start from and improve, each on its own. Small instances can afford several."""

cimport cython
from libc.math cimport INFINITY

from .model cimport Part

cdef int POOL_JOBS = 480  # in all its schedules
cdef int FAILURES = 6     # after which a member is melted, and keeps whatever comes of that


@cython.final
cdef class Pool(Part):
    def __cinit__(self, Sequences plan):
        self.plan, self.count = plan, min(max(POOL_JOBS // max(self.n, 1), 1), <int>MOST_MEMBERS)

    cdef bint open(self) noexcept nogil:
        cdef int index
        for index in range(self.count):
            self.members[index].cost = INFINITY
            if not self.run.reserve(&self.members[index].schedule, self.best.size, sizeof(int)):
                return False
        return True

    cdef Member* draw(self) noexcept nogil:
        """Any member, which it loads into the plan."""
        cdef int index = <int>(self.run.uniform() * (self.count + 1)) % self.count
        cdef Member* member = &self.members[index]
        cdef bint outdated = index == 0 and (member.cost > self.best.cost + 0.5 or not self.best.found())
        self.plan.load(self.best.sequence if outdated or member.cost == INFINITY else member.schedule)
        if outdated:
            self.put(member)
        return member

    cdef bint is_stale(self, const Member* member) noexcept nogil:
        return member != self.members and (member.cost == INFINITY or member.failures >= FAILURES)

    cdef void offer(self, Member* member) noexcept nogil:
        """The plan came from that member."""
        if self.is_stale(member) or self.plan.weigh(self.rates) < member.energy:
            self.put(member)
        else:
            member.failures += 1

    cdef void add(self) noexcept nogil:
        """The plan replaces the dearest member."""
        cdef int worst = self.count - 1, index
        for index in range(1, self.count):
            worst = index if self.members[index].cost > self.members[worst].cost else worst
        if worst:
            self.put(&self.members[worst])

    cdef void put(self, Member* member) noexcept nogil:
        self.plan.write(member.schedule)
        member.cost, member.energy, member.failures = self.plan.cost(), self.plan.weigh(self.rates), 0
