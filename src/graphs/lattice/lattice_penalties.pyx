"""Penalties on the lattice."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint64_t, uint8_t
from libc.string cimport memcpy, memset

from .kernels cimport CHUNK, TAGS, Labels, lowest_bit
from .paths cimport Band, Penalties, Tracking


@cython.final
cdef class LatticePenalties(Penalties):
    def __cinit__(self, Lattice lattice):
        self.lattice, self.multipliers, self.precedence = lattice, lattice.multipliers, lattice.precedence
        self.tracking = Tracking(self.multipliers)

    cdef int64_t number(self) noexcept nogil:
        """Give each node a row, and return how many there are; 0 without the memory."""
        cdef const Direction* ways = self.lattice.ways
        cdef int64_t rows = self.problem.n
        cdef int job
        if not self.run.reserve(&self.origin, self.problem.n, sizeof(int)):
            return 0
        for job in range(self.problem.n):
            self.origin[job] = rows - ways[<int>BACKWARD].first[job]
            rows += self.problem.horizon - ways[<int>FORWARD].first[job] - ways[<int>BACKWARD].first[job] + 1
        return rows

    cdef void fill_band(self, int piece) noexcept nogil:
        cdef const Direction* back = &self.lattice.ways[<int>BACKWARD]
        cdef Band band = self.bands[piece]
        cdef double* waited = <double*>(self.focuses[piece].members + self.problem.words)
        cdef uint8_t* row
        cdef int64_t time
        cdef int job
        cdef bint alive
        self.begin_epoch(&band, 0)
        for job in range(self.problem.n):
            waited[job] = INFINITY
        for time in range(self.problem.horizon, 0, -1):
            for job in range(self.problem.n):
                if not back.first[job] <= time <= back.last[job]:
                    continue
                alive = self.lattice.tail(job, time, -1) < INFINITY
                if alive or self.problem.waits:
                    row = band.table + job * band.width
                    waited[job] = self.merge_arcs(piece, job, time, row,
                                                  waited[job] if self.problem.waits else INFINITY)
                if alive:
                    row = <uint8_t*>memcpy(band.table + (self.origin[job] + time) * band.width, row, band.width)
                    self.take_job(&band, row, job, time)
            if time % CHUNK == 0 and self.run.cancelled():
                return

    cdef double merge_arcs(self, int piece, int job, int64_t time, uint8_t* row, double waited) noexcept nogil:
        """Make a row of the paths that follow a job at a time, and return the cheapest one's cost.

        `waited` is that cost a unit later, if the machine may wait, and the row then holds those paths.
        """
        cdef const Labels* labels = &self.lattice.ways[<int>BACKWARD].labels
        cdef const uint64_t* mask = self.lattice.mask(BACKWARD, time // self.lattice.width, job)
        cdef const Band* band = &self.bands[piece]
        cdef const uint8_t* source
        cdef double[<int>TAGS] tails
        cdef int[<int>TAGS] jobs
        cdef bint finishes = time >= self.problem.total_length
        cdef double onward = min(waited, 0 if finishes else INFINITY), dearest = INFINITY, rebate
        cdef int64_t end
        cdef int count = 0, word, index, other, place, least, lower
        cdef uint64_t left
        if not self.problem.waits:
            dearest = self.multipliers.cutoff() - self.lattice.head(job, time)
        for word in range(self.problem.words):
            left = mask[word]
            while left:
                other = 64 * word + lowest_bit(left)
                left &= left - 1
                end = time + labels.offsets[job * labels.jobs + other] - other * self.lattice.stride
                jobs[count], tails[count] = other, self.lattice.tail(other, end, job)
                onward = min(onward, tails[count])
                count += tails[count] <= dearest and tails[count] < INFINITY
        if waited < INFINITY:
            least = self.steps(waited - onward)
            for place in range(band.width if least else 0):
                row[place] = min(row[place] + least, 255)
        else:
            memset(row, 255, band.width)
        if finishes:
            self.kernels.merge(row, self.focuses[piece].mask + band.first, self.steps(-onward), band.width)
        for index in range(count):
            other, least = jobs[index], self.steps(tails[index] - onward)
            end = time + labels.offsets[job * labels.jobs + other] - other * self.lattice.stride
            source = band.table + (self.origin[other] + end) * band.width
            rebate = tails[index] - self.lattice.tail(other, end, -1)
            if rebate == 0:
                self.kernels.merge(row, source, least, band.width)
                continue
            # Its penalties count from a path that comes straight back to this job, and so is cheaper than any here.
            lower = self.steps(rebate) + 1
            for place in range(band.width):
                row[place] = min(row[place], least + max(source[place] - lower, 0))
        return onward
