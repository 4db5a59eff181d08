cimport cython
from libc.stdint cimport int64_t


cdef extern from "<pthread.h>" nogil:
    ctypedef struct pthread_t:
        pass
    ctypedef struct pthread_mutex_t:
        pass
    ctypedef struct pthread_cond_t:
        pass

ctypedef void (*Task)(void* context, int first, int last) noexcept nogil


@cython.final
cdef class Team:
    cdef pthread_t* threads
    cdef int helpers
    cdef pthread_mutex_t lock
    cdef pthread_cond_t wakeup
    cdef Task task
    cdef void* context
    cdef int last, grain
    cdef int64_t next, busy, generation  # read and written atomically

    cdef void share(self, Task task, void* context, int first, int last, int grain) noexcept nogil
    cdef void pull(self) noexcept nogil
    cdef void serve(self) noexcept nogil
