"""Which jobs have penalties, and when. Outside its window a job is not in doubt, so others can have its seat."""

cimport cython
from libc.stdint cimport int64_t
from libc.string cimport memcpy, memset

from .model cimport Part
from .runtime cimport SEARCHED, sort_by

cdef int EPOCH_JOBS = 12  # jobs that run in an epoch: fewer free seats sooner, and change them more often
cdef int MOST_EPOCHS = 256


@cython.final
cdef class Roster(Part):
    def __cinit__(self, Multipliers multipliers):
        self.multipliers = multipliers

    cdef bint open(self, const int64_t* earliest, const int64_t* latest, int64_t horizon, int64_t longest,
                   int seats) noexcept nogil:
        """`longest` is the longest step of a path, or 0 for a single epoch. False when out of memory."""
        cdef int n = self.problem.n, epoch, job, doubtful
        if not (
            self.run.reserve(&self.order, n, sizeof(int))
            and self.run.reserve(&self.first, n, sizeof(int))
            and self.run.reserve(&self.last, n, sizeof(int))
        ):
            return False
        self.earliest, self.needed = earliest, 0
        self.span = horizon // (min(1 + n // min(EPOCH_JOBS, seats), MOST_EPOCHS) if longest else 1) + 1
        self.epochs = horizon // self.span + 1
        for job in range(n):
            self.order[job] = job
            self.first[job], self.last[job] = max(earliest[job] - longest, 0) // self.span, latest[job] // self.span
        sort_by(self.order, n, self.multipliers.standing)
        for epoch in range(self.epochs):
            doubtful = 0
            for job in range(n):
                doubtful += self.first[job] <= epoch <= self.last[job]
            self.needed = max(self.needed, doubtful)
        return True

    cdef bint fill(self, int count) noexcept nogil:
        """From the last epoch back. A job keeps its seat until a more wanted one needs it."""
        cdef int n = self.problem.n, epoch, index, job, seat, wanted
        cdef int* jobs
        cdef int* seats
        self.count = count
        if not (
            self.run.reserve(&self.jobs, <int64_t>(self.epochs + 1) * count, sizeof(int))
            and self.run.reserve(&self.seats, <int64_t>self.epochs * (n + 1), sizeof(int))
        ):
            return False
        memcpy(self.jobs_in(self.epochs), self.order, count * sizeof(int))
        for epoch in range(self.epochs - 1, -1, -1):
            jobs, seats, wanted, seat = self.jobs_in(epoch), self.seats_in(epoch), 0, 0
            memcpy(jobs, self.jobs_in(epoch + 1), count * sizeof(int))
            memset(seats, -1, (n + 1) * sizeof(int))
            for index in range(n):
                job = self.order[index]
                if wanted < count and self.first[job] <= epoch <= self.last[job]:
                    seats[job], wanted = count, wanted + 1  # for now, a seat past the last
            for index in range(count):
                seats[jobs[index]] = index if seats[jobs[index]] == count else -1
            for job in range(n):
                if seats[job] == count:
                    while seats[jobs[seat]] == seat:
                        seat += 1
                    jobs[seat], seats[job] = job, seat
            for index in range(count):
                seats[jobs[index]] = index
        return True

    cdef void note(self, bint tracked) noexcept nogil:
        """Put a search in the trail: with these seats, or with none."""
        cdef int64_t size = <int64_t>self.epochs * self.count * tracked, index
        cdef int64_t* room = self.trail.add(SEARCHED, 3 + size)
        if room:
            room[0], room[1], room[2] = self.best.here, self.span, self.count * tracked
            for index in range(size):
                room[3 + index] = self.jobs[index]
