/* The kernels' bodies. vectors.c includes this once for each instruction set; choice.pxd documents them. */
#define vec SET(vec)

INLINE vec SET(cost)(vec times, const twt_step *s, const int strict) {
    vec before = SET(line)(times, s->slope[0], s->base[0]), after = SET(line)(times, s->slope[1], s->base[1]);
    if (!strict) return SET(max)(before, after);
    vec never = SET(fill)(INFINITY), cost = SET(past)(times, s->turn, after, before);
    return SET(past)(times, s->last, never, SET(past)(times, s->first - 1, cost, never));
}

INLINE vec SET(relax)(vec best, const double *label, vec times, const twt_step *step, const int strict) {
    return SET(min)(best, SET(add)(SET(load)(label - step->length), SET(cost)(times, step, strict)));
}

INLINE void SET(sweep_as)(double *label, int64_t begin, int64_t end, const twt_step *steps,
                          int chunk_long, int vector_long, int count, const int strict) {
    static const double offsets[TWT_LANES] = {0, 1, 2, 3, 4, 5, 6, 7};
    for (int64_t t = begin; t < end; t += TWT_CHUNK) {
        vec best[4], times[4];
        for (int v = 0; v < 4; v++) {
            best[v] = SET(fill)(INFINITY);
            times[v] = SET(add)(SET(load)(offsets), SET(fill)((double)(t + 8 * v)));
        }
        for (int s = 0; s < chunk_long; s++)
            for (int v = 0; v < 4; v++) best[v] = SET(relax)(best[v], label + t + 8 * v, times[v], steps + s, strict);
#pragma GCC unroll 4
        for (int v = 0; v < 4; v++) {
            double *here = label + t + 8 * v;
            for (int s = chunk_long; s < vector_long; s++)
                best[v] = SET(relax)(best[v], here, times[v], steps + s, strict);
            SET(store)(here, best[v]);
            if (vector_long == count) continue;
            double costs[TWT_LANES][TWT_LANES];
            for (int s = vector_long; s < count; s++) {
                vec cost = SET(cost)(times[v], steps + s, strict);
                double *row = costs[steps[s].length];
                if (s > vector_long && steps[s].length == steps[s - 1].length)
                    cost = SET(min)(cost, SET(load)(row));
                SET(store)(row, cost);
            }
            unsigned lengths = 0;
            for (int s = vector_long; s < count; s++) lengths |= 1u << (7 - steps[s].length);
            for (int i = 0; i < TWT_LANES; i++) {
                double least = here[i];
                for (unsigned left = lengths; left; left &= left - 1) {
                    int length = 7 - twt_lowest_bit(left);
                    least = LESSER(least, here[i - length] + costs[length][i]);
                }
                here[i] = least;
            }
        }
    }
}

TARGET static void SET(sweep)(double *label, int64_t begin, int64_t end, const twt_step *steps,
                              int chunk_long, int vector_long, int count, int strict) {
    if (strict) SET(sweep_as)(label, begin, end, steps, chunk_long, vector_long, count, 1);
    else SET(sweep_as)(label, begin, end, steps, chunk_long, vector_long, count, 0);
}

/* Calls BLOCK on up to four vectors of lanes at a time, which then stay in registers. `done` precede them. */
#define IN_BLOCKS(stride, BLOCK) {                       \
        int done = 0;                                    \
        for (; stride - done > 4; done += 4) BLOCK(4);   \
        if (stride - done == 1) BLOCK(1);                \
        else if (stride - done == 2) BLOCK(2);           \
        else if (stride - done == 3) BLOCK(3);           \
        else if (stride - done == 4) BLOCK(4);           \
    }

/* Runs SET(block) over a stage of the graph `g`. */
#define STAGE_BLOCK(block, vectors, ...) SET(block)(&g, multipliers, s->lane + 8 * done, g.row_node + s->row, \
        s[1].row - s->row, g.bits + s->bits + done, stride, vectors, ##__VA_ARGS__)
#define STAGE_ARGUMENTS const twt_network *g, const double *multipliers, int lane, const int32_t *row_node, \
        int rows, uint8_t *bits, int stride, const int vectors

INLINE vec SET(own)(const twt_network *g, const double *multipliers, int lane) {
    return SET(less)(SET(load)(g->cost + lane), multipliers, g->job + lane);
}

