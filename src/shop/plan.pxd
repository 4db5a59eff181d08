cimport cython
from libc.stdint cimport int64_t, uint64_t

from .kernels cimport Kernels
from .model cimport Bounds
from .runtime cimport Run, Trail


@cython.final
cdef class Plan(Bounds):
    cdef Shop shop
    cdef list timings   # by kind
    cdef void** timing  # the same, for use without the GIL
    cdef int* schedule  # the best so far: each machine's jobs in turn. Until there is one, any
    cdef int size       # of a schedule
    cdef int64_t makespan
    cdef uint64_t* scratch
    cdef bint takes_ties  # a schedule of the same cost replaces it

    cdef bint offer(self, const int* schedule) noexcept nogil
    cdef int64_t cost_on(self, int machine, const int* jobs, int count, int64_t* end) noexcept nogil
    cdef dict outcome(self)


cdef class ShopPart:
    # What all parts of one solve share. Each is made from another, which is its first argument.
    cdef Shop shop
    cdef Run run
    cdef Plan best
    cdef Trail trail
    cdef const Kernels* kernels


cpdef ShopPart first_shop_part(Shop shop, dict limits=*)


cdef inline int run_length(const int* schedule, int first, int size) noexcept nogil:
    """How many jobs the machine has whose jobs begin at this place."""
    cdef int last = first
    while last < size and schedule[last] != NEXT_MACHINE:
        last += 1
    return last - first
