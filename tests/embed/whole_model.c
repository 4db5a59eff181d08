/* Calls all of the library on a model that has every feature, and prints a line for each answer. */
#define _POSIX_C_SOURCE 200809L
#include <libtwt_bnb.h>

#include <inttypes.h>
#include <locale.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void show(const char *name, const int64_t *values, int count) {
    printf("%s", name);
    for (int at = 0; at < count; at++) printf(" %" PRId64, values[at]);
    printf("\n");
}

#define SHOW(name, ...) show(name, (int64_t[]){__VA_ARGS__}, sizeof((int64_t[]){__VA_ARGS__}) / sizeof(int64_t))

static int is_default(int number) {
    struct sigaction action;
    sigaction(number, NULL, &action);
    return action.sa_handler == SIG_DFL;
}

int main(int count, char **arguments) {
    int64_t times[] = {3, 4, 2, TWT_CANNOT_RUN, 5, 3, 4, 4}, w[] = {1, 2, 3, 4}, d[] = {3, 1, 6, 5}, lags[] = {2};
    int64_t setups[] = {0, 2, TWT_FORBIDDEN, 0}, breaks[] = {1, 4, 6}, starts[4], ends[4], bounds[8];
    int families[] = {0, 0, 1, 1}, pairs[] = {1, 2}, frozen[] = {TWT_NEXT_MACHINE, 0}, sequence[4], machines[4];
    int tools[] = {TWT_NO_TOOL, 0, TWT_NO_TOOL, 0}, prefix[] = {1, TWT_NEXT_MACHINE, 0}, left[] = {2, 3};
    twt_model model = {
        .problem = {.n = 4, .weights = w, .due_dates = d, .precedence_count = 1, .precedences = pairs,
                    .family_count = 2, .families = families, .setups = setups},
        .machines = {.count = 2, .processing_times = times},
        .setup_weight = 3, .frozen_length = 2, .frozen = frozen, .break_count = 1, .breaks = breaks, .lags = lags,
        .tools = tools,
    };
    twt_solution solution = {.sequence = sequence, .machines = machines, .starts = starts, .ends = ends};
    twt_error error;
    signal(SIGINT, SIG_DFL);
    signal(SIGPIPE, SIG_DFL);
    if (twt_solve(&model, &(twt_limits){.seconds = 60}, &solution, &error)) {
        printf("failure %d %s\n", error.code, error.message);
        return 1;
    }
    SHOW("solved", solution.status, solution.cost, solution.lower_bound, sequence[3], machines[2], starts[3]);
    show("ends", ends, 4);
    twt_bounder *bounder = twt_bounder_of(&model, TWT_NETWORK, 0, NULL);
    int64_t bound = twt_bound_prefix(bounder, prefix, 3, INT64_MAX, 20, NULL);
    SHOW("linked", twt_has_network(bounder), bound);
    SHOW("certified", twt_certify(&model, prefix, 3, bound, 0, arguments[count - 1], &error));
    twt_bounder_free(bounder);

    model.tools = NULL, model.problem.precedence_count = 0;
    bounder = twt_bounder_of(&model, TWT_NETWORK, 0, NULL);
    SHOW("network", twt_has_network(bounder), twt_bound_children(bounder, prefix, 3, INT64_MAX, 0, NULL, bounds));
    show("children", bounds, 8);
    twt_bounder_free(bounder);

    bounder = twt_bounder_of(&model, TWT_CAPACITY, 0, NULL);
    SHOW("after", twt_bound_after(bounder, left, 2, (int64_t[]){2, 9}, (int[]){1, TWT_NO_JOB}, INT64_MAX, 20, NULL));
    twt_state *state = calloc(1, twt_state_size(bounder)), *other = calloc(1, twt_state_size(bounder));
    double *prices = calloc(twt_price_rows(bounder) * twt_stretch_count(bounder), sizeof(double));
    bound = twt_bound_prefix(bounder, prefix, 3, INT64_MAX, 20, state);
    int failed = twt_get_prices(bounder, state, prices) || twt_set_prices(bounder, other, prices);
    SHOW("prices", failed, bound, twt_bound_prefix(bounder, prefix, 3, INT64_MAX, 0, other));
    printf("twice %s\n", twt_strerror(twt_bound_prefix(bounder, (int[]){1, 1}, 2, INT64_MAX, 0, NULL)));
    twt_bounder_free(bounder);

    twt_path paths[2];
    twt_pricer *pricer = twt_pricer_of(&model, 0, (int64_t[]){0, 99, 4, 99, 0, 99, 0, 10}, NULL);
    SHOW("paths", twt_cheapest_paths(pricer, (double[]){0, 30, 50, 40}, 2, paths));
    SHOW("path", paths[0].length, paths[0].jobs[0], paths[0].ends[0], paths[0].cost, (int64_t)paths[0].reduced_cost);
    twt_pricer_free(pricer);

    w[2] = -1;
    bounder = twt_bounder_of(&model, TWT_CAPACITY, 0, &error);
    printf("refused %d %d %s\n", bounder == NULL, error.code, error.message);
    SHOW("untouched", is_default(SIGINT), is_default(SIGPIPE), !strcmp(setlocale(LC_ALL, NULL), "C"));
    return 0;
}
