/* The kernels of the dynamic programme along an order. Part of loops.h. */
#define ints SET(ints)

/* For work that ends in tick k, and is `rest` short of so many ticks. A later end in that tick pays more at its price,
   and less at that of one of the two in which the work can begin. */
INLINE int64_t SET(least_charge)(twt_prices row, int64_t k, int64_t ticks, int64_t rest, int64_t tick) {
    int64_t first = k - ticks, rise = row.rates[k] - GREATER(row.rates[first], row.rates[first + 1]);
    return GREATER(row.paid[k] - row.paid[first] - row.rates[first] * rest + LESSER(rise, 0) * (tick - 1), 0);
}

TARGET static void SET(price_ends)(int64_t *restrict values, const twt_ends *ends, int64_t count) {
    const twt_ends e = *ends;
    const int64_t ticks = (e.length + e.tick - 1) / e.tick, rest = ticks * e.tick - e.length;
#define EACH(charges)                                                            \
    for (int64_t k = 0, cost = e.cost; k < count; k++, cost += e.slope)          \
        values[k] = cost + e.before[0][k] + e.before[1][k] + (charges)
#define CHARGE(row) SET(least_charge)(row, k, ticks, rest, e.tick)
    if (e.tool.paid) EACH(CHARGE(e.machine) + CHARGE(e.tool));
    else if (e.tick > 1) EACH(CHARGE(e.machine));
    else EACH(e.machine.paid[k] - e.machine.paid[k - ticks]);
#undef CHARGE
#undef EACH
}

TARGET static void SET(least_so_far)(int64_t *costs, const int64_t *values, int64_t priced, int64_t count) {
    const ints zero = {0};
    ints least = zero + INT64_MAX;
    int64_t k = 0;
    for (; k + INTEGERS <= priced; k += INTEGERS) {
        ints own = *(const ints *)(values + k), earlier;
#pragma GCC unroll 3
        for (int step = 1; step < INTEGERS; step *= 2) {
#pragma GCC unroll 8
            for (int lane = 0; lane < INTEGERS; lane++) earlier[lane] = own[GREATER(lane - step, 0)];
            own = SET(lesser)(own, earlier);
        }
        *(ints *)(costs + k) = SET(lesser)(*(ints *)(costs + k), SET(lesser)(own, least));
        least = SET(lesser)(zero + own[INTEGERS - 1], least);
    }
    int64_t last = least[0];
    for (; k < priced; k++) last = LESSER(last, values[k]), costs[k] = LESSER(costs[k], last);
    for (; k < count; k++) costs[k] = LESSER(costs[k], last);
}

#undef ints
