/* The functions of libtwt_bnb.h. Each passes its arguments on to the table that twt_bnb.embed has. */
#include "start.h"

#ifdef _WIN32
#define TWT_API __declspec(dllexport)
#else
#define TWT_API __attribute__((visibility("default")))
#endif
#include "libtwt_bnb.h"

const char *twt_strerror(int64_t code) {
    switch (code) {
    case TWT_BAD_JOB: return "a job is out of range, or named twice";
    case TWT_BAD_START: return "a start is negative, or so late that costs could overflow";
    case TWT_BAD_STATE: return "the state comes from a bounder with other data or another number of stretches";
    case TWT_BAD_PRICE: return "a price or value is not finite, is too large, or is negative where it may not be";
    case TWT_NO_MEMORY: return "there is not enough memory";
    case TWT_BAD_INPUT: return "the data or an argument cannot be used";
    case TWT_NO_PYTHON: return "Python could not be started, or twt_bnb could not be loaded in it";
    default: return code < 0 ? "the call failed" : "no error";
    }
}

int twt_solve(const twt_model *model, const twt_limits *limits, twt_solution *solution, twt_error *error) {
    return start(error) ? table->solve(model, limits, solution, error) : TWT_NO_PYTHON;
}

int twt_certify(const twt_model *model, const int *prefix, int length, int64_t bound, double seconds,
                const char *file, twt_error *error) {
    return start(error) ? table->certify(model, prefix, length, bound, seconds, file, error) : TWT_NO_PYTHON;
}

twt_bounder *twt_bounder_of(const twt_model *model, int bound, int stretches, twt_error *error) {
    return start(error) ? table->bounder_of(model, bound, stretches, error) : NULL;
}

twt_pricer *twt_pricer_of(const twt_model *model, int machine, const int64_t *windows, twt_error *error) {
    return start(error) ? table->pricer_of(model, machine, windows, error) : NULL;
}

/* Whoever has a bounder or a pricer has started Python. */

void twt_bounder_free(twt_bounder *bounder) {
    if (bounder) table->bounder_free(bounder);
}

void twt_pricer_free(twt_pricer *pricer) {
    if (pricer) table->pricer_free(pricer);
}

int twt_has_network(const twt_bounder *bounder) { return bounder && table->has_network(bounder); }
size_t twt_state_size(const twt_bounder *bounder) { return bounder ? table->state_size(bounder) : 0; }
int twt_price_rows(const twt_bounder *bounder) { return bounder ? table->price_rows(bounder) : TWT_BAD_INPUT; }
int twt_stretch_count(const twt_bounder *bounder) { return bounder ? table->stretch_count(bounder) : TWT_BAD_INPUT; }

int64_t twt_stretch_width(const twt_bounder *bounder) {
    return bounder ? table->stretch_width(bounder) : TWT_BAD_INPUT;
}

int64_t twt_bound_prefix(twt_bounder *bounder, const int *prefix, int length, int64_t cutoff, int iterations,
                         twt_state *state) {
    return bounder ? table->bound_prefix(bounder, prefix, length, cutoff, iterations, state) : TWT_BAD_INPUT;
}

int64_t twt_bound_children(twt_bounder *bounder, const int *prefix, int length, int64_t cutoff, int iterations,
                           twt_state *state, int64_t *bounds) {
    return bounder ? table->bound_children(bounder, prefix, length, cutoff, iterations, state, bounds) : TWT_BAD_INPUT;
}

int64_t twt_bound_after(twt_bounder *bounder, const int *jobs, int count, const int64_t *starts, const int *lasts,
                        int64_t cutoff, int iterations, twt_state *state) {
    return bounder ? table->bound_after(bounder, jobs, count, starts, lasts, cutoff, iterations, state) : TWT_BAD_INPUT;
}

int twt_get_prices(twt_bounder *bounder, const twt_state *state, double *prices) {
    return bounder ? table->get_prices(bounder, state, prices) : TWT_BAD_INPUT;
}

int twt_set_prices(twt_bounder *bounder, twt_state *state, const double *prices) {
    return bounder ? table->set_prices(bounder, state, prices) : TWT_BAD_INPUT;
}

int64_t twt_lower_level(twt_bounder *bounder, const int *prefix, int length, const double *prices, double *value,
                        int64_t *starts, double *subgradient) {
    return bounder ? table->lower_level(bounder, prefix, length, prices, value, starts, subgradient) : TWT_BAD_INPUT;
}

int twt_cheapest_paths(twt_pricer *pricer, const double *values, int count, twt_path *paths) {
    return pricer ? table->cheapest_paths(pricer, values, count, paths) : TWT_BAD_INPUT;
}
