"""Which jobs have penalties, and when. Outside its window a job is not in doubt, so another can take its slot."""

cimport cython
from libc.stdint cimport int64_t
from libc.string cimport memcpy, memset

from .model cimport Part
from .runtime cimport SEARCHED, sort_by

cdef int EPOCH_JOBS = 12  # jobs that run in an epoch: fewer free slots sooner, and change them more often
cdef int MOST_EPOCHS = 256


@cython.final
cdef class Tracking(Part):
    def __cinit__(self, Multipliers multipliers):
        self.multipliers = multipliers

    cdef bint open(self, const int64_t* earliest, const int64_t* latest, int64_t horizon, int64_t longest,
                   int slots) noexcept nogil:
        """`longest` is the longest step of a path, or 0 for a single epoch. False when out of memory."""
        cdef int n = self.problem.n, epoch, job, doubtful
        if not (
            self.run.reserve(&self.order, n, sizeof(int))
            and self.run.reserve(&self.first, n, sizeof(int))
            and self.run.reserve(&self.last, n, sizeof(int))
        ):
            return False
        self.earliest, self.needed = earliest, 0
        self.span = horizon // (min(1 + n // min(EPOCH_JOBS, slots), MOST_EPOCHS) if longest else 1) + 1
        self.epochs = horizon // self.span + 1
        for job in range(n):
            self.order[job] = job
            self.first[job], self.last[job] = max(earliest[job] - longest, 0) // self.span, latest[job] // self.span
        sort_by(self.order, n, self.multipliers.violations)
        for epoch in range(self.epochs):
            doubtful = 0
            for job in range(n):
                doubtful += self.first[job] <= epoch <= self.last[job]
            self.needed = max(self.needed, doubtful)
        return True

    cdef bint fill(self, int count) noexcept nogil:
        """From the last epoch back. A job keeps its slot until a more wanted one needs it."""
        cdef int n = self.problem.n, epoch, index, job, slot, wanted
        cdef int* jobs
        cdef int* slots
        self.count = count
        if not (
            self.run.reserve(&self.jobs, <int64_t>(self.epochs + 1) * count, sizeof(int))
            and self.run.reserve(&self.slots, <int64_t>self.epochs * (n + 1), sizeof(int))
        ):
            return False
        memcpy(self.jobs_in(self.epochs), self.order, count * sizeof(int))
        for epoch in range(self.epochs - 1, -1, -1):
            jobs, slots, wanted, slot = self.jobs_in(epoch), self.slots_in(epoch), 0, 0
            memcpy(jobs, self.jobs_in(epoch + 1), count * sizeof(int))
            memset(slots, -1, (n + 1) * sizeof(int))
            for index in range(n):
                job = self.order[index]
                if wanted < count and self.first[job] <= epoch <= self.last[job]:
                    slots[job], wanted = count, wanted + 1  # for now, a slot past the last
            for index in range(count):
                slots[jobs[index]] = index if slots[jobs[index]] == count else -1
            for job in range(n):
                if slots[job] == count:
                    while slots[jobs[slot]] == slot:
                        slot += 1
                    jobs[slot], slots[job] = job, slot
            for index in range(count):
                slots[jobs[index]] = index
        return True

    cdef void note(self, bint tracked) noexcept nogil:
        """Put a search in the trail: with these slots, or with none."""
        cdef int64_t size = <int64_t>self.epochs * self.count * tracked, index
        cdef int64_t* room = self.trail.add(SEARCHED, 3 + size)
        if room:
            room[0], room[1], room[2] = self.best.here, self.span, self.count * tracked
            for index in range(size):
                room[3 + index] = self.jobs[index]
