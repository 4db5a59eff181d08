/* twt_bnb's bounds, pricing and solver, as a shared library for C and C++.
 *
 * The library holds no solver of its own. The first call that takes a twt_error starts the Python in which twt_bnb is
 * installed, unless the process runs one already, and that Python stays until the process ends. The library leaves the
 * host's signals and locale as they are. Calls that take a twt_error run Python code for a moment, so threads may wait
 * for each other there. The others never do. One bounder or pricer serves one thread at a time.
 *
 * Jobs and machines are numbered from 0. A prefix is each machine's first jobs in turn, with TWT_NEXT_MACHINE between;
 * later machines may be left out. A bound holds for every completion, and is never negative. A negative result is an
 * error, and TWT_INFEASIBLE means that no completion is feasible. A call that bounds allocates nothing. It ascends for
 * at most `iterations` steps, and stops once its bound reaches `cutoff` (INT64_MAX for none).
 *
 * A state is twt_state_size() bytes, aligned for int64_t, that the caller owns. Zeroed bytes make a cold start,
 * as NULL does. A call updates the state in place: memcpy a parent's to warm-start its child. */
#ifndef LIBTWT_BNB_H
#define LIBTWT_BNB_H

#include "twt_bnb_types.h"

#ifndef TWT_API
#define TWT_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* What an error code means. A twt_error says more. */
TWT_API const char *twt_strerror(int64_t code);

/* Returns 0 or an error. `limits` may be NULL. */
TWT_API int twt_solve(const twt_model *model, const twt_limits *limits, twt_solution *solution, twt_error *error);

/* NULL on an error. It copies the model. `bound` is TWT_CAPACITY or TWT_NETWORK. `stretches` is the most prices to
 * use; 0 chooses. The network bound is only looked up, so it has no use for iterations or a state. */
TWT_API twt_bounder *twt_bounder_of(const twt_model *model, int bound, int stretches, twt_error *error);
TWT_API void twt_bounder_free(twt_bounder *bounder);
/* 0 where no graph fits, so that the capacity bound stands in. */
TWT_API int twt_has_network(const twt_bounder *bounder);
TWT_API size_t twt_state_size(const twt_bounder *bounder);

/* No schedule that starts with the prefix costs less. */
TWT_API int64_t twt_bound_prefix(twt_bounder *bounder, const int *prefix, int length, int64_t cutoff, int iterations,
                                 twt_state *state);
/* The same, and sets bounds[k * n + j] for job j next on machine k, or to -1 for a job of the prefix. */
TWT_API int64_t twt_bound_children(twt_bounder *bounder, const int *prefix, int length, int64_t cutoff, int iterations,
                                   twt_state *state, int64_t *bounds);
/* No schedule of these jobs alone costs less, if each machine is free from its start on, and ran its last job before.
 * After TWT_NO_JOB, or if `lasts` is NULL, the first job needs its least setup. */
TWT_API int64_t twt_bound_after(twt_bounder *bounder, const int *jobs, int count, const int64_t *starts,
                                const int *lasts, int64_t cutoff, int iterations, twt_state *state);
/* Writes a proof that no schedule with the prefix costs less than `bound`, for `twt-bnb verify --prefix`.
 * Returns 0 or an error. 0 seconds is no limit. */
TWT_API int twt_certify(const twt_model *model, const int *prefix, int length, int64_t bound, double seconds,
                        const char *file, twt_error *error);

/* Prices come in rows, one after the other, and a row has one for each stretch of time. */
TWT_API int twt_price_rows(const twt_bounder *bounder);
TWT_API int twt_stretch_count(const twt_bounder *bounder);
TWT_API int64_t twt_stretch_width(const twt_bounder *bounder);
/* Each returns 0 or an error. A cold state has the root's prices. */
TWT_API int twt_get_prices(twt_bounder *bounder, const twt_state *state, double *prices);
TWT_API int twt_set_prices(twt_bounder *bounder, twt_state *state, const double *prices);
/* The bound from the caller's prices. Also sets W plus the prefix's cost, each remaining job's cheapest start,
 * and for each price the mean number of jobs that those put there, less the machines. */
TWT_API int64_t twt_lower_level(twt_bounder *bounder, const int *prefix, int length, const double *prices,
                                double *value, int64_t *starts, double *subgradient);

/* The graph of one machine's paths; NULL on an error. `windows` is NULL, or each job's first and last end in turn. */
TWT_API twt_pricer *twt_pricer_of(const twt_model *model, int machine, const int64_t *windows, twt_error *error);
TWT_API void twt_pricer_free(twt_pricer *pricer);
/* With a value for each job: up to `count` paths, least reduced cost first. Returns how many, or an error.
 * No sequence that the machine can have in a schedule has a lower reduced cost than the first. */
TWT_API int twt_cheapest_paths(twt_pricer *pricer, const double *values, int count, twt_path *paths);

#ifdef __cplusplus
}
#endif

#endif
