"""Threads that share out loops whose turns are independent, so that results never depend on their number.

The leader takes lots from the front and helpers from the back, so data tends to stay in one core's cache.
It never waits for a helper that has taken nothing, so a busy machine costs little.
"""

cimport cython
from libc.stdint cimport int64_t
from libc.stdlib cimport free, malloc

cdef extern from "<pthread.h>" nogil:
    int pthread_create(pthread_t* thread, void* attributes, void* (*body)(void*) noexcept nogil, void* argument)
    int pthread_join(pthread_t thread, void** result)
    pthread_t pthread_self()
    bint pthread_equal(pthread_t one, pthread_t other)
    int pthread_mutex_init(pthread_mutex_t* lock, void* attributes)
    int pthread_mutex_destroy(pthread_mutex_t* lock)
    int pthread_mutex_lock(pthread_mutex_t* lock)
    int pthread_mutex_unlock(pthread_mutex_t* lock)
    int pthread_cond_init(pthread_cond_t* condition, void* attributes)
    int pthread_cond_destroy(pthread_cond_t* condition)
    int pthread_cond_wait(pthread_cond_t* condition, pthread_mutex_t* lock)
    int pthread_cond_broadcast(pthread_cond_t* condition)

cdef int SPINS = 4000  # looks for more work before a helper sleeps; waking one costs more than a short loop
cdef int64_t BACK = 1LL << 32


cdef void* serve(void* team) noexcept nogil:
    (<Team>team).serve()
    return NULL


cdef inline bint has_lots(Loop* loop) noexcept nogil:
    cdef int64_t lots = atomic_read(&loop.unclaimed)
    return lots % BACK < lots // BACK


@cython.final
cdef class Team:
    def __cinit__(self, int size):
        """The calling thread leads. Where threads cannot be had, the team is smaller."""
        pthread_mutex_init(&self.lock, NULL)
        pthread_cond_init(&self.wakeup, NULL)
        self.leader = pthread_self()
        self.threads = <pthread_t*>malloc(size * sizeof(pthread_t))
        while self.threads and self.helpers < size - 1:
            if pthread_create(&self.threads[self.helpers], NULL, serve, <void*>self):
                break
            self.helpers += 1

    def __dealloc__(self):
        cdef int helper
        pthread_mutex_lock(&self.lock)
        atomic_write(&self.dismissed, 1)
        pthread_cond_broadcast(&self.wakeup)
        pthread_mutex_unlock(&self.lock)
        for helper in range(self.helpers):
            pthread_join(self.threads[helper], NULL)
        free(self.threads)
        pthread_cond_destroy(&self.wakeup)
        pthread_mutex_destroy(&self.lock)

    cdef void post(self, Loop* loop, Task task, void* context, int first, int last, int grain) noexcept nogil:
        """Offer a range of turns. What `loop` held before must be finished."""
        cdef int64_t lots = (last - first + grain - 1) // grain
        loop.task, loop.context, loop.first, loop.last, loop.grain = task, context, first, last, grain
        atomic_write(&loop.unfinished, lots)
        atomic_write(&loop.unclaimed, lots * BACK)
        if atomic_read(&self.sleepers):
            pthread_mutex_lock(&self.lock)
            pthread_cond_broadcast(&self.wakeup)
            pthread_mutex_unlock(&self.lock)

    cdef bint pull(self, Loop* loop, bint from_back) noexcept nogil:
        """Claim a lot and run it. False if none is left."""
        cdef int64_t lots
        while True:
            lots = atomic_read(&loop.unclaimed)
            if lots % BACK == lots // BACK:
                return False
            if atomic_replace(&loop.unclaimed, lots, lots - BACK if from_back else lots + 1):
                break
        # The loop cannot be posted again until this lot is finished, so its fields hold still.
        cdef int first = loop.first + loop.grain * (lots // BACK - 1 if from_back else lots % BACK)
        take_turns(loop.task, loop.context, first, min(first + loop.grain, loop.last))
        atomic_add(&loop.unfinished, -1)
        return True

    cdef bint leads(self) noexcept nogil:
        return pthread_equal(pthread_self(), self.leader)

    cdef void serve(self) noexcept nogil:
        cdef int idle = 0
        while not atomic_read(&self.dismissed):
            if self.pull(&self.background, True) or self.pull(&self.foreground, True):
                idle = 0
            elif idle < SPINS:
                idle += 1
                sched_yield()
            else:
                pthread_mutex_lock(&self.lock)
                atomic_add(&self.sleepers, 1)
                if not (atomic_read(&self.dismissed) or has_lots(&self.background) or has_lots(&self.foreground)):
                    pthread_cond_wait(&self.wakeup, &self.lock)
                atomic_add(&self.sleepers, -1)
                pthread_mutex_unlock(&self.lock)
                idle = 0
