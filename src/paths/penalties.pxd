from libc.stdint cimport int64_t, uint64_t, uint8_t

from .kernels cimport prefetch, steps_of
from .model cimport Part, Precedence


cdef enum:
    STRIP = 64  # bytes: the penalties without each of 32 jobs, and then with each of them once
    HALF = STRIP // 2

cdef struct Band:
    uint8_t* table  # `width` bytes a node, which are those from `first` on of its whole row of strips
    int64_t first, width
    int epoch       # while it is filled: the one in hand,
    uint8_t* ahead  # a row with 255 for the lack of each job that cannot have ended yet,
    int64_t until   # which holds for the times from this on

cdef struct Focus:
    uint64_t* members  # a set of jobs
    uint8_t* mask      # picks, for each tracked job, the penalty that a prefix of that set incurs
    int epoch


cdef inline int offset_of(int slot) noexcept nogil:
    """Where in a row its first penalty is."""
    return slot // HALF * STRIP + slot % HALF if slot >= 0 else -1


cdef class Penalties(Part):
    cdef Multipliers multipliers
    cdef Precedence precedence
    cdef uint8_t* memory
    cdef Band* bands     # one thread fills each
    cdef int band_count  # 0 without penalties
    cdef int width       # of a whole row
    cdef int64_t unit    # scaled cost of one step of a penalty; 255 steps exceed any slack
    cdef double per_unit
    cdef uint8_t* barred  # by job: a row with 255 where the precedences rule out every path from it
    cdef Tracking tracking
    cdef Focus* focuses  # one for each thread, or band
    cdef uint8_t* scratch
    cdef int64_t scratch_bytes  # for each thread: its focus, and a double for each job

    cdef void find(self, int jobs, int64_t nodes, double cheapest, int64_t work) noexcept nogil
    cdef bint track(self, int jobs, int64_t nodes) noexcept nogil
    cdef void fill_band(self, int piece) noexcept nogil
    cdef void begin_epoch(self, Band* band, int epoch) noexcept nogil
    cdef void carry(self, Band* band, uint8_t* row, int job) noexcept nogil
    cdef void take_job(self, Band* band, uint8_t* row, int job, int64_t end) noexcept nogil
    cdef void note(self) noexcept nogil
    cdef void close(self) noexcept nogil
    cdef void focus(self, Focus* focus, const uint64_t* members, int64_t time) noexcept nogil

    cdef inline bint complete(self) noexcept nogil:
        """Whether more slots would add nothing."""
        return self.tracking.count >= self.tracking.needed

    cdef inline uint8_t steps(self, double cost) noexcept nogil:
        return steps_of(cost, self.per_unit)

    cdef inline void forbid(self, const Band* band, uint8_t* row, int job) noexcept nogil:
        """Rule out the paths of a row that have a job."""
        cdef int offset = offset_of(self.tracking.slots_in(band.epoch)[job]) - band.first
        if 0 <= offset < band.width:
            row[offset + HALF] = 255

    cdef inline void fetch(self, int node) noexcept nogil:
        cdef int band, offset
        for band in range(self.band_count):
            for offset in range(0, self.bands[band].width, 64):
                prefetch(self.bands[band].table + node * self.bands[band].width + offset)

    cdef inline int64_t largest(self, int node, const Focus* focus) noexcept nogil:
        """The largest penalty that a completion through the node incurs, as a scaled cost."""
        cdef const Band* band
        cdef int most = 0, index
        for index in range(self.band_count):
            band = &self.bands[index]
            most = max(most, self.kernels.largest(band.table + node * band.width, focus.mask + band.first,
                                                  band.width))
        return most * self.unit
