/* The kernel for one kind of machine's trellis. loops.h includes this; choice.pxd documents it. */

static const double SET(offsets)[TWT_LANES] = {0, 1, 2, 3, 4, 5, 6, 7};

/* The ways on that begin with each job, and with any job of each family. */
INLINE void SET(start_jobs)(const twt_trellis *g, const int32_t *programs, int64_t at) {
    for (int family = 0; family < g->families; family++) {
        const twt_program *program = (const twt_program *)(g->code + programs[family]);
        const int32_t *job = twt_starts_of(program), *last = job + program->starts;
        vec least = SET(fill)(INFINITY);
        for (; job < last; job++) {
            const double *ends = g->tails + *job * g->stride + at + g->jobs[*job].step;
            vec start = SET(min)(SET(load)(ends), SET(load)(ends + g->jobs[*job].spread));
            SET(store)(g->trees + TWT_LANES * *job, start);
            least = SET(min)(least, start);
        }
        SET(store)(g->starts + family * g->stride + at, least);
    }
    vec charge = SET(add)(SET(load)(g->paid + at), SET(line)(SET(load)(g->rates + at + 1), g->tick - 1, 0));
    for (int family = 0; family < g->families; family++) {
        const double *starts = g->starts + family * g->stride + at;
        vec either = SET(min)(SET(load)(starts), SET(load)(starts + (g->tick > 1)));
        SET(store)(g->entries + family * g->stride + at, SET(add)(either, charge));
    }
}

/* The ways on that begin with a job of each family at its release, in each tick or later. */
INLINE void SET(start_released)(const twt_trellis *g, const int32_t *programs, int64_t at) {
    for (int family = 0; family < g->families; family++) {
        const twt_program *program = (const twt_program *)(g->code + programs[family]);
        const int32_t *job = twt_starts_of(program), *last = job + program->starts;
        double *waits = g->waits + family * g->stride + at;
        vec least = SET(fill)(waits[TWT_LANES]);
        for (; job < last; job++) {
            uint64_t lane = g->jobs[*job].released - at;
            if (lane >= TWT_LANES) continue;
            double cost = g->trees[TWT_LANES * *job + lane] + g->paid[at + lane];
            least = SET(min_where)(least, (2u << lane) - 1, SET(fill)(cost));
        }
        SET(store)(waits, least);
    }
}

/* The cheapest way on that leaves a family: by a changeover, by a wait with or without one, or by a stop. */
INLINE vec SET(leave)(const twt_trellis *g, int family, int64_t at, vec paid_by_last) {
    vec least = SET(load)(g->stops + at);
    const twt_change *change = g->changes + g->first_change[family], *last = g->changes + g->first_change[family + 1];
    if (g->waits) {
        least = SET(min)(least, SET(load)(g->waits + family * g->stride + at + 1));
        for (const twt_change *each = change; each < last; each++) {
            vec onward = SET(load)(g->waits + each->family * g->stride + at + each->step + 1);
            least = SET(min)(least, SET(add)(onward, SET(fill)(each->cost)));
        }
    }
    for (; change < last; change++) {
        vec charge = SET(line)(SET(load)(g->rates + at + change->step + 1), change->rest, change->cost);
        vec onward = SET(load)(g->entries + change->family * g->stride + at + change->step);
        least = SET(min)(least, SET(add)(charge, onward));
    }
    return SET(add)(least, SET(line)(paid_by_last, -1, 0));
}

INLINE void SET(grow_trees)(const twt_trellis *g, const twt_fork *fork, const twt_fork *last, vec out) {
    int tree = g->borders[g->families];
    SET(store)(g->trees + TWT_LANES * tree, out);
    for (; fork < last; fork++) {
        if (fork->tree != tree) out = SET(load)(g->trees + TWT_LANES * fork->tree);
        out = SET(min_where)(out, fork->lanes, SET(load)(g->trees + TWT_LANES * fork->job));
        SET(store)(g->trees + TWT_LANES * ++tree, out);
    }
}

/* At most a job's cost and the charge for its time, at any end in each tick; less what is paid before the tick.
 * The cost lies above its tangent at the tick's first time, and what is paid before the start lies below its own. */
INLINE vec SET(end_cost)(const twt_trellis *g, const twt_task *job, int64_t at, vec rise) {
    const double *times = g->times + at - (job->step - job->back), width = g->tick - 1;
    vec late = SET(add)(SET(load)(times), SET(fill)(-job->due)), rate = SET(load)(g->rates + at - job->back), cost, drift;
    int side = times[0] > job->due;
    if (side == (times[TWT_LANES - 1] > job->due)) {
        cost = SET(line)(late, job->slope[side], job->base[side]);
        drift = SET(line)(rate, -width, job->slope[side] * width);
    } else {
        cost = SET(past)(late, 0, SET(line)(late, job->slope[1], job->base[1]),
                         SET(line)(late, job->slope[0], job->base[0]));
        drift = SET(past)(late, 0, SET(line)(rate, -width, job->slope[1] * width),
                          SET(line)(rate, -width, job->slope[0] * width));
    }
    vec charge = SET(add)(SET(line)(rate, job->rest, 0), SET(line)(SET(load)(g->paid + at - job->back), -1, 0));
    return SET(add)(SET(add)(cost, charge), SET(min)(SET(add)(drift, rise), SET(fill)(0)));
}

INLINE void SET(label_chunk)(const twt_trellis *g, int chunk) {
    const int32_t *programs = g->programs + (int64_t)chunk * g->families;
    int64_t at = (int64_t)chunk * TWT_LANES;
    vec paid = SET(load)(g->paid + at), rise = SET(line)(SET(load)(g->rates + at), g->tick - 1, 0);
    SET(start_jobs)(g, programs, at);
    if (g->waits) SET(start_released)(g, programs, at);
    for (int family = 0; family < g->families; family++) {
        const twt_program *program = (const twt_program *)(g->code + programs[family]);
        const twt_fork *forks = twt_forks_of(program);
        const twt_ending *node = twt_endings_of(program), *end = node + program->endings;
        if (node == end) continue;
        SET(grow_trees)(g, forks, forks + program->forks, SET(leave)(g, family, at, SET(add)(paid, rise)));
        for (; node < end; node++) {
            const twt_task *job = g->jobs + node->job;
            double *tails = g->tails + node->job * g->stride + at;
            vec tail = SET(fill)(INFINITY);
            __builtin_prefetch(tails - 2 * TWT_LANES, 1);
            if (job->first <= chunk && chunk <= job->last) {
                vec onward = SET(add)(SET(load)(g->trees + TWT_LANES * node->tree), paid);
                tail = SET(add)(onward, SET(end_cost)(g, job, at, rise));
                if (chunk == job->first)
                    tail = SET(past)(SET(load)(SET(offsets)), job->soonest - at - 1, tail, SET(fill)(INFINITY));
            }
            SET(store)(tails, tail);
        }
    }
}

TARGET static void SET(unroll)(const twt_trellis *trellis, int first, int last) {
    const twt_trellis g = *trellis;
    while (last-- > first)
        for (int round = 0; round < g.rounds; round++) SET(label_chunk)(&g, last);
}
