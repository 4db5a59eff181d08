/* Eight doubles as one value, for each instruction set, and the kernels built on each. */
#include "kernels.h"

#define INLINE static inline __attribute__((always_inline)) TARGET
#define LESSER(a, b) ((a) < (b) ? (a) : (b))
#define GREATER(a, b) ((a) > (b) ? (a) : (b))
#define WHOLE(lanes) int64_t __attribute__((vector_size(8 * (lanes)), aligned(8), may_alias))

/* Rows of a table by four bits: adding one makes infinite the lanes whose bit is clear. */
#define BAR(m, i) ((m) >> (i) & 1 ? 0 : INFINITY)
#define BARS(m) {BAR(m, 0), BAR(m, 1), BAR(m, 2), BAR(m, 3)}
#define BARS4(m) BARS(m), BARS(m + 1), BARS(m + 2), BARS(m + 3)

#include "portable.h"
#if defined(__x86_64__)
#include "x86.h"
#elif defined(__aarch64__)
#include "neon.h"
#else
#define vector_kernels(level) NULL
#endif

const twt_kernels *twt_kernels_at(int level) {
    return level == TWT_PORTABLE ? &kernels_portable : vector_kernels(level);
}
