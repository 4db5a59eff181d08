cimport cython


@cython.final
cdef class BatchMoves(RandomMoves):
    cdef BlockMoves moves
    cdef int* ranks          # by job: its place among its family's members
    cdef bint tidying        # only moves that add no setup time are made

    cdef void propose(self, double most) noexcept nogil
    cdef Segment draw_stretch(self, int place, unsigned bits) noexcept nogil
    cdef int draw_relative(self, int place, unsigned bits) noexcept nogil
    cdef int draw_place(self, int place, unsigned bits) noexcept nogil
    cdef void attempt(self, const Segment* stretches, int count, double most) noexcept nogil
    cdef bint adds_setup_time(self, const Segment* stretches, int count, int a, int b) noexcept nogil

    cdef inline int batch_start(self, int place) noexcept nogil:
        cdef int family = self.problem.family[self.sequence[place]]
        while place and self.problem.family[self.sequence[place - 1]] == family:
            place -= 1
        return place

    cdef inline int batch_end(self, int place) noexcept nogil:
        """One past its last place."""
        cdef int family = self.problem.family[self.sequence[place]]
        while place < self.problem.n and self.problem.family[self.sequence[place]] == family:
            place += 1
        return place
