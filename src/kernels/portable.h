/* Eight doubles as a plain array, for any processor. */

#define SET(name) name##_portable
#define TARGET
#define INTEGERS 1
#define EACH(value) vec_portable r; for (int i = 0; i < 8; i++) r.at[i] = (value); return r
typedef struct { double at[8]; } vec_portable;
INLINE vec_portable load_portable(const double *p) { EACH(p[i]); }
INLINE vec_portable fill_portable(double x) { EACH(x); }
INLINE vec_portable add_portable(vec_portable a, vec_portable b) { EACH(a.at[i] + b.at[i]); }
INLINE vec_portable min_portable(vec_portable a, vec_portable b) { EACH(LESSER(a.at[i], b.at[i])); }
INLINE vec_portable max_portable(vec_portable a, vec_portable b) { EACH(GREATER(a.at[i], b.at[i])); }
INLINE vec_portable line_portable(vec_portable t, double slope, double base) { EACH(slope * t.at[i] + base); }
INLINE vec_portable past_portable(vec_portable t, double limit, vec_portable yes, vec_portable no) {
    EACH(t.at[i] > limit ? yes.at[i] : no.at[i]);
}
INLINE vec_portable less_portable(vec_portable a, const double *table, const int32_t *index) {
    EACH(a.at[i] - table[index[i]]);
}
INLINE void store_portable(double *p, vec_portable a) { memcpy(p, a.at, sizeof a); }
INLINE vec_portable min_where_portable(vec_portable a, unsigned mask, vec_portable b) {
    static const double barrier[2] = {INFINITY, 0};
    if (!mask) return a;
    EACH(LESSER(a.at[i], b.at[i] + barrier[mask >> i & 1]));
}
INLINE unsigned at_most_portable(vec_portable a, vec_portable b) {
    unsigned mask = 0;
    for (int i = 0; i < 8; i++) mask |= (unsigned)(a.at[i] <= b.at[i]) << i;
    return mask;
}
INLINE void least_portable(double *to_a, double *to_b, vec_portable a, vec_portable b) {
    double of_a = a.at[0], of_b = b.at[0];
    for (int i = 1; i < 8; i++) of_a = LESSER(of_a, a.at[i]), of_b = LESSER(of_b, b.at[i]);
    *to_a = of_a, *to_b = of_b;
}
/* A bit for each of 32 bytes that equals a value. */
INLINE uint32_t matches_portable(const uint8_t *bytes, uint8_t value) {
    uint32_t found = 0;
    if (memchr(bytes, value, 32))
        for (int i = 0; i < 32; i++) found |= (uint32_t)(bytes[i] == value) << i;
    return found;
}
/* Packs the bits under a mask without PEXT. Each moves down by the count of gaps below it, in six shifts:
 * moves[k] holds the bits whose count has bit k, where they stand by then. */
typedef struct { uint64_t mask, moves[6]; int count; } picker_portable;
INLINE picker_portable picker_of_portable(uint64_t mask) {
    picker_portable picker = {mask, {0}, twt_count_bits(mask)};
    uint64_t gaps = ~mask << 1;
    for (int k = 0; k < 6; k++) {
        uint64_t odd = gaps;
        for (int shift = 1; shift < 64; shift *= 2) odd ^= odd << shift;
        picker.moves[k] = mask & odd;
        mask = (mask & ~odd) | picker.moves[k] >> (1 << k);
        gaps &= ~odd;
    }
    return picker;
}
INLINE uint64_t pick_portable(uint64_t word, const picker_portable *picker) {
    word &= picker->mask;
    for (int k = 0; k < 6; k++) word = (word & ~picker->moves[k]) | (word & picker->moves[k]) >> (1 << k);
    return word;
}
#include "loops.h"
