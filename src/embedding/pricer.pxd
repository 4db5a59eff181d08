cimport cython
from libc.stdint cimport int64_t

from .model cimport Part
from .shop_graphs cimport Diagram


cdef enum:
    NO_MEMORY = -5

cdef struct PricedPath:
    # As twt_path.
    int length
    const int* jobs
    const int64_t* ends
    int64_t cost
    double reduced_cost

cdef struct Detour:
    # A path that follows an earlier one up to a vertex, takes the dearer way there, and then always the cheaper.
    double cost
    int earlier, vertex


@cython.final
cdef class PathPricer(Part):
    cdef Diagram graph
    cdef int kind
    cdef int most_jobs     # on a path
    cdef double* values    # one a job, and a 0 for the forks
    cdef Detour* detours   # the cheapest so far, in order
    cdef int count
    cdef int* turns        # scratch: the vertices at which a path takes the dearer way, last first
    cdef int* jobs         # of the paths that were found last
    cdef int64_t* ends

    cdef int cheapest(self, const double* values, int most, PricedPath* paths) noexcept nogil
    cdef void walk(self, int rank, int most, PricedPath* path) noexcept nogil
    cdef void offer(self, Detour detour, int most) noexcept nogil
