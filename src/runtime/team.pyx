"""Threads that share out loops whose turns are independent, so that results never depend on their number.

The leader takes chunks from the front and helpers from the back, so data tends to stay in one core's cache.
It never waits for a helper that has taken nothing, so a busy machine costs little.
"""

cimport cython
from libc.stdint cimport int64_t
from libc.stdlib cimport free, malloc

cdef int SPINS = 4000  # looks for more work before a helper sleeps; waking one costs more than a short loop
cdef int64_t BACK = 1LL << 32


cdef void serve(void* team) noexcept nogil:
    (<Team>team).serve()


cdef inline bint has_chunks(Loop* loop) noexcept nogil:
    cdef int64_t chunks = atomic_read(&loop.unclaimed)
    return chunks % BACK < chunks // BACK


@cython.final
cdef class Team:
    def __cinit__(self, int size):
        """The calling thread leads. Where threads cannot be had, the team is smaller."""
        self.leader, self.wakeup = this_thread(), new_monitor()
        self.threads = <Thread**>malloc(size * sizeof(Thread*))
        if not (self.wakeup and self.threads):
            raise MemoryError
        while self.helpers < size - 1:
            self.threads[self.helpers] = start_thread(serve, <void*>self)
            if not self.threads[self.helpers]:
                break
            self.helpers += 1

    def __dealloc__(self):
        cdef int helper
        if self.wakeup:
            atomic_write(&self.dismissed, 1)
            self.wake_helpers()
            for helper in range(self.helpers):
                join_thread(self.threads[helper])
            free_monitor(self.wakeup)
        free(self.threads)

    cdef void wake_helpers(self) noexcept nogil:
        lock(self.wakeup)
        wake_all(self.wakeup)
        unlock(self.wakeup)

    cdef void post(self, Loop* loop, Task task, void* context, int first, int last, int grain) noexcept nogil:
        """Offer a range of turns. What `loop` held before must be finished."""
        cdef int64_t chunks = (last - first + grain - 1) // grain
        loop.task, loop.context, loop.first, loop.last, loop.grain = task, context, first, last, grain
        atomic_write(&loop.unfinished, chunks)
        atomic_write(&loop.unclaimed, chunks * BACK)
        if atomic_read(&self.sleepers):
            self.wake_helpers()

    cdef bint pull(self, Loop* loop, bint from_back) noexcept nogil:
        """Claim a chunk and run it. False if none is left."""
        cdef int64_t chunks
        while True:
            chunks = atomic_read(&loop.unclaimed)
            if chunks % BACK == chunks // BACK:
                return False
            if atomic_replace(&loop.unclaimed, chunks, chunks - BACK if from_back else chunks + 1):
                break
        # The loop cannot be posted again until this chunk is finished, so its fields hold still.
        cdef int first = loop.first + loop.grain * (chunks // BACK - 1 if from_back else chunks % BACK)
        take_turns(loop.task, loop.context, first, min(first + loop.grain, loop.last))
        atomic_add(&loop.unfinished, -1)
        return True

    cdef bint leads(self) noexcept nogil:
        return this_thread() == self.leader

    cdef void serve(self) noexcept nogil:
        cdef int idle = 0
        while not atomic_read(&self.dismissed):
            if self.pull(&self.background, True) or self.pull(&self.foreground, True):
                idle = 0
            elif idle < SPINS:
                idle += 1
                yield_thread()
            else:
                lock(self.wakeup)
                atomic_add(&self.sleepers, 1)
                if not (atomic_read(&self.dismissed) or has_chunks(&self.background) or has_chunks(&self.foreground)):
                    wait(self.wakeup)
                atomic_add(&self.sleepers, -1)
                unlock(self.wakeup)
                idle = 0
