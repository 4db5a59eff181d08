cimport cython
from libc.stdint cimport int64_t, uint64_t

from .precedence cimport Precedence
from .run cimport Run
from .search cimport Bound, Child, Prefix


cdef struct Candidate:
    Child child
    int parent
    uint64_t code  # hash of its set of jobs


@cython.final
cdef class Beam:
    cdef Run run
    cdef Precedence precedence
    cdef Bound bound          # must keep all it knows of a prefix in the prefix
    cdef Prefix* prefixes     # two generations
    cdef uint64_t* codes
    cdef int* sequences
    cdef uint64_t* members
    cdef Child* children
    cdef Candidate* candidates
    cdef int64_t* keys
    cdef int* order
    cdef uint64_t* taken      # hash table of the sets in the next generation

    cdef void run_once(self, int width) noexcept nogil
    cdef void close(self) noexcept nogil
    cdef int next_generation(self, int parents, int count, int offspring, int width) noexcept nogil
