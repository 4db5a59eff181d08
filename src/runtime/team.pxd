cimport cython
from libc.stdint cimport int64_t


cdef extern from "<pthread.h>" nogil:
    ctypedef struct pthread_t:
        pass
    ctypedef struct pthread_mutex_t:
        pass
    ctypedef struct pthread_cond_t:
        pass

cdef extern from "<sched.h>" nogil:
    """
    #define twt_add(target, amount) __atomic_fetch_add(target, amount, __ATOMIC_SEQ_CST)
    #define twt_read(target) __atomic_load_n(target, __ATOMIC_SEQ_CST)
    #define twt_write(target, value) __atomic_store_n(target, value, __ATOMIC_SEQ_CST)
    #define twt_replace __sync_bool_compare_and_swap
    """
    int sched_yield()
    int64_t atomic_add "twt_add"(int64_t* target, int64_t amount)
    int64_t atomic_read "twt_read"(int64_t* target)
    void atomic_write "twt_write"(int64_t* target, int64_t value)
    bint atomic_replace "twt_replace"(int64_t* target, int64_t old, int64_t value)

# One turn of a loop. It is a method that takes an index, and the context is its object.
ctypedef void (*Task)(void* context, int index) noexcept nogil

cdef struct Loop:
    Task task
    void* context
    int first, last, grain  # a lot is `grain` turns
    int64_t unclaimed       # atomic: the first such lot in the low 32 bits, and one past the last in the high
    int64_t unfinished      # atomic: a count of lots


@cython.final
cdef class Team:
    cdef pthread_t leader  # the thread that posts loops
    cdef pthread_t* threads
    cdef int helpers
    cdef pthread_mutex_t lock
    cdef pthread_cond_t wakeup
    cdef Loop foreground, background
    cdef int64_t sleepers, dismissed  # atomic

    cdef void post(self, Loop* loop, Task task, void* context, int first, int last, int grain) noexcept nogil
    cdef bint pull(self, Loop* loop, bint from_back) noexcept nogil
    cdef bint leads(self) noexcept nogil
    cdef void serve(self) noexcept nogil


cdef inline void take_turns(Task task, void* context, int first, int last) noexcept nogil:
    cdef int index
    for index in range(first, last):
        task(context, index)
