cimport cython
from libc.stdint cimport int64_t, uintptr_t


# One turn of a loop. It is a method that takes an index, and the context is its object.
ctypedef void (*Task)(void* context, int index) noexcept nogil

cdef struct Loop:
    Task task
    void* context
    int first, last, grain  # a chunk is `grain` turns
    int64_t unclaimed       # atomic: the first such chunk in the low 32 bits, and one past the last in the high
    int64_t unfinished      # atomic: a count of chunks


@cython.final
cdef class Team:
    cdef uintptr_t leader  # the thread that posts loops
    cdef Thread** threads
    cdef int helpers
    cdef Monitor* wakeup
    cdef Loop foreground, background
    cdef int64_t sleepers, dismissed  # atomic

    cdef void wake_helpers(self) noexcept nogil
    cdef void post(self, Loop* loop, Task task, void* context, int first, int last, int grain) noexcept nogil
    cdef bint pull(self, Loop* loop, bint from_back) noexcept nogil
    cdef bint leads(self) noexcept nogil
    cdef void serve(self) noexcept nogil


cdef inline void take_turns(Task task, void* context, int first, int last) noexcept nogil:
    cdef int index
    for index in range(first, last):
        task(context, index)
