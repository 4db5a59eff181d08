from libc.stdint cimport int64_t


cdef struct Allocation:
    Allocation* previous
    Allocation* following
    int64_t size
    int64_t padding  # keeps what follows aligned to 16 bytes


cdef class Memory:
    cdef Allocation* blocks  # all that is held; freed with this object
    cdef int64_t memory, peak_memory, memory_limit

    cdef bint charge(self, int64_t size) noexcept nogil
    cdef void* allocate(self, int64_t count, int64_t size, bint zeroed=*) noexcept nogil
    cdef bint reserve(self, void* pointer, int64_t count, int64_t size) noexcept nogil
    cdef bint reserve_raw(self, void* pointer, int64_t count, int64_t size) noexcept nogil
    cdef void release(self, void* pointer) noexcept nogil
