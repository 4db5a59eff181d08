cdef void follow_chain(Group group, double most, double delay) noexcept nogil
