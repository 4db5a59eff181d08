/* Eight doubles in two AVX2 registers, or in one of AVX-512. */
#include <immintrin.h>

#define SET(name) name##_avx2
#define TARGET __attribute__((target("avx2,fma,bmi2,popcnt")))
#define INTEGERS 4
#define BOTH(f, a, b) (vec_avx2){f(a.low, b.low), f(a.high, b.high)}
typedef struct { __m256d low, high; } vec_avx2;
INLINE vec_avx2 load_avx2(const double *p) { return (vec_avx2){_mm256_loadu_pd(p), _mm256_loadu_pd(p + 4)}; }
INLINE vec_avx2 fill_avx2(double x) { return (vec_avx2){_mm256_set1_pd(x), _mm256_set1_pd(x)}; }
INLINE vec_avx2 add_avx2(vec_avx2 a, vec_avx2 b) { return BOTH(_mm256_add_pd, a, b); }
INLINE vec_avx2 min_avx2(vec_avx2 a, vec_avx2 b) { return BOTH(_mm256_min_pd, a, b); }
INLINE vec_avx2 max_avx2(vec_avx2 a, vec_avx2 b) { return BOTH(_mm256_max_pd, a, b); }
INLINE vec_avx2 line_avx2(vec_avx2 t, double slope, double base) {
    __m256d a = _mm256_set1_pd(slope), b = _mm256_set1_pd(base);
    return (vec_avx2){_mm256_fmadd_pd(t.low, a, b), _mm256_fmadd_pd(t.high, a, b)};
}
INLINE vec_avx2 past_avx2(vec_avx2 t, double limit, vec_avx2 yes, vec_avx2 no) {
    __m256d x = _mm256_set1_pd(limit);
    return (vec_avx2){_mm256_blendv_pd(no.low, yes.low, _mm256_cmp_pd(t.low, x, _CMP_GT_OQ)),
                      _mm256_blendv_pd(no.high, yes.high, _mm256_cmp_pd(t.high, x, _CMP_GT_OQ))};
}
INLINE vec_avx2 less_avx2(vec_avx2 a, const double *t, const int32_t *i) {
    vec_avx2 b = {{t[i[0]], t[i[1]], t[i[2]], t[i[3]]}, {t[i[4]], t[i[5]], t[i[6]], t[i[7]]}};
    return BOTH(_mm256_sub_pd, a, b);
}
INLINE void store_avx2(double *p, vec_avx2 a) { _mm256_storeu_pd(p, a.low), _mm256_storeu_pd(p + 4, a.high); }
INLINE vec_avx2 min_where_avx2(vec_avx2 a, unsigned mask, vec_avx2 b) {
    static const __m256d barrier[16] = {BARS4(0), BARS4(4), BARS4(8), BARS4(12)};
    return min_avx2(a, add_avx2(b, (vec_avx2){barrier[mask & 15], barrier[mask >> 4]}));
}
INLINE unsigned at_most_avx2(vec_avx2 a, vec_avx2 b) {
    return _mm256_movemask_pd(_mm256_cmp_pd(a.low, b.low, _CMP_LE_OQ))
           | _mm256_movemask_pd(_mm256_cmp_pd(a.high, b.high, _CMP_LE_OQ)) << 4;
}
INLINE void store_least(double *to_even, double *to_odd, __m256d four) {
    __m128d two = _mm_min_pd(_mm256_castpd256_pd128(four), _mm256_extractf128_pd(four, 1));
    *to_even = two[0], *to_odd = two[1];
}
INLINE void least_avx2(double *to_a, double *to_b, vec_avx2 a, vec_avx2 b) {
    __m256d x = _mm256_min_pd(a.low, a.high), y = _mm256_min_pd(b.low, b.high);
    store_least(to_a, to_b, _mm256_min_pd(_mm256_unpacklo_pd(x, y), _mm256_unpackhi_pd(x, y)));
}
INLINE uint32_t matches_avx2(const uint8_t *bytes, uint8_t value) {
    return _mm256_movemask_epi8(_mm256_cmpeq_epi8(_mm256_loadu_si256((const __m256i *)bytes), _mm256_set1_epi8(value)));
}
typedef struct { uint64_t mask; int count; } picker_avx2;
INLINE picker_avx2 picker_of_avx2(uint64_t mask) { return (picker_avx2){mask, twt_count_bits(mask)}; }
INLINE uint64_t pick_avx2(uint64_t word, const picker_avx2 *picker) { return _pext_u64(word, picker->mask); }
typedef WHOLE(4) ints_avx2;
INLINE ints_avx2 if_below_avx2(ints_avx2 a, ints_avx2 b, ints_avx2 yes, ints_avx2 no) {
    return (ints_avx2)_mm256_blendv_pd((__m256d)no, (__m256d)yes, (__m256d)(a < b));
}
INLINE ints_avx2 lesser_avx2(ints_avx2 a, ints_avx2 b) { return if_below_avx2(a, b, a, b); }
INLINE int64_t least_lane_avx2(ints_avx2 a) { return LESSER(LESSER(a[0], a[1]), LESSER(a[2], a[3])); }
INLINE unsigned negative_avx2(ints_avx2 a) { return _mm256_movemask_pd((__m256d)a); }
INLINE ints_avx2 sums_onward_avx2(ints_avx2 a) {
    a += (ints_avx2)_mm256_srli_si256((__m256i)a, 8);
    return a + ((ints_avx2)_mm256_permute4x64_epi64((__m256i)a, 10) & (ints_avx2){-1, -1, 0, 0});
}
#include "loops.h"

