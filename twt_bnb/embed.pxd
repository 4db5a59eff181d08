# twt_bnb for Cython callers. include/twt_bnb.h has the same calls for C, and with libtwt_bnb.h documents them.
# None needs the GIL; those that make or free something, solve or certify take it themselves.

from libc.stdint cimport int64_t


cdef extern from *:
    """
    typedef struct twt_bounder twt_bounder;
    typedef struct twt_state twt_state;
    typedef struct twt_pricer twt_pricer;
    """
    ctypedef struct Bounder "twt_bounder"
    ctypedef struct State "twt_state"
    ctypedef struct Pricer "twt_pricer"


cdef enum:
    BAD_JOB = -1
    BAD_START = -2
    BAD_STATE = -3
    BAD_PRICE = -4
    NO_MEMORY = -5
    BAD_INPUT = -6
    FAILED = -8

cdef enum:
    NEXT_MACHINE = -1
    CANNOT_RUN = -1
    NO_JOB = -1
    NO_TOOL = -1
    FORBIDDEN = -1

cdef enum:
    CAPACITY, NETWORK

cdef enum:
    OPTIMAL, FEASIBLE, NO_SCHEDULE, UNKNOWN

cdef struct Error:
    int code
    char[508] message

cdef struct Problem:
    # Zero it first. INT64_MAX is no deadline and, as a bound, says that no completion is feasible.
    int n
    const int64_t* processing_times
    const int64_t* weights
    const int64_t* due_dates
    const int64_t* release_dates
    const int64_t* earliness_weights
    const int64_t* late_fees
    const int64_t* deadlines
    int no_idle
    int precedence_count
    const int* precedences
    int family_count
    const int* families
    const int64_t* setups
    const int64_t* first_setups

cdef struct Machines:
    int count
    const int64_t* processing_times
    const int64_t* setups
    const int64_t* first_setups

cdef struct Model:
    Problem problem
    Machines machines
    int64_t setup_weight
    int frozen_length
    const int* frozen
    int break_count
    const int64_t* breaks
    const int64_t* lags
    const int* tools

cdef struct Path:
    int length
    const int* jobs
    const int64_t* ends
    int64_t cost
    double reduced_cost

cdef struct Limits:
    double seconds, gap
    int64_t nodes, memory, seed
    int threads

cdef struct Solution:
    int status
    int64_t cost, lower_bound
    int* sequence
    int* machines
    int64_t* starts
    int64_t* ends


cdef Bounder* bounder_new(int n, const int64_t* processing_times, const int64_t* weights,
                          const int64_t* due_dates, int stretches) except NULL nogil
cdef Bounder* bounder_for(const Problem* problem, int stretches) except NULL nogil
cdef void bounder_free(Bounder* bounder) noexcept nogil
cdef size_t state_size(const Bounder* bounder) noexcept nogil
cdef int stretch_count(const Bounder* bounder) noexcept nogil
cdef int64_t stretch_width(const Bounder* bounder) noexcept nogil

cdef int64_t bound_prefix(Bounder* bounder, const int* prefix, int length, int64_t cutoff, int iterations,
                          State* state) noexcept nogil
cdef int64_t bound_remaining(Bounder* bounder, const int* jobs, int count, int64_t start, int64_t cutoff,
                             int iterations, State* state) noexcept nogil
cdef int64_t bound_children(Bounder* bounder, const int* prefix, int length, int64_t cutoff, int iterations,
                            State* state, int64_t* bounds) noexcept nogil
cdef int64_t lower_level(Bounder* bounder, const int* prefix, int length, const double* prices,
                         double* value, int64_t* starts, double* subgradient) noexcept nogil

cdef Bounder* bounder_on(const Problem* problem, const Machines* machines, int stretches) except NULL nogil
cdef int price_rows(const Bounder* bounder) noexcept nogil

cdef Bounder* bounder_of(const Model* model, int bound, int stretches, Error* error) noexcept nogil
cdef int has_network(const Bounder* bounder) noexcept nogil
cdef int64_t bound_after(Bounder* bounder, const int* jobs, int count, const int64_t* starts, const int* lasts,
                         int64_t cutoff, int iterations, State* state) noexcept nogil
cdef int get_prices(Bounder* bounder, const State* state, double* prices) noexcept nogil
cdef int set_prices(Bounder* bounder, State* state, const double* prices) noexcept nogil
cdef int certify(const Model* model, const int* prefix, int length, int64_t bound, double seconds, const char* file,
                 Error* error) noexcept nogil

cdef Pricer* pricer_of(const Model* model, int machine, const int64_t* windows, Error* error) noexcept nogil
cdef void pricer_free(Pricer* pricer) noexcept nogil
cdef int cheapest_paths(Pricer* pricer, const double* values, int count, Path* paths) noexcept nogil

cdef int solve(const Model* model, const Limits* limits, Solution* solution, Error* error) noexcept nogil
