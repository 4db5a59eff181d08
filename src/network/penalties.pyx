"""What a path loses when it must take one given job exactly once, or not at all.

Penalties are bytes, rounded down, so they stay lower bounds and one vector holds many jobs.
"""

from libc.stdint cimport int64_t, uint64_t, uint8_t
from libc.string cimport memset

from .kernels cimport lowest_bit
from .model cimport Part, unlimited
from .runtime cimport RUNNING, SEARCHED, has, sort_by


cdef enum:
    HALF = STRIP // 2

cdef int64_t LARGEST_UNIT = 1LL << 40
cdef int FEWEST_SHARED = 4  # strips that are worth two bands
cdef int STRIPS_A_BAND = 8  # beyond those: more make stronger penalties, and fewer suit more threads


cdef inline uint8_t* aligned(uint8_t* memory) noexcept nogil:
    return memory + (-<size_t>memory & (STRIP - 1))


cdef void survey_band(void* penalties, int piece) noexcept nogil:
    (<Penalties>penalties).survey_band(piece)  # a Task cannot be a method that subclasses replace


cdef class Penalties(Part):
    cdef void close(self) noexcept nogil:
        self.run.release(&self.memory)
        self.run.release(&self.barred)
        self.band_count = 0

    cdef bint track(self, int jobs, int64_t nodes) noexcept nogil:
        """Choose the jobs that the ascent's paths have most often missed or repeated, as memory allows."""
        cdef int n = self.problem.n, index, first
        cdef int64_t room = (self.run.memory_limit - self.run.memory) // 2 // nodes
        cdef int strips = min(2 * jobs + STRIP - 1, room) // STRIP
        # Jobs strengthen each other only within a band, so their number must not depend on the threads.
        cdef int bands = 1 if strips < FEWEST_SHARED else max(strips // STRIPS_A_BAND, 2)
        cdef int pieces = max(bands, self.run.threads)
        self.width = strips * STRIP
        self.scratch_bytes = (self.width + 8 * (self.problem.words + self.problem.units) + 2 * STRIP) & -STRIP
        if not (
            strips
            and self.run.reserve(&self.slot, n + 1, sizeof(int))
            and self.run.reserve(&self.order, n, sizeof(int))
            and self.run.reserve(&self.bands, bands, sizeof(Band))
            and self.run.reserve(&self.focuses, pieces, sizeof(Focus))
            and self.run.reserve_raw(&self.scratch, pieces * self.scratch_bytes + STRIP, 1)
            and self.run.reserve_raw(&self.barred, n + 2, self.width)
            and self.run.reserve_raw(&self.memory, nodes * self.width + STRIP, 1)
        ):
            return False
        self.band_count = bands
        for index in range(self.band_count):
            first = strips * index // self.band_count * STRIP
            self.bands[index] = Band(
                aligned(self.memory) + nodes * first, first, strips * (index + 1) // self.band_count * STRIP - first,
                self.barred + <int64_t>(n + 1) * self.width + first, unlimited()
            )
        for index in range(n):
            self.order[index] = index
        sort_by(self.order, n, self.multipliers.standing)
        self.slot[n] = -1
        for index in range(n):
            self.slot[self.order[index]] = index // HALF * STRIP + index % HALF if index < strips * HALF else -1

        # The empty prefix's mask is also the row of an empty path: it lacks every job, and has none once.
        cdef uint8_t* mask
        cdef int job
        for index in range(pieces):
            mask = aligned(self.scratch) + index * self.scratch_bytes
            memset(mask, 0, self.width + 8 * self.problem.words)
            for job in range(min(strips * HALF, n)):
                mask[self.slot[self.order[job]] + HALF] = 255
            self.focuses[index] = Focus(<uint64_t*>(mask + self.width), mask)
        # A path from a job has all its successors, and none of its predecessors.
        memset(self.barred, 0, <int64_t>(n + 2) * self.width)
        for job in range(n):
            mask = self.barred + <int64_t>job * self.width
            for index in range(min(strips * HALF, n)):
                first = self.order[index]
                mask[self.slot[first]] = -has(self.precedence.successors(job), first)
                mask[self.slot[first] + HALF] = -has(self.precedence.predecessors(job), first)
        return True

    cdef void survey(self, int jobs, int64_t nodes, double cheapest, int64_t work) noexcept nogil:
        """Find each node's penalties over its tail, which must be fresh. Without the memory, finds none."""
        self.close()
        if self.run.stop != RUNNING:
            return
        self.unit = 1 + <int64_t>(self.multipliers.cutoff() - cheapest) // 254
        self.per_unit = 1.0 / self.unit
        if self.unit <= LARGEST_UNIT and self.track(jobs, nodes):
            self.run.divide(survey_band, <void*>self, self.band_count, work * (20 + self.width // 16))

    cdef void note(self) noexcept nogil:
        """Put a search with these penalties in the trail."""
        cdef int tracked = min(self.width // 2, self.problem.n) if self.band_count else 0, index
        cdef int64_t* room = self.trail.add(SEARCHED, 1 + tracked)
        for index in range(1 + tracked if room else 0):
            room[index] = self.order[index - 1] if index else self.best.here

    cdef void survey_band(self, int piece) noexcept nogil:
        pass

    cdef void take_job(self, Band* band, uint8_t* row, int job, int64_t end, const int64_t* earliest) noexcept nogil:
        """Turn the penalties of the paths after a node into those of the paths from it."""
        cdef int slot = self.slot[job] - band.first, index, other
        if end < band.until:
            band.until = 0
            for index in range(band.first // 2, min((band.first + band.width) // 2, self.problem.n)):
                other = self.order[index]
                if earliest[other] > end:
                    band.ahead[self.slot[other] - band.first] = 255
                else:
                    band.until = max(band.until, earliest[other])
        if 0 <= slot < band.width:
            # The paths that lacked the node's own job now have it once, and none lacks it.
            row[slot + HALF], row[slot] = row[slot], 255
        # A completion has each job once or not at all. So whatever it does about the others, it pays the lesser of any
        # one job's two penalties. Carried backward, this adds up the losses of jobs that run at different times.
        self.kernels.lift(row, self.barred + <int64_t>job * self.width + band.first, band.ahead, band.width)

    cdef void focus(self, Focus* focus, const uint64_t* members) noexcept nogil:
        """Set the mask: a completion lacks the prefix's jobs, and has each other job once."""
        cdef uint8_t* mask = focus.mask
        cdef int slot, word
        cdef uint64_t changed
        for word in range(self.problem.words):
            changed = members[word] ^ focus.members[word]
            focus.members[word] = members[word]
            while changed:
                slot = self.slot[64 * word + lowest_bit(changed)]
                changed &= changed - 1
                if slot >= 0:
                    mask[slot], mask[HALF + slot] = mask[HALF + slot], mask[slot]