INLINE void SET(tail_block)(STAGE_ARGUMENTS) {
    vec best[4];
    for (int v = 0; v < vectors; v++) best[v] = SET(fill)(INFINITY);
    for (int r = 0; r < rows; r++, bits += stride) {
        vec next = SET(fill)(g->tail[row_node[r]]);
        for (int v = 0; v < vectors; v++) best[v] = SET(min_where)(best[v], bits[v], next);
    }
    for (int v = 0; v < vectors; v++, lane += TWT_LANES)
        SET(store)(g->tail + lane, SET(add)(best[v], SET(own)(g, multipliers, lane)));
}

INLINE void SET(head_block)(STAGE_ARGUMENTS, int done) {
    vec ends[4];
    for (int v = 0; v < vectors; v++, lane += TWT_LANES)
        ends[v] = SET(add)(SET(load)(g->head + lane), SET(own)(g, multipliers, lane));
    for (int r = 0; r < rows; r += 2, bits += 2 * stride) { /* two rows share the work of `least` */
        int other = r + 1 < rows;
        double *to_a = g->head + row_node[r], *to_b = g->head + row_node[r + other];
        vec a = SET(fill)(done ? *to_a : INFINITY), b = SET(fill)(done ? *to_b : INFINITY);
        for (int v = 0; v < vectors; v++) {
            a = SET(min_where)(a, bits[v], ends[v]);
            b = SET(min_where)(b, bits[(stride & -other) + v], ends[v]);
        }
        SET(least)(to_a, to_b, a, b);
    }
}

INLINE void SET(cut_block)(STAGE_ARGUMENTS, double cutoff) {
    vec ends[4];
    for (int v = 0; v < vectors; v++, lane += TWT_LANES)
        ends[v] = SET(add)(SET(load)(g->head + lane), SET(own)(g, multipliers, lane));
    for (int r = 0; r < rows; r++, bits += stride) {
        vec limit = SET(fill)(cutoff - g->tail[row_node[r]]);
        for (int v = 0; v < vectors; v++) bits[v] &= SET(at_most)(ends[v], limit);
    }
}

TARGET static void SET(tails)(const twt_network *graph, const double *multipliers, int first, int last) {
    const twt_network g = *graph;
    for (const twt_stage *s = g.stages + first; s < g.stages + last; s++) {
        int stride = (s[1].lane - s->lane + 7) >> 3;
#define BLOCK(vectors) STAGE_BLOCK(tail_block, vectors)
        IN_BLOCKS(stride, BLOCK)
#undef BLOCK
    }
}

TARGET static void SET(heads)(const twt_network *graph, const double *multipliers, int first, int last) {
    const twt_network g = *graph;
    while (last > first) {
        const twt_stage *s = g.stages + --last;
        int stride = (s[1].lane - s->lane + 7) >> 3;
#define BLOCK(vectors) STAGE_BLOCK(head_block, vectors, done)
        IN_BLOCKS(stride, BLOCK)
#undef BLOCK
    }
}

TARGET static void SET(cut)(const twt_network *graph, const double *multipliers, int first, int last,
                            double cutoff) {
    const twt_network g = *graph;
    for (const twt_stage *s = g.stages + first; s < g.stages + last; s++) {
        int stride = (s[1].lane - s->lane + 7) >> 3;
#define BLOCK(vectors) STAGE_BLOCK(cut_block, vectors, cutoff)
        IN_BLOCKS(stride, BLOCK)
#undef BLOCK
    }
}

TARGET static inline uint64_t SET(select_first)(const double *values, double limit, int count) {
    uint64_t bits = 0;
    for (int k = 0; k < count; k += TWT_LANES)
        bits |= (uint64_t)SET(at_most)(SET(load)(values + k), SET(fill)(limit)) << k;
    return bits & ~0ULL >> (64 - count);
}

TARGET static uint64_t SET(select)(const double *values, double limit) { return SET(select_first)(values, limit, 64); }

TARGET static uint64_t SET(select_sums)(const double *ones, const double *others, double limit) {
    uint64_t bits = 0;
    for (int k = 0; k < 64; k += TWT_LANES)
        bits |= (uint64_t)SET(at_most)(SET(add)(SET(load)(ones + k), SET(load)(others + k)), SET(fill)(limit)) << k;
    return bits;
}

