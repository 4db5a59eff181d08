/* twt_bnb's lower bound for C and C++ hosts.
 *
 * The code lives in a Python extension, so a host links libpython, starts Python and calls twt_import()
 * once, holding the GIL. After that no call needs the GIL; twt->bounder_new and twt->bounder_free take it
 * themselves. The other calls allocate nothing. One bounder serves one thread at a time.
 *
 * Jobs are numbered from 0. A bound holds for every completion, and is never negative; a negative result
 * is one of the errors below, and TWT_INFEASIBLE means that no completion is feasible.
 * A call ascends for at most `iterations` steps, and stops once its bound
 * reaches `cutoff` (INT64_MAX for none).
 *
 * A state is state_size() bytes, aligned for int64_t, that the caller owns. Zeroed bytes make a cold start,
 * as NULL does. A call updates the state in place: memcpy a parent's to warm-start its child. */
#ifndef TWT_BNB_H
#define TWT_BNB_H

#include <Python.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct twt_bounder twt_bounder;
typedef struct twt_state twt_state;

enum {
    TWT_BAD_JOB = -1,   /* out of range, or named twice */
    TWT_BAD_START = -2, /* negative, or so late that costs could overflow */
    TWT_BAD_STATE = -3, /* made by a bounder with other data or another number of stretches */
    TWT_BAD_PRICE = -4  /* not finite, too large, or negative where schedules can leave time unused */
};

#define TWT_INFEASIBLE INT64_MAX
#define TWT_NO_DEADLINE INT64_MAX

/* The whole model. Zero it first: a NULL array, or a count of 0, leaves its feature out. */
typedef struct {
    int n;
    const int64_t *processing_times, *weights, *due_dates;
    const int64_t *release_dates, *earliness_weights, *late_fees, *deadlines; /* n of each */
    int no_idle;            /* not 0 if the machine may not wait */
    int precedence_count;
    const int *precedences; /* that many pairs: the job before, then the job after */
    int family_count;
    const int *families;    /* n, each below family_count. Without them, each job is a family of its own */
    const int64_t *setups;  /* a square, row by row; the row is the family before */
    const int64_t *first_setups; /* one a family */
} twt_problem;

/* Several machines. An array that is NULL leaves all of them with the problem's.
 *
 * A prefix is then each machine's jobs in turn, with TWT_NEXT_MACHINE between; later machines may be left out.
 * bound_remaining starts every machine at `start`. bound_children sets bounds[k * n + j], for job j next on machine k.
 * lower_level takes price_rows() rows of prices, one after the other, and gives as many of the subgradient. */
typedef struct {
    int count;
    const int64_t *processing_times; /* a row of `count` for each job, with TWT_CANNOT_RUN where it cannot */
    const int64_t *setups;           /* a square for each machine */
    const int64_t *first_setups;     /* a row for each machine */
} twt_machines;

enum { TWT_NEXT_MACHINE = -1, TWT_CANNOT_RUN = -1 };

/* Later releases only add members at the end. */
typedef struct {
    size_t size; /* of this table in the installed release */

    /* NULL on bad data, with a Python exception set on the calling thread; hold the GIL to read it.
     * `stretches` is the most prices to use; 0 chooses. */
    twt_bounder *(*bounder_new)(int n, const int64_t *processing_times, const int64_t *weights,
                                const int64_t *due_dates, int stretches);
    void (*bounder_free)(twt_bounder *bounder);
    size_t (*state_size)(const twt_bounder *bounder);
    int (*stretch_count)(const twt_bounder *bounder);
    int64_t (*stretch_width)(const twt_bounder *bounder);

    /* No schedule that starts with the prefix costs less. */
    int64_t (*bound_prefix)(twt_bounder *bounder, const int *prefix, int length, int64_t cutoff,
                            int iterations, twt_state *state);
    /* No order of these jobs, from time `start` on, costs less. */
    int64_t (*bound_remaining)(twt_bounder *bounder, const int *jobs, int count, int64_t start,
                               int64_t cutoff, int iterations, twt_state *state);
    /* As bound_prefix, and sets bounds[j] for the prefix followed by j, or to -1 for a job of the prefix. */
    int64_t (*bound_children)(twt_bounder *bounder, const int *prefix, int length, int64_t cutoff,
                              int iterations, twt_state *state, int64_t *bounds);
    /* The bound from the caller's prices, one a stretch. Also sets W plus the prefix's cost, each remaining
     * job's cheapest start, and for each stretch the mean number of jobs that those put there, less one. */
    int64_t (*lower_level)(twt_bounder *bounder, const int *prefix, int length, const double *prices,
                           double *value, int64_t *starts, double *subgradient);
    /* As bounder_new, for the whole model. */
    twt_bounder *(*bounder_for)(const twt_problem *problem, int stretches);
    /* The same on several machines. */
    twt_bounder *(*bounder_on)(const twt_problem *problem, const twt_machines *machines, int stretches);
    /* 1 for one machine or identical ones, and otherwise their count. */
    int (*price_rows)(const twt_bounder *bounder);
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
