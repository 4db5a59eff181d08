/* Eight doubles in four NEON registers, which every 64-bit ARM processor has. */
#include <arm_neon.h>

#define SET(name) name##_neon
#define TARGET
#define INTEGERS 1 /* NEON cannot multiply them */
#define PAIRS(value) vec_neon r; for (int i = 0; i < 4; i++) r.at[i] = (value); return r
typedef struct { float64x2_t at[4]; } vec_neon;
INLINE vec_neon load_neon(const double *p) { PAIRS(vld1q_f64(p + 2 * i)); }
INLINE vec_neon fill_neon(double x) { PAIRS(vdupq_n_f64(x)); }
INLINE vec_neon add_neon(vec_neon a, vec_neon b) { PAIRS(vaddq_f64(a.at[i], b.at[i])); }
INLINE vec_neon min_neon(vec_neon a, vec_neon b) { PAIRS(vminq_f64(a.at[i], b.at[i])); }
INLINE vec_neon max_neon(vec_neon a, vec_neon b) { PAIRS(vmaxq_f64(a.at[i], b.at[i])); }
INLINE vec_neon line_neon(vec_neon t, double slope, double base) {
    PAIRS(vfmaq_f64(vdupq_n_f64(base), t.at[i], vdupq_n_f64(slope)));
}
INLINE vec_neon past_neon(vec_neon t, double limit, vec_neon yes, vec_neon no) {
    PAIRS(vbslq_f64(vcgtq_f64(t.at[i], vdupq_n_f64(limit)), yes.at[i], no.at[i]));
}
INLINE vec_neon less_neon(vec_neon a, const double *table, const int32_t *index) {
    PAIRS(vsubq_f64(a.at[i], vcombine_f64(vld1_f64(table + index[2 * i]), vld1_f64(table + index[2 * i + 1]))));
}
INLINE void store_neon(double *p, vec_neon a) {
    for (int i = 0; i < 4; i++) vst1q_f64(p + 2 * i, a.at[i]);
}
INLINE vec_neon min_where_neon(vec_neon a, unsigned mask, vec_neon b) {
    static const double barrier[16][4] = {BARS4(0), BARS4(4), BARS4(8), BARS4(12)};
    const double *halves[2] = {barrier[mask & 15], barrier[mask >> 4]};
    PAIRS(vminq_f64(a.at[i], vaddq_f64(b.at[i], vld1q_f64(halves[i / 2] + i % 2 * 2))));
}
INLINE unsigned at_most_neon(vec_neon a, vec_neon b) {
    uint64x2_t bits = {0, 0};
    for (int i = 0; i < 4; i++) bits |= vcleq_f64(a.at[i], b.at[i]) & (uint64x2_t){1u << 2 * i, 2u << 2 * i};
    return (unsigned)vaddvq_u64(bits);
}
INLINE double least_of(vec_neon a) {
    return vminvq_f64(vminq_f64(vminq_f64(a.at[0], a.at[1]), vminq_f64(a.at[2], a.at[3])));
}
INLINE void least_neon(double *to_a, double *to_b, vec_neon a, vec_neon b) { *to_a = least_of(a), *to_b = least_of(b); }
INLINE uint32_t matches_neon(const uint8_t *bytes, uint8_t value) {
    const uint8x16_t bits = {1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128}, wanted = vdupq_n_u8(value);
    uint8x16_t sums = vpaddq_u8(vceqq_u8(vld1q_u8(bytes), wanted) & bits, vceqq_u8(vld1q_u8(bytes + 16), wanted) & bits);
    sums = vpaddq_u8(sums, sums);
    return vgetq_lane_u32(vreinterpretq_u32_u8(vpaddq_u8(sums, sums)), 0);
}
#define picker_neon picker_portable
#define picker_of_neon picker_of_portable
#define pick_neon pick_portable
#include "loops.h"

static const twt_kernels *vector_kernels(int level) { return level == TWT_NEON ? &kernels_neon : NULL; }
