from .kernels cimport Kernels
from .runtime cimport Run, Trail


cdef class Part:
    # What all parts of one solve share. Each is made from another, which is its first argument.
    cdef Problem problem  # on one machine,
    cdef Shop shop        # or on several. The other is None
    cdef readonly int n, m  # jobs and machines
    cdef bint packed      # every schedule fills the horizon
    cdef Run run
    cdef Incumbent best
    cdef Trail trail
    cdef Rules rules
    cdef const Kernels* kernels


cpdef Part first_part(data, dict limits=*, without=*)
