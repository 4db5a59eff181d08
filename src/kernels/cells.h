/* The kernels for the family graph. loops.h includes this; choice.pxd documents them. */

#define EACH_HALF(v) for (int v = 0; v < TWT_CELL / TWT_LANES; v++)
#define LANES_OF(item, v) ((item)->lanes >> 8 * (v) & 255)

/* `labels` plus what the cell's nodes cost themselves; infinity for those that are removed. */
INLINE vec SET(with_own)(const twt_cells *g, const twt_cell *cell, int v, vec labels, const vec *times) {
    if (cell->unit < g->jobs) {
        const twt_step *s = g->steps + cell->unit;
        vec early = SET(line)(times[v], s->slope[0], s->base[0]), late = SET(line)(times[v], s->slope[1], s->base[1]);
        labels = SET(add)(labels, SET(past)(times[v], s->turn, late, early));
    }
    return SET(min_where)(SET(fill)(INFINITY), LANES_OF(cell, v), labels);
}

INLINE void SET(times_of)(vec *times, const twt_cells *g, int chunk) {
    static const double offsets[TWT_CELL] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    EACH_HALF(v) times[v] = SET(line)(SET(load)(offsets + 8 * v), g->tick, g->tick * TWT_CELL * chunk);
}

INLINE vec SET(charged)(const twt_cells *g, int arc, vec labels, const int coarse) {
    return coarse ? SET(add)(labels, SET(fill)(g->charges[arc])) : labels;
}

INLINE void SET(pull_as)(const twt_cells *graph, int chunk, const int coarse) {
    const twt_cells g = *graph;
    const twt_chunk *c = g.chunks + chunk;
    vec times[2], best[2];
    SET(times_of)(times, &g, chunk);
    for (int round = c->rounds; round > 0; round--)
        for (const twt_cell *cell = g.cells + c->first; cell < g.cells + (round > 1 ? c->inner : c->last); cell++) {
            double *tails = g.tails + cell->place;
            __builtin_prefetch(tails - TWT_CELL, 1), __builtin_prefetch(tails - TWT_LANES, 1);
            if (cell->unit < g.jobs) { /* what the next chunk's arcs into this job will read */
                const double *read = tails + g.steps[cell->unit].length;
                __builtin_prefetch(read - TWT_CELL), __builtin_prefetch(read - TWT_LANES);
            }
            EACH_HALF(v) best[v] = SET(fill)(INFINITY);
            for (int a = cell->arc; a < cell[1].arc; a++) EACH_HALF(v) {
                vec onward = SET(charged)(&g, a, SET(load)(g.tails + g.arcs[a].place + 8 * v), coarse);
                best[v] = SET(min_where)(best[v], LANES_OF(g.arcs + a, v), onward);
            }
            EACH_HALF(v) SET(store)(tails + 8 * v, SET(with_own)(&g, cell, v, best[v], times));
            if (cell->unit >= g.waiting)
                for (int k = TWT_CELL - 1; k >= 0; k--)
                    if (cell->lanes >> k & 1) tails[k] = LESSER(tails[k], tails[k + 1]);
        }
}

TARGET static void SET(pull)(const twt_cells *g, int first, int last) {
    while (last > first) {
        if (g->charges) SET(pull_as)(g, --last, 1);
        else SET(pull_as)(g, --last, 0);
    }
}

TARGET static void SET(push)(const twt_cells *graph, int first, int last) {
    const twt_cells g = *graph;
    vec times[2], ends[2];
    for (const twt_chunk *c = g.chunks + first; c < g.chunks + last; c++) {
        SET(times_of)(times, &g, c - g.chunks);
        for (int round = 0; round < c->rounds; round++)
            for (int index = round ? c->inner : c->last; index-- > c->first;) {
                const twt_cell *cell = g.cells + index;
                double *heads = g.heads + cell->place;
                if (cell->unit >= g.waiting)
                    for (int k = 0; k < TWT_CELL; k++)
                        if (cell->lanes >> k & 1) heads[k + 1] = LESSER(heads[k + 1], heads[k]);
                EACH_HALF(v) ends[v] = SET(with_own)(&g, cell, v, SET(load)(heads + 8 * v), times);
                for (int a = cell->arc; a < cell[1].arc; a++) EACH_HALF(v) {
                    double *to = g.heads + g.arcs[a].place + 8 * v;
                    vec offered = SET(charged)(&g, a, ends[v], g.charges != NULL);
                    SET(store)(to, SET(min_where)(SET(load)(to), LANES_OF(g.arcs + a, v), offered));
                }
            }
    }
}

TARGET static void SET(thin)(const twt_cells *graph, int chunk, double cutoff) {
    const twt_cells g = *graph;
    const vec limit = SET(fill)(cutoff);
    vec times[2], ends[2];
    SET(times_of)(times, &g, chunk);
    for (twt_cell *cell = g.cells + g.chunks[chunk].first; cell < g.cells + g.chunks[chunk].last; cell++) {
        unsigned kept = 0;
        EACH_HALF(v) {
            vec heads = SET(load)(g.heads + cell->place + 8 * v);
            kept |= SET(at_most)(SET(add)(heads, SET(load)(g.tails + cell->place + 8 * v)), limit) << 8 * v;
            ends[v] = SET(with_own)(&g, cell, v, heads, times);
        }
        cell->lanes &= kept;
        for (int a = cell->arc; a < cell[1].arc; a++) {
            kept = 0;
            EACH_HALF(v) {
                vec onward = SET(charged)(&g, a, SET(load)(g.tails + g.arcs[a].place + 8 * v), g.charges != NULL);
                kept |= SET(at_most)(SET(add)(ends[v], onward), limit) << 8 * v;
            }
            g.arcs[a].lanes &= kept;
        }
    }
}

#undef EACH_HALF
#undef LANES_OF
