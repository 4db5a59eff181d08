cimport cython
from libc.stdint cimport int64_t, uint8_t

from .shop_capacity cimport Prefixes, ShopEngine


@cython.final
cdef class LinkedPrefixes(Prefixes):
    cdef PartialList partial
    cdef int64_t* starts  # by machine; or -1 for the first, where they have prefixes
    cdef int* machines    # by job of a prefix: its machine,
    cdef int* places      # and its place there
    cdef int* done        # by machine: how many of its prefix are timed
    cdef uint8_t* timed   # by job

    cdef int64_t time_prefixes(self) noexcept nogil
    cdef int64_t time_job(self, int job) noexcept nogil


@cython.final
cdef class OrderEngine(ShopEngine):
    pass
