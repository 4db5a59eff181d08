cimport cython
from libc.stdint cimport int64_t, uint8_t, uint64_t

from .network cimport Network
from .run cimport Run
from .search cimport Prefix


@cython.final
cdef class Penalties:
    cdef Run run
    cdef Network network
    cdef uint8_t* table  # `width` bytes a node: the penalties without each tracked job, then with it once
    cdef int width
    cdef int64_t unit    # scaled cost of one step of a penalty; 255 steps exceed any slack
    cdef double* labels  # scratch, by lane
    cdef int* slot       # by job: its place among the tracked jobs, or -1
    cdef int* order      # the jobs, tracked ones first
    cdef uint8_t* untouched  # the penalties of an empty path
    cdef uint8_t* mask   # picks, for each tracked job, the penalty that the set `focused` incurs
    cdef uint64_t* focused

    cdef void survey(self, int jobs) noexcept nogil
    cdef bint track(self, int jobs) noexcept nogil
    cdef void sift(self) noexcept nogil
    cdef void close(self) noexcept nogil
    cdef void focus(self, const Prefix* prefix) noexcept nogil

    cdef inline uint8_t* of(self, int node) noexcept nogil:
        return self.table + <int64_t>node * self.width

    cdef inline void pass_through(self, uint8_t* penalties, int job) noexcept nogil:
        """Extend paths by a job: those that lacked it now have it once, and none lacks it."""
        cdef int slot = self.slot[job]
        if slot >= 0:
            penalties[self.width // 2 + slot] = penalties[slot]
            penalties[slot] = 255
