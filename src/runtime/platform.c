/* Threads, the clock and memory, on Windows and on POSIX systems. No other file includes a system's headers. */
#include "platform.h"

#include <stdlib.h>

#ifdef _WIN32
#include <process.h>
#include <windows.h>

struct twt_thread { HANDLE handle; void (*body)(void *); void *argument; };
struct twt_monitor { SRWLOCK lock; CONDITION_VARIABLE condition; };

static unsigned __stdcall run(void *self) {
    twt_thread *thread = self;
    thread->body(thread->argument);
    return 0;
}

static int launch(twt_thread *thread) {
    return (thread->handle = (HANDLE)_beginthreadex(NULL, 0, run, thread, 0, NULL)) != NULL;
}

void twt_join_thread(twt_thread *thread) {
    WaitForSingleObject(thread->handle, INFINITE);
    CloseHandle(thread->handle);
    free(thread);
}

uintptr_t twt_this_thread(void) { return GetCurrentThreadId(); }
void twt_yield_thread(void) { SwitchToThread(); }

static const twt_monitor FRESH_MONITOR = {SRWLOCK_INIT, CONDITION_VARIABLE_INIT};
void twt_free_monitor(twt_monitor *monitor) { free(monitor); }
void twt_lock(twt_monitor *monitor) { AcquireSRWLockExclusive(&monitor->lock); }
void twt_unlock(twt_monitor *monitor) { ReleaseSRWLockExclusive(&monitor->lock); }
void twt_wait(twt_monitor *monitor) { SleepConditionVariableSRW(&monitor->condition, &monitor->lock, INFINITE, 0); }
void twt_wake_all(twt_monitor *monitor) { WakeAllConditionVariable(&monitor->condition); }

double twt_now(void) {
    LARGE_INTEGER count, frequency;
    QueryPerformanceCounter(&count);
    QueryPerformanceFrequency(&frequency);
    return (double)count.QuadPart / frequency.QuadPart;
}

int64_t twt_installed_memory(void) {
    MEMORYSTATUSEX status = {.dwLength = sizeof status};
    return GlobalMemoryStatusEx(&status) ? (int64_t)status.ullTotalPhys : INT64_MAX;
}

void twt_prefer_large_pages(void *block, size_t size) {} /* they need a privilege that users lack */

#else
#include <pthread.h>
#include <sched.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

struct twt_thread { pthread_t handle; void (*body)(void *); void *argument; };
struct twt_monitor { pthread_mutex_t lock; pthread_cond_t condition; };

static void *run(void *self) {
    twt_thread *thread = self;
    thread->body(thread->argument);
    return NULL;
}

static int launch(twt_thread *thread) { return pthread_create(&thread->handle, NULL, run, thread) == 0; }

void twt_join_thread(twt_thread *thread) {
    pthread_join(thread->handle, NULL);
    free(thread);
}

uintptr_t twt_this_thread(void) { return (uintptr_t)pthread_self(); }
void twt_yield_thread(void) { sched_yield(); }

static const twt_monitor FRESH_MONITOR = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER};

void twt_free_monitor(twt_monitor *monitor) {
    pthread_cond_destroy(&monitor->condition);
    pthread_mutex_destroy(&monitor->lock);
    free(monitor);
}

void twt_lock(twt_monitor *monitor) { pthread_mutex_lock(&monitor->lock); }
void twt_unlock(twt_monitor *monitor) { pthread_mutex_unlock(&monitor->lock); }
void twt_wait(twt_monitor *monitor) { pthread_cond_wait(&monitor->condition, &monitor->lock); }
void twt_wake_all(twt_monitor *monitor) { pthread_cond_broadcast(&monitor->condition); }

double twt_now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + 1e-9 * time.tv_nsec;
}

int64_t twt_installed_memory(void) {
    int64_t pages = sysconf(_SC_PHYS_PAGES);
    return pages > 0 ? pages * sysconf(_SC_PAGESIZE) : INT64_MAX;
}

void twt_prefer_large_pages(void *block, size_t size) {
#ifdef MADV_HUGEPAGE
    if (size < 4 << 20) return;
    size_t offset = (size_t)block % sysconf(_SC_PAGESIZE);
    madvise((char *)block - offset, size + offset, MADV_HUGEPAGE);
#endif
}
#endif

twt_thread *twt_start_thread(void (*body)(void *), void *argument) {
    twt_thread *thread = malloc(sizeof *thread);
    if (!thread) return NULL;
    thread->body = body, thread->argument = argument;
    if (launch(thread)) return thread;
    free(thread);
    return NULL;
}

twt_monitor *twt_new_monitor(void) {
    twt_monitor *monitor = malloc(sizeof *monitor);
    if (monitor) *monitor = FRESH_MONITOR;
    return monitor;
}
