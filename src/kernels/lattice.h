/* The kernels for paths with setups. loops.h includes this; choice.pxd documents them. */

#define EACH_JOB(job, mask, words)              \
    for (int w = 0, job; w < (words); w++)      \
        for (uint64_t left = (mask)[w]; left && (job = 64 * w + twt_lowest_bit(left), 1); left &= left - 1)

INLINE void SET(gather_as)(const twt_lattice *l, int job, int64_t time, const uint64_t *mask, double *onward,
                           const int vectors) {
    const int32_t *offsets = l->offsets + job * l->jobs;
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

TARGET static void SET(settle)(const twt_lattice *l, int64_t place, const double *onward, const double *costs,
                               double own) {
    typedef double reals __attribute__((vector_size(64), aligned(8), may_alias));
    typedef int64_t wholes __attribute__((vector_size(64)));
    const double shift = 0x1.8p52; /* adding it makes a whole number's units the lowest bits */
    const wholes tag = (wholes){0} + (TWT_TAGS - 1);
    double *best = l->best + place, *second = l->second + place;
    uint8_t *next = l->next + place;
    int64_t tags[TWT_CHUNK];
    const int width = l->width;
    for (int k = 0; k < width; k += TWT_LANES) {
        int ahead = k - TWT_CHUNK; /* there are too many jobs for the processor to see where each goes next */
        __builtin_prefetch(costs + ahead), __builtin_prefetch(best + ahead, 1), __builtin_prefetch(second + ahead, 1);
        wholes one = (wholes)(*(const reals *)(onward + k) + shift);
        wholes two = (wholes)(*(const reals *)(onward + TWT_CHUNK + k) + shift);
        reals extra = *(const reals *)(costs + k) + own;
        reals least = (reals)(one & ~tag) - shift + extra, other = (reals)(two & ~tag) - shift + extra;
        memcpy(tags + k, &one, 64);
        if (width >= TWT_LANES) memcpy(best + k, &least, 64), memcpy(second + k, &other, 64);
        else memcpy(best, &least, 8 * width), memcpy(second, &other, 8 * width);
    }
    if (width == TWT_CHUNK) for (int k = 0; k < TWT_CHUNK; k++) next[k] = tags[k];
    else for (int k = 0; k < width; k++) next[k] = tags[k];
}

TARGET static void SET(sift)(const twt_lattice *l, int job, int64_t time, uint64_t *mask, const double *heads,
                             double cutoff) {
    EACH_JOB(other, mask, l->words) {
        const double *labels = l->best + l->offsets[job * l->jobs + other] + time;
        vec least = SET(fill)(INFINITY);
        for (int k = 0; k < l->width; k += TWT_LANES)
            least = SET(min)(least, SET(add)(SET(load)(heads + k), SET(load)(labels + k)));
        if (!SET(at_most)(least, SET(fill)(cutoff))) mask[w] &= ~(1ULL << (other & 63));
    }
}

#undef EACH_JOB
