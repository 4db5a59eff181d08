cdef void exchange_blocks(Group group) noexcept nogil
