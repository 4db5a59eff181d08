"""What a path loses when it must take one given job exactly once, or not at all.

Penalties are bytes, rounded down, so they stay lower bounds and one vector holds many jobs.
"""

from libc.stdint cimport int64_t, uint64_t, uint8_t
from libc.string cimport memset

from .kernels cimport lowest_bit
from .model cimport Part, unlimited
from .runtime cimport RUNNING, has

cdef int64_t LARGEST_UNIT = 1LL << 40
cdef int FEWEST_SHARED = 4  # strips that are worth two bands
cdef int STRIPS_A_BAND = 8  # beyond those: more make stronger penalties, and fewer suit more threads


cdef inline uint8_t* aligned(uint8_t* memory) noexcept nogil:
    return memory + (-<size_t>memory & (STRIP - 1))


cdef void fill_band(void* penalties, int piece) noexcept nogil:
    (<Penalties>penalties).fill_band(piece)  # a Task cannot be a method that subclasses replace


cdef class Penalties(Part):
    cdef void close(self) noexcept nogil:
        self.run.release(&self.memory)
        self.run.release(&self.barred)
        self.band_count = 0

    cdef bint track(self, int jobs, int64_t nodes) noexcept nogil:
        """Track up to so many jobs at a time, as memory allows. The tracking must be open."""
        cdef int n = self.problem.n, index, first
        cdef int64_t room = (self.run.memory_limit - self.run.memory) // 2 // nodes
        cdef int strips = min(2 * min(jobs, self.tracking.needed) + STRIP - 1, room) // STRIP
        # Jobs strengthen each other only within a band, so their number must not depend on the threads.
        cdef int bands = 1 if strips < FEWEST_SHARED else max(strips // STRIPS_A_BAND, 2)
        cdef int pieces = max(bands, self.run.threads)
        self.width = strips * STRIP
        self.scratch_bytes = (self.width + 8 * (self.problem.words + self.problem.units) + 2 * STRIP) & -STRIP
        if not (
            strips
            and self.tracking.fill(min(strips * HALF, jobs, n))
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
                self.tracking.epochs, self.barred + <int64_t>(n + 1) * self.width + first, unlimited()
            )

        # The empty prefix's mask is also the row of an empty path: it lacks every job, and has none once.
        cdef uint8_t* mask
        cdef int slot
        for index in range(pieces):
            mask = aligned(self.scratch) + index * self.scratch_bytes
            memset(mask, 0, self.width + 8 * self.problem.words)
            for slot in range(self.tracking.count):
                mask[offset_of(slot) + HALF] = 255
            self.focuses[index] = Focus(<uint64_t*>(mask + self.width), mask, 0)
        memset(self.barred, 0, <int64_t>(n + 2) * self.width)
        return True

    cdef void find(self, int jobs, int64_t nodes, double cheapest, int64_t work) noexcept nogil:
        """Find each node's penalties over its tail, which must be fresh. Without the memory, finds none."""
        self.close()
        if self.run.stop != RUNNING:
            return
        self.unit = 1 + <int64_t>(self.multipliers.cutoff() - cheapest) // 254
        self.per_unit = 1.0 / self.unit
        if self.unit <= LARGEST_UNIT and self.track(jobs, nodes):
            self.run.divide(fill_band, <void*>self, self.band_count, work * (20 + self.width // 16))

    cdef void note(self) noexcept nogil:
        self.tracking.note(self.band_count > 0)

    cdef void fill_band(self, int piece) noexcept nogil:
        pass

    cdef void begin_epoch(self, Band* band, int epoch) noexcept nogil:
        """A path from a job has all its successors, and none of its predecessors."""
        cdef uint8_t* barred
        cdef int slot, job, other
        for slot in range(band.first // 2, min((band.first + band.width) // 2, self.tracking.count)):
            other, barred = self.tracking.jobs_in(epoch)[slot], self.barred + offset_of(slot)
            if band.epoch == self.tracking.epochs or other != self.tracking.jobs_in(band.epoch)[slot]:
                for job in range(self.problem.n):
                    barred[0] = -has(self.precedence.predecessors(other), job)
                    barred[HALF] = -has(self.precedence.successors(other), job)
                    barred += self.width
        memset(band.ahead, 0, band.width)
        band.epoch, band.until = epoch, unlimited()

    cdef void carry(self, Band* band, uint8_t* row, int job) noexcept nogil:
        """Carry the row of a node that ends after the epoch in hand, but starts sooner, into it."""
        # Every completion pays the lesser of a job's two penalties, so that holds for any other job too.
        cdef const int* jobs = self.tracking.jobs_in(band.epoch)
        cdef const int* leaving = self.tracking.jobs_in(band.epoch + 1)
        cdef int slot, offset
        cdef uint8_t least
        for slot in range(band.first // 2, min((band.first + band.width) // 2, self.tracking.count)):
            if jobs[slot] != leaving[slot]:
                offset = offset_of(slot) - band.first
                least = min(row[offset], row[offset + HALF])
                row[offset] = 255 if jobs[slot] == job else least
                row[offset + HALF] = (
                    255 if self.tracking.last[jobs[slot]] <= band.epoch and jobs[slot] != job else least
                )

    cdef void take_job(self, Band* band, uint8_t* row, int job, int64_t end) noexcept nogil:
        """Turn the penalties of the paths after a node into those of the paths from it."""
        cdef int offset = offset_of(self.tracking.slots_in(band.epoch)[job]) - band.first, slot
        cdef int64_t earliest
        if end < band.until:
            band.until = 0
            for slot in range(band.first // 2, min((band.first + band.width) // 2, self.tracking.count)):
                earliest = self.tracking.earliest[self.tracking.jobs_in(band.epoch)[slot]]
                if earliest > end:
                    band.ahead[offset_of(slot) - band.first] = 255
                else:
                    band.until = max(band.until, earliest)
        if 0 <= offset < band.width:
            # The paths that lacked the node's own job now have it once, and none lacks it.
            row[offset + HALF], row[offset] = row[offset], 255
        # A completion has each job once or not at all. So whatever it does about the others, it pays the lesser of any
        # one job's two penalties. Carried backward, this adds up the losses of jobs that run at different times.
        self.kernels.lift(row, self.barred + <int64_t>job * self.width + band.first, band.ahead, band.width)

    cdef void focus(self, Focus* focus, const uint64_t* members, int64_t time) noexcept nogil:
        """For nodes that start then: a completion lacks the prefix's jobs, and has each other job once."""
        cdef uint8_t* mask = focus.mask
        cdef int epoch = <int>time // <int>self.tracking.span, slot, offset, word
        cdef const int* slots = self.tracking.slots_in(focus.epoch)
        cdef uint64_t changed
        for word in range(self.problem.words):
            changed = members[word] ^ focus.members[word]
            focus.members[word] = members[word]
            while changed:
                offset = offset_of(slots[64 * word + lowest_bit(changed)])
                changed &= changed - 1
                if offset >= 0:
                    mask[offset], mask[HALF + offset] = mask[HALF + offset], mask[offset]
        for slot in range(self.tracking.count if epoch != focus.epoch else 0):
            offset = offset_of(slot)
            mask[offset] = -has(members, self.tracking.jobs_in(epoch)[slot])
            mask[offset + HALF] = ~mask[offset]
        focus.epoch = epoch