TARGET static void SET(charge)(double *values, const twt_octet *steps, int count, double time) {
    for (int k = 0; k < count; k += TWT_LANES, steps++) {
        vec turn = SET(load)(steps->turn);
        vec slope = SET(past)(turn, time - 1, SET(load)(steps->slope[0]), SET(load)(steps->slope[1]));
        vec base = SET(past)(turn, time - 1, SET(load)(steps->base[0]), SET(load)(steps->base[1]));
        SET(store)(values + k, SET(add)(SET(load)(values + k), SET(add)(SET(line)(slope, time, 0), base)));
    }
}

INLINE void SET(minima_block)(double *out, const uint8_t *bits, const uint64_t *live, const double *values,
                              int rows, int stride, const int vectors) {
    vec best[4];
    for (int v = 0; v < vectors; v++) best[v] = SET(fill)(INFINITY);
    for (int first = 0; first < rows; first += 64, bits += 64 * stride, values += 64)
        for (uint64_t left = *live++; left; left &= left - 1) {
            int r = twt_lowest_bit(left);
            for (int v = 0; v < vectors; v++)
                best[v] = SET(min_where)(best[v], bits[r * stride + v], SET(fill)(values[r]));
        }
    for (int v = 0; v < vectors; v++) SET(store)(out + 8 * v, best[v]);
}

TARGET static void SET(minima)(double *best, const uint8_t *bits, const double *values, int rows, int stride) {
    uint64_t live[rows / 64 + 1]; /* the rows whose value is finite */
    for (int r = 0; r < rows; r += 64) live[r / 64] = SET(select_first)(values + r, DBL_MAX, LESSER(rows - r, 64));
#define BLOCK(vectors) SET(minima_block)(best + 8 * done, bits + done, live, values, rows, stride, vectors)
    IN_BLOCKS(stride, BLOCK)
#undef BLOCK
}

TARGET static void SET(extract)(uint8_t *to, int to_stride, const uint8_t *from, const int32_t *chosen,
                                int rows, int from_stride, const uint64_t *mask, int words) {
    SET(picker) pickers[words];
    for (int w = 0; w < words; w++) pickers[w] = SET(picker_of)(mask[w]);
    for (int r = 0; r < rows; r++, to += to_stride) {
        const uint8_t *source = from + (int64_t)chosen[r] * from_stride;
        uint8_t *target = to;
        uint64_t pending = 0;
        int filled = 0;
        for (int w = 0; w < words; w++) {
            uint64_t picked = SET(pick)(twt_load_bits(source + 8 * w), pickers + w);
            int count = pickers[w].count;
            pending |= picked << filled;
            if (filled + count >= 64) {
                twt_store_bits(target, pending);
                target += 8;
                pending = picked >> 1 >> (63 - filled);
            }
            filled = (filled + count) & 63;
        }
        twt_store_bits(target, pending);
    }
}

INLINE void SET(merge_as)(uint8_t *restrict to, const uint8_t *restrict from, uint8_t extra, int count) {
    uint8_t ceiling = 255 - extra;
    for (int k = 0; k < (count & -64); k++) {
        uint8_t capped = LESSER(from[k], ceiling), sum = capped + extra;
        to[k] = LESSER(to[k], sum);
    }
}

TARGET static void SET(merge)(uint8_t *to, const uint8_t *from, uint8_t extra, int count) {
    SET(merge_as)(to, from, extra, count);
}

TARGET static void SET(scatter)(uint8_t *restrict rows, const uint8_t *restrict from, int count, uint64_t lanes,
                                const double *onward, double tail, double per_unit) {
    for (; lanes; lanes &= lanes - 1) {
        int lane = twt_lowest_bit(lanes), steps = twt_steps(tail - onward[lane], per_unit);
        if (steps < 255) SET(merge_as)(rows + lane * count, from, steps, count);
    }
}

TARGET static uint8_t SET(largest)(const uint8_t *values, const uint8_t *mask, int count) {
    uint8_t largest = 0;
    for (int k = 0; k < (count & -64); k++) {
        uint8_t value = values[k] & mask[k];
        largest = GREATER(largest, value);
    }
    return largest;
}

