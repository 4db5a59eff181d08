"""Memory that counts against a limit. One thread at a time may use it."""

from libc.stdint cimport INT64_MAX, int64_t
from libc.stdlib cimport calloc, free, malloc, realloc


def installed_memory():
    return installed_bytes()


cdef class Memory:
    def __cinit__(self):
        self.memory_limit = INT64_MAX

    def __dealloc__(self):
        cdef Allocation* block
        while self.blocks:
            block = self.blocks
            self.blocks = block.following
            free(block)

    cdef bint charge(self, int64_t size) noexcept nogil:
        """Count memory against the limit, if it fits."""
        if size > self.memory_limit - self.memory:
            return False
        self.memory += size
        self.peak_memory = max(self.peak_memory, self.memory)
        return True

    cdef void* allocate(self, int64_t count, int64_t size, bint zeroed=True) noexcept nogil:
        """Memory that lasts until it is released or the run ends. NULL past the limit."""
        cdef Allocation* block = NULL
        size = count * size + sizeof(Allocation)
        if size <= self.memory_limit - self.memory:
            block = <Allocation*>(calloc(1, size) if zeroed else malloc(size))
        if not block:
            return NULL
        block[0] = Allocation(NULL, self.blocks, size, 0)
        if self.blocks:
            self.blocks.previous = block
        self.blocks = block
        prefer_large_pages(block, size)
        self.charge(size)
        return block + 1

    cdef bint reserve(self, void* pointer, int64_t count, int64_t size) noexcept nogil:
        """Grow the array at *pointer, which may be NULL, to hold `count` items. New items are not zeroed."""
        cdef void** array = <void**>pointer
        if not array[0]:
            array[0] = self.allocate(count, size)
            return array[0] != NULL
        cdef Allocation* block = <Allocation*>array[0] - 1
        cdef int64_t extra = count * size + <int64_t>sizeof(Allocation) - block.size
        if extra <= 0:
            return True
        extra = max(extra, min(block.size // 2, (self.memory_limit - self.memory) // 16))
        if extra > self.memory_limit - self.memory:
            return False
        block = <Allocation*>realloc(block, block.size + extra)
        if not block:
            return False
        if block.previous:
            block.previous.following = block
        else:
            self.blocks = block
        if block.following:
            block.following.previous = block
        block.size += extra
        prefer_large_pages(block, block.size)
        self.charge(extra)
        array[0] = block + 1
        return True

    cdef bint reserve_raw(self, void* pointer, int64_t count, int64_t size) noexcept nogil:
        """Replace the array at *pointer by one that is not zeroed, so that its pages cost nothing until used."""
        self.release(pointer)
        (<void**>pointer)[0] = self.allocate(count, size, False)
        return (<void**>pointer)[0] != NULL

    cdef void release(self, void* pointer) noexcept nogil:
        """Free the array at *pointer, if any, and set it to NULL."""
        cdef void** array = <void**>pointer
        if not array[0]:
            return
        cdef Allocation* block = <Allocation*>array[0] - 1
        if block.previous:
            block.previous.following = block.following
        else:
            self.blocks = block.following
        if block.following:
            block.following.previous = block.previous
        self.memory -= block.size
        free(block)
        array[0] = NULL
