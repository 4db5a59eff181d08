"""An ascent's figures, iteration by iteration."""

cimport cython
from libc.math cimport NAN

from .runtime cimport MEMORY_LIMIT, Run


@cython.final
cdef class History:
    def __cinit__(self, Run run):
        self.run = run

    cdef void note(self, double value, double upper, Ascent ascent) noexcept nogil:
        if not self.run.reserve(&self.rows, self.count + 1, sizeof(Row)):
            self.run.halt(MEMORY_LIMIT)
            return
        self.rows[self.count] = Row(
            value, max(value, self.rows[self.count - 1].best) if self.count else value, upper,
            ascent.length if self.count else NAN, ascent.temperature if ascent.rule.kind == ANNEALING else NAN
        )
        self.count += 1

    cdef bytes as_bytes(self):
        return (<char*>self.rows)[:self.count * sizeof(Row)] if self.count else b""
