/* The kernels on 64-bit whole numbers, INTEGERS at a time. Part of loops.h. */
#define ints SET(ints)
#define AT(column, index) (*(ints *)((column) + (index)))

#if INTEGERS == 1
/* Whole numbers, one at a time. `negative` has a bit a lane, and `sums_onward` adds to each lane all later ones. */
typedef WHOLE(1) ints;
INLINE ints SET(if_below)(ints a, ints b, ints yes, ints no) {
    return (ints){a[0] < b[0] ? yes[0] : no[0]};
}
INLINE ints SET(lesser)(ints a, ints b) { return SET(if_below)(a, b, a, b); }
INLINE int64_t SET(least_lane)(ints a) { return a[0]; }
INLINE unsigned SET(negative)(ints a) { return a[0] < 0; }
INLINE ints SET(sums_onward)(ints a) { return a; }
#endif

INLINE ints SET(lanes)(void) {
    ints lanes;
    for (int i = 0; i < INTEGERS; i++) lanes[i] = i;
    return lanes;
}

TARGET static int64_t SET(scan)(const int64_t *high, const int64_t *low, const int64_t *prices, int64_t part,
                                const twt_bend *cost, int64_t count, int64_t *where) {
    int64_t least = INT64_MAX, at = 0, k = 0;
#define TRY(line) {                                                  \
        ints value = AT(high, k) - AT(low, k) + (line);              \
        if (part) value += part * AT(prices, k);                     \
        best_index = SET(if_below)(value, best, index, best_index);  \
        best = SET(lesser)(value, best);                             \
    }
    if (INTEGERS > 1 && count >= INTEGERS) {
        ints lanes = SET(lanes)(), zero = {0}, best = zero + INT64_MAX, best_index = zero;
        const ints lines[2] = {cost->base[0] + cost->slope[0] * lanes, cost->base[1] + cost->slope[1] * lanes};
        for (int side = 0; side < 2; side++) {
            int64_t until = side ? count : LESSER(cost->turn + 1, count), slope = cost->slope[side];
            ints index = lanes + k, line = lines[side] + slope * k;
            for (; k + INTEGERS <= until; k += INTEGERS, index += INTEGERS, line += slope * INTEGERS) TRY(line)
            if (k >= until) continue;
            k = LESSER(k, count - INTEGERS); /* one vector across the turn, or back over what was tried */
            index = lanes + k;
            TRY(SET(if_below)(zero + cost->turn, index, lines[1] + cost->slope[1] * k, lines[0] + cost->slope[0] * k))
            k += INTEGERS;
        }
        least = SET(least_lane)(best);
        at = SET(least_lane)(SET(if_below)(zero + least, best, zero + count, best_index));
    }
#undef TRY
    for (; k < count; k++) {
        int side = k > cost->turn;
        int64_t value = high[k] - low[k] + part * prices[k] + (cost->base[side] + cost->slope[side] * k);
        if (value < least) least = value, at = k;
    }
    *where = at;
    return least;
}

TARGET static void SET(queue)(int64_t *ready, const uint64_t *sets, int words, const int *order,
                              const int64_t *releases, const int64_t *lengths, int count) {
    ints times[64 / INTEGERS], zero = {0};
    memcpy(times, ready, sizeof times);
    for (int index = 0; index < count; index++) {
        int job = order[index];
        uint64_t set = sets[(int64_t)job * words];
        int64_t release = releases[job], length = lengths[job];
        if (!set) continue;
#if INTEGERS > 1
#pragma GCC unroll 16
        for (int v = 0; v < 64 / INTEGERS; v++) {
            ints later = SET(if_below)(times[v], zero + release, zero + release, times[v]) + length;
            times[v] = SET(if_below)(zero, (int64_t)(set >> v * INTEGERS) & 1 << SET(lanes)(), later, times[v]);
        }
#else
        for (; set; set &= set - 1)
            times[twt_lowest_bit(set)] = zero + GREATER(times[twt_lowest_bit(set)][0], release) + length;
#endif
    }
    memcpy(ready, times, sizeof times);
}

typedef struct { ints due, slope[2], jump[2]; } SET(lines);

INLINE ints SET(cost_at)(const SET(lines) *job, ints end) {
    return SET(if_below)(job->due, end, job->slope[1], job->slope[0]) * (end - job->due)
           + SET(if_below)(job->due, end, job->jump[1], job->jump[0]);
}

TARGET static int SET(screen)(const twt_places *places, int b, int first, twt_moves *found) {
    const twt_places p = *places;
    const ints zero = {0}, length = zero + p.length[b], end = zero + p.end[b], cost = zero + p.cost[b];
    const ints slopes = zero + p.slopes[b];
    const SET(lines) back = {zero + p.due[b], {zero + p.slope[0][b], zero + p.slope[1][b]},
                             {zero + p.jump[0][b], zero + p.jump[1][b]}};
    ints pushed_so_far = zero;
    int count = 0;
    for (int a = (b - 1) & -INTEGERS; a + INTEGERS > first && a >= 0; a -= INTEGERS) {
        const SET(lines) front = {AT(p.due, a), {AT(p.slope[0], a), AT(p.slope[1], a)},
                                  {AT(p.jump[0], a), AT(p.jump[1], a)}};
        /* Lanes from b on hold no move. With no shift, they add nothing to the sums. */
        ints index = a + SET(lanes)(), its_end = AT(p.end, a), its_cost = AT(p.cost, a);
        ints push = SET(if_below)(index, zero + b, length, zero);
        ints pull = SET(if_below)(index, zero + b, AT(p.length, a), zero), delay = push - pull;
        ints pushed = SET(sums_onward)(SET(cost_at)(&front, its_end + push) - its_cost) + pushed_so_far;
        ints pulled = AT(p.pulled, a) += SET(cost_at)(&back, end - pull) - cost;
        ints early = SET(cost_at)(&back, its_end + delay) - cost, late = SET(cost_at)(&front, end) - its_cost;
        ints to_front = early + pushed, to_back = late + pulled, swap = early + late;
        ints swap_bound = swap + delay * (slopes - AT(p.slopes, a + 1));
        pushed_so_far = zero + pushed[0];
        for (unsigned left = SET(negative)(to_front | to_back | swap_bound); left;) {
            int lane = twt_highest_bit(left);
            left ^= 1u << lane;
            found[count] = (twt_moves){to_front[lane], to_back[lane], swap[lane], swap_bound[lane], a + lane};
            count += first <= a + lane && a + lane < b;
        }
    }
    return count;
}

#undef AT
#undef ints
