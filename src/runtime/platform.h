/* All that the core asks of the operating system. platform.pxd documents it. */
#ifndef TWT_PLATFORM_H
#define TWT_PLATFORM_H

#include <stddef.h>
#include <stdint.h>

typedef struct twt_thread twt_thread;
typedef struct twt_monitor twt_monitor;

twt_thread *twt_start_thread(void (*body)(void *), void *argument);
void twt_join_thread(twt_thread *thread);
uintptr_t twt_this_thread(void);
void twt_yield_thread(void);

twt_monitor *twt_new_monitor(void);
void twt_free_monitor(twt_monitor *monitor);
void twt_lock(twt_monitor *monitor);
void twt_unlock(twt_monitor *monitor);
void twt_wait(twt_monitor *monitor);
void twt_wake_all(twt_monitor *monitor);

double twt_now(void);
int64_t twt_installed_memory(void);
void twt_prefer_large_pages(void *block, size_t size);

#define twt_add(target, amount) __atomic_fetch_add(target, amount, __ATOMIC_SEQ_CST)
#define twt_read(target) __atomic_load_n(target, __ATOMIC_SEQ_CST)
#define twt_write(target, value) __atomic_store_n(target, value, __ATOMIC_SEQ_CST)
#define twt_replace __sync_bool_compare_and_swap

#endif
