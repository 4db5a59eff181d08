/* The data and the errors of twt_bnb's C interface. Include libtwt_bnb.h or twt_bnb.h, not this. */
#ifndef TWT_BNB_TYPES_H
#define TWT_BNB_TYPES_H

#include <stddef.h>
#include <stdint.h>

typedef struct twt_bounder twt_bounder;
typedef struct twt_state twt_state;
typedef struct twt_pricer twt_pricer;

enum {
    TWT_BAD_JOB = -1,   /* out of range, or named twice */
    TWT_BAD_START = -2, /* negative, or so late that costs could overflow */
    TWT_BAD_STATE = -3, /* made by a bounder with other data or another number of stretches */
    TWT_BAD_PRICE = -4, /* not finite, too large, or negative where schedules can leave time unused */
    TWT_NO_MEMORY = -5,
    TWT_BAD_INPUT = -6, /* data or an argument that cannot be used */
    TWT_NO_PYTHON = -7, /* the library could not start Python, or load twt_bnb in it */
    TWT_FAILED = -8     /* anything else, such as a file that cannot be written */
};

/* A call that takes one of these fills it in, with a code of 0 on success. It may be NULL. */
typedef struct {
    int code;
    char message[508]; /* UTF-8 */
} twt_error;

#define TWT_INFEASIBLE INT64_MAX
#define TWT_NO_DEADLINE INT64_MAX

enum { TWT_NEXT_MACHINE = -1, TWT_CANNOT_RUN = -1, TWT_NO_JOB = -1, TWT_NO_TOOL = -1, TWT_FORBIDDEN = -1 };
enum { TWT_CAPACITY = 0, TWT_NETWORK = 1 };

/* The jobs. Zero it first: a NULL array, or a count of 0, leaves its feature out. */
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

/* Several machines. An array that is NULL leaves all of them with the problem's. */
typedef struct {
    int count;
    const int64_t *processing_times; /* a row of `count` for each job, with TWT_CANNOT_RUN where it cannot */
    const int64_t *setups;           /* a square for each machine */
    const int64_t *first_setups;     /* a row for each machine */
} twt_machines;

/* The whole model. Zero it first. A count of 0 machines means one, and any setup may be TWT_FORBIDDEN.
 * The operations of an order are jobs, joined by precedences. */
typedef struct {
    twt_problem problem;
    twt_machines machines;
    int64_t setup_weight;
    int frozen_length;
    const int *frozen;     /* the jobs that come first, laid out as a prefix is */
    int break_count;
    const int64_t *breaks; /* that many triples: the machine, when it stops, and when it goes on */
    const int64_t *lags;   /* one for each precedence */
    const int *tools;      /* n: the one that a job holds, or TWT_NO_TOOL */
} twt_model;

/* Jobs that a machine runs in turn. One may occur more than once, and then counts each time. */
typedef struct {
    int length;
    const int *jobs;     /* these two are the pricer's, and hold until its next call */
    const int64_t *ends;
    int64_t cost;        /* of the jobs at those ends, and of their setups */
    double reduced_cost; /* that, less the jobs' values */
} twt_path;

/* Of a solve. A member that is 0 has its default: no limit, one thread, and up to 4 GB. */
typedef struct {
    double seconds, gap;
    int64_t nodes, memory, seed;
    int threads;
} twt_limits;

enum { TWT_OPTIMAL = 0, TWT_FEASIBLE = 1, TWT_NO_SCHEDULE = 2, TWT_UNKNOWN = 3 };

/* The caller points each array at room for n, or leaves it NULL. They are filled in if there is a schedule. */
typedef struct {
    int status;
    int64_t cost, lower_bound; /* TWT_INFEASIBLE where there is none */
    int *sequence;             /* all the jobs, by start */
    int *machines;             /* these three by job */
    int64_t *starts, *ends;
} twt_solution;

#endif
