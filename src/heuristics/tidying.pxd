cdef void tidy(Cooler cooler) noexcept nogil
