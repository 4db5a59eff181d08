from libc.stdint cimport int64_t, uintptr_t


# The functions are linked into the runtime module alone. The atomic operations serve anywhere.
cdef extern from "platform.h" nogil:
    ctypedef struct Thread "twt_thread"
    ctypedef struct Monitor "twt_monitor"  # a lock, and a condition to wait for

    Thread* start_thread "twt_start_thread"(void (*body)(void*) noexcept nogil, void* argument)  # NULL if it cannot
    void join_thread "twt_join_thread"(Thread* thread)  # and free it
    uintptr_t this_thread "twt_this_thread"()
    void yield_thread "twt_yield_thread"()

    Monitor* new_monitor "twt_new_monitor"()  # NULL without memory
    void free_monitor "twt_free_monitor"(Monitor* monitor)
    void lock "twt_lock"(Monitor* monitor)
    void unlock "twt_unlock"(Monitor* monitor)
    void wait "twt_wait"(Monitor* monitor)  # with the lock held. It may return before anyone wakes it
    void wake_all "twt_wake_all"(Monitor* monitor)

    double now "twt_now"()  # in seconds, on a clock that is never set back
    int64_t installed_bytes "twt_installed_memory"()
    void prefer_large_pages "twt_prefer_large_pages"(void* block, size_t size)  # page faults slow a large network

    int64_t atomic_add "twt_add"(int64_t* target, int64_t amount)
    int64_t atomic_read "twt_read"(int64_t* target)
    void atomic_write "twt_write"(int64_t* target, int64_t value)
    bint atomic_replace "twt_replace"(int64_t* target, int64_t old, int64_t value)
