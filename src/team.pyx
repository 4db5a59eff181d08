"""Threads that share out a loop whose turns are independent, so that results never depend on their number."""

cimport cython
from libc.stdlib cimport free, malloc

cdef extern from "<pthread.h>" nogil:
    int pthread_create(pthread_t* thread, void* attributes, void* (*body)(void*) noexcept nogil, void* argument)
    int pthread_join(pthread_t thread, void** result)
    int pthread_mutex_init(pthread_mutex_t* lock, void* attributes)
    int pthread_mutex_destroy(pthread_mutex_t* lock)
    int pthread_mutex_lock(pthread_mutex_t* lock)
    int pthread_mutex_unlock(pthread_mutex_t* lock)
    int pthread_cond_init(pthread_cond_t* condition, void* attributes)
    int pthread_cond_destroy(pthread_cond_t* condition)
    int pthread_cond_wait(pthread_cond_t* condition, pthread_mutex_t* lock)
    int pthread_cond_broadcast(pthread_cond_t* condition)

cdef extern from "<sched.h>" nogil:
    """
    #define twt_add(target, amount) __atomic_fetch_add(target, amount, __ATOMIC_SEQ_CST)
    #define twt_read(target) __atomic_load_n(target, __ATOMIC_SEQ_CST)
    """
    int sched_yield()
    int64_t fetch_add "twt_add"(int64_t* target, int64_t amount)
    int64_t read "twt_read"(int64_t* target)

cdef int SPINS = 1000  # looks for more work before a helper sleeps; waking one costs more than a short loop


cdef void* serve(void* team) noexcept nogil:
    (<Team>team).serve()
    return NULL


@cython.final
cdef class Team:
    def __cinit__(self, int size):
        """Where threads cannot be had, the team is smaller."""
        pthread_mutex_init(&self.lock, NULL)
        pthread_cond_init(&self.wakeup, NULL)
        self.threads = <pthread_t*>malloc(size * sizeof(pthread_t))
        while self.threads and self.helpers < size - 1:
            if pthread_create(&self.threads[self.helpers], NULL, serve, <void*>self):
                break
            self.helpers += 1

    def __dealloc__(self):
        cdef int helper
        self.share(NULL, NULL, 0, 0, -1)
        for helper in range(self.helpers):
            pthread_join(self.threads[helper], NULL)
        free(self.threads)
        pthread_cond_destroy(&self.wakeup)
        pthread_mutex_destroy(&self.lock)

    cdef void share(self, Task task, void* context, int first, int last, int grain) noexcept nogil:
        """Run a task over a range, `grain` turns at a time. No task sends the helpers home."""
        if not self.helpers or last - first <= grain:
            if task:
                task(context, first, last)
            return
        self.task, self.context, self.next, self.last, self.grain = task, context, first, last, grain
        fetch_add(&self.busy, self.helpers)
        pthread_mutex_lock(&self.lock)
        fetch_add(&self.generation, 1)
        pthread_cond_broadcast(&self.wakeup)
        pthread_mutex_unlock(&self.lock)
        if task:
            self.pull()
            while read(&self.busy):
                sched_yield()

    cdef void pull(self) noexcept nogil:
        cdef int64_t first = fetch_add(&self.next, self.grain)
        while first < self.last:
            self.task(self.context, first, min(first + self.grain, self.last))
            first = fetch_add(&self.next, self.grain)

    cdef void serve(self) noexcept nogil:
        cdef int64_t seen = 0
        cdef int _spin
        while True:
            for _spin in range(SPINS):
                if read(&self.generation) != seen:
                    break
                sched_yield()
            pthread_mutex_lock(&self.lock)
            while read(&self.generation) == seen:
                pthread_cond_wait(&self.wakeup, &self.lock)
            pthread_mutex_unlock(&self.lock)
            seen += 1
            if not self.task:
                return
            self.pull()
            fetch_add(&self.busy, -1)
