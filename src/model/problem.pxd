cimport cython
from libc.stdint cimport int64_t

from .kernels cimport int64_t


@cython.final
cdef class Problem:
    # Nothing here changes once it is made, so threads share it freely.
    cdef Job* jobs
    cdef readonly int n
    cdef int words             # 64-bit words in a set of jobs
    cdef readonly int64_t horizon
    cdef int64_t total_weight
