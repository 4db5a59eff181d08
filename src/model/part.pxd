from .kernels cimport Kernels
from .runtime cimport Run, Trail


cdef class Part:
    # What all parts of one solve share. Each is made from another, which is its first argument.
    cdef Problem problem
    cdef Run run
    cdef Incumbent best
    cdef Trail trail
    cdef Rules rules
    cdef const Kernels* kernels


cpdef Part first_part(Problem problem, dict limits=*, without=*)
