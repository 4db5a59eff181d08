"""What a path of the pair network loses when it must take one given job exactly once, or not at all.

Penalties are bytes, rounded down, so they stay lower bounds and one vector holds many jobs.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint64_t, uint8_t
from libc.string cimport memcpy, memset

from .kernels cimport Graph, Kernels, Stage, int64_t, lowest_bit, uint8_t
from .model cimport Part
from .runtime cimport RUNNING, Task, sort_by


cdef enum:
    HALF = STRIP // 2

cdef int64_t LARGEST_UNIT = 1LL << 40


cdef inline uint8_t steps(double cost, double per_unit) noexcept nogil:
    """A whole cost that is not negative, in whole steps, rounded down."""
    # The half keeps the quotient 2^-41 or more from a whole number, and the product is within 2^-44 of it.
    cost = (cost + 0.5) * per_unit
    return <int>(cost if cost < 255 else 255)


cdef inline uint8_t* aligned(uint8_t* memory) noexcept nogil:
    return memory + (-<size_t>memory & (STRIP - 1))


@cython.final
cdef class Penalties(Part):
    def __cinit__(self, Network network):
        self.network = network

    cdef void close(self) noexcept nogil:
        self.run.release(&self.memory)
        self.band_count = 0

    cdef bint track(self, int jobs) noexcept nogil:
        """Choose the jobs that the ascent's paths have most often missed or repeated, as memory allows."""
        cdef int n = self.problem.n, threads = self.run.threads, index, first
        cdef int64_t nodes = self.network.nodes, room = (self.run.memory_limit - self.run.memory) // 2 // nodes
        cdef int strips = min(2 * jobs + STRIP - 1, room) // STRIP
        self.width = strips * STRIP
        self.scratch_bytes = (self.width + 8 * (self.problem.words + n) + 2 * STRIP) & -STRIP
        if not (
            strips
            and self.run.reserve(&self.slot, n + 1, sizeof(int))
            and self.run.reserve(&self.order, n, sizeof(int))
            and self.run.reserve(&self.bands, threads, sizeof(Band))
            and self.run.reserve(&self.focuses, threads, sizeof(Focus))
            and self.run.reserve_raw(&self.scratch, threads * self.scratch_bytes + STRIP, 1)
            and self.run.reserve_raw(&self.memory, nodes * self.width + STRIP, 1)
        ):
            return False
        self.band_count = min(threads, strips)
        for index in range(self.band_count):
            first = strips * index // self.band_count * STRIP
            self.bands[index] = Band(
                aligned(self.memory) + nodes * first, first, strips * (index + 1) // self.band_count * STRIP - first
            )
        for index in range(n):
            self.order[index] = index
        sort_by(self.order, n, self.network.multipliers.standing)
        self.slot[n] = -1
        for index in range(n):
            self.slot[self.order[index]] = index // HALF * STRIP + index % HALF if index < strips * HALF else -1

        # The empty prefix's mask is also the row of an empty path: it lacks every job, and has none once.
        cdef uint8_t* mask
        cdef int job
        for index in range(threads):
            mask = aligned(self.scratch) + index * self.scratch_bytes
            memset(mask, 0, self.width + 8 * self.problem.words)
            for job in range(min(strips * HALF, n)):
                mask[self.slot[self.order[job]] + HALF] = 255
            self.focuses[index] = Focus(<uint64_t*>(mask + self.width), mask)
        return True

    cdef void survey(self, int jobs) noexcept nogil:
        """Find each node's penalties over its tail, which must be fresh. Without the memory, finds none."""
        self.close()
        if self.run.stop != RUNNING:
            return
        cdef double slack = self.network.multipliers.cutoff() - self.network.graph.tail[self.network.nodes - 1]
        self.unit = 1 + <int64_t>slack // 254
        if self.unit <= LARGEST_UNIT and self.track(jobs):
            self.run.divide(<Task>Penalties.survey_band, <void*>self, self.band_count,
                            self.network.effort(0, self.network.stages) * (20 + self.width // 16))

    cdef void survey_band(self, int piece) noexcept nogil:
        cdef const Graph* graph = &self.network.graph
        cdef const Kernels* kernels = self.kernels
        cdef const Stage* stage
        cdef Band band = self.bands[piece]
        cdef double* onward = <double*>(self.focuses[piece].members + self.problem.words)
        cdef double per_unit = 1.0 / self.unit, tail
        cdef int index, row, lane, count, following, offset, slot
        cdef uint64_t lanes
        cdef uint8_t* first
        cdef uint8_t* own
        cdef const uint8_t* source
        memcpy(band.table + SINK * band.width, self.focuses[piece].mask + band.first, band.width)
        for index in range(self.network.stages):
            stage = &graph.stages[index]
            first, count = band.table + stage.lane * band.width, stage[1].lane - stage.lane
            memset(first, 255, count * band.width)
            for lane in range(count):
                onward[lane] = graph.tail[stage.lane + lane] - self.network.own(stage.lane + lane)
            for row in range(stage[1].row - stage.row):
                following = graph.row_node[stage.row + row]
                tail, source = graph.tail[following], band.table + following * band.width
                for offset in range(0, count if tail < INFINITY else 0, 64):
                    lanes = word_of(graph, stage, row, offset)
                    while lanes:
                        lane = offset + lowest_bit(lanes)
                        lanes &= lanes - 1
                        kernels.merge(first + lane * band.width, source, steps(tail - onward[lane], per_unit),
                                      band.width)
            for lane in range(count):
                # The paths that lacked the node's own job now have it once, and none lacks it.
                slot = self.slot[graph.job[stage.lane + lane]] - band.first
                if 0 <= slot < band.width:
                    own = first + lane * band.width + slot
                    own[HALF], own[0] = own[0], 255
            if index % (STAGES_A_LOOK // 4) == 0 and self.run.cancelled():
                return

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
