cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t, uint8_t

from .kernels cimport Stage
from .model cimport Part


cdef struct Section:
    # One thread's run of stages, which it closes up toward its own beginning.
    int first, last
    Stage begin, end    # copies of its first stage, and of the one after its last
    Stage kept          # how many lanes, rows and bytes stay,
    int kept_stages     # and how many stages
    int base            # the new number of its first node
    int64_t* first_end  # by job, or 0
    int64_t* last_end
    uint64_t* mask      # scratch: lanes of one stage,
    uint8_t* packed     # its arcs,
    int32_t* chosen     # and its rows


@cython.final
cdef class Compaction(Part):
    cdef Network network
    cdef Section* pieces
    cdef int64_t* scratch
    cdef int32_t* numbers  # by node: its new number within its piece, or -1. Borrows the network's `home`

    cdef bint open(self) noexcept nogil
    cdef void reduce(self) noexcept nogil
    cdef void mark(self, int number) noexcept nogil
    cdef void close_up(self, int number) noexcept nogil
    cdef void join(self) noexcept nogil
    cdef void tighten_windows(self) noexcept nogil
