/* Microseconds that the network bound takes from C, along a schedule: for each child of a prefix, and for a prefix.
 * Standard input has n and the number of families; then p, w, d, the families, the setups, the first setups and the
 * schedule. */
#include <libtwt_bnb.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { REPEATS = 200 };

static int64_t *numbers(int count) {
    int64_t *values = calloc(count, sizeof *values);
    for (long long value, at = 0; at < count && scanf("%lld", &value) == 1; at++) values[at] = value;
    return values;
}

static int *positions(int count) {
    int *values = calloc(count, sizeof *values);
    for (int at = 0; at < count && scanf("%d", values + at) == 1; at++) continue;
    return values;
}

static double microseconds(void) { return 1e6 * clock() / CLOCKS_PER_SEC; }

int main(void) {
    twt_model model = {0};
    twt_problem *jobs = &model.problem;
    twt_error error;
    int *sizes = positions(2), n = jobs->n = sizes[0], families = jobs->family_count = sizes[1];
    jobs->processing_times = numbers(n), jobs->weights = numbers(n), jobs->due_dates = numbers(n);
    jobs->families = positions(n), jobs->setups = numbers(families * families), jobs->first_setups = numbers(families);
    int *schedule = positions(n);
    int64_t *bounds = calloc(n, sizeof *bounds);
    twt_bounder *bounder = twt_bounder_of(&model, TWT_NETWORK, 0, &error);
    if (!bounder) return fputs(error.message, stderr), 1;

    double began = microseconds();
    for (int call = 0; call < REPEATS * n; call++)
        twt_bound_children(bounder, schedule, call % n, INT64_MAX, 0, NULL, bounds);
    double between = microseconds();
    for (int call = 0; call < REPEATS * n; call++) twt_bound_prefix(bounder, schedule, 1 + call % n, INT64_MAX, 0, NULL);
    printf("%.2f us a child, %.2f us a prefix\n", (between - began) / (REPEATS * n * (n + 1) / 2),
           (microseconds() - between) / (REPEATS * n));
    twt_bounder_free(bounder);
}