#define SET(name) name##_avx512
#define TARGET __attribute__((target("avx512f,avx512dq,avx512vl,avx512bw,avx2,fma,bmi2,popcnt")))
#define INTEGERS 8
typedef __m512d vec_avx512;
INLINE __m512d load_avx512(const double *p) { return _mm512_loadu_pd(p); }
INLINE __m512d fill_avx512(double x) { return _mm512_set1_pd(x); }
INLINE __m512d add_avx512(__m512d a, __m512d b) { return _mm512_add_pd(a, b); }
INLINE __m512d min_avx512(__m512d a, __m512d b) { return _mm512_min_pd(a, b); }
INLINE __m512d max_avx512(__m512d a, __m512d b) { return _mm512_max_pd(a, b); }
INLINE __m512d line_avx512(__m512d t, double slope, double base) {
    return _mm512_fmadd_pd(t, fill_avx512(slope), fill_avx512(base));
}
INLINE __m512d past_avx512(__m512d t, double limit, __m512d yes, __m512d no) {
    return _mm512_mask_blend_pd(_mm512_cmp_pd_mask(t, fill_avx512(limit), _CMP_GT_OQ), no, yes);
}
INLINE __m512d less_avx512(__m512d a, const double *t, const int32_t *i) { /* faster than a gather */
    return a - (__m512d){t[i[0]], t[i[1]], t[i[2]], t[i[3]], t[i[4]], t[i[5]], t[i[6]], t[i[7]]};
}
INLINE void store_avx512(double *p, __m512d a) { _mm512_storeu_pd(p, a); }
INLINE __m512d min_where_avx512(__m512d a, unsigned mask, __m512d b) {
    return _mm512_mask_min_pd(a, mask, a, b);
}
INLINE unsigned at_most_avx512(__m512d a, __m512d b) { return _mm512_cmp_pd_mask(a, b, _CMP_LE_OQ); }
INLINE void least_avx512(double *to_a, double *to_b, __m512d a, __m512d b) {
    __m512d both = _mm512_min_pd(_mm512_unpacklo_pd(a, b), _mm512_unpackhi_pd(a, b));
    store_least(to_a, to_b, _mm256_min_pd(_mm512_castpd512_pd256(both), _mm512_extractf64x4_pd(both, 1)));
}
typedef WHOLE(8) ints_avx512;
INLINE ints_avx512 if_below_avx512(ints_avx512 a, ints_avx512 b, ints_avx512 yes, ints_avx512 no) {
    return (ints_avx512)_mm512_mask_blend_epi64(_mm512_cmplt_epi64_mask((__m512i)a, (__m512i)b), (__m512i)no, (__m512i)yes);
}
INLINE ints_avx512 lesser_avx512(ints_avx512 a, ints_avx512 b) {
    return (ints_avx512)_mm512_min_epi64((__m512i)a, (__m512i)b);
}
INLINE int64_t least_lane_avx512(ints_avx512 a) { return _mm512_reduce_min_epi64((__m512i)a); }
INLINE unsigned negative_avx512(ints_avx512 a) { return _mm512_movepi64_mask((__m512i)a); }
INLINE ints_avx512 sums_onward_avx512(ints_avx512 a) {
    a += (ints_avx512)_mm512_alignr_epi64(_mm512_setzero_si512(), (__m512i)a, 1);
    a += (ints_avx512)_mm512_alignr_epi64(_mm512_setzero_si512(), (__m512i)a, 2);
    return a + (ints_avx512)_mm512_alignr_epi64(_mm512_setzero_si512(), (__m512i)a, 4);
}
#define matches_avx512 matches_avx2
#define picker_avx512 picker_avx2
#define picker_of_avx512 picker_of_avx2
#define pick_avx512 pick_avx2
#include "loops.h"

/* Before Zen 3, AMD's PEXT takes up to 300 cycles. Zen 1 and 2 are its family 17h. */
static twt_kernels kernels_avx2_without_pext;

__attribute__((constructor)) static void prepare(void) {
    kernels_avx2_without_pext = kernels_avx2;
    kernels_avx2_without_pext.extract = extract_portable;
}

static const twt_kernels *vector_kernels(int level) {
    int avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && __builtin_cpu_supports("bmi2");
    int avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq")
                 && __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw");
    if (level == TWT_AVX512 && avx2 && avx512) return &kernels_avx512;
    int slow_pext = __builtin_cpu_is("amdfam15h") || __builtin_cpu_is("amdfam17h");
    if (level == TWT_AVX2 && avx2) return slow_pext ? &kernels_avx2_without_pext : &kernels_avx2;
    return NULL;
}
