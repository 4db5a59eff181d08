cimport cython

from .model cimport Part


cdef enum:
    MOST_MEMBERS = 8

cdef struct Member:
    int* schedule
    double cost    # infinite for an empty place
    double energy
    int failures   # reheatings since it last improved


@cython.final
cdef class Pool(Part):
    cdef Sequences plan
    cdef Member[<int>MOST_MEMBERS] members  # the first is never dearer than the incumbent
    cdef int count
    cdef Energy rates  # by which a schedule replaces the one that it came from

    cdef bint open(self) noexcept nogil
    cdef Member* draw(self) noexcept nogil
    cdef bint is_stale(self, const Member* member) noexcept nogil
    cdef void offer(self, Member* member) noexcept nogil
    cdef void add(self) noexcept nogil
    cdef void put(self, Member* member) noexcept nogil
