/* twt_bnb's C interface, for programs that start Python themselves and for Python extensions.
 *
 * Call twt_import() once, holding the GIL. After that no call needs the GIL; those that make or free something, solve
 * or certify take it themselves. Each member of the table is the function of libtwt_bnb.h whose name is twt_ and then
 * the member's, and is documented there. The exceptions are documented here. */
#ifndef TWT_BNB_H
#define TWT_BNB_H

#include <Python.h>

#include "twt_bnb_types.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Later releases only add members at the end. */
typedef struct {
    size_t size; /* of this table in the installed release */

    /* The capacity bound, for tardiness alone. NULL on bad data, with a Python exception set on the calling thread;
     * hold the GIL to read it. */
    twt_bounder *(*bounder_new)(int n, const int64_t *processing_times, const int64_t *weights,
                                const int64_t *due_dates, int stretches);
    void (*bounder_free)(twt_bounder *bounder);
    size_t (*state_size)(const twt_bounder *bounder);
    int (*stretch_count)(const twt_bounder *bounder);
    int64_t (*stretch_width)(const twt_bounder *bounder);
    int64_t (*bound_prefix)(twt_bounder *bounder, const int *prefix, int length, int64_t cutoff,
                            int iterations, twt_state *state);
    /* As bound_after, with one start for every machine and no last job. */
    int64_t (*bound_remaining)(twt_bounder *bounder, const int *jobs, int count, int64_t start,
                               int64_t cutoff, int iterations, twt_state *state);
    int64_t (*bound_children)(twt_bounder *bounder, const int *prefix, int length, int64_t cutoff,
                              int iterations, twt_state *state, int64_t *bounds);
    int64_t (*lower_level)(twt_bounder *bounder, const int *prefix, int length, const double *prices,
                           double *value, int64_t *starts, double *subgradient);
    /* As bounder_new, with more of the model; and the same on several machines. */
    twt_bounder *(*bounder_for)(const twt_problem *problem, int stretches);
    twt_bounder *(*bounder_on)(const twt_problem *problem, const twt_machines *machines, int stretches);
    int (*price_rows)(const twt_bounder *bounder);

    twt_bounder *(*bounder_of)(const twt_model *model, int bound, int stretches, twt_error *error);
    int (*has_network)(const twt_bounder *bounder);
    int64_t (*bound_after)(twt_bounder *bounder, const int *jobs, int count, const int64_t *starts, const int *lasts,
                           int64_t cutoff, int iterations, twt_state *state);
    int (*get_prices)(twt_bounder *bounder, const twt_state *state, double *prices);
    int (*set_prices)(twt_bounder *bounder, twt_state *state, const double *prices);
    int (*certify)(const twt_model *model, const int *prefix, int length, int64_t bound, double seconds,
                   const char *file, twt_error *error);
    twt_pricer *(*pricer_of)(const twt_model *model, int machine, const int64_t *windows, twt_error *error);
    void (*pricer_free)(twt_pricer *pricer);
    int (*cheapest_paths)(twt_pricer *pricer, const double *values, int count, twt_path *paths);
    int (*solve)(const twt_model *model, const twt_limits *limits, twt_solution *solution, twt_error *error);
} twt_api;

/* The table of calls; NULL, with a Python exception set, if twt_bnb is missing or older than this header. */
static inline const twt_api *twt_import(void) {
    PyObject *module = PyImport_ImportModule("twt_bnb.embed");
    const twt_api *api = module ? (const twt_api *)PyCapsule_Import("twt_bnb.embed._api", 0) : NULL;
    Py_XDECREF(module);
    if (api && api->size < sizeof(twt_api)) {
        PyErr_SetString(PyExc_ImportError, "the installed twt_bnb is older than twt_bnb.h");
        return NULL;
    }
    return api;
}

#ifdef __cplusplus
}
#endif

#endif
