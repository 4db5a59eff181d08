from .capacity cimport PriceAscent
from .model cimport Part
from .search cimport Branches


cdef class SolveEntry(Part):
    cdef PriceAscent pricing     # the subclass sets these two
    cdef Branches queue
    cdef bint searched_capacity  # and that search had the last word

    # What a branch needs beyond its own record.
    cdef dict shared_by_branches(self)