TARGET static void SET(lift)(uint8_t *restrict row, const uint8_t *mask, const uint8_t *other, int count) {
    uint8_t lessers[32] = {0}, least = 0;
    for (int k = 0; k < (count & -64); k++) row[k] |= mask[k] | other[k];
    for (const uint8_t *strip = row; strip < row + count; strip += 64)
#pragma GCC unroll 1
        for (int k = 0; k < 32; k++) {
            uint8_t lesser = LESSER(strip[k], strip[k + 32]);
            lessers[k] = GREATER(lessers[k], lesser);
        }
#pragma GCC unroll 1
    for (int k = 0; k < 32; k++) least = GREATER(least, lessers[k]);
    for (int k = 0; k < (count & -64); k++) row[k] = GREATER(row[k], least);
}

INLINE uint8_t SET(saturated)(uint8_t a, uint8_t b) {
    uint8_t room = ~a;
    return a + LESSER(b, room);
}

TARGET static uint8_t SET(join)(uint8_t *restrict to, const uint8_t *restrict others, const uint8_t *restrict row,
                                int count) {
    uint8_t highs[32] = {0}, largest = 0;
    for (const uint8_t *end = row + count; row < end; row += 64, others += 64, to += 64)
#pragma GCC unroll 1
        for (int k = 0; k < 32; k++) {
            uint8_t elsewhere = SET(saturated)(others[k], row[k]), here = SET(saturated)(others[k + 32], row[k + 32]);
            uint8_t least = LESSER(elsewhere, here);
            to[k] = least, to[k + 32] = SET(saturated)(others[k + 32], row[k]);
            highs[k] = GREATER(highs[k], least);
        }
#pragma GCC unroll 1
    for (int k = 0; k < 32; k++) largest = GREATER(largest, highs[k]);
    return largest;
}

/* Eight sums of floats, added in one order on every instruction set, so that all give the same result. */
TARGET static float SET(shifted)(const float *columns, int64_t stride, int count, float delay, int irregular,
                                 float ramp, const int64_t *begins, const int64_t *lost) {
    typedef float reals __attribute__((vector_size(32), aligned(4), may_alias));
    typedef int32_t masks __attribute__((vector_size(32)));
#define WHERE(mask, values) ((reals)((mask) & (masks)(values)))
#define COLUMN(name) (*(const reals *)(columns + name * stride + k))
    const masks lanes = {0, 1, 2, 3, 4, 5, 6, 7};
    const reals zeros = {0};
#define CHARGED(late) WHERE(late > 0, WHERE(late * ramp < fees, late * ramp) + WHERE(late * ramp >= fees, fees))
    reals sums = zeros;
    for (int k = 0; k < count; k += TWT_LANES) {
        reals before = COLUMN(TWT_LATENESS), after = before + delay;
        if (begins) {
            reals ends = COLUMN(TWT_END) + delay;
            float last = columns[TWT_END * stride + (k + TWT_LANES < count ? k + TWT_LANES : count) - 1] + delay;
            after += (float)*lost - COLUMN(TWT_LOST);
            for (; (float)*begins < last; begins++, lost++)
                after += WHERE(ends > (float)*begins, zeros + (float)(lost[1] - lost[0]));
        }
        reals later = WHERE(after > 0, after) - WHERE(before > 0, before), change = later * COLUMN(TWT_WEIGHT);
        if (irregular) {
            reals fees = COLUMN(TWT_FEE);
            change += (later - delay) * COLUMN(TWT_EARLINESS) + CHARGED(after) - CHARGED(before);
        }
        sums += WHERE(lanes < count - k, change);
    }
#undef CHARGED
#undef COLUMN
#undef WHERE
    return ((sums[0] + sums[4]) + (sums[2] + sums[6])) + ((sums[1] + sums[5]) + (sums[3] + sums[7]));
}

#include "cells.h"
#include "integers.h"
#include "lattice.h"
#include "orders.h"
#include "trellis.h"

static const twt_kernels SET(kernels) = {
    SET(sweep), SET(tails), SET(heads), SET(cut), SET(minima), SET(extract), SET(scan),
    SET(queue), SET(merge), SET(scatter), SET(largest), SET(lift), SET(join), SET(gather), SET(settle),
    SET(sift), SET(pull), SET(push), SET(thin), SET(shifted), SET(select), SET(select_sums), SET(charge), SET(screen),
    SET(unroll), SET(price_ends), SET(least_so_far),
};

#undef vec
#undef SET
#undef TARGET
#undef INTEGERS
