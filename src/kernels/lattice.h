/* The kernels for paths with setups. loops.h includes this; choice.pxd documents them. */

#define EACH_JOB(job, mask, words)              \
    for (int w = 0, job; w < (words); w++)      \
        for (uint64_t left = (mask)[w]; left && (job = 64 * w + twt_lowest_bit(left), 1); left &= left - 1)

INLINE void SET(gather_as)(const twt_lattice *l, int job, int64_t time, const uint64_t *mask, double *onward,
                           const int vectors) {
    const int64_t *offsets = l->offsets + job * TWT_TAGS;
    vec best[4], second[4];
    for (int v = 0; v < vectors; v++) best[v] = second[v] = SET(fill)(INFINITY);
    EACH_JOB(other, mask, l->words) {
        int64_t place = offsets[other] + time;
        uint32_t returns = SET(matches)(l->next + place, job);
        for (int v = 0; v < vectors; v++) {
            vec label = SET(load)(l->best + place + 8 * v);
            if (returns) label = SET(min_where)(SET(load)(l->second + place + 8 * v), ~returns >> 8 * v & 255, label);
            second[v] = SET(min)(second[v], SET(max)(best[v], label));
            best[v] = SET(min)(best[v], label);
        }
    }
    for (int v = 0; v < vectors; v++) {
        SET(store)(onward + 8 * v, best[v]);
        SET(store)(onward + TWT_CHUNK + 8 * v, second[v]);
    }
}

TARGET static void SET(gather)(const twt_lattice *l, int job, int64_t time, const uint64_t *mask, double *onward) {
    if (l->width > TWT_LANES) SET(gather_as)(l, job, time, mask, onward, 4);
    else SET(gather_as)(l, job, time, mask, onward, 1);
}

INLINE int32_t SET(tag_of)(double label) {
    union { double shifted; int64_t bits; } both = {label + 0x1.8p52}; /* its units are now the lowest bits */
    return both.bits & (TWT_TAGS - 1);
}

TARGET static void SET(settle)(const twt_lattice *l, int64_t place, const double *restrict onward,
                               const double *restrict costs, double own) {
    double *restrict best = l->best + place, *restrict second = l->second + place;
    uint8_t *restrict next = l->next + place;
    int width = l->width;
    for (int k = 0; k < width; k++) {
        best[k] = onward[k] - SET(tag_of)(onward[k]) + (costs[k] + own);
        second[k] = onward[TWT_CHUNK + k] - SET(tag_of)(onward[TWT_CHUNK + k]) + (costs[k] + own);
    }
    for (int k = 0; k < width; k++) next[k] = best[k] < INFINITY ? SET(tag_of)(onward[k]) : TWT_TAGS - 1;
}

TARGET static void SET(sift)(const twt_lattice *l, int job, int64_t time, uint64_t *mask, const double *heads,
                             double cutoff) {
    EACH_JOB(other, mask, l->words) {
        const double *labels = l->best + l->offsets[job * TWT_TAGS + other] + time;
        vec least = SET(fill)(INFINITY);
        for (int k = 0; k < l->width; k += TWT_LANES)
            least = SET(min)(least, SET(add)(SET(load)(heads + k), SET(load)(labels + k)));
        if (!SET(at_most)(least, SET(fill)(cutoff))) mask[w] &= ~(1ULL << (other & 63));
    }
}

#undef EACH_JOB
