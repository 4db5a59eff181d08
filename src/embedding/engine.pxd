cimport cython
from libc.stdint cimport int64_t

from .capacity cimport Service
from .shop_capacity cimport ShopCapacity, UnlinkedPrefixes


@cython.final
cdef class NetworkEngine(Service):
    # Unless it `has_network`, it is of no use.
    cdef Service priced      # the capacity bound, for the calls that are about prices
    cdef Tails tails
    cdef UnlinkedPrefixes prefixes
    cdef ShopCapacity capacity  # whose members are the remaining jobs
    cdef double* onward      # by machine, scaled: its cheapest path after its prefix
    cdef int64_t* elsewhere  # by job: the least that it costs on any machine but the one in hand

    cdef double path_after(self, int machine) noexcept nogil
    cdef double credit(self) noexcept nogil
    cdef void turn_to(self, int machine) noexcept nogil
    cdef int64_t least_on(self, int machine, int job) noexcept nogil
    cdef int64_t total(self, int64_t cost, double value, int machine) noexcept nogil
