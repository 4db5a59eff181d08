cdef void ruin_and_recreate(Group group) noexcept nogil
